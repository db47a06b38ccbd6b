"""One route from each origin to each shelter."""

from collections.abc import Mapping

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.models.queues import Order
from evacsim.plan.movement import Trip
from evacsim.plan.result import Plan
from evacsim.sten.layers import Group, Layers
from evacsim.sten.shortest import Route, Tree
from evacsim.sten.town import FOREVER, Town

_NEAREST = 12  # the shelters open to an origin, beside those that the optimum sends it to


class Parties:
    """Those who get one order: an origin's people who have the same choice of modes.

    With a departure curve they have a doorstep for each step, numbered in a row, and so are the
    lanes out of those. One `leader` stands for them all: the last from which the optimum saves
    anyone, or else the first.
    """

    def __init__(self, optimum: Plan) -> None:
        town, doors = optimum.town, optimum.town.origins
        group = town.group[doors] if isinstance(town, Layers) else 0
        keys = town.place[doors] * len(Group) + group
        _, first, party = np.unique(keys, return_index=True, return_inverse=True)
        saved = (optimum.movement.stranded < town.people)[doors]
        self.leaders = doors[first]
        np.maximum.at(self.leaders, party[saved], doors[saved])
        self.sizes = np.zeros_like(self.leaders)
        np.add.at(self.sizes, party, town.people[doors] * (doors <= self.leaders[party]))
        self._people: list[int] = optimum.town.people.tolist()
        self._leader = dict(zip(doors.tolist(), self.leaders[party].tolist(), strict=True))
        self.used = list(
            dict.fromkeys(self._way(t) for t in optimum.trips if t.shelter is not None)
        )
        """Each leader, shelter and route of the optimum."""

    def orders(self, routes: Mapping[int, Route]) -> list[Order]:
        """Everyone's route, from their leaders'."""
        return [
            Order(door, _moved(routes[lead], door - lead), self._people[door])
            for door, lead in sorted(self._leader.items())
            if lead in routes
        ]

    def _way(self, trip: Trip) -> tuple[int, int, Route]:
        leader, route = self._leader[trip.origin], trip.lanes
        return leader, trip.shelter or 0, _moved(route, leader - trip.origin)


def _moved(route: Route, doors: int) -> Route:
    """The same route from so many doorsteps further on."""
    return (route[0] + doors, *route[1:]) if doors else route


class Routes:
    """The quickest routes, given each lane's `delay`. To any one shelter they form a tree.

    Where the water cuts the quickest, a route of the optimum stands in for it.
    """

    def __init__(self, town: Town, parties: Parties, delay: Floats) -> None:
        self._town = town
        # The unrounded times part the many routes that tie in whole steps.
        price = 0.9 * town.tau + 0.1 * (town.time / town.level.step) + delay + 1e-8
        useful = town.earliest[town.tail] <= town.last_useful
        self._trees = town.ways_to(town.shelters, useful, price, each=True)
        cost = np.where(_latest(town, self._trees.arc) < town.start, np.inf, self._trees.cost)
        cost[town.places[town.shelters] == 0] = np.inf
        cost = cost[:, parties.leaders].T
        self.cost = np.where(cost.argsort().argsort() < _NEAREST, cost, np.inf)
        """[party, shelter], in the order of the leaders and `town.shelters`; inf with no way."""
        self._detours: dict[tuple[int, int], Route] = {}
        for origin, shelter, route in parties.used:
            at = parties.leaders.searchsorted(origin), town.shelters.searchsorted(shelter)
            if np.isinf(cost[at]):
                self._detours[origin, shelter] = route
                cost[at] = price[list(route)].sum()
            self.cost[at] = cost[at]

    def route(self, origin: int, shelter: int) -> Route:
        """The route between these two nodes."""
        if (origin, shelter) in self._detours:
            return self._detours[origin, shelter]
        k = self._town.shelters.searchsorted(shelter)
        return Tree(self._trees.cost[k], self._trees.arc[k], self._trees.ahead[k]).route(origin)


def _latest(town: Town, onward: Ints) -> Ints:
    """[shelter, node]: the last step at which to set out along each tree.

    Each pass doubles how far along its route every node has looked.
    """
    tree, here = np.arange(len(onward))[:, None], np.arange(town.nodes)
    ahead = np.where(onward < 0, here, np.append(town.head, 0)[onward])
    steps = np.append(town.tau, 0)[onward]
    latest = np.minimum(np.append(town.last_entry, FOREVER)[onward], town.last_copy)
    for _ in range(town.nodes.bit_length()):
        latest = np.minimum(latest, latest[tree, ahead] - steps)
        steps, ahead = steps + steps[tree, ahead], ahead[tree, ahead]
    return latest
