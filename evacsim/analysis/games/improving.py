"""Why a plan is not the best: a negative cycle in its residual network.

A plan is optimal just when no such cycle costs less than nothing. We take the cycle of least mean
cost, by Karp's method: it gains the most for its length, so it is short enough to follow by eye.
"""

from typing import NamedTuple

import numpy as np

from evacsim.analysis.games.orders import orders_of
from evacsim.arrays import Counts, Ints
from evacsim.models.queues import Order
from evacsim.plan.arc_flow import arc_flow
from evacsim.plan.movement import Movement, Trip
from evacsim.plan.residual import Residual, Turn, push
from evacsim.plan.result import Plan
from evacsim.sten.network import Kind, Sten, unroll


class Change(NamedTuple):
    """So many people moved round a cycle, and the orders that result."""

    people: int
    cycle: tuple[Turn, ...]
    orders: tuple[Order, ...]

    @property
    def rescues(self) -> bool:
        """Whether it saves more people. Otherwise it saves time."""
        return sum(turn.sign for turn in self.cycle if turn.kind == Kind.STRAND) < 0

    def arrivals(self, sign: int) -> list[int]:
        """The steps of the arrivals that it adds (1) or takes away (-1)."""
        return sorted(t.step for t in self.cycle if t.kind == Kind.EXIT and t.sign == sign)

    @property
    def gain(self) -> int:
        """The steps by which the total falls."""
        return self.people * (sum(self.arrivals(-1)) - sum(self.arrivals(1)))


def improve(movement: Movement, best: Plan) -> Change | None:
    """One change for the better, or None if there is none. `best` only says how far to look."""
    town = best.town
    trips = [trip for trip in movement.trips(town) if trip.shelter is not None]
    sten = unroll(town, max(movement.finish or 0, best.movement.finish or 0))
    # Those who are stranded on the way might as well have stayed at home.
    saved = Movement.from_trips(town, trips)
    flow = arc_flow(sten, Movement(saved.travel, saved.exits, movement.stranded))

    net = Residual.of(sten, flow)
    if not (cycle := net.turns(least_mean_cycle(sten.sink + 1, net.tail, net.head, net.cost))):
        return None
    push(flow, cycle, people := min(turn.room for turn in cycle))
    return Change(people, cycle, orders_of(_trips(sten, flow, trips)))


def least_mean_cycle(size: int, tail: Ints, head: Ints, cost: Ints) -> list[int]:
    """The arcs, in order, of the cycle of least mean cost; none unless that is negative.

    >>> a = np.array
    >>> sorted(least_mean_cycle(3, a([0, 1, 1, 2]), a([1, 0, 2, 0]), a([1, -2, 0, -5])))
    [0, 2, 3]
    """
    order = np.argsort(head, kind="stable")
    tail, head, cost = tail[order], head[order], cost[order]
    ends, first = np.unique(head, return_index=True)
    walk = np.full((size + 1, size), np.inf)  # [k, v]: the cheapest walk of k arcs that ends at v
    walk[0] = 0
    for k in range(size):
        walk[k + 1, ends] = np.minimum.reduceat(walk[k].take(tail) + cost, first)
    ends = np.flatnonzero(np.isfinite(walk[size]))
    mean = ((walk[size, ends] - walk[:size, ends]) / np.arange(size, 0, -1)[:, None]).max(axis=0)
    if mean.min(initial=0) >= 0:
        return []
    # The longest walk to the best end must repeat a vertex, and any cycle on it will do.
    vertex, arcs, passed = int(ends[mean.argmin()]), list[int](), dict[int, int]()
    while vertex not in passed:
        passed[vertex] = len(arcs)
        into = np.flatnonzero(head == vertex)
        arcs.append(int(into[(walk[size - len(arcs) - 1, tail[into]] + cost[into]).argmin()]))
        vertex = int(tail[arcs[-1]])
    return order[arcs[passed[vertex] :][::-1]].tolist()


def _trips(sten: Sten, flow: Counts, before: list[Trip]) -> list[Trip]:
    """The flow as trips. People keep their trips from `before` wherever they can."""
    left, head = flow.tolist(), sten.head.tolist()
    names = list(zip(sten.kind.tolist(), sten.ref.tolist(), sten.time.tolist(), strict=True))
    out: dict[int, list[int]] = {}
    for arc in np.flatnonzero((flow > 0) & (sten.kind <= Kind.APPEAR)).tolist():
        out.setdefault(int(sten.tail[arc]), []).append(arc)

    def take(origin: int, like: Trip | None) -> Trip | None:
        """Follow the flow from an origin to a shelter, along just the way of `like` if given."""
        vertices = [sten.copies + int(np.searchsorted(sten.town.origins, origin))]
        path = list[int]()
        moves = [(Kind.TRAVEL, *leg) for leg in like.legs] if like else []
        moves += [(Kind.EXIT, like.shelter or 0, like.end or 0)] if like else []
        while vertices[-1] < sten.first_collector:
            arcs = [arc for arc in out.get(vertices[-1], ()) if left[arc]]
            if like:
                staying = [arc for arc in arcs if names[arc][0] in (Kind.WAIT, Kind.APPEAR)]
                arcs = [arc for arc in arcs if names[arc] == moves[0]] or staying
            if not arcs:
                return None
            if like and names[arcs[0]] == moves[0]:
                del moves[0]
            path.append(arcs[0])
            if head[path[-1]] in vertices:  # a circle of roads that take no time: drop it
                start = vertices.index(head[path[-1]])
                _drain(left, path[start:], None)
                del path[start:], vertices[start + 1 :]
            else:
                vertices.append(head[path[-1]])
        legs = tuple(names[arc][1:] for arc in path if names[arc][0] == Kind.TRAVEL)
        people = _drain(left, path, int(like.people) if like else None)
        return Trip(origin, people, legs, *names[path[-1]][1:])

    trips = [trip for old in before if (trip := take(old.origin, old))]
    for origin in sten.town.origins.tolist():
        while trip := take(origin, None):
            trips.append(trip)
    return trips


def _drain(left: list[int], arcs: list[int], most: int | None) -> int:
    """Take as many people off all these arcs as can be, and say how many."""
    people = min(left[arc] for arc in arcs)
    people = min(people, most or people)
    for arc in arcs:
        left[arc] -= people
    return people
