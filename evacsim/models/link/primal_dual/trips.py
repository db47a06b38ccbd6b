"""Split a flow into trips that never pass a place twice, and leave as late as they can."""

import sys

import numpy as np

from evacsim.arrays import Ints, stable_order
from evacsim.models.compiling import compiled
from evacsim.models.link.primal_dual.residual import Residual


def split(net: Residual, edge: Ints, step: Ints, people: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """From the used lanes, exits and entries, in order of step: each trip's people and where its
    arcs end, and the edge and step of all the trips' arcs, each from its entry to its exit."""
    here = sys.modules[__name__]
    follow, delay = (compiled(work, here, allocates=False) for work in (_follow, _delay))
    order = stable_order(net.tail[edge])
    edge, step, left = edge[order], step[order], people[order]
    keys = net.tail[edge] << 32 | step
    onward = np.searchsorted(keys, net.head[edge] << 32 | step + net.tau[edge])
    place = np.zeros(net.nodes, dtype=np.int64)
    homes = np.flatnonzero(net.tail[edge] >= net.nodes)
    rows = np.empty((2, len(edge)), dtype=np.int64)  # each trip empties an arc
    batches = [(left[:0], left[:0], left[:0])]
    while len(homes := homes[left[homes] > 0]):
        way = np.empty(len(edge) + net.nodes + 2, dtype=np.int64)
        trips = follow(net, edge, step, onward, left, homes, place, way, rows)
        people, sizes = rows[:, :trips].copy()
        batches.append((people, sizes, way[: sizes.sum()]))
    idle = left > 0  # circles of no time, which nobody's way touches
    net.flow[step[idle], edge[idle]] -= left[idle]
    people, sizes, arcs = map(np.concatenate, zip(*batches, strict=True))
    edge, step, ends = edge[arcs], step[arcs], sizes.cumsum()
    delay(net, np.argsort(-step[ends - 1], kind="stable"), people, ends, edge, step)
    return people, ends, edge, step


def _follow(
    net: Residual,
    edge: Ints,
    step: Ints,
    onward: Ints,
    left: Ints,
    homes: Ints,
    place: Ints,
    way: Ints,
    rows: Ints,
) -> int:
    """Follow people by the first arc `onward` with any `left`, until `way` is full."""
    trips = begin = 0
    for home in homes:
        while left[home] and begin + net.nodes + 2 <= len(way):
            way[begin], end = home, begin + 1
            while net.head[edge[way[end - 1]]] < net.nodes:
                v = net.head[edge[way[end - 1]]]
                if begin < place[v] < end and net.tail[edge[way[place[v]]]] == v:
                    circle, end = way[place[v] : end], place[v]  # they wait here instead
                    people = _take(left, circle)
                    for arc in circle:
                        net.flow[step[arc], edge[arc]] -= people
                arc = onward[way[end - 1]]
                while not left[arc]:
                    arc += 1
                way[end], place[v], end = arc, end, end + 1
            rows[0, trips], rows[1, trips] = _take(left, way[begin:end]), end - begin
            trips, begin = trips + 1, end
    return trips


def _delay(net: Residual, order: Ints, people: Ints, ends: Ints, edge: Ints, step: Ints) -> None:
    """Move each trip's departures as late as there is room, keeping its arrival."""
    for trip in order:
        for leg in range(ends[trip] - 2, ends[trip - 1] if trip else 0, -1):
            e, old = edge[leg], step[leg]
            new = min(step[leg + 1] - net.tau[e], net.last[e])
            while new > old and net.flow[new, e] + people[trip] > net.room[net.rate[e], new]:
                new -= 1
            net.flow[old, e] -= people[trip]
            net.flow[new, e] += people[trip]
            step[leg] = new


def _take(left: Ints, arcs: Ints) -> int:
    people = left[arcs[0]]
    for arc in arcs:
        people = min(people, left[arc])
    for arc in arcs:
        left[arc] -= people
    return people
