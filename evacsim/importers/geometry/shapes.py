"""Points, lines and areas, as plain tuples."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

Point = tuple[float, float]


class Geometry(NamedTuple):
    """Points, lines, or the outer rings of areas."""

    kind: Literal["point", "line", "area"]
    parts: list[list[Point]]
    ids: Sequence[Sequence[int]] = ()  # of each part's points, where the format has them
    holes: Sequence[list[list[Point]]] = ()  # in each part of an area


def span(line: list[Point]) -> float:
    """A line's length, in the units of its coordinates."""
    return sum(math.dist(p, q) for p, q in pairwise(line))


def between(line: list[Point], start: Point, end: Point) -> tuple[Point, ...]:
    """The inner points of a line, in order from `start` to `end` whichever way it was drawn."""
    along = math.dist(line[0], start) + math.dist(line[-1], end)
    against = math.dist(line[0], end) + math.dist(line[-1], start)
    return tuple(line[-2:0:-1] if against < along else line[1:-1])


def linestring(points: Iterable[Point]) -> str:
    """The text of a line."""
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in points)})"
