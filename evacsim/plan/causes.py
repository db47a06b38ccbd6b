"""Why people are stranded."""

from collections import Counter, defaultdict
from typing import Literal, NamedTuple

import numpy as np

from evacsim.arrays import Bools, Ints
from evacsim.language import phrase, tr
from evacsim.plan.arc_flow import arc_flow
from evacsim.plan.movement import TRACE, Cause, Movement
from evacsim.sten.layers import Group, Layers
from evacsim.sten.network import Kind, unroll
from evacsim.sten.rounding import first_from, in_steps
from evacsim.sten.shortest import distances
from evacsim.sten.town import FOREVER, Town

EXPLANATIONS: dict[Cause, str] = {
    "no_road": phrase("no road leads to a shelter"),
    "no_places": phrase("every shelter within reach is full"),
    "flood": phrase("the water cuts them off"),
    "deadline": phrase("they cannot arrive by the deadline"),
    "no_path": phrase("this model gives them no route to the places left"),
    "too_late": phrase("they are ready to leave too late"),
    "no_seat": phrase("they cannot walk, and no car has a seat for them"),
    "no_parking": phrase("their cars find nowhere to park"),
}
Hindrance = Literal["queues", "full"]
HINDRANCES: dict[Hindrance, str] = {
    "queues": phrase("{cause} after the time lost in queues"),
    "full": phrase("{cause} once the shelters in reach are full"),
}


class Reason(NamedTuple):
    """A cause, and what stood in the way of people who would have been in time alone."""

    cause: Cause
    hindrance: Hindrance | None = None

    def __str__(self) -> str:
        cause = tr(EXPLANATIONS[self.cause])
        return tr(HINDRANCES[self.hindrance], cause=cause) if self.hindrance else cause


def causes(town: Town, movement: Movement) -> dict[int, Cause]:
    """The cause at each origin where someone is stranded; the commonest, if there are several."""
    origins = np.flatnonzero(movement.stranded > TRACE).tolist()
    if not origins:
        return {}
    (free, room), place = _room(town, movement), town.place
    unwarned = in_steps([node.start for node in town.level.nodes], town.level.step, first_from)
    roads = (town.rate > 0) & (town.tail != town.head)
    places = np.flatnonzero(
        town.outer(free, False)
    )  # car parks, full or not, of shelters with room
    by_road, room_by_road, places_by_road = (
        np.isfinite(town.steps_to(to, roads)) for to in (town.shelters, room, places)
    )
    unhurried = town.without_deadline()
    latest, latest_unhurried = town.latest_to(room), unhurried.latest_to(room)

    known: defaultdict[int, defaultdict[Cause, float]] = defaultdict(lambda: defaultdict(float))
    for trip in movement.known_trips or ():
        if trip in movement.known_causes:
            known[trip.origin][movement.known_causes[trip]] += trip.people

    def cause(node: int) -> Cause:
        if node in known:
            return max(known[node], key=known[node].__getitem__)
        if isinstance(town, Layers) and town.group[node] == Group.UNSEATED:
            return "no_seat"
        if unwarned[place[node]] <= town.latest[node] < town.start[node]:
            return "too_late"
        if places_by_road[node] and not room_by_road[node]:
            return "no_parking"
        if not by_road[node]:
            return "no_road"
        if town.start[node] > town.latest[node]:  # even an empty town would not get them out
            return "flood" if town.start[node] > unhurried.latest[node] else "deadline"
        if not room_by_road[node]:
            return "no_places"
        if latest[node] == FOREVER:
            return "no_path"
        return (
            "deadline"
            if latest_unhurried[node] > max(latest[node], town.start[node] - 1)
            else "flood"
        )

    return {node: cause(node) for node in origins}


def hindrances(town: Town, movement: Movement) -> dict[int, Hindrance | None]:
    """By the level's nodes: the commonest hindrance of those stranded there."""
    latest, place = town.latest_to(_room(town, movement)[1]), town.place
    counts = Counter[tuple[int, Hindrance | None]]()
    for node in np.flatnonzero(movement.stranded > TRACE).tolist():
        start = town.start[node]
        hindrance: Hindrance = "queues" if start <= latest[node] else "full"
        key = int(place[node]), hindrance if start <= town.latest[node] else None
        counts.update({key: movement.stranded[node]})
    return dict(key for key, _ in counts.most_common()[::-1])


def _room(town: Town, movement: Movement) -> tuple[Bools, Ints]:
    """Which nodes have places left, and those of them that are not within a full shelter."""
    free = movement.arrivals(town) < town.places - 1e-3
    return free, np.flatnonzero(np.minimum(free, town.outer(free, True)))


def needlessly_stranded(town: Town, movement: Movement, horizon: int) -> list[int]:
    """The origins from which more could be saved by `horizon`, with nobody else stranded for it.

    They are those with a way to the sink in the residual network.
    """
    sten = unroll(town, horizon)
    flow = arc_flow(sten, movement)
    ahead, back = (flow < sten.capacity - 1e-4) & ~sten.of(Kind.STRAND), flow > 1e-4
    tail = np.concatenate([sten.tail[ahead], sten.head[back]])
    head = np.concatenate([sten.head[ahead], sten.tail[back]])
    to_sink = distances(sten.sink + 1, head, tail, np.ones(len(tail)), np.array([sten.sink]))
    origins = town.origins[np.isfinite(to_sink[sten.copies : sten.first_collector])]
    return origins[movement.stranded[origins] > TRACE].tolist()
