"""What leads where: close the gaps left in drawing, drop the scraps, and heed barriers and zones."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from evacsim.importers.geometry.lines import nearest, strings
from evacsim.importers.geometry.shapes import Point, span
from evacsim.importers.network.cuts import cut
from evacsim.importers.options import Mode
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Junction, Road, Survey

GAP = 1.0  # metres
_ON_ROAD = 0.1  # metres; a barrier is a point of its road
_LARGE = 0.2  # of the largest part's roads


def join_loose_ends(survey: Survey, report: Report) -> None:
    """Join each dead end to any other road that it touches, or nearly does."""
    if not survey.metres or len(survey.roads) < 2:
        return
    gap, lines = GAP / survey.metres, [survey.line(road) for road in survey.roads]
    degree = Counter(end for road in survey.roads for end in (road.a, road.b))
    loose = [
        (i, id, lines[i][end])
        for i, road in enumerate(survey.roads)
        for id, end in ((road.a, 0), (road.b, -1))
        if degree[id] == 1 and span(lines[i]) > 2 * gap
    ]
    if not loose:
        return
    own, ids, points = zip(*loose, strict=True)
    shapes, ends = strings(lines), shapely.points(points)
    end, line = shapely.STRtree(shapes).query(ends, "dwithin", gap)
    pairs = zip(shapely.distance(ends[end], shapes[line]), line.tolist(), end.tolist(), strict=True)
    close = {k: i for _, i, k in sorted(pairs, reverse=True) if i != own[k]}
    close = dict(sorted(close.items()))
    cuts = [_cut_at(lines, i, shapes[i].project(ends[k]), gap) for k, i in close.items()]
    places = [survey.roads[own[k]].place for k in close]
    targets = cut(survey, cuts)
    same = DisjointSet(survey.junctions)
    for k, place, target in zip(close, places, targets, strict=True):
        if not survey.junctions[ids[k]].matters and same.merge(target, ids[k]):
            report.count("Assumed", f"dead ends join the road within {GAP:g} m of them", place)
    # It is the dead end that moves, and never a junction that matters.
    heirs = {same[id]: id for id in targets}
    heirs |= {same[id]: id for id, junction in survey.junctions.items() if junction.matters}
    for road in survey.roads:
        road.a, road.b = (
            id if survey.junctions[id].matters else heirs.get(same[id], same[id])
            for id in (road.a, road.b)
        )
    survey.drop_bare_junctions()


def drop_islands(survey: Survey, snap: float, report: Report) -> None:
    """Keep the large parts, and any part that people or a shelter depend on."""
    survey.drop_bare_junctions()
    parts = DisjointSet(survey.junctions)
    for road in survey.roads:
        parts.merge(road.a, road.b)
    sizes = Counter(parts[road.a] for road in survey.roads)
    if len(sizes) < 2:
        return
    enough = max(_LARGE * max(sizes.values()), min(3, max(sizes.values())))
    kept = {part for part, size in sizes.items() if size >= enough}
    kept |= {parts[id] for id, j in survey.junctions.items() if j.people or j.shelter is not None}
    main = [road for road in survey.roads if parts[road.a] in kept]
    rest = [road for road in survey.roads if parts[road.a] not in kept]
    kept |= {parts[road.a] for road in _needed(survey, main, rest, snap)}
    lost = [road for road in rest if parts[road.a] not in kept]
    survey.roads = [road for road in survey.roads if parts[road.a] in kept]
    survey.drop_bare_junctions()
    if lost:
        report.say(
            "Dropped",
            f"{counted(len(sizes.keys() - kept), 'island')} of {counted(len(lost), 'road')} in all, "
            f"joined to nothing else ({some((road.place for road in lost), '; ')})",
        )
    if (left := len(kept & sizes.keys())) > 1:
        report.say(
            "Check",
            f"the roads are in {left} parts that do not meet"
            + ": lines that cross are joined only where they share a point" * survey.drawn,
        )


def _needed(survey: Survey, main: list[Road], rest: list[Road], snap: float) -> list[Road]:
    """The roads of `rest` that are the only ones within reach of some point."""
    points = [spot.at for spot in survey.spots if not isinstance(spot.at, str)]
    if not points or not rest or not survey.metres:
        return []
    far = nearest(list(map(survey.line, main)), points)[2] * survey.metres > snap
    line, _, off = nearest(list(map(survey.line, rest)), np.array(points)[far])
    return [rest[i] for i in line[off * survey.metres <= snap]]


def bar_through_traffic(survey: Survey, report: Report) -> None:
    """Remove the roads into each such zone. Those into a shelter end at a node of its own."""
    zones = [id for id in survey.junctions if id in survey.no_through]
    if not zones:
        return
    doors, roads = {}, []
    for id in zones:
        zone = survey.junctions[id]
        if zone.shelter is not None:
            door = doors[id] = f"{id} shelter"
            survey.junctions[door] = Junction(zone.point, zone.name, shelter=zone.shelter)
            if not zone.name:
                survey.junctions[door].name_as_shelter(id)
            zone.shelter, zone.name = None, ""
            if zone.people:  # its own people can enter within one step, however short
                roads.append(Road(id, door, "", two_way=False, time=0, capacity=10**12))
    for road in survey.roads:
        if survey.no_through.isdisjoint((road.a, road.b)):
            roads.append(road)
            continue
        for lane in [road, road.turned()] if road.two_way else [road]:
            if lane.b in doors or lane.b not in survey.no_through:
                lane.two_way, lane.b = False, doors.get(lane.b, lane.b)
                roads.append(lane)
    survey.roads = roads
    report.say(
        "Dropped",
        f"the roads into {counted(len(zones) - len(doors), 'zone')} that carry no through traffic",
    )


def apply_barriers(survey: Survey, modes: Sequence[Mode], report: Report) -> None:
    """Part the roads at each barrier that stops one of these modes. People may live on either side.

    A mode that it lets by gets a road of no length across the gap.
    """
    spots = [spot for spot in survey.barriers if set(modes) & set(spot.bars)]
    ids = {spot.at: spot for spot in spots if isinstance(spot.at, str)}
    loose = [(spot.at, spot) for spot in spots if not isinstance(spot.at, str)]
    if loose and survey.roads and survey.metres:
        lines = [survey.line(road) for road in survey.roads]
        (line, along, off), gap = nearest(lines, [at for at, _ in loose]), _ON_ROAD / survey.metres
        close = np.flatnonzero(off <= gap).tolist()
        cuts = [_cut_at(lines, int(line[k]), float(along[k]), gap) for k in close]
        ids |= dict(zip(cut(survey, cuts), (loose[k][1] for k in close), strict=True))
    sides: defaultdict[str, dict[object, str]] = defaultdict(dict)  # both directions share one

    def side(road: Road) -> str:
        if road.a not in ids:
            return road.a
        known, key = sides[road.a], (road.b, road.shape)
        if key not in known:
            known[key] = survey.add_junction(survey.junctions[road.a].point) if known else road.a
        return known[key]

    ending: dict[str, Road] = {}  # at each side
    for road in survey.roads:
        if road.a in ids or road.b in ids:
            road.a, road.b = side(road), side(road.turned())
            ending |= {road.a: road, road.b: road}
    for id, known in sides.items():
        walks, drives = (mode in modes and mode not in ids[id].bars for mode in ("walk", "drive"))
        for other in list(known.values())[1:] if walks or drives else ():
            across = ending[other].piece(id, other, (), 0)
            survey.roads.append(replace(across, two_way=True, walkable=walks, drivable=drives))
        for mode in (mode for mode in modes if mode in ids[id].bars and len(known) > 1):
            who = "walkers" if mode == "walk" else "cars"
            report.count("Dropped", f"ways past a barrier that stops {who}", ids[id].place)


def _cut_at(lines: list[list[Point]], line: int, along: float, gap: float) -> tuple[int, float]:
    """The share of the way along the line, which is an end if it is within `gap` of one."""
    whole = span(lines[line])
    return line, 0 if along <= gap else 1 if whole - along <= gap else along / whole
