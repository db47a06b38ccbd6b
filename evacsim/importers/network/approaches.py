"""The way between a home or a shelter and its road, which is straight and never queues."""

import math
from collections import defaultdict
from statistics import fmean

from evacsim.importers.conventions.road_classes import CLASSES
from evacsim.importers.survey import Road, Spot, Survey
from evacsim.level.schema import Level

KIND = "approach"
_STREET = 10  # metres from a road's line that are still the street
_DRIVEWAY = 100  # metres; with both modes, a shelter further from its road is reached on foot
_OWN_NODE = 100  # metres; homes further off are nodes, one for each square of this side


def doors(
    survey: Survey, spots: list[Spot], feet: list[str], metres: list[float], speed: float
) -> list[tuple[str, float]]:
    """The junction that each spot is at, and the minutes that its people take to reach that.

    `feet` are the junctions on the road. What stands well off one gets its own, and a road to it.
    """
    found, groups = [], defaultdict[tuple[object, ...], list[int]](list)
    for i, (spot, foot, far) in enumerate(zip(spots, feet, metres, strict=True)):
        found.append((foot, far * 0.06 / speed if far > _STREET else 0))
        limit = _STREET if spot.is_shelter else _OWN_NODE
        if far > limit and foot not in survey.no_through and not isinstance(spot.at, str):
            square = (value * (survey.metres or 1) // limit for value in spot.at)
            groups[foot, spot.is_shelter, *square].append(i)
    room: defaultdict[str, float] = defaultdict(float)
    car_room: defaultdict[str, float] = defaultdict(float)
    for road in survey.roads if groups else ():
        for end in road.a, road.b:
            room[end] += road.capacity or 0
            car_room[end] += road.car_capacity or 0
    for members in groups.values():
        foot, at = feet[members[0]], spots[members[0]].at
        far = fmean([metres[i] for i in members], [spots[i].people or 1 for i in members])
        door = survey.add_junction(None if isinstance(at, str) else at)
        road = Road(door, foot, spots[members[0]].place, kind=KIND, length=far)
        road.time, road.capacity = far * 0.06 / speed, room[foot]
        if car_room[foot] and (far <= _DRIVEWAY or not spots[members[0]].is_shelter):
            road.car_time = far * 0.06 / (CLASSES["service"].speed or 1)
            road.car_capacity = car_room[foot]
        survey.roads.append(road)
        for i in members:
            found[i] = door, 0
    return found


def delay_starts(level: Level, survey: Survey) -> Level:
    """Add each junction's walk to its start, in whole steps that keep the town's mean.

    A start is rounded up to a step, which would make a few seconds' walk last a whole one.
    """
    nodes, step, owed = list(level.nodes), level.step, 0.0  # steps, summed over people
    for i, node in enumerate(nodes):
        junction = survey.junctions[node.id]
        if junction.people and junction.walk:
            steps = junction.walk / step
            whole = min(
                max(round(steps + owed / junction.people), math.floor(steps)), math.ceil(steps)
            )
            owed += (steps - whole) * junction.people
            nodes[i] = node.model_copy(update={"start": round(node.start + whole * step, 6)})
    return level.model_copy(update={"nodes": tuple(nodes)})
