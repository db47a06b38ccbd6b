"""The shortest path through the STEN, over the arcs that are not blocked.

Waiting has no limit, so being at a node earlier is never worse. Dijkstra's algorithm therefore
needs one label for each node, not one for each copy.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from evacsim.plan.paths import Arc
from evacsim.sten.town import Town


class Path(NamedTuple):
    """A way from an origin to a shelter. Its length is its step of arrival."""

    legs: tuple[Arc, ...]
    shelter: int
    arrive: int


class Roads:
    """The travel arcs up to a horizon, in the form that the search reads fastest."""

    def __init__(self, town: Town, horizon: int) -> None:
        self.horizon = horizon
        self.start: list[int] = town.start.tolist()
        self.last_copy: list[int] = town.last_copy.tolist()
        lanes, t = np.arange(town.lanes)[:, None], np.arange(horizon + 1)
        capacity = np.where(t + town.tau[lanes] <= horizon, town.capacity(lanes, t), 0)
        self.capacity: list[list[int]] = capacity.tolist()
        rows = np.packbits(capacity > 0, axis=1, bitorder="little")
        # Bit t of a lane's number is set if the lane has an arc at step t.
        self.arcs = [int.from_bytes(row.tobytes(), "little") for row in rows]
        self.out_of: list[list[tuple[int, int, int]]] = [[] for _ in range(town.nodes)]
        self.into: list[list[tuple[int, int, int]]] = [[] for _ in range(town.nodes)]
        ends = zip(town.tail.tolist(), town.head.tolist(), town.tau.tolist(), strict=True)
        for lane, (tail, head, tau) in enumerate(ends):
            self.out_of[tail].append((lane, head, tau))
            self.into[head].append((lane, tail, tau))


def shortest_path(
    roads: Roads, open_: list[int], origin: int, shelters: Sequence[int]
) -> Path | None:
    """The path that arrives first, or None. `open_` is `roads.arcs` less the blocked arcs.

    Of those that arrive together it is the one that leaves last, so that people wait at home.
    """
    arrive = _earliest_arrival(roads, open_, origin, shelters)
    return None if arrive is None else _latest_departure(roads, open_, origin, shelters, arrive)


def _earliest_arrival(
    roads: Roads, open_: list[int], origin: int, shelters: Sequence[int]
) -> int | None:
    start = roads.start[origin]
    if start > min(roads.last_copy[origin], roads.horizon):
        return None
    best = [roads.horizon + 1] * len(roads.start)
    best[origin] = start
    heap = [(start, origin)]
    while heap:
        t, node = heappop(heap)
        if node in shelters:
            return t
        if t == best[node]:
            for lane, head, tau in roads.out_of[node]:
                if t + tau < best[head] and (later := open_[lane] >> t):
                    wait = (later & -later).bit_length() - 1  # the lowest bit that is set
                    if (reach := t + wait + tau) < best[head]:
                        best[head] = reach
                        heappush(heap, (reach, head))
    return None


def _latest_departure(
    roads: Roads, open_: list[int], origin: int, shelters: Sequence[int], arrive: int
) -> Path:
    best = [-1] * len(roads.start)
    heap = [(-arrive, k) for k in sorted(shelters) if arrive <= roads.last_copy[k]]
    for _, k in heap:
        best[k] = arrive
    onward: dict[int, tuple[int, int]] = {}
    while (top := heappop(heap))[1] != origin:
        t, node = -top[0], top[1]
        if t == best[node]:
            for lane, tail, tau in roads.into[node]:
                if t - tau > best[tail]:
                    leave = (open_[lane] & ((2 << (t - tau)) - 1)).bit_length() - 1
                    if leave > best[tail]:
                        best[tail], onward[tail] = leave, (lane, node)
                        heappush(heap, (-leave, tail))
    legs, node = [], origin
    while node in onward:
        lane, head = onward[node]
        legs.append((lane, best[node]))
        node = head
    return Path(tuple(legs), node, arrive)
