"""Turn lines into roads between junctions. Lines meet where they share a point."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from evacsim.importers.geometry.shapes import Point, span
from evacsim.importers.layer import MAX_ROADS
from evacsim.importers.report import check_limit
from evacsim.importers.survey import Junction, Road, Survey


class Line(NamedTuple):
    """A road with no ends yet. Equal keys are the same point."""

    road: Road
    points: Sequence[Point]
    keys: Sequence[Hashable]


def key_of(point: Point) -> Point:
    """A key for a point that has no id, blind to the last digits of a float."""
    return round(point[0], 7), round(point[1], 7)


def add_lines(survey: Survey, lines: Sequence[Line], ids: Mapping[Hashable, str]) -> None:
    """Add the lines, cut wherever they meet. `ids` names the junctions that exist already."""
    # A line that is there twice, as once for each direction, does not meet itself at every point.
    distinct = {frozenset((tuple(line.keys), tuple(line.keys)[::-1])): line for line in lines}
    uses = Counter(key for line in distinct.values() for key in line.keys)
    named = dict(ids)

    def junction(key: Hashable, point: Point) -> str:
        if key not in named:
            if isinstance(key, int):  # an OpenStreetMap node keeps its id
                named[key] = str(key)
                survey.junctions[str(key)] = Junction(point)
            else:
                named[key] = survey.add_junction(point, "")
        return named[key]

    for road, points, keys in lines:
        last = len(keys) - 1
        stops = [i for i, key in enumerate(keys) if i in (0, last) or uses[key] > 1 or key in ids]
        rings = [(i + j) // 2 for i, j in pairwise(stops) if keys[i] == keys[j] and j > i + 1]
        stops = sorted(stops + rings)
        whole = span(list(points)) if len(stops) > 2 else 0
        for i, j in pairwise(stops):
            if keys[i] == keys[j]:
                continue
            share = span(list(points[i : j + 1])) / whole if whole else 1
            a, b = junction(keys[i], points[i]), junction(keys[j], points[j])
            survey.roads.append(road.piece(a, b, tuple(points[i + 1 : j]), share))
        check_limit(survey.source, len(survey.roads), MAX_ROADS, "roads")
