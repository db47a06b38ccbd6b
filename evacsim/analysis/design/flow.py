"""A maximum flow through the STEN, which carries on from one design to the next."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from evacsim.analysis.design.program import Program
from evacsim.analysis.design.push_relabel import push_relabel
from evacsim.arrays import Bools, Counts, Floats, Ints
from evacsim.models.compiling import compiled, has_numba

MAX_PEOPLE = 10_000_000
LARGE = 50_000
"""Above so many arcs, loading the compiled method takes less time than it saves."""
_ROOM = 2**29  # scipy counts in 32 bits, and a fractional design is tested in parts of a person


class Flow:
    """Where an arc narrows, its flow is cut back, which leaves an excess and a shortfall.

    A shortfall takes people in as the sink does. The excess that is left is those who are stuck.
    """

    def __init__(self, program: Program) -> None:
        self._program, sten = program, program.sten
        n, people = sten.sink + 1, int(-sten.supply[sten.sink])
        self._parts, self._most = min(_ROOM // people, 1024), people
        # Arcs between the same vertices merge, and each has a mate that runs the other way.
        tail, head = sten.tail.astype(np.int64), sten.head.astype(np.int64)
        pairs, index = np.unique(np.append(tail * n + head, head * n + tail), return_inverse=True)
        self._index = index[: len(tail)]
        self._mate = np.empty(len(pairs), dtype=np.int32)
        self._mate[index] = np.roll(index, len(tail))
        self._tail, self._head = (ends.astype(np.int32) for ends in np.divmod(pairs, n))
        self._first = np.searchsorted(self._tail, np.arange(n + 1)).astype(np.int32)
        self._capacity, self._room = np.zeros(len(tail)), np.zeros(len(pairs), dtype=np.int64)
        self._excess = sten.supply.astype(np.int64) * self._parts
        self._excess[sten.sink] = -(2**60)

    def short(self, x: Counts) -> float:
        """How many do not get through after the works x."""
        capacity, room, excess = self._program.capacity(x), self._room, self._excess
        changed = np.flatnonzero(capacity != self._capacity)
        more = self._in_parts(capacity[changed]) - self._in_parts(self._capacity[changed])
        np.add.at(room, self._index[changed], more)
        self._capacity, over = capacity, np.flatnonzero(room < 0)
        np.subtract.at(excess, self._tail[over], room[over])
        np.add.at(excess, self._head[over], room[over])
        room[self._mate[over]] += room[over]
        room[over] = 0
        if len(capacity) > LARGE and has_numba():
            scratch = np.empty((3, len(excess)), dtype=np.int32)
            method = compiled(push_relabel, allocates=False)
            method(self._first, self._head, self._mate, room, excess, scratch)
        else:
            self._augment()
        return int(excess[excess > 0].sum()) / self._parts

    def beyond(self, x: Ints, arcs: Ints) -> Floats:
        """For each of these arcs, how far the flow between its ends exceeds the room after x."""
        more = self._in_parts(self._capacity) - self._in_parts(self._program.capacity(x))
        used = np.bincount(self._index, more, len(self._room)) - self._room
        return np.maximum(used[self._index[arcs]], 0) / self._parts

    def stuck(self) -> Bools:
        """By vertex, the smallest side of a minimum cut: wherever the excess can get to."""
        return self._reached(self._room > 0, self._excess > 0)

    def cut_off(self) -> Bools:
        """By vertex, the largest side: wherever no more can get out from."""
        return ~self._reached(self._room[self._mate] > 0, self._excess < 0)

    def _reached(self, arcs: Bools, start: Bools) -> Bools:
        n = len(start)
        head = np.append(self._head[arcs], np.flatnonzero(start).astype(np.int32))
        first = np.append(np.append(0, arcs.cumsum())[self._first], len(head)).astype(np.int32)
        graph = csr_array((np.ones(len(head)), head, first), (n + 1, n + 1))
        found = np.zeros(n + 1, bool)
        found[csgraph.breadth_first_order(graph, n, return_predecessors=False)] = True
        return found[:n]

    def _in_parts(self, capacity: Counts) -> Ints:
        return np.rint(np.clip(capacity, 0, self._most) * self._parts).astype(np.int64)

    def _augment(self) -> None:
        """The same by scipy's method, with a source and a sink added."""
        n, excess = len(self._excess), self._excess
        ends = np.flatnonzero(excess)
        gives = excess[ends] > 0
        tail = np.append(self._tail, np.where(gives, n, ends)).astype(np.int32)
        head = np.append(self._head, np.where(gives, ends, n + 1)).astype(np.int32)
        room = np.minimum(np.append(self._room, np.abs(excess[ends])), _ROOM).astype(np.int32)
        graph = csr_array((room, (tail, head)), (n + 2, n + 2))
        flow = csgraph.maximum_flow(graph, n, n + 1).flow[tail, head]
        self._room -= flow[: len(self._room)]
        excess[ends] -= np.where(gives, 1, -1) * flow[len(self._room) :]
