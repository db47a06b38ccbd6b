"""The fast engine: the LP as a minimum-cost flow, solved by LEMON's network simplex.

No other module knows pylmcf.
"""

from functools import partial

import numpy as np
import pylmcf

from evacsim.arrays import Ints, stable_order
from evacsim.models.engines.folding import by_folding
from evacsim.models.engines.interface import Optimum
from evacsim.sten.network import Sten

FOLDED = 100_000
"""A network with more arcs than this, and few choices, is folded first."""


def network_simplex(sten: Sten, cost: Ints, least: Ints, most: Ints) -> Optimum | None:
    """The minimum-cost flow within the bounds, or None if there is none."""
    supply = sten.supply
    if not supply.any():
        return Optimum(np.zeros_like(cost), np.zeros_like(supply))
    problem = supply, sten.tail, sten.head, cost, least, most
    if FOLDED < len(cost) < 2 * sten.sink:
        return by_folding(partial(_solve, "candidate_list"), *problem)
    return _solve(_rule(sten), *problem)


def _solve(
    rule: str, supply: Ints, tail: Ints, head: Ints, cost: Ints, least: Ints, most: Ints
) -> Optimum | None:
    order = stable_order(tail * len(supply) + head)  # as LEMON wants its arcs
    graph = pylmcf.Graph(len(supply), tail[order], head[order])
    graph.set_pivot_rule(rule)
    graph.set_node_supply(supply)
    graph.set_edge_costs(cost[order])
    graph.set_edge_capacities(np.minimum(most[order], 1 - supply[-1]))
    if least.any():
        graph.set_edge_minimums(least[order])
    try:
        graph.solve()
    except RuntimeError as error:
        if "INFEASIBLE" in str(error):
            return None
        raise
    flow, pi = np.empty_like(cost), graph.raw_potentials()
    flow[order] = graph.result()
    mu = pi[-1] - pi  # LEMON's sign is the opposite of ours
    # Where LEMON's artificial arcs remain, they add 2**62. Make that small enough for a float.
    return Optimum(flow, mu - ((mu + 2**61) >> 62) * (2**62 - 2**50))


def _rule(sten: Sten) -> str:
    """The pivot rule that measures fastest on a network of this shape."""
    if sten.horizon > 2000 or len(sten.cost) > 200_000:
        return "candidate_list"
    # Where few vertices offer a choice, looking for a good pivot does not pay.
    return "first_eligible" if len(sten.cost) < 2 * sten.sink else "block_search"
