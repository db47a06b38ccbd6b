"""How cheaply people can get to each node, whether or not there is a shelter there yet."""

import numpy as np
from scipy.sparse import csr_array, hstack

from evacsim.arrays import Floats, distinct
from evacsim.errors import TooLargeError
from evacsim.plan.prices import Tolls
from evacsim.sten.network import spans
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

MAX_PAIRS = 30_000_000
"""The most pairs of an origin, and a node at which a shelter would serve it better."""
_BLOCK = 1_000_000  # pairs searched at a time


def arrivals(town: Town, before: Floats) -> csr_array:
    """[node, origin]: the first step of arrival on empty roads, where that is `before` its own.

    A step of 0 is an entry like any other.
    """
    lanes = np.flatnonzero(town.last_entry >= 0)
    lanes = lanes[np.argsort(town.tail[lanes], kind="stable")]
    first = np.searchsorted(town.tail[lanes], np.arange(town.nodes + 1))
    blocks, size = [csr_array((town.nodes, 0))], max(_BLOCK // town.nodes, 1)
    for done in range(0, len(town.origins), size):
        origins, limit = town.origins[done : done + size], before[done : done + size]
        best = np.tile(limit, town.nodes)  # by node * len(origins) + origin
        pair, t = origins * len(origins) + np.arange(len(origins)), town.start[origins]
        open_ = t <= town.last_copy[origins]
        while (open_ := open_ & (t < best[pair])).any():  # Bellman-Ford, for all these at once
            np.minimum.at(best, pair[open_], t[open_].astype(float))
            pair = distinct(pair[open_])
            node, origin = np.divmod(pair, len(origins))
            which, out = spans(first[node], first[node + 1] - 1)
            lane, leave = lanes[out], best[pair[which]].astype(np.int64)
            pair, t = town.head[lane] * len(origins) + origin[which], leave + town.tau[lane]
            open_ = leave <= town.last_entry[lane]
        table = best.reshape(town.nodes, -1)
        found = np.nonzero(table < limit)
        blocks.append(csr_array((table[found], found), shape=table.shape))
        if sum(block.nnz for block in blocks) > MAX_PAIRS * (done + size) / len(town.origins):
            raise TooLargeError(
                "The level is too large to search for sites: over {limit:,} pairs of an origin "
                "and a node that could serve it. Try a part of the town, or a deadline.",
                limit=MAX_PAIRS,
            )
    return csr_array(hstack(blocks, format="csr"))


def place_price(town: Town, price: Floats, tolls: Tolls, per_step: int) -> Floats:
    """By node: the most that anyone would gain by stopping there, after time and tolls.

    That is no less than the price of a first place at the node. `price` is what each origin pays now.
    """
    end = int(tolls.step.max(initial=0)) + 1  # this step stands for all later ones
    first, n = np.minimum(town.earliest, end), town.nodes
    lane, t = spans(first[town.tail], np.minimum(town.last_entry, end))
    open_ = (t == end) | (town.capacity(lane, t) > 0)
    lane, t = lane[open_], t[open_]
    node, stay = spans(first, np.minimum(town.last_copy, end) - 1)
    start, most = town.start[town.origins], price.max(initial=0)
    cost = distances(
        (end + 1) * n,
        np.concatenate([t * n + town.tail[lane], stay * n + node]),
        np.concatenate(
            [np.minimum(t + town.tau[lane], end) * n + town.head[lane], (stay + 1) * n + node]
        ),
        np.append(per_step * town.tau[lane] + tolls.delay_at(lane, t), [per_step] * len(node)),
        np.minimum(start, end) * n + town.origins,
        per_step * start + most - price,
    )
    return most - cost.reshape(-1, n).min(axis=0)
