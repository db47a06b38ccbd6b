"""How people with no order find their way: by the map, or by the queues of the moment."""

from bisect import bisect_left
from functools import cache, cached_property, lru_cache

import numpy as np

from evacsim.sten.rounding import in_steps, last_before
from evacsim.sten.shortest import Route
from evacsim.sten.town import Town

Shelters = frozenset[int]


def last_entries(town: Town, pace: float) -> list[int]:
    """The last step at which someone of this pace may enter each lane, and be off it in time."""
    if pace == 1:
        return town.last_entry.tolist()
    closes = in_steps([*(k.closes for k in town.level.links), None], town.level.step, last_before)
    off_by = np.minimum(town.last_copy[town.head], closes[town.link])
    return np.minimum(town.last_entry, off_by - np.ceil(town.tau / pace).astype(int)).tolist()


class Ways:
    """By node: the least cost to a shelter, and the lane that begins that way, or -1."""

    def __init__(self, map_: "Map", closings: int, full: Shelters, waits: dict[int, int]) -> None:
        town, past = map_.town, map_.closings[closings - 1] if closings else -1
        shelters = [k for k in town.shelters.tolist() if k not in full and town.last_copy[k] > past]
        cost = map_.cost.copy()
        cost[list(waits)] += list(waits.values())
        tree = town.ways_to(np.array(shelters, dtype=np.int64), map_.closes > past, cost)
        self.cost: list[float] = tree.cost.tolist()
        self.lane: list[int] = tree.arc.tolist()
        self._head = map_.head
        self.route = cache(self._route)

    def _route(self, node: int) -> Route | None:
        """The lanes from a node to its shelter; None if it has none."""
        lanes = []
        while (lane := self.lane[node]) >= 0:
            lanes.append(lane)
            node = self._head[lane]
        return tuple(lanes) if self.cost[node] == 0 else None

    def passes(self, node: int, others: set[int]) -> bool:
        """Whether the way from a node leads through any of the others."""
        nearest = min(self.cost[other] for other in others)
        while node not in others and self.cost[node] > nearest:
            node = self._head[self.lane[node]]
        return node in others


class Map:
    """The roads, as those of one pace know them: which are closed now, but not which soon will be."""

    def __init__(self, town: Town, pace: float) -> None:
        self.in_time = last_entries(town, pace)
        # A deadline ends the count. It closes no road, so nobody goes another way because of it.
        self.town = town = town.without_deadline()
        self.pace, self.last_entry = pace, last_entries(town, pace)
        self.closes = np.array(self.last_entry, dtype=np.int64)
        self.closings = np.unique(np.concatenate([self.closes, town.last_copy])).tolist()
        self.tail: list[int] = town.tail.tolist()
        self.head: list[int] = town.head.tolist()
        # Routes of equal steps are told apart by their unrounded times, then by fewer links.
        self.cost = town.tau / pace + 1e-5 * town.time / town.level.step + 1e-8
        self._empty = lru_cache(maxsize=256)(lambda closings, full: Ways(self, closings, full, {}))

    def ways(self, t: int, full: Shelters, waits: dict[int, int] | None = None) -> Ways:
        """The quickest ways at step t to a shelter that is not `full`, with these waits by lane."""
        closings = bisect_left(self.closings, t)
        return Ways(self, closings, full, waits) if waits else self._empty(closings, full)

    def choices(self, ways: Ways, node: int, t: int) -> dict[int, float]:
        """Each open lane from a node, and the cost of going that way, less the wait to enter it."""
        lanes = (out for out in self._out[node] if t <= self.last_entry[out[0]])
        return {lane: cost + ways.cost[self.head[lane]] for lane, cost in lanes}

    @cached_property
    def _out(self) -> list[list[tuple[int, float]]]:
        out: list[list[tuple[int, float]]] = [[] for _ in range(self.town.nodes)]
        for lane, cost in enumerate(self.cost.tolist()):
            out[self.tail[lane]].append((lane, cost))
        return out
