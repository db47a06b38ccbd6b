"""Who goes where and when, in steps and array indices."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

import numpy as np

from evacsim.arrays import Counts, Ints
from evacsim.sten.network import Kind, Sten
from evacsim.sten.town import Town

Cause = Literal["no_road", "no_places", "flood", "deadline", "no_path"]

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
        keys, group = np.unique(step[some] * size + where[some], return_inverse=True)
        total = np.zeros(len(keys), dtype=people.dtype)
        np.add.at(total, group, people[some])
        return cls(keys % size, keys // size, total)

    def rows(self) -> Iterable[tuple[int, int, float]]:
        """Each (where, step, people) as plain numbers."""
        return zip(self.where.tolist(), self.step.tolist(), self.people.tolist(), strict=True)


class Trip(NamedTuple):
    """A group that leaves one origin and stays together."""

    origin: int
    people: float
    legs: tuple[tuple[int, int], ...]  # (lane, step of departure)
    shelter: int | None  # None if stranded, at the end of the last leg
    end: int | None  # the step of arrival or of giving up; None if the plan never moves them


@dataclass(frozen=True, eq=False)
class Movement:
    """A flow over time."""

    travel: Tally  # by lane and step of departure
    exits: Tally  # by shelter node and step of arrival
    stranded: Counts  # by node of origin
    known_trips: tuple[Trip, ...] | None = None  # from a model that follows each group
    # Why a trip is stranded, where the model is to blame or saw it happen.
    known_causes: Mapping[Trip, Cause] = field(default_factory=dict)

    @classmethod
    def from_flow(cls, sten: Sten, flow: Counts) -> Self:
        """The movement that a flow on the arcs of a STEN stands for."""
        used = flow > TRACE
        travel, exits = (
            Tally.of(*sten.pairs(kind, used), flow[sten.of(kind) & used])
            for kind in (Kind.TRAVEL, Kind.EXIT)
        )
        stranded = np.zeros(sten.town.nodes, dtype=flow.dtype)
        stranded[sten.town.origins] = flow[sten.of(Kind.STRAND)]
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
        return total

    def trips(self, town: Town) -> tuple[Trip, ...]:
        """The flow split into groups that each follow one route."""
        return self.known_trips if self.known_trips is not None else _decompose(town, self)


_Group = tuple[int, float, tuple[tuple[int, int], ...]]


def _decompose(town: Town, movement: Movement) -> tuple[Trip, ...]:
    """Replay the flow. People passing through a node go on before those who live there."""
    head, tail, tau = town.head.tolist(), town.tail.tolist(), town.tau.tolist()
    passing: defaultdict[int, deque[_Group]] = defaultdict(deque)
    arriving: defaultdict[int, list[tuple[int, _Group]]] = defaultdict(list)
    leaving: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    entering: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for lane, t, people in movement.travel.rows():
        leaving[t].append((lane, people))
    for node, t, people in movement.exits.rows():
        entering[t].append((node, people))

    def take(node: int, wanted: float) -> Iterable[_Group]:
        queue = passing[node]
        while wanted > TRACE and queue:
            origin, people, legs = queue.popleft()
            if people > wanted + TRACE:
                queue.appendleft((origin, people - wanted, legs))
            yield origin, min(people, wanted), legs
            wanted -= people
        if wanted > TRACE:
            yield node, wanted, ()

    trips = []
    for t in range((movement.finish or 0) + 1):
        for node, group in arriving.pop(t, ()):
            passing[node].append(group)
        for lane, count in _in_order(leaving[t], tail, head, tau):
            for origin, people, legs in take(tail[lane], count):
                group = (origin, people, (*legs, (lane, t)))
                if tau[lane]:
                    arriving[t + tau[lane]].append((head[lane], group))
                else:
                    passing[head[lane]].append(group)
        for node, count in entering[t]:
            trips += [Trip(*group, node, t) for group in take(node, count)]
    left = np.flatnonzero(movement.stranded > TRACE).tolist()
    return (*trips, *(Trip(node, movement.stranded[node].item(), (), None, None) for node in left))


def _in_order(
    moves: list[tuple[int, float]], tail: list[int], head: list[int], tau: list[int]
) -> list[tuple[int, float]]:
    """One step's departures, each after the zero-time moves that feed it. Those form no circle."""
    instant: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for move in moves:
        if not tau[move[0]]:
            instant[tail[move[0]]].append(move)
    feeding = Counter(head[lane] for out in instant.values() for lane, _ in out)
    ordered = [move for node, out in instant.items() if node not in feeding for move in out]
    for lane, _ in ordered:  # which grows as each node's last feeder is reached
        feeding[head[lane]] -= 1
        if not feeding[head[lane]]:
            ordered += instant.get(head[lane], ())
    assert len(ordered) == sum(map(len, instant.values())), "zero-time moves form a circle"
    return ordered + [move for move in moves if tau[move[0]]]
