"""A student's orders, carried out under the rules that bind the optimum."""

import heapq
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from evacsim.analysis.games.rules import CLOCK
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.plan.movement import Movement, Trip
from evacsim.sten.town import Town

Route = tuple[int, ...]
"""Lanes, end to end."""


class Order(NamedTuple):
    """So many people of one origin take one route, from step `leave` on, as fast as queues let them.

    A `timetable` holds them back further. It lists groups, each with its size and its earliest step
    on each lane and at the shelter's door.
    """

    origin: int
    route: Route
    people: int
    leave: int = 0
    timetable: tuple[tuple[int, tuple[int, ...]], ...] = ()


def stops(town: Town, origin: int, route: Route) -> list[int]:
    """The nodes along a route."""
    return [origin, *town.head[list(route)].tolist()]


def at_home(town: Town, orders: Sequence[Order], origin: int) -> int:
    """How many of an origin's people have no order."""
    return int(town.people[origin]) - sum(o.people for o in orders if o.origin == origin)


def quickest_way(town: Town, start: int, end: int, avoiding: Collection[int]) -> Route | None:
    """The quickest route over empty roads that enters none of the nodes to avoid."""
    lanes = (town.last_entry >= 0) & ~np.isin(town.head, list(avoiding))
    tree = town.ways_to(np.array([end]), lanes, town.tau + 1e-6)  # then by fewer links
    return tree.route(start) if np.isfinite(tree.cost[start]) else None


def carry_out(town: Town, orders: Sequence[Order]) -> Movement:
    """Queues are first come, first served.

    People are stranded where they stand if they have no order, if their road closes, or if their
    shelter is full.
    """
    room = town.capacity(np.arange(town.lanes), np.arange(CLOCK + 1)[:, None]).tolist()
    places, trips = town.places.tolist(), list[Trip]()
    # Each group, by the step at which it is ready for its next lane or for the door.
    ready: list[tuple[int, int, tuple[tuple[int, int], ...], int, tuple[int, ...]]] = []
    for i, order in enumerate(orders):
        first = max(order.leave, int(town.start[order.origin]))
        for people, times in order.timetable or [(order.people, (0,) * (len(order.route) + 1))]:
            heapq.heappush(ready, (max(first, times[0]), i, (), people, times))
    while ready:
        t, i, legs, people, times = heapq.heappop(ready)
        origin, route = orders[i][:2]
        if len(legs) == len(route):
            door = stops(town, origin, route)[-1]
            if admitted := min(people, places[door]) * int(t <= town.last_copy[door]):
                trips.append(Trip(origin, admitted, legs, door, _in_time(town, t)))
                places[door] -= admitted
                people -= admitted
        else:
            lane = route[len(legs)]
            while people and t <= town.last_entry[lane]:
                arrive = _in_time(town, t + int(town.tau[lane]))
                if going := min(people, room[t][lane]):
                    due = max(arrive, times[len(legs) + 1])
                    heapq.heappush(ready, (due, i, (*legs, (lane, t)), going, times))
                    room[t][lane] -= going
                    people -= going
                t += 1
        if people:
            trips.append(Trip(origin, people, legs, None, t if legs else None))
    for origin in town.origins.tolist():
        if left := at_home(town, orders, origin):
            trips.append(Trip(origin, left, (), None, None))
    return Movement.from_trips(town, trips)


def _in_time(town: Town, step: int) -> int:
    if step > CLOCK:
        raise EvacsimError(
            tr(
                "They would still be on the way at minute {n}, when the game's clock stops.",
                n=town.minutes(CLOCK),
            )
        )
    return step


def orders_of(trips: Sequence[Trip]) -> tuple[Order, ...]:
    """Orders that give just these trips, all of which end in a shelter."""
    groups: dict[tuple[int, Route], list[tuple[int, tuple[int, ...]]]] = {}
    for trip in trips:
        route, times = tuple(k for k, _ in trip.legs), (*(t for _, t in trip.legs), trip.end or 0)
        groups.setdefault((trip.origin, route), []).append((int(trip.people), times))
    return tuple(
        Order(*way, sum(n for n, _ in table), min(times[0] for _, times in table), tuple(table))
        for way, table in sorted(groups.items())
    )
