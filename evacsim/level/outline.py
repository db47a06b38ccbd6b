"""Where each table, key and value stands in a TOML text.

tomlkit knows this too, but takes minutes to edit a city's worth of links.
"""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from evacsim.level.problems import Place

_STRING = r"""\"{3}(?s:\\.|[^\\])*?\"{3,5} | '{3}(?s:.)*?'{3,5} | "(?:\\.|[^"\\])*" | '[^']*'"""
_NAME = r"""(?:[\w-]+ | "(?:\\.|[^"\\])*" | '[^']*')"""
_DOTTED = rf"({_NAME}(?:[ \t]*\.[ \t]*{_NAME})*)"
_KEY = re.compile(rf"{_DOTTED}[ \t]*=[ \t]*", re.VERBOSE)
_HEADER = re.compile(rf"\[(\[?)[ \t]*{_DOTTED}[ \t]*\]\]?", re.VERBOSE)
_SCALAR = re.compile(rf"{_STRING} | [^\s,\]}}\#]+(?:[ ]\d[\d:.Zz+-]*)?", re.VERBOSE)
_GAP = re.compile(r"(?:[\s,]+|#.*)*")
_COMMENT = re.compile(rf"{_STRING} | (\#.*)", re.VERBOSE)


class Value(NamedTuple):
    """`text[start:end]`, with its `items` if it is an array or its `pairs` if an inline table."""

    start: int
    end: int
    items: "list[Value] | None" = None
    pairs: "list[Pair] | None" = None


class Pair(NamedTuple):
    """`key = value`. A dotted key has several parts; all are in lower case."""

    key: tuple[str, ...]
    start: int
    value: Value


@dataclass
class Section:
    """A header at `text[start:end]`, and the pairs under it. The first section has no header."""

    key: tuple[str, ...]
    start: int
    end: int
    repeated: bool = False  # [[key]]
    pairs: list[Pair] = field(default_factory=list)


def outline(text: str) -> list[Section]:
    """The sections of a level's text, which must be valid.

    >>> [(s.key, [p.key for p in s.pairs]) for s in outline('a.b = 1\\n[[Nodes]]\\n"id" = "#"')]
    [((), [('a', 'b')]), (('nodes',), [('id',)])]
    """
    sections = [Section((), 0, 0)]
    at = _skip(text, 0)
    while at < len(text):
        if header := _HEADER.match(text, at):
            sections.append(Section(_parts(header[2]), at, header.end(), bool(header[1])))
            at = _skip(text, header.end())
        else:
            sections[-1].pairs.append(pair := _pair(text, at))
            at = _skip(text, pair.value.end)
    return sections


def line_of(text: str, place: Place) -> int | None:
    """The line of `place`, or of the nearest table around it.

    >>> line_of('nodes = [\\n  {id = 1},\\n  {id = 2},\\n]', ("nodes", 1, "x"))
    3
    """
    starts: dict[Place, int] = {}
    entries: Counter[Place] = Counter()
    for section in outline(text):
        here: Place = ()
        for depth, name in enumerate(section.key, 1):
            here += (name,)
            entries[here] += section.repeated and depth == len(section.key)
            here += (entries[here] - 1,) if entries[here] else ()
        for inner, start in [(here, section.start), *_places(here, Value(0, 0, [], section.pairs))]:
            for depth in range(1, len(inner) + 1):
                starts.setdefault(inner[:depth], start)
    while place and place not in starts:
        place = place[:-1]
    return text.count("\n", 0, starts[place]) + 1 if place else None


def _places(here: Place, value: Value) -> Iterator[tuple[Place, int]]:
    inside = [((*here, i), item.start, item) for i, item in enumerate(value.items or ())]
    inside += [(here + pair.key, pair.start, pair.value) for pair in value.pairs or ()]
    for place, start, inner in inside:
        yield place, start
        yield from _places(place, inner)


def comments(text: str) -> list[str]:
    """The comments in a piece of TOML."""
    return [comment for comment in _COMMENT.findall(text) if comment]


def _pair(text: str, start: int) -> Pair:
    key = _match(_KEY, text, start)
    return Pair(_parts(key[1]), start, _value(text, key.end()))


def _value(text: str, start: int) -> Value:
    if text[start] not in "[{":
        return Value(start, _match(_SCALAR, text, start).end())
    at = _skip(text, start + 1)
    if text[start] == "[":
        items = []
        while text[at] != "]":
            items.append(_value(text, at))
            at = _skip(text, items[-1].end)
        return Value(start, at + 1, items=items)
    pairs = []
    while text[at] != "}":
        pairs.append(_pair(text, at))
        at = _skip(text, pairs[-1].value.end)
    return Value(start, at + 1, pairs=pairs)


def _parts(key: str) -> tuple[str, ...]:
    if key.isidentifier():
        return (key.lower(),)
    parts, table = [], tomllib.loads(f"{key} = 0")
    while table:
        ((name, table),) = table.items()
        parts.append(name.lower())
    return tuple(parts)


def _skip(text: str, at: int) -> int:
    return _match(_GAP, text, at).end()


def _match(pattern: re.Pattern[str], text: str, at: int) -> re.Match[str]:
    found = pattern.match(text, at)
    assert found is not None  # the text is valid
    return found
