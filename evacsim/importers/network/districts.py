"""Put people and junctions in districts, so that each district keeps exactly its own people."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from evacsim.arrays import Floats
from evacsim.errors import refusal
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.areas import Shape, converted
from evacsim.importers.network.approaches import KIND
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Road, Spot, Survey
from evacsim.language import figure

_NEAR = 50  # metres beyond a boundary that may be only a difference in drawing


def place_boundaries(survey: Survey, default: str) -> None:
    """Move the boundaries to the town's coordinates."""
    for i, each in enumerate(survey.boundaries):
        points = shapely.get_coordinates(each.shapes)
        system = each.crs or (crs.WGS84 if crs.looks_like_degrees(points) else default)
        survey.boundaries[i] = each._replace(shapes=converted(each.shapes, system, survey.crs))


def sort_people(survey: Survey, report: Report) -> None:
    """Give a district to the people who have none, by where they are."""
    shapes, names = _named(survey)
    spots = [spot for spot in survey.spots if spot.people and not spot.district]
    if not (names and survey.placed):
        return
    if not shapely.intersects(
        shapely.envelope(shapes), shapely.multipoints(survey.points).envelope
    ).any():
        raise refusal(survey.boundaries[0].source, "none of its districts is in the town.")
    found, gaps = _nearest(shapes, [spot.at for spot in spots])
    for spot, i in zip(spots, found, strict=True):
        spot.district = names[i]
    beyond = gaps * (survey.metres or 0) > _NEAR
    if count := sum(spot.people for spot, is_out in zip(spots, beyond, strict=True) if is_out):
        report.say("Check", f"the {figure(count, 0)} outside every district count in the nearest")


def own_doors(survey: Survey, spots: list[Spot], doors: list[str]) -> list[str]:
    """The junction that each spot settles at. One belongs to the district of most of its people.

    Those of another district get a junction beside it, no time away.
    """
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for spot, id in zip(spots, doors, strict=True):
        if spot.people and spot.district:
            counts[id].update({spot.district: spot.people})
    for id, count in counts.items():
        junction = survey.junctions[id]
        junction.district = junction.district or count.most_common(1)[0][0]
    meeting: defaultdict[str, list[Road]] = defaultdict(list)
    for road in survey.roads if counts else ():
        meeting[road.a].append(road)
        meeting[road.b].append(road)
    beside: dict[tuple[str, str], str] = {}
    for spot, id in zip(spots, doors, strict=True):
        junction, key = survey.junctions[id], (id, spot.district)
        if spot.people and spot.district not in ("", junction.district) and key not in beside:
            at, foot = np.array(spot.at), np.array(junction.point)
            x, y = foot + (at - foot) / max(math.dist(at, foot) * (survey.metres or 1), 1)
            beside[key] = door = survey.add_junction((float(x), float(y)))
            survey.junctions[door].district = spot.district
            road = Road(door, id, spot.place, kind=KIND, length=0, time=0)
            road.capacity = sum(each.capacity or 0 for each in meeting[id])
            if cars := sum(each.car_capacity or 0 for each in meeting[id]):
                road = replace(road, car_time=0, car_capacity=cars)
            survey.roads.append(road)
    return [beside.get((id, spot.district), id) for spot, id in zip(spots, doors, strict=True)]


def sort_junctions(survey: Survey) -> None:
    """Give a junction with no district the nearest one."""
    shapes, names = _named(survey)
    known = [junction for junction in survey.junctions.values() if junction.district]
    if not survey.placed or not (names or (known and not survey.finished)):
        return
    if not names:
        shapes, names = shapely.points([j.point for j in known]), [j.district for j in known]
    rest = [junction for junction in survey.junctions.values() if not junction.district]
    for junction, i in zip(rest, _nearest(shapes, [j.point for j in rest])[0], strict=True):
        junction.district = names[i]


def report_districts(survey: Survey, options: Options, report: Report) -> None:
    """Say how many people each has."""
    people: Counter[str] = Counter()
    for junction in survey.junctions.values():
        people[junction.district] += int(junction.people)
    if counts := [f"{name} {count:,}" for name, count in people.most_common() if name]:
        report.say("Made", f"{counted(len(counts), 'district')}: {some(counts, '; ', 12)}")
    elif options.columns.get("district") or "districts" in options.roles.values():
        report.say(
            "Check", "no district was found: it needs boundaries, or a column with the people"
        )


def _named(survey: Survey) -> tuple[Shape, list[str]]:
    pairs = [
        p for b in survey.boundaries for p in zip(b.shapes, b.districts, strict=True) if all(p)
    ]
    return np.array([shape for shape, _ in pairs], dtype=object), [name for _, name in pairs]


def _nearest(shapes: Shape, points: list[Any]) -> tuple[list[int], Floats]:
    """The shape that holds each point, or else the nearest, and how far off that is."""
    spots = shapely.points(np.reshape(points, (-1, 2)))
    tree = shapely.STRtree(shapes)
    (_, found), gaps = tree.query_nearest(spots, all_matches=False, return_distance=True)
    return found.tolist(), gaps
