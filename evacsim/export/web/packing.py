"""Values that change with the clock, and the compact form in which a page carries its data."""

import base64
import json
import zlib
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple


class Changing(NamedTuple):
    """Each of the `values` holds for its number of frames in `runs`. The last holds for good."""

    values: tuple[Any, ...]
    runs: tuple[int, ...]


def changing(by_frame: Sequence[Any]) -> Any:
    """One value for all these frames.

    >>> changing("aaa"), changing("aab")
    ('a', Changing(values=('a', 'b'), runs=(2,)))
    """
    if by_frame.count(by_frame[0]) == len(by_frame):
        return by_frame[0]
    values, runs = zip(*((value, len([*run])) for value, run in groupby(by_frame)), strict=True)
    return Changing(values, runs[:-1])


def packed(data: object) -> str:
    """Deflated JSON, in base64. Strings and tuples are numbered as they end, and a repeat is its
    number in a string. Any other string starts with a quote mark. Named tuples become objects."""
    numbers: dict[object, str] = {}

    def pack(value: Any) -> Any:
        if isinstance(value, float):
            return int(value) if value == int(value) else round(value, 4)
        if not isinstance(value, str | tuple | list | dict):
            return value
        key = object() if isinstance(value, list | dict) else (type(value), value)
        if (number := numbers.get(key)) is not None:
            return number
        if isinstance(value, str):
            plain: object = "'" + value
        elif isinstance(value, dict) or hasattr(value, "_asdict"):
            named = value if isinstance(value, dict) else value._asdict()
            plain = {name: pack(part) for name, part in named.items()}
        else:
            plain = [pack(part) for part in value]
        numbers[key] = str(len(numbers))
        return plain

    text = json.dumps(pack(data), ensure_ascii=False, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()
