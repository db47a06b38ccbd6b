"""The dots that stand for people on the move."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.plan.movement import Trip
from evacsim.sten.town import Town

_MOST_DOTS = 2000
_LATER = 2.0**15  # more than any step


class Dots(NamedTuple):
    """The dots on the roads at one moment."""

    dot: Ints
    lane: Ints
    fraction: Floats


class Crowd:
    """Dots, each following one trip from its origin to its end."""

    def __init__(
        self, town: Town, trips: Sequence[Trip], counts: Sequence[int], per_dot: int = 1
    ) -> None:
        self.per_dot = per_dot
        tau, time = town.tau.tolist(), [town.level.links[k].time for k in town.link.tolist()]
        legs, dots = [], []
        for i, (trip, count) in enumerate(zip(trips, counts, strict=True)):
            if count and (timed := _timetable(trip, tau, time)):
                legs += [(i, *leg) for leg in timed]
                shelter = -1 if trip.shelter is None else trip.shelter
                span = timed[0][1], timed[-1][2]
                dots += [(i, trip.origin, shelter, *span, (k + 0.5) / count) for k in range(count)]
        self.trip_of_leg, lane, self.enter, self.leave = np.array(legs).reshape(-1, 4).T
        self.lane, self._key = lane.astype(np.int64), self.trip_of_leg * _LATER + self.enter
        table = np.array(dots).reshape(-1, 6).T
        self.trip, self.origin, self.shelter = table[:3].astype(np.int64)
        self._begin, self._end, rank = table[3:]
        # Groups from different origins share roads: shift each origin's so that they interleave.
        self.lead = (rank + self.origin * 0.618034) % 1 - 0.5
        self.side = (np.arange(len(dots)) * 0.754878) % 1 - 0.5

    @classmethod
    def of(cls, town: Town, trips: Sequence[Trip]) -> Self:
        """A crowd in which a dot is a round number of people."""
        people = np.array([trip.people if trip.legs else 0 for trip in trips], dtype=float)
        sizes = (m * 10**e for e in range(20) for m in (1, 2, 5))
        per_dot = next(size for size in sizes if people.sum() <= size * _MOST_DOTS)
        order = np.argsort([trip.origin for trip in trips], kind="stable")
        counts = np.zeros(len(trips), dtype=np.int64)
        counts[order] = np.diff(np.floor(people[order].cumsum() / per_dot + 0.5), prepend=0)
        return cls(town, trips, counts.tolist(), per_dot)

    def at(self, step: float) -> Dots:
        """Where the dots are. A group strings out on the way, but leaves and arrives on time."""
        dot = np.flatnonzero((self._begin < step) & (step < self._end))
        slack = np.minimum(np.minimum(step - self._begin[dot], self._end[dot] - step) * 1.6, 1)
        own = step + self.lead[dot] * slack
        leg = np.searchsorted(self._key, self.trip[dot] * _LATER + own, side="right") - 1
        fraction = (own - self.enter[leg]) / np.maximum(self.leave[leg] - self.enter[leg], 1e-9)
        on_road = fraction <= 1
        return Dots(dot[on_road], self.lane[leg][on_road], fraction[on_road])


def _timetable(trip: Trip, tau: list[int], time: list[float]) -> list[tuple[int, float, float]]:
    """(lane, enter, leave) for each leg. Zero-step legs borrow time from a longer neighbour."""
    groups: list[tuple[int, int, list[int]]] = []
    short: list[int] = []
    for lane, depart in trip.legs:
        short.append(lane)
        if tau[lane]:
            groups.append((depart, tau[lane], short))
            short = []
    if groups:
        groups[-1][2].extend(short)
    timed = []
    for depart, steps, lanes in groups:
        enter, pace = float(depart), steps / sum(time[lane] for lane in lanes)
        for lane in lanes:
            timed.append((lane, enter, enter + time[lane] * pace))
            enter = timed[-1][2]
    return timed
