"""Values that change with the clock, and the compact form in which a page carries its data."""

import base64
import json
import zlib
from collections.abc import Sequence
from itertools import chain, groupby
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
    """Deflated JSON, in base64, of four streams: like deflates best beside like.

    The outline has a letter for each value: a number or other (n)aked value, a new (s)tring, or
    a (r)epeat. [ opens a list, { the keys and values of a dict or named tuple, and ] ends either.
    Strings, lists and dicts are numbered as they end, and a repeat is that number.
    """
    outline: list[str] = []
    streams: dict[str, list[object]] = {"n": [], "s": [], "r": []}
    numbers: dict[object, int] = {}

    def emit(letter: str, value: object) -> None:
        outline.append(letter)
        streams[letter].append(value)

    def pack(value: Any) -> None:
        if isinstance(value, float):
            return emit("n", int(value) if value == int(value) else round(value, 6))
        if not isinstance(value, str | tuple | list | dict):
            return emit("n", value)
        key = object() if isinstance(value, list | dict) else (type(value), value)
        if (number := numbers.get(key)) is not None:
            return emit("r", number)
        if isinstance(value, str):
            emit("s", value)
        else:
            value = value._asdict() if hasattr(value, "_asdict") else value
            named = isinstance(value, dict)
            outline.append("{" if named else "[")
            for part in chain.from_iterable(value.items()) if named else value:
                pack(part)
            outline.append("]")
        numbers[key] = len(numbers)
        return None

    pack(data)
    whole = {"outline": "".join(outline), **streams}
    text = json.dumps(whole, ensure_ascii=False, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()
