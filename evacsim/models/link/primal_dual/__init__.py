"""The primal-dual method, for large towns. Importing it loads numba.

It is an auction. At each price, send everyone who can reach a shelter for that much. Then raise
by one step the price of all that those still at home can reach. The flow is optimal for the people
sent so far after every phase, and since no price rises unless it must, they end as the least ones.
"""

from collections.abc import Callable

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.models.compiling import compiled
from evacsim.models.link.primal_dual import containers, residual, searches, trips
from evacsim.models.link.primal_dual.residual import NEVER, Residual, Scratch
from evacsim.plan.movement import Movement, Tally, Trip
from evacsim.plan.prices import PERSON, Tolls
from evacsim.sten.limits import longest_horizon, too_large
from evacsim.sten.town import FOREVER, Town

_phase, _hasten, _survey = (
    compiled(work, searches, containers, residual, allocates=False)
    for work in (searches.phase, searches.hasten, searches.survey)
)


class Auction:
    """A town solved up to the longest horizon allowed. `report` hears the share of people sent."""

    def __init__(self, town: Town, report: Callable[[float], None]) -> None:
        self.town, shelters = town, len(town.shelters)
        horizon = min(longest_horizon(town), int(town.last_copy[town.shelters].max(initial=0)))
        self.net = net = Residual.of(town, max(horizon, 0))
        self.scratch = Scratch.of(net, 64)
        self.collectors = town.nodes + np.arange(shelters)
        self.exits = slice(town.lanes + shelters, town.lanes + 2 * shelters)
        self._lay_floor()

        self.report, self.people, self.sent = report, int(net.most[self.exits.stop :].sum()), 0
        # By vertex, the first step at which the stranded can get there.
        self.reach = np.full(len(net.price), NEVER, dtype=np.int64)
        while self.sent < self.people:
            if not self._bid():
                _survey(net, self.scratch, self.reach)
                if self.reach[-1] == NEVER:
                    self._price_the_stranded()
                    return
        self.reach[:] = NEVER

    def tolls(self) -> tuple[Tolls, Floats]:
        """The least link delays and shelter prices, and each origin's price."""
        town, net = self.town, self.net
        extra = PERSON - net.price[-2]  # the stranded would go on bidding for ever

        def price(node: Ints, step: Ints) -> Floats:
            return net.price_at(node, step) + extra * (step >= self.reach[node])

        lane, step = self._used(town.lanes)
        delay = price(town.tail[lane], step) - price(town.head[lane], step + town.tau[lane])
        shelter = np.full(town.nodes, np.inf)
        shelter[town.shelters] = (net.price + extra * (self.reach < NEVER))[self.collectors]
        shelter = np.maximum(shelter, town.outer(shelter, 0))
        paid, home = np.full(town.nodes, PERSON), np.flatnonzero(self._stranded() < town.people)
        paid[home] = price(home, town.start[home])
        some = delay > 0
        return Tolls(lane[some], step[some], delay[some], shelter), paid[town.origins]

    def movement(self) -> Movement:
        """An optimal plan with the earliest finish. It moves people little, but not the least."""
        net, town = self.net, self.town
        for finish in range(min(net.price[-2], net.horizon), -1, -1):
            np.minimum(net.last[self.exits], finish - 1, out=net.last[self.exits])
            exits = (self.exits.start + np.flatnonzero(net.flow[finish, self.exits])).tolist()
            if not all(_hasten(net, self.scratch, exit, finish) for exit in exits):
                break
        people, ends, edge, step = trips.split(net, *self._used(len(net.tail)))

        stranded, legs = self._stranded(), list(zip(edge.tolist(), step.tolist(), strict=True))
        homes, shelters = np.append(0, ends)[:-1], net.tail[edge[ends - 1]]
        columns = net.head[edge[homes]], people, homes, ends, shelters, step[ends - 1]
        known = [
            Trip(origin, count, tuple(legs[home + 1 : end - 1]), shelter, arrival)
            for origin, count, home, end, shelter, arrival in np.column_stack(columns).tolist()
        ]
        known += [Trip(n, int(stranded[n]), (), None, None) for n in stranded.nonzero()[0].tolist()]
        lane, depart = self._used(town.lanes)
        travel = Tally(lane, depart, net.flow[depart, lane])
        return Movement(travel, Tally.of(shelters, step[ends - 1], people), stranded, tuple(known))

    def _bid(self) -> int:
        net, before = self.net, self.net.price[self.collectors]
        if net.price[-2] + 1 >= len(self.scratch.marks):
            self.scratch = Scratch.of(net, 2 * len(self.scratch.marks))
        sent = _phase(net, self.scratch)
        if (net.price[self.collectors] > before).any():
            self._lay_floor()
        self.sent += sent
        self.report(self.sent / self.people)
        return sent

    def _lay_floor(self) -> None:
        town, prices = self.town, self.net.price[self.collectors].astype(float)
        floor = town.steps_to(town.shelters, self.net.last[: town.lanes] >= 0, prices)
        self.net.floor[: town.nodes] = np.minimum(floor, NEVER // 2)

    def _price_the_stranded(self) -> None:
        """Nobody more can be saved. Bid on until all that the stranded can reach rises as one."""
        town, net = self.town, self.net
        room = np.zeros_like(town.places)
        room[town.shelters] = (net.most - net.flow[0])[town.lanes : self.exits.start]
        roomy = np.flatnonzero(np.minimum(room, town.outer(room, 1)))
        if (town.latest_to(roomy)[self._stranded() > 0] == FOREVER).any():
            raise too_large(town)  # they lack only time
        edge, step = self._used(len(net.tail))
        node = np.concatenate([net.tail[edge], net.head[edge]])
        step = np.concatenate([step, step + net.tau[edge]])
        within = (node < town.nodes) & (step >= self.reach[node])
        node, step = node[within], step[within]
        hubs = self.collectors[self.reach[self.collectors] < NEVER]
        after = np.append(net.price_at(node, step), net.price[hubs])
        while True:
            self._bid()
            before, after = after, np.append(net.price_at(node, step), net.price[hubs])
            if (after > before).all():
                return

    def _used(self, edges: int) -> tuple[Ints, Ints]:
        """The arcs with flow among the first so many edges, in order of step."""
        step, edge = np.nonzero(self.net.flow[: self.net.price[-2] + 1, :edges])
        return edge.astype(np.int64), step.astype(np.int64)

    def _stranded(self) -> Ints:
        homes, stranded = np.arange(self.exits.stop, len(self.net.tail)), self.town.people.copy()
        stranded[self.net.head[homes]] -= self.net.flow[self.net.last[homes], homes]
        return stranded
