"""What to tell each origin: when to leave, by which roads, and for which shelter."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from evacsim.plan.causes import Reason
from evacsim.plan.movement import Trip
from evacsim.plan.result import Plan, reasons
from evacsim.sten.town import Town


class Instruction(NamedTuple):
    """People who leave one after another by one route. Times are steps."""

    origin: int
    lanes: tuple[int, ...]
    shelter: int | None
    reason: Reason | None  # why they are stranded, at the end of the lanes
    people: float
    leave: tuple[int, int] | None  # the first and the last; None if they never leave
    arrive: tuple[int, int] | None
    longest_wait: int  # on the way, after leaving


def instructions(plan: Plan) -> list[Instruction]:
    """Everyone, by origin and then time, with the stranded last."""
    town, movement = plan.flat.town, plan.flat.movement
    why = reasons(plan)
    routes: defaultdict[tuple[int, tuple[int, ...], int | None, Reason | None], list[Trip]]
    routes = defaultdict(list)
    for trip in plan.flat.trips:
        reason = why[trip.origin] if trip.shelter is None else None
        if reason and (own := movement.known_causes.get(trip, reason.cause)) != reason.cause:
            reason = Reason(own)
        routes[trip.origin, trip.lanes, trip.shelter, reason].append(trip)
    found = []
    for (origin, lanes, shelter, reason), trips in routes.items():
        travel = int(town.tau[list(lanes)].sum())
        for run in _runs(town, lanes, trips):
            ends = [trip.end or 0 for trip in run]
            waits = ((trip.end or 0) - trip.leaves - travel for trip in run)
            found.append(
                Instruction(
                    origin,
                    lanes,
                    shelter,
                    reason,
                    people=sum(trip.people for trip in run),
                    leave=(run[0].leaves, run[-1].leaves) if lanes or not reason else None,
                    arrive=None if reason else (min(ends), max(ends)),
                    longest_wait=max(waits) if lanes else 0,
                )
            )
    return sorted(
        found, key=lambda i: (i.origin, i.reason.cause if i.reason else "", i.leave or (), i.lanes)
    )


def _runs(town: Town, lanes: tuple[int, ...], trips: list[Trip]) -> Iterator[list[Trip]]:
    """Split the trips at each pause. A road that passes one every few steps makes no pause."""
    gap = max((math.ceil(1 / town.rates[town.rate_index[k]]) for k in lanes), default=math.inf)
    run: list[Trip] = []
    for trip in sorted(trips, key=lambda trip: trip.leaves):
        if run and trip.leaves - run[-1].leaves > gap:
            yield run
            run = []
        run.append(trip)
    yield run
