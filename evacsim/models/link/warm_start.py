"""Carry tolls over to a similar town, as a first guess at its own."""

import numpy as np

from evacsim.arrays import Ints
from evacsim.plan.prices import Tolls
from evacsim.sten.limits import longest_horizon
from evacsim.sten.town import Town


def carry_over(tolls: Tolls, old: Town, new: Town) -> Tolls | None:
    """The tolls of `old` on the nodes and lanes that `new` shares.

    None if they would mislead: when the towns share little or have layers, or people would
    change shelters.
    """
    if old.flat is not old or new.flat is not new:
        return None
    node = _same_nodes(old, new)
    if old.step != new.step or 2 * np.count_nonzero(node >= 0) <= max(old.nodes, new.nodes):
        return None
    kept = node[old.shelters]
    if not np.array_equal(np.sort(kept), new.shelters):
        return None
    price = tolls.shelter[old.shelters]
    added = new.places[kept] - old.places[old.shelters]
    if np.any(added[price > 0]):
        return None
    shelter = np.full(new.nodes, np.inf)
    shelter[kept] = price

    lane = _same_lanes(old, new, node)[tolls.lane]
    kept = np.flatnonzero((lane >= 0) & (tolls.step <= longest_horizon(new)))
    kept = kept[np.lexsort((lane[kept], tolls.step[kept]))]
    return Tolls(lane[kept], tolls.step[kept], tolls.delay[kept], shelter)


def _same_nodes(old: Town, new: Town) -> Ints:
    """Each old node's new index, or -1."""
    index = {node.id: i for i, node in enumerate(new.level.nodes)}
    return np.array([index.get(node.id, -1) for node in old.level.nodes], dtype=np.int64)


def _same_lanes(old: Town, new: Town, node: Ints) -> Ints:
    """Each old lane's new index, or -1. Parallel lanes may be mixed up, which only costs time."""
    tail, head = node[old.tail], node[old.head]
    if np.array_equal(tail, new.tail) and np.array_equal(head, new.head):
        return np.arange(new.lanes)
    index = {
        ends: i for i, ends in enumerate(zip(new.tail.tolist(), new.head.tolist(), strict=True))
    }
    old_ends = zip(tail.tolist(), head.tolist(), strict=True)
    return np.array([index.pop(ends, -1) for ends in old_ends], dtype=np.int64)
