"""One route from each origin to each shelter."""

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.models.trees import trees, way_from
from evacsim.plan.movement import Trip
from evacsim.plan.result import Plan
from evacsim.sten.town import FOREVER, Town

_NEAREST = 12  # the shelters open to an origin, beside those that the optimum sends it to

Route = tuple[int, ...]
"""Lanes, from an origin to its shelter."""


def route_of(trip: Trip) -> Route:
    """The way that a group went."""
    return tuple(lane for lane, _ in trip.legs)


class Routes:
    """The quickest routes, given each lane's `delay`. To any one shelter they form a tree.

    Where the water cuts the quickest, a route of the optimum stands in for it.
    """

    def __init__(self, optimum: Plan, delay: Floats) -> None:
        self._town = town = optimum.town
        # The unrounded times part the many routes that tie in whole steps.
        time = np.array([link.time for link in town.level.links])[town.link] / town.level.step
        price = 0.9 * town.tau + 0.1 * time + delay + 1e-8
        useful = town.earliest[town.tail] <= town.last_useful
        cost, self._onward = trees(town, price, useful, town.shelters)
        cost[_latest(town, self._onward) < town.start] = np.inf
        cost[town.places[town.shelters] == 0] = np.inf
        cost = cost[:, town.origins].T
        self.cost = np.where(cost.argsort().argsort() < _NEAREST, cost, np.inf)
        """[origin, shelter], in the order of `town.origins` and `town.shelters`; inf with no way."""
        self._detours: dict[tuple[int, int], Route] = {}
        for trip in optimum.trips:
            if trip.shelter is not None:
                at = (
                    town.origins.searchsorted(trip.origin),
                    town.shelters.searchsorted(trip.shelter),
                )
                if np.isinf(cost[at]):
                    self._detours[trip.origin, trip.shelter] = route = route_of(trip)
                    cost[at] = price[list(route)].sum()
                self.cost[at] = cost[at]

    def route(self, origin: int, shelter: int) -> Route:
        """The route between these two nodes."""
        if (origin, shelter) in self._detours:
            return self._detours[origin, shelter]
        return way_from(self._town, self._onward[self._town.shelters.searchsorted(shelter)], origin)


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
