"""What the sources list twice counts once: a street, a shelter, a table of people."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacsim.errors import refusal
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.road_classes import CLASSES, OTHER
from evacsim.importers.geometry.lines import nearest, strings
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Lookup, Road, Source, Spot, Survey

_ON_TOP = 3  # metres between two drawings of one road
_ALONGSIDE = 15
_SAME_SITE = 10  # metres between two points for one shelter
_SAME_NAME = 200
_TRIES = 8  # of the roads between two junctions, or the shelters around a point


def drop_repeated_roads(survey: Survey, report: Report) -> None:
    """Of a road's several rows, keep the one that says most."""
    if survey.finished:
        return
    sources: defaultdict[Source | None, list[Road]] = defaultdict(list)
    for road in sorted(survey.roads, key=_detail, reverse=True):
        sources[road.source].append(road)
    kept: list[Road] = []
    for source, roads in sources.items():
        roads = _distinct(roads, is_drawn=survey.drawn or source is None, report=report)
        kept += _beyond(survey, kept, roads, report) if kept else roads
    ids = set(map(id, kept))
    survey.roads = [road for road in survey.roads if id(road) in ids]


def _detail(road: Road) -> tuple[bool, int, float]:
    stated = road.time, road.capacity, road.width, road.lanes, road.speed, road.kind
    is_model = bool(road.source and road.source.is_model)
    detail = sum(map(bool, stated)) + (not road.two_way)
    return is_model, detail, road.width or CLASSES.get(road.kind, OTHER).width or 0


def _distinct(roads: list[Road], is_drawn: bool, report: Report) -> list[Road]:
    """The roads of one file, less those with the ends and the course of another."""
    seen: defaultdict[tuple[object, ...], list[Road]] = defaultdict(list)
    kept = []
    for road in roads:
        others = seen[min((road.a, road.b, road.shape), (road.b, road.a, road.shape[::-1]))]
        for other in others[:_TRIES]:
            is_back = other.a != road.a
            if is_back and not (road.two_way or other.two_way):
                continue
            # With no course to go by, two roads that differ are two roads.
            if not (is_drawn or road.shape):
                alike = (road.name, road.kind, road.width) == (other.name, other.kind, other.width)
                if not (alike and _close(road.length, other.length)):
                    continue
            if _close(road.time, other.time) and _close(road.capacity, other.capacity):
                report.count(
                    "Dropped", "second listings of a road, as for its way back", road.place
                )
                break
            if is_back and road.two_way and other.two_way:  # as up and down a hill
                road.two_way = other.two_way = False
        else:
            others.append(road)
            kept.append(road)
    return kept


def _beyond(survey: Survey, earlier: list[Road], roads: list[Road], report: Report) -> list[Road]:
    """The roads of one file that the earlier files do not have."""
    lengths = {frozenset((road.a, road.b)): road.length for road in earlier}
    shared = [frozenset((road.a, road.b)) in lengths for road in roads]
    is_copy = sum(shared) > max(1, min(len(roads), len(lengths)) / 2)
    alike = [_close(road.length, lengths.get(frozenset((road.a, road.b)))) for road in roads]
    copies = np.array(shared) & (is_copy or np.array(alike) & (not survey.drawn))
    name = roads[0].source.name if roads[0].source else survey.source
    first = earlier[0].source.name if earlier[0].source else survey.source
    if survey.placed and survey.metres:
        lines = strings(list(map(survey.line, roads)))
        quarters = shapely.line_interpolate_point(
            lines[:, None], [0.25, 0.5, 0.75], normalized=True
        )
        off = nearest(list(map(survey.line, earlier)), shapely.get_coordinates(quarters))[2]
        gaps = off.reshape(-1, 3).max(axis=1) * survey.metres
        reach = shapely.length(lines) * survey.metres / 8  # a stub is near any road
        copies |= gaps <= np.minimum(reach, _ON_TOP)
        beside = (gaps <= np.minimum(reach, _ALONGSIDE)) & ~copies
        if beside.sum() > max(1, (~copies).sum() / 2):
            raise refusal(
                name,
                "most of its roads run within {alongside} m of those of {first}, so they seem to "
                "be the same roads. Import one of them.",
                alongside=_ALONGSIDE,
                first=first,
            )
    if copies.any():
        count = counted(int(copies.sum()), "road")
        report.say("Dropped", f"{name}: {count}, as the same roads are in {first}")
    return [road for road, copy in zip(roads, copies, strict=True) if not copy]


def _close(one: float | None, other: float | None) -> bool:
    return one is None or other is None or math.isclose(one, other, rel_tol=0.01)


def drop_repeated_spots(survey: Survey, report: Report) -> None:
    """Count each shelter once, and the people of two tables that say the same."""
    lookup, scale = Lookup(survey.junctions), survey.metres or 0

    def where(spot: Spot) -> str | Point:
        """In metres; or its node, if the map has no scale."""
        if isinstance(at := spot.at, str):
            at = lookup.require(at, spot.place, survey.source or "the sources")
            at = (scale and survey.junctions[at].point) or at
        return at if isinstance(at, str) else (at[0] * (scale or 1e6), at[1] * (scale or 1e6))

    _drop_copied_people(survey, where, report)
    cells: defaultdict[object, list[tuple[str | Point, Spot, str]]] = defaultdict(list)
    for spot in (spot for spot in survey.spots if spot.is_shelter):
        at = where(spot)
        node = survey.junctions.get(spot.at) if isinstance(spot.at, str) else None
        name = plain(spot.name or (node.name if node else ""))
        around: list[object] = [at]
        if not isinstance(at, str):
            x, y = (int(value // _SAME_NAME) for value in at)
            around = [(x + i, y + j) for i in (0, -1, 1) for j in (0, -1, 1)]
        for there, first, known in (each for cell in around for each in cells[cell][-_TRIES * 4 :]):
            gap = 0 if isinstance(at, str) or isinstance(there, str) else math.dist(at, there)
            if _is_same_shelter(spot, name, first, known, gap):
                _merge_shelters(first, spot, report)
                break
        else:
            cells[around[0]].append((at, spot, name))
    survey.spots = [spot for spot in survey.spots if spot.people or spot.is_shelter]


def _is_same_shelter(spot: Spot, name: str, first: Spot, known: str, gap: float) -> bool:
    agree = spot.places == first.places or None in (spot.places, first.places)
    if spot.source == first.source:  # rows with places of their own are a site's buildings
        return agree and name == known and gap <= (_SAME_NAME if name else -1)
    shorter, longer = sorted((name, known), key=len)
    if shorter and (name == known or (len(shorter) > 3 and shorter in longer)):
        return gap <= _SAME_NAME
    if spot.source.startswith("--") and (isinstance(spot.at, str) or first.source.startswith("--")):
        return False  # it replaces the node's own shelter later
    return gap <= _SAME_SITE and (agree or not (name and known))


def _merge_shelters(first: Spot, again: Spot, report: Report) -> None:
    again.is_shelter, first.name = False, first.name or again.name
    first.incidental &= again.incidental
    report.count("Dropped", "second listings of a shelter", f"{again.place}, as {first.place}")
    if first.places is None or (again.source.startswith("--") and again.places is not None):
        first.places = again.places
    elif again.places not in (None, first.places):
        where = f"{first.name or first.place}: {first.places} or {again.places}"
        report.count("Check", "shelters whose lists disagree, which have the fewer places", where)
        first.places = min(n for n in (first.places, again.places) if isinstance(n, int))


def _drop_copied_people(
    survey: Survey, where: Callable[[Spot], str | Point], report: Report
) -> None:
    tables: defaultdict[str, list[Spot]] = defaultdict(list)
    for spot in (spot for spot in survey.spots if spot.people):
        tables[spot.source].append(spot)
    if len(tables) < 2:
        return
    kept: dict[str, list[tuple[float, float, str | Point]]] = {}
    for source, spots in tables.items():
        rows = [(spot.people, spot.start or 0, where(spot)) for spot in spots]
        if first := next((name for name, other in kept.items() if _match(rows, other)), None):
            report.say("Dropped", f"{source}: its people, as they are the same as those of {first}")
            for spot in spots:
                spot.people = 0
        else:
            kept[source] = rows
    if len(kept) > 1:
        report.say("Check", f"the people of {len(kept)} tables are added up: {some(kept)}")


def _match(*tables: list[tuple[float, float, str | Point]]) -> bool:
    """Whether two tables have the same counts at the same places, in any order."""
    one, other = (sorted(row[:2] for row in rows) for rows in tables)
    if one != other or any(isinstance(row[2], str) for rows in tables for row in rows):
        return Counter(tables[0]) == Counter(tables[1])
    these, those = (np.array([(1e3 * n, *at) for n, _, at in rows], dtype=float) for rows in tables)
    return bool(KDTree(these).query(those)[0].max() <= _ON_TOP)
