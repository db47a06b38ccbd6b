"""The dots that stand for people on the move."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.plan.trips import Legs, Trip
from evacsim.round_numbers import round_up
from evacsim.sten.network import spans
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
        shown = np.flatnonzero(counts)
        trip, self.lane, self.enter, self.leave = _timetable(
            town, [trips[i] for i in shown.tolist()]
        )
        self.trip_of_leg = shown[trip]
        self._key = self.trip_of_leg * _LATER + self.enter
        moving, first, legs = np.unique(self.trip_of_leg, return_index=True, return_counts=True)
        count = np.array(counts, dtype=np.int64)[moving]
        owner, place = spans(0 * count, count - 1)
        self.trip, rank = moving[owner], (place + 0.5) / count[owner]
        ends = [(trips[i].origin, -1 if (k := trips[i].shelter) is None else k) for i in moving]
        self.origin, self.shelter = np.array(ends, dtype=np.int64).reshape(-1, 2)[owner].T
        self.obeys = np.array([trips[i].obeys for i in moving], dtype=bool)[owner]
        self.by_car = town.by_car[self.lane[first]][owner]
        self._begin, self._end = self.enter[first][owner], self.leave[first + legs - 1][owner]
        # Groups from different origins share roads: shift each origin's so that they interleave.
        self.lead = (rank + self.origin * 0.618034) % 1 - 0.5
        self.side = (np.arange(len(owner)) * 0.754878) % 1 - 0.5
        if town.level.per_car:  # walkers keep to the edge
            self.side = np.where(self.by_car, self.side / 4 - 0.35, self.side / 1.5 + 0.5)

    @classmethod
    def of(cls, town: Town, trips: Sequence[Trip]) -> Self:
        """A crowd in which a dot is a round number of people."""
        people = np.array([trip.people if trip.legs else 0 for trip in trips], dtype=float)
        per_dot = int(round_up(max(people.sum() / _MOST_DOTS, 1)))
        order = np.argsort([trip.origin for trip in trips], kind="stable")
        counts = np.zeros(len(trips), dtype=np.int64)
        counts[order] = np.diff(np.floor(people[order].cumsum() / per_dot + 0.5), prepend=0)
        if town.level.per_car:  # a dot keeps one look, so those who park and walk on become another
            by_car, dotted = town.by_car.tolist(), np.flatnonzero(counts)
            trips = [
                trips[i]._replace(
                    legs=tuple(leg for leg in trips[i].legs if by_car[leg[0]] == mode)
                )
                for mode in (False, True)
                for i in dotted.tolist()
            ]
            counts = np.tile(counts[dotted], 2)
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


def _timetable(town: Town, trips: Sequence[Trip]) -> tuple[Ints, Ints, Floats, Floats]:
    """Each leg's trip and lane, and the steps at which it begins and ends.

    Zero-step legs borrow time from the trip's next longer leg, or else from its last.
    """
    trip, lane, depart = legs = Legs.of(trips)
    long = np.flatnonzero(town.tau[lane])
    after = np.searchsorted(long, np.arange(len(lane)))
    owner = np.append(trip[long], -1)
    lender = np.where(owner[after] == trip, after, after - 1)
    timed = owner[lender] == trip
    trip, lender, time = trip[timed], lender[timed], town.time[lane[timed]]
    total = np.bincount(lender, time)
    steps = legs.steps(town, trips)[long]
    share = (time.cumsum() - (total.cumsum() - total)[lender]) / total[lender]
    leave = depart[long][lender] + steps[lender] * share.round(9)
    enter = np.where(np.diff(lender, prepend=-1), depart[long][lender], np.roll(leave, 1))
    return trip, lane[timed], enter, leave
