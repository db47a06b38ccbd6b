"""The STEN as arrays of arcs."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np

from evacsim.arrays import Bools, Counts, Floats, Ints, numbered
from evacsim.sten.limits import check_memory
from evacsim.sten.town import UNLIMITED, Town

_BYTES_AN_ARC = 200  # of travel, while the network is built

Pairs = tuple[Ints, Ints]
"""Some lanes or nodes, and a step for each."""


class Kind(IntEnum):
    """The kinds of arc, and what `Sten.ref` holds for each."""

    TRAVEL = 0  # (i, t) -> (j, t + tau); the lane
    WAIT = 1  # (n, t) -> (n, t + 1); the node
    EXIT = 2  # (k, t) -> k's collector; the node
    APPEAR = 3  # an origin's home -> (n, t); the entry, which on a plain town is the node
    STRAND = 4  # an origin's home -> sink; the node
    SHELTER = 5  # k's collector -> sink, or the collector that it is within; the node


@dataclass(frozen=True, eq=False)
class Sten:
    """A minimum-cost flow problem whose cost, less the stranded, is the total in steps.

    The vertices are the node copies, a home for each origin, a collector for each shelter,
    and last the sink.
    """

    town: Town
    horizon: int
    copy_node: Ints
    copy_time: Ints
    # By arc.
    kind: Ints
    ref: Ints
    time: Ints  # the step at which one enters the arc
    tail: Ints
    head: Ints
    cost: Ints
    capacity: Ints

    @property
    def copies(self) -> int:
        """The number of node copies, which is also the first home's vertex."""
        return len(self.copy_node)

    @property
    def first_collector(self) -> int:
        """The vertex of the first shelter's collector."""
        return self.copies + len(self.town.origins)

    @property
    def sink(self) -> int:
        """The last vertex."""
        return self.first_collector + len(self.town.shelters)

    @property
    def supply(self) -> Ints:
        """What each vertex puts in. The sink takes it all out."""
        supply = np.zeros(self.sink + 1, dtype=np.int64)
        supply[self.copies : self.first_collector] = self.town.people[self.town.origins]
        supply[self.sink] = -supply.sum()
        return supply

    @property
    def penalty(self) -> int:
        """The cost of stranding one person."""
        return stranding_penalty(self.town, self.horizon)

    def of(self, kind: Kind) -> Bools:
        """Which arcs are of this kind."""
        return self.kind == kind.value  # numpy compares with a plain int far faster

    @classmethod
    def from_arcs(
        cls, town: Town, horizon: int, travel: Pairs, wait: Pairs, exits: Pairs, appear: Pairs
    ) -> Self:
        """The network of just these arcs, with every origin's and shelter's arc to the sink."""
        origins, shelters, n = town.origins, town.shelters, town.nodes
        lane, depart = travel
        # Copies are first named t * n + node, then numbered in that order.
        tails = [depart * n + town.tail[lane], wait[1] * n + wait[0], exits[1] * n + exits[0]]
        heads = [
            (depart + town.tau[lane]) * n + town.head[lane],
            tails[1] + n,
            appear[1] * n + town.entries.node[appear[0]],
        ]
        copies, numbers = numbered([*tails, *heads], (horizon + 1) * n)
        tails, heads = numbers[:3], numbers[3:]
        copy_time, copy_node = np.divmod(copies, max(n, 1))
        homes = len(copy_node) + np.arange(len(origins))
        collectors = len(copy_node) + len(origins) + np.arange(len(shelters))
        sink = len(copy_node) + len(origins) + len(shelters)
        collector = collectors[np.searchsorted(shelters, exits[0])]
        home = homes[np.searchsorted(origins, town.entries.origin[appear[0]])]
        room = town.capacity(lane, depart)
        blocks: list[tuple[Any, ...]] = [
            (Kind.TRAVEL, *travel, tails[0], heads[0], town.tau[lane], room),
            (Kind.WAIT, *wait, tails[1], heads[1], 1, UNLIMITED),
            (Kind.EXIT, *exits, tails[2], collector, 0, UNLIMITED),
            (Kind.APPEAR, *appear, home, heads[2], appear[1], UNLIMITED),
            (Kind.STRAND, origins, 0, homes, sink, stranding_penalty(town, horizon), UNLIMITED),
            (
                Kind.SHELTER,
                shelters,
                0,
                collectors,
                town.onward(sink - len(shelters), sink),
                0,
                town.places[shelters],
            ),
        ]
        arcs = np.empty((7, sum(len(block[1]) for block in blocks)), dtype=np.int64)
        done = 0
        for block in blocks:
            for row, values in zip(arcs, block, strict=True):
                row[done : done + len(block[1])] = values
            done += len(block[1])
        return cls(town, horizon, copy_node, copy_time, *arcs)

    def pairs(self, kind: Kind, keep: Bools | None = None) -> Pairs:
        """The arcs of one kind, as `from_arcs` takes them."""
        chosen = self.of(kind) if keep is None else self.of(kind) & keep
        return self.ref[chosen], self.time[chosen]


def stranding_penalty(town: Town, horizon: int) -> int:
    """A cost so high that saving one more person outweighs any change in the total.

    Rerouting to make room for one person changes at most one arrival at each shelter, each by
    at most the horizon. Four times that leaves a clear gap between the two kinds of price.
    """
    return 4 * (len(town.shelters) + 1) * (horizon + 1)


def unroll(town: Town, horizon: int) -> Sten:
    """The STEN up to `horizon`, less the copies that nobody reaches or that lead to no shelter."""
    first, last, last_entry = _lifetimes(town, horizon)
    check_memory(_BYTES_AN_ARC * int(np.maximum(last_entry - first[town.tail], 0).sum()))
    lane, t = spans(first[town.tail], last_entry)
    passable = town.capacity(lane, t) > 0
    shelter, arrive = spans(first[town.shelters], last[town.shelters])
    entry, _, start = town.entering_by(last)
    return Sten.from_arcs(
        town,
        horizon,
        travel=(lane[passable], t[passable]),
        wait=spans(first, last - 1),
        exits=(town.shelters[shelter], arrive),
        appear=(entry, start),
    )


def count_arcs(town: Town, horizon: int) -> int:
    """How many arcs `unroll` would give."""
    first, last, last_entry = _lifetimes(town, horizon)
    travel = np.maximum(last_entry - first[town.tail] + 1, 0)
    ratios = [rate.as_integer_ratio() for rate in town.rates]
    slow = np.flatnonzero((town.rate < 1) & (travel > 0))  # closed at some steps
    columns = town.rate_index[slow], first[town.tail[slow]], last_entry[slow] + 1
    for lane, (which, begin, end) in zip(
        slow, np.array(columns, dtype=int).T.tolist(), strict=True
    ):
        p, q = ratios[which]
        travel[lane] = end * p // q - begin * p // q
    wait, exits = np.maximum(last - first, 0), np.maximum(last - first + 1, 0)[town.shelters]
    appear = len(town.entering_by(last)[0])
    to_sink = len(town.origins) + len(town.shelters)
    return int(travel.sum() + wait.sum() + exits.sum() + appear + to_sink)


def _lifetimes(town: Town, horizon: int) -> tuple[Floats, Floats, Floats]:
    """Each node's first and last useful step, and each lane's last."""
    last = np.minimum(town.latest, horizon - town.to_shelter)
    doors = slice(town.streets.nodes, town.nodes)  # their people can as well wait in the street
    last[doors] = np.minimum(last[doors], town.start[doors])
    last_entry = np.minimum(last[town.tail], last[town.head] - town.tau)
    return town.earliest, last, np.minimum(last_entry, town.last_entry)


def spans(first: Counts, last: Counts) -> Pairs:
    """Every (i, t) with first[i] <= t <= last[i]."""
    some = np.flatnonzero(first <= last)
    begin = first[some].astype(np.int64)
    length = last[some].astype(np.int64) - begin + 1
    offset = np.repeat(begin - (length.cumsum() - length), length)
    return np.repeat(some, length), np.arange(length.sum()) + offset
