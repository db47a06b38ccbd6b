"""Dijkstra's algorithm on arrays of arcs."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacsim.arrays import Counts, Floats, Ints, stable_order


def distances(
    size: int, tail: Ints, head: Ints, cost: Counts, sources: Ints, offset: Counts | None = None
) -> Floats:
    """The least cost from any source, each starting at its offset. Parallel arcs are fine.

    >>> a = np.array
    >>> distances(3, a([0, 0]), a([1, 1]), a([5, 0]), a([0]), a([2])).tolist()
    [2.0, 2.0, inf]
    """
    tail = np.concatenate([tail, np.full(len(sources), size)])
    head = np.concatenate([head, sources])
    cost = np.concatenate([cost, np.zeros(len(sources)) if offset is None else offset])
    # Built by hand, since the usual constructor would add parallel arcs together.
    order = stable_order(tail)
    first = np.concatenate([[0], np.bincount(tail, minlength=size + 1).cumsum()])
    graph = csr_array(
        (cost[order].astype(float), head[order].astype(np.int32), first.astype(np.int32)),
        shape=(size + 1, size + 1),
    )
    return dijkstra(graph, indices=size)[:size]
