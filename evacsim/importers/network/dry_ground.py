"""Let the dry ground beyond a flood count as safe."""

import math
from collections import Counter, defaultdict

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from evacsim.arrays import Bools
from evacsim.importers.geometry.shapes import span
from evacsim.importers.network.districts import sort_junctions
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Junction, Survey

_ENOUGH = 300.0  # metres of dry road; less may be a bridge, a pier or a gap in the map
_LARGE = 0.2  # of the largest dry part, where even that is small


def make_safe(survey: Survey, wet: Bools, mapped: Bools, wet_roads: Bools, report: Report) -> None:
    """Put a shelter that never fills wherever a road leaves the water for good."""
    junctions = survey.junctions
    dry = [id for id, is_wet in zip(junctions, wet, strict=True) if not is_wet]
    parts = DisjointSet([id for id in dry if junctions[id].floods is None])
    streets: dict[str, str] = {}  # each junction at the edge, and its street
    for road, is_wet in zip(survey.roads, wet_roads, strict=True):
        ends = [end for end in (road.a, road.b) if end in parts]
        if len(ends) == 2 and not is_wet:
            parts.merge(*ends)
        else:
            streets |= {end: streets.get(end) or road.name for end in ends}
    size: Counter[str] = Counter()
    for road, is_wet in zip(survey.roads, wet_roads, strict=True):
        if not is_wet and road.a in parts:
            size.update({parts[road.a]: span(survey.line(road)) * (survey.metres or 1)})
    unknown = {id for id, known in zip(junctions, mapped, strict=True) if not known}
    if streets.keys() <= unknown:
        unknown = set()
        report.say("Check", "the water reaches the grid's edge, so what is beyond may not be dry")
    enough = min(_ENOUGH, _LARGE * max((size[parts[id]] for id in streets), default=0))
    exits = []
    for id in streets:
        if id in unknown:
            report.count(
                "Dropped", "ways out at the grid's edge, where water may go on", f"node {id}"
            )
        elif size[parts[id]] < enough:
            report.count("Dropped", "ways out onto a mere patch of dry road", f"node {id}")
        else:
            exits.append(id)
    used: Counter[str] = Counter()
    for id in exits:
        junction = junctions[id]
        junction.extra["dry_ground"] = junction.shelter is None
        junction.shelter = "unlimited"
        if not junction.name:
            used[street := streets[id]] += 1
            number = f" {used[street]}" * (not street or used[street] > 1)
            junction.name = f"Dry ground{number}{street and ', '}{street}"
            junction.extra["name_ja"] = f"浸水域外{number} {street}".strip()
    if exits:
        report.say(
            "Assumed",
            f"dry ground beyond the flood is safe: {counted(len(exits), 'way')} out, each a shelter "
            "that never fills (--no-dry-ground)",
        )
        reached = {parts[id] for id in exits}
        inland = {id for id in parts if parts[id] in reached or size[parts[id]] >= _ENOUGH}
        patches = {id: "" if id in inland else parts[id] for id in dry if id in parts}
        _count_as_safe(survey, patches, exits, report)


def _count_as_safe(
    survey: Survey, patches: dict[str, str], exits: list[str], report: Report
) -> None:
    """Move those who start on dry ground into the nearest way out of their district, lest they
    walk to the water. Where there is none, as on a knoll, they get a place of their own.

    `patches` names the patch of dry road that each junction is on, and is "" inland.
    """
    sort_junctions(survey)
    homes: defaultdict[tuple[str, str], list[Junction]] = defaultdict(list)
    for id, patch in patches.items():
        if (junction := survey.junctions[id]).people:
            homes[junction.district, patch].append(junction)
    if count := sum(int(home.people) for group in homes.values() for home in group):
        report.say("Assumed", f"the {count:,} who start on dry ground are safe where they are")
    for (district, patch), group in homes.items():
        doors = [survey.junctions[id] for id in exits if survey.junctions[id].district == district]
        if patch or not doors:
            x, y = np.mean([home.point or (0, 0) for home in group], axis=0)
            middle = min(group, key=lambda home: math.dist(home.point or (0, 0), (x, y)))
            doors = [door := survey.junctions[survey.add_junction(middle.point)]]
            door.district, door.shelter = district, "unlimited"
            door.extra["dry_ground"] = True
        nearest = KDTree([door.point for door in doors]).query([home.point for home in group])[1]
        for home, i in zip(group, np.ravel(nearest).tolist(), strict=True):
            if (door := doors[i]) is not home and home.shelter != "unlimited":
                door.start += (home.start - door.start) * home.people / (home.people + door.people)
                door.people, home.people, home.start = door.people + home.people, 0, 0
