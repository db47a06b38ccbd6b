"""How cheaply people can get to each node, whether or not there is a shelter there yet."""

import heapq
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, vstack

from evacsim.arrays import Bools, Floats, Ints, stable_order
from evacsim.models.compiling import compiled
from evacsim.plan.prices import Tolls
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

MAX_PAIRS = 30_000_000
"""The most pairs of an origin, and a node at which a shelter would serve it better, that are kept."""
_BLOCK = 1_000_000  # pairs searched at a time. Fewer in all are not worth compiling for.


def arrivals(
    town: Town, before: Floats, wanted: Bools, running: Callable[[], bool]
) -> csr_array | None:
    """[node, origin]: the first step of arrival on empty roads, where that is `before` its own.

    A step of 0 is an entry like any other. None if there are too many, or the time runs out.
    """
    lanes = np.flatnonzero(town.last_entry >= 0)
    lanes = lanes[stable_order(town.tail[lanes])]
    first = np.searchsorted(town.tail[lanes], np.arange(town.nodes + 1))
    roads = np.column_stack([town.head, town.tau, town.last_entry])[lanes]
    entry, node, start = town.entering_by(town.last_copy)
    order = stable_order(origin := town.entries.origin[entry])
    ways_in = np.column_stack([start, node])[order]
    own = np.searchsorted(origin[order], np.append(town.origins, len(town.people)))
    search = compiled(_search) if len(before) * town.nodes > _BLOCK else _search

    blocks, size = [csr_array((0, town.nodes), dtype=np.int32)], _BLOCK // town.nodes + 1
    for done in range(0, len(before), size):
        if not running() or sum(block.nnz for block in blocks) > 2 * MAX_PAIRS * done / len(before):
            return None
        limit = before[done : done + size]
        table = np.repeat(limit, town.nodes).reshape(-1, town.nodes)
        search(first, roads, ways_in, own[done:], table)
        row, column = np.nonzero((table < limit[:, None]) & wanted)
        found = row.astype(np.int32), column.astype(np.int32)
        blocks.append(csr_array((table[found].astype(np.int32), found), shape=table.shape))
    if sum(block.nnz for block in blocks) > MAX_PAIRS:
        return None
    return csr_array(vstack(blocks, format="csr").T)


def _search(first: Ints, roads: Ints, ways_in: Ints, own: Ints, table: Floats) -> None:
    """Dijkstra's algorithm for each row of the table, on roads that close."""
    for origin, best in enumerate(table):
        heap = [(start, node) for start, node in ways_in[own[origin] : own[origin + 1]]]
        for start, node in heap:
            best[node] = min(best[node], start)
        while heap:
            t, node = heapq.heappop(heap)
            if t == best[node]:
                for i in range(first[node], first[node + 1]):
                    head, tau, last = roads[i, 0], roads[i, 1], roads[i, 2]
                    if t <= last and t + tau < best[head]:
                        best[head] = t + tau
                        heapq.heappush(heap, (t + tau, head))


def place_price(town: Town, price: Floats, tolls: Tolls, per_step: int) -> Floats:
    """By node: the most that anyone would gain by stopping there, after time and tolls.

    That is no less than the price of a first place at the node. `price` is what each origin pays now.
    """
    end = int(tolls.step.max(initial=-1)) + 1  # this step stands for all later ones
    entry, node, start = town.entering_by(town.last_copy)
    paid = price[np.searchsorted(town.origins, town.entries.origin[entry])]
    most, lanes = paid.max(initial=0), np.flatnonzero(town.last_entry >= 0)
    cost = np.full((end + 1, town.nodes), np.inf)
    np.minimum.at(cost, (np.minimum(start, end), node), per_step * start + most - paid)
    tail, head, tau = town.tail[lanes], town.head[lanes], town.tau[lanes]
    instant = np.flatnonzero(tau == 0)
    for t in range(end):
        delay, here = np.zeros(town.lanes), slice(*np.searchsorted(tolls.step, [t, t + 1]))
        delay[tolls.lane[here]] = tolls.delay[here]
        length = np.where(
            town.capacity(lanes, np.array(t)) > 0, per_step * tau + delay[lanes], np.inf
        )
        if len(instant):
            some = np.flatnonzero(cost[t] < np.inf)
            arcs = instant[length[instant] < np.inf]
            cost[t] = distances(
                town.nodes, tail[arcs], head[arcs], length[arcs], some, cost[t, some]
            )
        np.minimum.at(
            cost.ravel(), np.minimum(t + tau, end) * town.nodes + head, cost[t, tail] + length
        )
        cost[t + 1] = np.minimum(
            cost[t + 1], np.where(t < town.last_copy, cost[t] + per_step, np.inf)
        )
    some, open_ = np.flatnonzero(cost[end] < np.inf), town.last_entry[lanes] >= end
    cost[end] = distances(
        town.nodes, tail[open_], head[open_], per_step * tau[open_], some, cost[end, some]
    )
    return most - cost.min(axis=0)
