"""Points, lines and areas, and lines as the well-known text of tables and GraphML."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from evacsim.arrays import Floats, Ints

Point = tuple[float, float]
_LINES = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?LINESTRING\s*Z?M?\s*(\(.*\))\s*", re.I | re.S)


class Geometry(NamedTuple):
    """Points, lines, or the outer rings of areas."""

    kind: Literal["point", "line", "area"]
    parts: list[list[Point]]
    ids: Sequence[Sequence[int]] = ()  # of each part's points, where the format has them
    holes: Sequence[list[list[Point]]] = ()  # in each part of an area


def span(line: list[Point]) -> float:
    """A line's length, in the units of its coordinates."""
    return sum(math.dist(p, q) for p, q in pairwise(line))


def inside(ring: Floats, points: Floats) -> Ints:
    """1 for each point from which a line to the east crosses the ring an odd number of times."""
    a, b = ring, np.roll(ring, -1, axis=0)
    point, edge = np.nonzero((a[:, 1] > points[:, 1:]) != (b[:, 1] > points[:, 1:]))
    (x, y), (dx, dy) = (points[point] - a[edge]).T, (b - a)[edge].T
    return np.bincount(point, x < y * dx / dy, len(points)) % 2


def between(line: list[Point], start: Point, end: Point) -> tuple[Point, ...]:
    """The inner points of a line, in order from `start` to `end` whichever way it was drawn."""
    along = math.dist(line[0], start) + math.dist(line[-1], end)
    against = math.dist(line[0], end) + math.dist(line[-1], start)
    return tuple(line[-2:0:-1] if against < along else line[1:-1])


def parse_wkt(text: str) -> Geometry | None:
    """The LINESTRING or MULTILINESTRING, or None if the text is neither.

    >>> parse_wkt("LINESTRING Z (0 0 5, 3 4 5)").parts
    [[(0.0, 0.0), (3.0, 4.0)]]
    """
    if not (found := _LINES.fullmatch(text)):
        return None
    try:
        parts = [
            [(float(x), float(y)) for x, y, *_ in map(str.split, part.split(","))]
            for part in re.findall(r"\(([^()]*)\)", found[1])
        ]
    except ValueError:
        return None
    finite = all(abs(x) < 1e12 and abs(y) < 1e12 for part in parts for x, y in part)
    return Geometry("line", parts) if parts and finite and min(map(len, parts)) > 1 else None


def linestring(points: Iterable[Point]) -> str:
    """The text of a line."""
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in points)})"
