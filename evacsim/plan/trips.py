"""Groups that each follow one route: finding them in a flow, and reading them as arrays."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from evacsim.arrays import Counts, Ints, numbered, stable_order
from evacsim.sten.network import spans
from evacsim.sten.town import Town


class Trip(NamedTuple):
    """A group that leaves one origin and stays together."""

    origin: int
    people: float
    legs: tuple[tuple[int, int], ...]  # (lane, step of departure)
    shelter: int | None  # None if stranded, at the end of the last leg
    end: int | None  # the step of arrival or of giving up; None if the plan never moves them
    obeys: bool = True  # false for those who go their own way in a drill
    pace: float = 1  # in a drill: below 1 for the slow

    @property
    def lanes(self) -> tuple[int, ...]:
        """Its route."""
        return tuple(lane for lane, _ in self.legs)

    @property
    def leaves(self) -> int:
        """The step at which it sets out."""
        return self.legs[0][1] if self.legs else self.end or 0


class Legs(NamedTuple):
    """Every leg of some trips, trip by trip."""

    trip: Ints
    lane: Ints
    depart: Ints

    @classmethod
    def of(cls, trips: Sequence[Trip]) -> Self:
        """The legs of these trips."""
        numbers = chain.from_iterable(chain.from_iterable(trip.legs for trip in trips))
        lane, depart = np.fromiter(numbers, np.int64).reshape(-1, 2).T
        sizes = np.array([len(trip.legs) for trip in trips], dtype=np.int64)
        return cls(np.arange(len(trips)).repeat(sizes), lane, depart)

    def steps(self, town: Town, trips: Sequence[Trip]) -> Ints:
        """How long each leg takes. A slow trip's pace is rounded along its whole way."""
        tau, pace = town.tau[self.lane], np.array([trip.pace for trip in trips])[self.trip]
        before = tau.cumsum() - tau
        before -= before[np.searchsorted(self.trip, self.trip)]
        return (np.ceil((before + tau) / pace) - np.ceil(before / pace)).astype(np.int64)


def from_arrays(
    origin: Ints, people: Ints, ends: Ints, lane: Ints, depart: Ints, shelter: Ints, arrival: Ints
) -> list[Trip]:
    """Trips whose legs stand end to end. All who take one arc share its tuple, to save memory."""
    width = int(lane.max(initial=0)) + 1
    arcs, (arc,) = numbered([depart * width + lane], width * (int(depart.max(initial=0)) + 1))
    shared = zip((arcs % width).tolist(), (arcs // width).tolist(), strict=True)
    legs = np.fromiter(shared, object, len(arcs))[arc].tolist()
    routes = [tuple(legs[begin:end]) for begin, end in pairwise([0, *ends.tolist()])]
    return list(
        map(Trip, origin.tolist(), people.tolist(), routes, shelter.tolist(), arrival.tolist())
    )


def decompose(town: Town, travel: Sequence[Counts], exits: Sequence[Counts]) -> list[Trip]:
    """Split a flow, given as (lane or node, step, people). At each node people go on in the order
    that they came, and those passing through go before those who live there.

    Number everyone who leaves a node, node by node and step by step. Each arrival is then a run of
    those numbers, and following a group is a matter of cutting runs where they cross arcs.
    """
    lane, moves, steps = travel[0], len(travel[0]), int(exits[1].max(initial=0)) + 1
    step, people = np.append(travel[1], exits[1]), np.append(travel[2], exits[2])
    leaves = np.append(town.tail[lane], exits[0]) * steps + step
    reaches = town.head[lane] * steps + travel[1] + town.tau[lane]
    arcs = stable_order(leaves)
    past = people[arcs].cumsum()

    # Those who live at a node join its line only when there are too few others to fill an arc.
    by_copy = stable_order(reaches)
    come = np.append(0, people[by_copy].cumsum())
    short = past - come[np.searchsorted(reaches[by_copy], leaves[arcs], side="right")]
    joining = np.diff(np.maximum.accumulate(np.maximum(short, 0)), prepend=0)
    homes, joining = leaves[arcs][joining > 0], joining[joining > 0]
    line = stable_order(np.append(reaches, homes))
    sizes = np.append(travel[2], joining)
    first = np.empty_like(sizes)
    first[line] = sizes[line].cumsum() - sizes[line]

    low, high = first[moves:], first[moves:] + joining
    hops, ended = [], []  # each hop has its groups' places in the hop before, and their arcs
    going = np.arange(len(low))
    while len(low):
        group, k = spans(np.searchsorted(past, low, side="right"), np.searchsorted(past, high))
        arc, begin = arcs[k], past[k] - people[arcs[k]]
        low, high = np.maximum(low[group], begin) - begin, np.minimum(high[group], past[k]) - begin
        hops.append((going[group], arc))
        going, done = np.flatnonzero(arc < moves), np.flatnonzero(arc >= moves)
        ended.append((done, (high - low)[done]))
        low, high = (first[arc[going]] + end[going] for end in (low, high))

    legs = np.fromiter(zip(lane.tolist(), travel[1].tolist(), strict=True), object, moves)
    trips = []
    for length, (place, count) in enumerate(ended):
        way = np.empty((length + 1, len(place)), dtype=np.int64)
        for hop in range(length if len(place) else -1, -1, -1):
            place, way[hop] = hops[hop][0][place], hops[hop][1][place]
        columns = (
            homes[place] // steps,
            count,
            legs[way[:-1].T],
            leaves[way[-1]] // steps,
            step[way[-1]],
        )
        for origin, size, route, shelter, end in zip(*(c.tolist() for c in columns), strict=True):
            trips.append(Trip(origin, size, tuple(route), shelter, end))
    return sorted(trips, key=lambda trip: (trip.end, trip.shelter))
