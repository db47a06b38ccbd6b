"""Dijkstra's algorithm on arrays of arcs. Parallel arcs, and arcs that cost nothing, are fine."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacsim.arrays import Counts, Floats, Ints, stable_order

Route = tuple[int, ...]
"""Arcs or lanes, end to end."""


class Tree(NamedTuple):
    """By node: the least cost of getting to a root, the arc to take first, and where that leads.

    The last two are -1 at a root, and where there is no way.
    """

    cost: Floats
    arc: Ints
    ahead: Ints

    def route(self, node: int) -> Route:
        """The arcs from a node to its root."""
        arcs = []
        while (arc := int(self.arc[node])) >= 0:
            arcs.append(arc)
            node = int(self.ahead[node])
        return tuple(arcs)


def distances(
    size: int, tail: Ints, head: Ints, cost: Counts, sources: Ints, offset: Counts | None = None
) -> Floats:
    """The least cost from any source, each starting at its offset.

    >>> a = np.array
    >>> distances(3, a([0, 0]), a([1, 1]), a([5, 0]), a([0]), a([2])).tolist()
    [2.0, 2.0, inf]
    """
    tail = np.concatenate([tail, np.full(len(sources), size)])
    head = np.concatenate([head, sources])
    cost = np.concatenate([cost, np.zeros(len(sources)) if offset is None else offset])
    return _search(size + 1, tail, head, cost, np.array([size]), each=False)[0][:size]


def tree(
    size: int, tail: Ints, head: Ints, cost: Counts, arcs: Ints, roots: Ints, each: bool = False
) -> Tree:
    """The cheapest ways over these `arcs` to the nearest root; or [root, node], to `each`.

    Of ways that cost the same, the one whose next node is nearest a root is taken, then the one
    whose next node has the highest number, then the first in `arcs`.

    >>> a = np.array
    >>> tree(3, a([0, 0, 1]), a([1, 1, 2]), a([5, 0, 1]), a([0, 1, 2]), a([2])).route(0)
    (1, 2)
    """
    from_, to, length = tail[arcs], head[arcs], cost[arcs]
    least, ahead = _search(size, to, from_, length, roots, each)
    found = np.full(least.shape, -1)
    for left, next_, first in zip(*map(np.atleast_2d, (least, ahead, found)), strict=True):
        # An arc that costs nothing could close a circle, so there the search's own choice stands.
        onward = (left[to] < left[from_]) | (next_[from_] == to)
        tight = np.flatnonzero(onward & (left[to] + length == left[from_]) & (next_[from_] >= 0))
        tight = tight[np.lexsort((-to[tight], left[to[tight]]))][::-1]
        first[from_[tight]] = arcs[tight]  # the last one written stands
    return Tree(least, found, np.append(head, -1)[found])


def _search(
    size: int, tail: Ints, head: Ints, cost: Counts, sources: Ints, each: bool
) -> tuple[Floats, Ints]:
    # Built by hand, since the usual constructor would add parallel arcs together.
    order = stable_order(tail)
    first = np.concatenate([[0], np.bincount(tail, minlength=size).cumsum()])
    graph = csr_array(
        (cost[order].astype(float), head[order].astype(np.int32), first.astype(np.int32)),
        shape=(size, size),
    )
    return dijkstra(graph, indices=sources, min_only=not each, return_predecessors=True)[:2]
