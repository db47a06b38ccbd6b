"""The cheapest ways through a town, with no regard to time or to other people."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacsim.arrays import Bools, Floats, Ints
from evacsim.sten.town import Town


def trees(
    town: Town, cost: Floats, usable: Bools, targets: Ints, nearest: bool = False
) -> tuple[Floats, Ints]:
    """[target, node]: the least cost of getting there, and the lane to take first, or -1.

    With `nearest`, both are by node alone, for whichever target costs least.
    """
    lanes = np.lexsort((-town.rate, cost))
    lanes = lanes[usable[lanes]]
    ends, first = np.unique(town.tail[lanes] * town.nodes + town.head[lanes], return_index=True)
    lanes = lanes[first]  # the best of parallel lanes
    backwards = (town.head[lanes].astype(np.int32), town.tail[lanes].astype(np.int32))
    graph = csr_array((cost[lanes], backwards), shape=(town.nodes, town.nodes))
    least, ahead, *_ = dijkstra(graph, indices=targets, min_only=nearest, return_predecessors=True)
    found = np.searchsorted(ends, np.arange(town.nodes) * town.nodes + ahead)
    return least, np.where(ahead < 0, -1, np.append(lanes, -1)[found])


def way_from(town: Town, onward: Ints, node: int) -> tuple[int, ...]:
    """The lanes from a node to the root of its tree."""
    lanes = []
    while (lane := int(onward[node])) >= 0:
        lanes.append(lane)
        node = int(town.head[lane])
    return tuple(lanes)
