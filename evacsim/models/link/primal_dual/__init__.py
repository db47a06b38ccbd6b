"""The primal-dual method, for large towns. Importing it loads numba.

It is an auction. At each price, send everyone who can reach a shelter for that much. Then raise
by one step the price of all that those still at home can reach. The flow is optimal for the people
sent so far after every phase, and since no price rises unless it must, they end as the least ones.
"""

from collections.abc import Callable

import numpy as np

from evacsim.arrays import Floats, Ints, distinct
from evacsim.models.compiling import compiled
from evacsim.models.link.primal_dual import containers, residual, searches, trips
from evacsim.models.link.primal_dual.residual import NEVER, Residual, Scratch
from evacsim.plan.movement import Movement, Tally, Trip
from evacsim.plan.prices import PERSON, Tolls
from evacsim.plan.trips import from_arrays
from evacsim.sten.layers import Streets
from evacsim.sten.limits import (
    bytes_to_solve,
    check_memory,
    free_flow_finish,
    longest_horizon,
    too_large,
)
from evacsim.sten.town import Town

_phase, _hasten, _survey = (
    compiled(work, searches, containers, residual, allocates=False)
    for work in (searches.phase, searches.hasten, searches.survey)
)


class Auction:
    """A town solved up to the longest horizon allowed. `report` hears the share of people sent.

    Unless it is `priced`, it only finds the `finish` by which the most can be saved.
    """

    def __init__(self, town: Town, report: Callable[[float], None], priced: bool = True) -> None:
        self.town, self.report, self.priced, shelters = town, report, priced, len(town.shelters)
        horizon = min(longest_horizon(town), int(town.last_copy[town.shelters].max(initial=0)))
        entry, _, start = town.entering_by(np.minimum(town.latest, horizon))
        origin = town.entries.origin[entry]
        self.entry = entry[np.lexsort((start, np.bincount(origin)[origin] == 1))]  # see `route`
        self.origin = town.entries.origin[self.entry]
        self.net = Residual.of(town, max(horizon, 0), self.entry)
        self.collectors = town.nodes + np.arange(shelters)
        self.exits = slice(town.lanes, town.lanes + shelters)
        self.entries = town.lanes + 2 * shelters + np.arange(len(entry))
        self._make_room(free_flow_finish(town))
        self._lay_floor()

        self.people, self.sent, self.finish = int(town.people[distinct(self.origin)].sum()), 0, 0
        # By vertex, the first step at which the stranded can get there.
        self.reach = np.full(len(self.net.price), NEVER, dtype=np.int64)
        while self.sent < self.people:
            if not self._bid():
                while not _survey(self.net, self.scratch, self.reach):
                    self._make_room(self.prices)
                if self.reach[-1] == NEVER:
                    self._check_time()
                    if priced:
                        self._price_the_stranded()
                    return
        self.reach[:] = NEVER

    def tolls(self) -> tuple[Tolls, Floats]:
        """The least link delays and shelter prices, and each origin's price."""
        town, net = self.town, self.net
        extra = PERSON - net.price[-2]  # the stranded would go on bidding for ever

        def price(node: Ints, step: Ints) -> Floats:
            return net.price_at(node, step) + extra * (step >= self.reach[node])

        lane, step, _ = self._used()
        lane, step = lane[lane < town.lanes], step[lane < town.lanes]
        delay = price(town.tail[lane], step) - price(town.head[lane], step + town.tau[lane])
        shelter = np.full(town.nodes, np.inf)
        shelter[town.shelters] = (net.price + extra * (self.reach < NEVER))[self.collectors]
        shelter = np.maximum(shelter, town.outer(shelter, 0))
        paid, used = np.full(len(town.people), PERSON), net.held[self.entries] > 0
        paid[self.origin[used]] = price(net.head[self.entries[used]], net.last[self.entries[used]])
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
        people, ends, lane, step = trips.split(net, *self._used())

        begins = np.append(0, ends)[:-1]
        entry = self.entry[np.searchsorted(self.entries, lane[begins])]
        origin, shelter, arrival = (
            town.entries.origin[entry],
            net.tail[lane[ends - 1]],
            step[ends - 1],
        )
        is_leg = lane < town.lanes
        if isinstance(town, Streets):  # an entry is the lane from a doorstep, where people wait
            lane[begins], step[begins], is_leg[begins] = entry, step[begins + 1], True
        lane, step, ends = lane[is_leg], step[is_leg], is_leg.cumsum()[ends - 1]
        stranded = town.people.copy()
        np.subtract.at(stranded, origin, people)
        known = from_arrays(origin, people, ends, lane, step, shelter, arrival)
        known += [Trip(n, int(stranded[n]), (), None, None) for n in stranded.nonzero()[0].tolist()]
        travel = Tally.of(lane, step, people.repeat(np.diff(ends, prepend=0)))
        return Movement(travel, Tally.of(shelter, arrival, people), stranded, tuple(known))

    def _bid(self) -> int:
        price = self.net.price
        if price[-2] + 1 >= self.prices:
            self._make_room(self.prices)
        before, sent = price[self.collectors], _phase(self.net, self.scratch, self.priced)
        if (price[self.collectors] > before).any():
            self._lay_floor()
        self.sent, self.finish = self.sent + sent, int(price[-2]) - 1 if sent else self.finish
        self.report(self.sent / self.people)
        return sent

    def _make_room(self, prices: int) -> None:
        """Room for half as many prices again as these."""
        self.prices = prices + prices // 2 + 8
        steps = min(self.prices, self.net.horizon + 1)
        check_memory(bytes_to_solve(self.town, steps))
        self.net = self.net.lengthened(self.town, steps)
        self.scratch = Scratch.of(self.net, self.prices)

    def _lay_floor(self) -> None:
        town, prices = self.town, self.net.price[self.collectors].astype(float)
        floor = town.steps_to(town.shelters, self.net.last[: town.lanes] >= 0, prices)
        self.net.floor[: town.nodes] = np.minimum(floor, NEVER // 2)

    def _check_time(self) -> None:
        """Refuse the town if the stranded could get to another shelter after the horizon."""
        town, horizon = self.town, self.net.horizon
        if self.priced:  # the potentials will tell of a full shelter
            room = np.zeros_like(town.places)
            room[town.shelters] = (self.net.most - self.net.held)[self.exits.stop :][
                : len(town.shelters)
            ]
            others = np.flatnonzero(np.minimum(room, town.outer(room, 1)))
        else:
            others = town.shelters[self.reach[self.collectors] == NEVER]
        leave = np.minimum(town.last_entry, town.latest_to(others)[town.head] - town.tau)
        reach = self.reach[town.tail]
        if np.any((reach < NEVER) & (leave >= reach) & (leave + town.tau > horizon)):
            raise too_large(town)

    def _price_the_stranded(self) -> None:
        """Nobody more can be saved. Bid on until all that the stranded can reach rises as one."""
        town, net, (edge, step, _) = self.town, self.net, self._used()
        node = np.concatenate([net.tail[edge], net.head[edge]])
        step = np.concatenate([step, step + net.tau[edge]])
        within = (node < town.nodes) & (step >= self.reach[node])
        node, step = node[within], step[within]
        hubs = self.collectors[self.reach[self.collectors] < NEVER]
        after = np.append(net.price_at(node, step), net.price[hubs])
        while True:
            self._bid()
            before, after = after, np.append(self.net.price_at(node, step), net.price[hubs])
            if (after > before).all():
                return

    def _used(self) -> tuple[Ints, Ints, Ints]:
        """The edge, step and people of each lane's and exit's arc in use, and then each entry's."""
        net = self.net
        step, edge = np.divmod(np.flatnonzero(net.flow[: net.price[-2] + 1] > 0), net.flow.shape[1])
        entries = self.entries[net.held[self.entries] > 0]
        people = np.append(net.flow[step, edge], net.held[entries])
        return np.append(edge, entries), np.append(step, net.last[entries]), people
