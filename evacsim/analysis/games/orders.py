"""A student's orders, carried out under the rules that bind the optimum."""

from collections.abc import Collection, Sequence

import numpy as np

from evacsim.analysis.games.rules import CLOCK
from evacsim.errors import EvacsimError
from evacsim.models.queues import Order, follow_orders
from evacsim.plan.movement import Movement, Trip
from evacsim.sten.shortest import Route
from evacsim.sten.town import Town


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
    """People are stranded if they have no order, if their road closes, or if their shelter is full."""
    movement = follow_orders(town, orders)
    if max((trip.end or 0 for trip in movement.trips(town)), default=0) > CLOCK:
        raise EvacsimError(
            "They would still be on the way at minute {n}, when the game's clock stops.",
            n=town.minutes(CLOCK),
        )
    return movement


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
