"""A cheap guess at the evacuation, from a flow on the town itself with time left out.

It decides where the search begins, and so how long it takes. It never decides the answer.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evacsim.arrays import Floats, Ints, distinct
from evacsim.models.engines.interface import Engine, Optimum
from evacsim.models.link.potentials import price_everywhere
from evacsim.models.link.routes import Afford, cheapest_routes
from evacsim.plan.prices import Tolls
from evacsim.sten.limits import longest_horizon
from evacsim.sten.moves import Part, first_copies, starts_at
from evacsim.sten.network import Kind, Sten, spans
from evacsim.sten.shortest import distances
from evacsim.sten.static_flow import room_until
from evacsim.sten.town import Town

CROWDED = 0.05
"""A share of all lanes. Real towns on foot fill 1 or 2%, and coastal-town a quarter."""


def is_crowded(town: Town, full_lanes: float) -> bool:
    """Whether so many lanes are full that people need most of the STEN."""
    return full_lanes > CROWDED * town.lanes


def for_few_queues(town: Town, afford: Afford) -> Afford:
    """The simplex may have ten times the arcs where people trickle into shelters that fill.

    The auction takes them in order of time, so each latecomer would turn someone out.
    """
    places = town.places[town.shelters]
    if len(town.origins) > town.nodes and np.any((places > 0) & (places < town.people.sum())):
        return lambda arcs: afford(arcs // 10)
    return afford


@dataclass(frozen=True, eq=False)
class Forecast:
    """Everyone takes the shortest route that the shelters' capacities allow."""

    town: Town
    engine: Engine
    static: Sten
    stranded: int
    shelter_price: Floats  # by node
    queue: Ints  # by lane: the steps that its load takes to enter it

    @classmethod
    def of(cls, town: Town, engine: Engine) -> Self:
        """Solve a STEN of a single step, on which travel is instant but still has its cost."""
        now = [
            np.arange(town.lanes),
            town.origins[:0],
            town.shelters,
            town.entering_by(town.latest)[0],
        ]
        instant = replace(town, tau=np.zeros_like(town.tau))
        static = Sten.from_arcs(instant, 0, *((ref, np.zeros_like(ref)) for ref in now))
        flow, potential = _static_flow(town, static, engine, longest_horizon(town))
        price = np.full(town.nodes, np.inf)
        price[town.shelters] = np.maximum(potential[static.first_collector : static.sink], 0)
        queue = np.ceil(flow[: town.lanes] / np.where(town.rate > 0, town.rate, 1))
        stranded = int(flow[static.of(Kind.STRAND)].sum())
        return cls(town, engine, static, stranded, price, queue.astype(np.int64))

    def is_crowded(self) -> bool:
        """Whether queues that outlast people's trips cover much of the town."""
        trip = max((self.town.soonest - self.town.start)[self.town.hopeful].max(initial=0), 1)
        return is_crowded(self.town, np.minimum(self.queue / trip, 1).sum())

    def finish(self) -> int:
        """When a crowded town might clear: the time to pass its worst cut, plus the longest trip."""
        town = self.town
        low, high = 0, int((town.earliest[town.tail] + self.queue)[self.queue > 0].max(initial=0))
        while high - low > 1 + high // 8:
            middle = (low + high) // 2
            flow = _static_flow(town, self.static, self.engine, middle).flow
            enough = flow[self.static.of(Kind.STRAND)].sum() <= self.stranded
            low, high = (low, middle) if enough else (middle, high)
        waited = int(town.start[town.hopeful].min(initial=high))
        return high + int(self._passing()[1].max(initial=0)) - waited

    def part(self, afford: Afford) -> Part:
        """Everyone's shortest routes, and room to queue at each lane that needs it."""
        town, limit = self.town, longest_horizon(self.town)
        first, last = self._passing()
        busy = np.flatnonzero(self.queue > 1)
        until = np.full(town.nodes, -np.inf)
        cleared = np.maximum(last[town.tail], first[town.tail] + self.queue - 1)
        np.maximum.at(until, town.tail[busy], cleared[busy])
        node, t = spans(first, np.minimum(until, np.minimum(town.latest, limit)) - 1)
        waits = t * (town.lanes + town.nodes) + town.lanes + node
        entry, _, start = town.entering_by(town.latest)
        starts = starts_at(town, entry, start)
        copies = distinct(first_copies(town, starts), (t + 1) * town.nodes + node)

        afford(len(copies))
        none = town.origins[:0]
        tolls = Tolls(none, none, np.zeros(0), self.shelter_price)
        prices = price_everywhere(town, tolls, int(copies.max(initial=0)) // max(town.nodes, 1))
        return Part(distinct(waits, cheapest_routes(town, prices, copies, limit, afford)), starts)

    def _passing(self) -> tuple[Floats, Floats]:
        """The first and last step at which anyone would reach each node, were there no queues."""
        town, used = self.town, self.queue > 0
        tail, head, tau = town.tail[used], town.head[used], town.tau[used]
        _, node, start = town.entering_by(town.latest)
        first, last = (
            distances(town.nodes, tail, head, tau, node, start),
            np.full(town.nodes, -np.inf),
        )
        np.maximum.at(last, node, start.astype(float))
        while ((arrive := last[tail] + tau) > last[head]).any():  # no circle of these takes time
            np.maximum.at(last, head, arrive)
        return first, last


def _static_flow(town: Town, static: Sten, engine: Engine, steps: int) -> Optimum:
    """The cheapest flow when each lane can pass what it would in so many steps."""
    cost, most = np.zeros_like(static.cost), static.capacity.copy()
    cost[: town.lanes] = np.minimum(town.tau, longest_horizon(town))
    cost[static.of(Kind.STRAND)] = cost.sum() + 1
    most[: town.lanes] = room_until(town, steps)
    optimum = engine(static, cost, np.zeros_like(cost), most)
    assert optimum is not None  # stranding everyone is always feasible
    return optimum
