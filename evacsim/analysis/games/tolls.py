"""What selfish evacuees do under any tolls, and the lower bound that those tolls prove.

Forget the capacities, and let everyone take their cheapest way, tolls included. In a plan that does
keep to the capacities, nobody pays less than that, and the tolls come to no more than they would
with every tolled road and shelter full. So its total is at least the one sum less the other. This is
weak duality.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Bools, Floats, Ints
from evacsim.models.engines import engine_for
from evacsim.plan.movement import Movement, Tally
from evacsim.plan.prices import Tolls
from evacsim.sten.network import Kind, Sten, unroll
from evacsim.sten.shortest import distances
from evacsim.sten.town import UNLIMITED, Town


class Response(NamedTuple):
    """Where people go when only the tolls hold them back. Sums are in steps."""

    movement: Movement
    paid: float  # by everyone, in time and tolls
    worth: float  # of all the capacity, at these tolls
    overflow: Tally  # by lane and step: the people beyond its capacity
    turned_away: Ints  # by node: the people beyond its places

    @property
    def bound(self) -> float:
        """No plan that saves everyone has a lower total."""
        return self.paid - self.worth


def tolls_of(town: Town, roads: dict[tuple[int, int], float], shelters: dict[int, float]) -> Tolls:
    """Tolls from prices by (lane, step) and by node."""
    rows = sorted((t, lane, toll) for (lane, t), toll in roads.items() if toll > 0)
    step, lane, delay = np.array(rows, dtype=float).reshape(-1, 3).T
    shelter = np.full(town.nodes, np.inf)
    shelter[town.shelters] = [shelters.get(k, 0) for k in town.shelters.tolist()]
    return Tolls(lane.astype(np.int64), step.astype(np.int64), delay, shelter)


def worth(town: Town, tolls: Tolls) -> float:
    """What the tolls would bring in if everything that has one were full."""
    roads = tolls.delay @ town.capacity(tolls.lane, tolls.step)
    return float(roads + tolls.shelter[town.shelters] @ town.places[town.shelters])


def respond(town: Town, tolls: Tolls, horizon: int) -> Response:
    """Everyone must have a way to a shelter by `horizon`."""
    sten, cost, mu = _cheapest(town, tolls, horizon)
    dearest = int(mu[sten.copies : sten.first_collector].max())
    if dearest > horizon:  # a way that ends any later costs more than that in time alone
        sten, cost, mu = _cheapest(town, tolls, dearest)
    movement = _spread(
        sten, np.isfinite(cost + mu[sten.tail]) & (mu[sten.tail] == cost + mu[sten.head])
    )
    lane, step, people = movement.travel
    return Response(
        movement,
        float(town.people[town.origins] @ mu[sten.copies : sten.first_collector]),
        worth(town, tolls),
        Tally.of(lane, step, people - town.capacity(lane, step)),
        np.maximum(movement.arrivals(town) - town.places, 0).astype(np.int64),
    )


def _cheapest(town: Town, tolls: Tolls, horizon: int) -> tuple[Sten, Floats, Floats]:
    """The STEN, each arc's cost with its toll, and each vertex's cheapest way to the sink."""
    sten = unroll(town, horizon)
    cost = sten.cost.astype(float)
    cost[sten.of(Kind.TRAVEL)] += tolls.delay_at(*sten.pairs(Kind.TRAVEL))
    cost[sten.of(Kind.SHELTER)] += tolls.shelter[town.shelters]
    cost[sten.of(Kind.STRAND)] = np.inf
    return sten, cost, distances(sten.sink + 1, sten.head, sten.tail, cost, np.array([sten.sink]))


def _spread(sten: Sten, cheapest: Bools) -> Movement:
    """Share people among their cheapest ways so that the fewest overflow.

    Where ways cost the same, nobody minds which they take. Each arc with a capacity gets a twin that
    has none, but is dear. Then come the least time, and the fewest roads.
    """
    own = np.flatnonzero(cheapest | sten.of(Kind.STRAND))
    twins = np.flatnonzero(cheapest & (sten.capacity < UNLIMITED))
    arcs, twin = np.concatenate([own, twins]), np.arange(len(own) + len(twins)) >= len(own)
    columns = ("kind", "ref", "time", "tail", "head", "cost", "capacity")
    both = replace(sten, **{name: getattr(sten, name)[arcs] for name in columns})
    cost = (both.cost + twin * sten.penalty) * sten.sink + both.of(Kind.TRAVEL)
    most = np.where(twin, UNLIMITED, both.capacity) * ~both.of(Kind.STRAND)
    optimum = engine_for("auto")(both, cost, np.zeros_like(cost), most)
    assert optimum is not None, "everyone has a cheapest way"
    return Movement.from_flow(both, optimum.flow)
