"""The fast engine: the LP as a minimum-cost flow, solved by the network simplex."""

import numpy as np

from evacsim.arrays import Ints, stable_order
from evacsim.models.engines.interface import Optimum
from evacsim.models.engines.lemon import min_cost_flow
from evacsim.sten.network import Sten


def network_simplex(sten: Sten, cost: Ints, least: Ints, most: Ints) -> Optimum | None:
    """The minimum-cost flow within the bounds, or None if there is none."""
    supply = sten.supply
    if not supply.any():
        return Optimum(np.zeros_like(cost), np.zeros_like(supply))
    order = stable_order(sten.tail * len(supply) + sten.head)
    tail, head = sten.tail[order], sten.head[order]
    found = min_cost_flow(supply, tail, head, cost[order], most[order], least[order], _rule(sten))
    if found is None:
        return None
    flow = np.empty_like(cost)
    flow[order] = found[0]
    return Optimum(flow, found[1])


def _rule(sten: Sten) -> str:
    """The pivot rule that measures fastest on a network of this shape."""
    if sten.horizon > 2000:
        return "candidate_list"
    # Where few vertices offer a choice, looking for a good pivot does not pay.
    return "first_eligible" if len(sten.cost) < 2 * sten.sink else "block_search"
