"""Who goes where and when, in steps and array indices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

import numpy as np

from evacsim.arrays import Counts, Ints, numbered
from evacsim.plan.trips import Trip as Trip
from evacsim.plan.trips import decompose
from evacsim.sten.layers import Streets
from evacsim.sten.network import Kind, Sten
from evacsim.sten.town import Town

Cause = Literal[
    "no_road", "no_places", "flood", "deadline", "no_path", "too_late", "no_seat", "no_parking"
]

TRACE = 1e-6
"""Less than this much of a person is an LP solver's rounding."""


class Tally(NamedTuple):
    """So many people at each (lane or node, step), in order of step, with no repeats or zeros."""

    where: Ints
    step: Ints
    people: Counts

    @classmethod
    def of(cls, where: Ints, step: Ints, people: Counts) -> Self:
        """Add up repeats and drop zeros."""
        some = people > TRACE
        size = int(where.max(initial=0)) + 1
        keys = step[some] * size + where[some]
        keys, (group,) = numbered([keys], int(keys.max(initial=0)) + 1)
        total = np.zeros(len(keys), dtype=people.dtype)
        np.add.at(total, group, people[some])
        return cls(keys % size, keys // size, total)

    def rows(self) -> Iterable[tuple[int, int, float]]:
        """Each (where, step, people) as plain numbers."""
        return zip(self.where.tolist(), self.step.tolist(), self.people.tolist(), strict=True)


@dataclass(frozen=True, eq=False)
class Movement:
    """A flow over time."""

    travel: Tally  # by lane and step of departure
    exits: Tally  # by shelter node and step of arrival
    stranded: Counts  # by node of origin
    known_trips: tuple[Trip, ...] | None = None  # from a model that follows each group
    # Why a trip is stranded, where the model is to blame or saw it happen.
    known_causes: Mapping[Trip, Cause] = field(default_factory=dict)
    _split: list[tuple[Trip, ...]] = field(default_factory=list, init=False)  # `trips`, once found

    @classmethod
    def from_flow(cls, sten: Sten, flow: Counts) -> Self:
        """The movement that a flow on the arcs of a STEN stands for."""
        used = flow > TRACE
        town, (lane, depart) = sten.town, sten.pairs(Kind.TRAVEL, used)
        people = flow[sten.of(Kind.TRAVEL) & used]
        if isinstance(town, Streets):  # the movement is of all its layers
            door, leave = sten.pairs(Kind.APPEAR, used)
            lane, depart = np.append(lane, door), np.append(depart, leave)
            people = np.append(people, flow[sten.of(Kind.APPEAR) & used])
        travel = Tally.of(lane, depart, people)
        exits = Tally.of(*sten.pairs(Kind.EXIT, used), flow[sten.of(Kind.EXIT) & used])
        stranded = np.zeros(len(town.people), dtype=flow.dtype)
        stranded[town.origins] = flow[sten.of(Kind.STRAND)]
        return cls(travel, exits, stranded)

    @classmethod
    def from_trips(cls, town: Town, trips: Iterable[Trip]) -> Self:
        """The movement of these trips, which must account for everyone."""
        trips = tuple(trips)
        kind = np.int64 if all(trip.people == int(trip.people) for trip in trips) else np.float64

        def tally(rows: list[tuple[int, int, float]]) -> Tally:
            where, step, people = np.array(rows, dtype=kind).reshape(-1, 3).T
            return Tally.of(where.astype(np.int64), step.astype(np.int64), people)

        stranded = np.zeros(town.nodes, dtype=kind)
        for trip in trips:
            if trip.shelter is None:
                stranded[trip.origin] += trip.people
        return cls(
            tally([(lane, t, trip.people) for trip in trips for lane, t in trip.legs]),
            tally([(t.shelter, t.end or 0, t.people) for t in trips if t.shelter is not None]),
            stranded,
            trips,
        )

    @property
    def finish(self) -> int | None:
        """The step of the last arrival."""
        return int(self.exits.step[-1]) if len(self.exits.step) else None

    def arrivals(self, town: Town) -> Counts:
        """How many each node shelters in the end."""
        total = np.zeros(town.nodes, dtype=self.exits.people.dtype)
        np.add.at(total, self.exits.where, self.exits.people)
        np.add.at(total, town.within[town.within >= 0], total[town.within >= 0])
        return total

    def trips(self, town: Town) -> tuple[Trip, ...]:
        """The flow split into groups that each follow one route."""
        if self.known_trips is not None:
            return self.known_trips
        if not self._split:
            left = np.flatnonzero(self.stranded > TRACE).tolist()
            stranded = (Trip(node, self.stranded[node].item(), (), None, None) for node in left)
            self._split.append((*decompose(town, self.travel, self.exits), *stranded))
        return self._split[0]
