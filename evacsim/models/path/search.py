"""The shortest path through the STEN, over the arcs that are not full.

Waiting has no limit, so being at a node earlier is never worse. Dijkstra's algorithm therefore
needs one label for each node, not one for each copy. It passes over the nodes from which even empty
roads would be too slow. This module keeps to the Python that numba can compile.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from evacsim.arrays import Floats, Ints
from evacsim.plan.movement import TRACE


class Way(NamedTuple):
    """The roads as a search meets them: forwards in time, or backwards with the clock reversed."""

    first: Ints  # by node: where its lanes begin in the arrays below
    to: Ints
    tau: Ints
    opens: Ints  # the first and last step at which the lane may be entered
    closes: Ints
    arc: Ints  # entering at step t takes the arc numbered this + t * stride
    stride: int
    # By node: the search's own notes.
    best: Ints
    came_from: Ints
    came_by: Ints


def first_to_reach(
    way: Way, room: Floats, sources: list[int], start: int, goal: Ints, ahead: Floats, by: int
) -> int:
    """The first node marked in `goal` that can be reached `by` that step; -1 if there is none.

    `ahead` is each node's free-flow steps to a goal.
    """
    first, to, tau, opens, closes, arc, stride, best, came_from, came_by = way
    nodes = len(best)
    best[:] = by + 1
    heap = [start * nodes + node for node in sources]
    for node in sources:
        best[node], came_from[node] = start, -1
    while heap:
        t, node = divmod(heappop(heap), nodes)
        if goal[node]:
            return node
        if t > best[node]:
            continue
        for k in range(first[node], first[node + 1]):
            leave = max(t, opens[k])
            last = min(closes[k], min(best[to[k]] - 1, by - ahead[to[k]]) - tau[k])
            while leave <= last and room[arc[k] + leave * stride] <= TRACE:
                leave += 1
            if leave <= last:
                best[to[k]], came_from[to[k]] = leave + tau[k], node
                came_by[to[k]] = arc[k] + leave * stride
                heappush(heap, (leave + tau[k]) * nodes + to[k])
    return -1


def soonest(
    way: Way,
    room: Floats,
    sources: list[int],
    start: int,
    goal: Ints,
    ahead: Floats,
    guess: int,
    latest: int,
) -> int:
    """The same, by the `latest` step. A good guess at the answer keeps the search narrow."""
    slack = 1
    while True:
        by = min(guess + slack, latest)
        node = first_to_reach(way, room, sources, start, goal, ahead, by)
        if node >= 0 or by == latest:
            return node
        slack *= 3
