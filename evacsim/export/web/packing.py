"""Values that change with the clock, and the compact form in which a page carries its data."""

import base64
import json
import zlib
from collections import defaultdict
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
    """Deflated JSON, in base64, of many streams: like deflates best beside like.

    Each value has a letter: a number or other (n)aked value, a new (s)tring, or a (r)epeat.
    [ is a list and { a dict or named tuple, each with its length and then its parts. Strings,
    lists and dicts are numbered as they end, and a repeat is that number less the previous one.
    A value's place is the key that it is under, its depth there, and its index up to 4. Each place
    has a stream of letters and one for each letter. Streams stand in the order of their first use.
    """
    streams: dict[tuple[object, ...], list[object]] = defaultdict(list)
    numbers: dict[object, int] = {}
    previous: dict[object, int] = defaultdict(int)

    def pack(value: Any, key: str = "", depth: int = 0, index: int = 0) -> None:
        letters = streams[place := (key, depth, min(index, 4))]

        def emit(letter: str, value: object) -> None:
            letters.append(letter)
            streams[*place, letter].append(value)

        if isinstance(value, float):
            return emit("n", int(value) if value == int(value) else round(value, 6))
        if not isinstance(value, str | tuple | list | dict):
            return emit("n", value)
        same = object() if isinstance(value, list | dict) else (type(value), value)
        if (number := numbers.get(same)) is not None:
            emit("r", number - previous[place])
            previous[place] = number
            return None
        value = value._asdict() if hasattr(value, "_asdict") else value
        if isinstance(value, str):
            emit("s", value)
        elif isinstance(value, dict):
            emit("{", len(value))
            for name, part in value.items():
                pack(name)
                pack(part, name)
        else:
            emit("[", len(value))
            for i, part in enumerate(value):
                pack(part, key, depth + 1, i)
        numbers[same] = len(numbers)
        return None

    pack(data)
    whole = ["".join(map(str, s)) if len(name) == 3 else s for name, s in streams.items()]
    text = json.dumps(whole, ensure_ascii=False, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode(), 9)).decode()
