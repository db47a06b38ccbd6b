"""Put junctions part of the way along roads."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from evacsim.importers.geometry.shapes import Point, span
from evacsim.importers.survey import Road, Survey

_MOST_PIECES = 20


def cut(survey: Survey, cuts: Sequence[tuple[int, float]]) -> list[str]:
    """The junction at each (road, share of the way along it), made if there is none.

    A one-way road and its twin in the other direction are one street, and are cut together.
    """
    roads = survey.roads
    one_way = {(r.a, r.b, r.shape): i for i, r in enumerate(roads) if not r.two_way}
    shares: defaultdict[int, dict[float, str]] = defaultdict(dict)
    twins: dict[int, int] = {}
    keys = []
    for i, share in cuts:
        road = roads[i]
        twin = None if road.two_way else one_way.get((road.b, road.a, road.shape[::-1]))
        if twin is not None and one_way[road.a, road.b, road.shape] == i:
            if twin < i:
                i, twin, share = twin, i, 1 - share
            twins[i] = twin
        keys.append((i, round(share, 6)))
        shares[i] |= {0: roads[i].a, 1: roads[i].b}
        shares[i].setdefault(round(share, 6), "")
    pieces = {}
    for i, ids in sorted(shares.items()):
        parts = _parts(survey, roads[i], ids)
        pieces[i] = [roads[i].piece(*part) for part in parts]
        if i in twins:
            back = roads[twins[i]]
            pieces[twins[i]] = [back.piece(*part).turned() for part in parts]
    survey.roads = [part for i, road in enumerate(roads) for part in pieces.get(i, [road])]
    return [shares[i][share] for i, share in keys]


def piece_count(survey: Survey, road: Road, metres: float) -> int:
    """Into how many equal pieces the road must go for none to be longer than `metres`."""
    if not survey.metres or survey.finished or not survey.no_through.isdisjoint((road.a, road.b)):
        return 1
    return min(math.ceil(span(survey.line(road)) * survey.metres / metres), _MOST_PIECES) or 1


def shorten(survey: Survey, roads: Iterable[int], metres: float) -> None:
    """Cut these roads into equal pieces of at most `metres`."""
    counts = {i: piece_count(survey, survey.roads[i], metres) for i in roads}
    cut(survey, [(i, k / count) for i, count in counts.items() for k in range(1, count)])


def _parts(
    survey: Survey, road: Road, ids: dict[float, str]
) -> list[tuple[str, str, tuple[Point, ...], float]]:
    """The ends, shape and share of each piece. Fills in the ids of the new junctions."""
    line = survey.line(road)
    reach = [0.0, *accumulate(math.dist(p, q) for p, q in pairwise(line))]
    for share in sorted(ids)[1:-1]:
        k = min(bisect_right(reach, share * reach[-1]), len(line) - 1)
        part = (share * reach[-1] - reach[k - 1]) / (reach[k] - reach[k - 1] or 1)
        x, y = (p + part * (q - p) for p, q in zip(line[k - 1], line[k], strict=True))
        ids[share] = survey.add_junction((x, y))
    parts = []
    for low, high in pairwise(sorted(ids)):
        between = line[bisect_right(reach, low * reach[-1]) : bisect_left(reach, high * reach[-1])]
        parts.append((ids[low], ids[high], tuple(between), high - low))
    return parts
