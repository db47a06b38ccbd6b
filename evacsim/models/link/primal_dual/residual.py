"""The residual STEN, with no arc written out: the town's edges, and tables by step.

The vertices are the town's nodes, which have a copy at every step, and then the hubs, which have
one: a collector for each shelter, a home for each origin with a choice of entries, the source of
everyone, and the sink. An edge's arc is the edge at one step of departure. Edge e against its
direction is ~e.

Only an exit costs anything: its step. So a potential here is a time of arrival, tolls included,
which is the copy's step plus the potential that users see. It is called a price.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from evacsim.arrays import Ints, stable_order
from evacsim.sten.town import UNLIMITED, Town

NEVER = 2**30
"""Later than any step, and dearer than any price."""

Records = NDArray[Any]


class Residual(NamedTuple):
    """The edges are the lanes, each shelter's exit, its places, the entries, and the ways from the
    source to the homes. The last three kinds leave a hub, and so have just one arc.

    Nobody moves later than the source's price, so the tables by step grow as that rises.
    """

    nodes: int
    lanes: int
    horizon: int
    first: Ints  # by vertex: where its edges begin in `incident`
    incident: Ints  # e for an edge out, ~e for an edge in
    # By edge.
    tail: Ints
    head: Ints
    tau: Ints
    last: Ints  # its last step; the only one, for an edge out of a hub
    most: Ints  # its capacity, unless it is a lane
    rate: Ints  # by lane: its row in `room`
    room: Ints  # [rate, step]: a lane's capacity
    # The flow.
    flow: Ints  # [step, edge], for the lanes and exits
    held: Ints  # by edge, for the others
    waiting: Ints  # [node, step]
    # The same as bits, 64 steps to a word, to find the next such step at once.
    open: Ints  # [word, edge]: the arc has room
    used: Ints  # [word, edge]: the arc has flow
    empty: Ints  # [word, node]: nobody waits
    # The dual. A copy's price is the greater of `raised` and its step + `floor`.
    price: Ints  # by vertex, for the hubs
    floor: Ints  # by vertex: the way out on empty roads, with the shelters' prices
    raised: NDArray[np.int32]  # [node, step]

    @classmethod
    def of(cls, town: Town, horizon: int, entry: Ints) -> Self:
        """Nobody has come in by these entries, every price is 0, and the tables have no steps."""
        shelters, origin = town.shelters, town.entries.origin[entry]
        choosers = np.flatnonzero(np.bincount(origin) > 1)
        collectors = town.nodes + np.arange(len(shelters))
        homes = town.nodes + len(shelters) + np.arange(len(choosers))
        source = town.nodes + len(shelters) + len(homes)
        home = np.full(len(town.people), source)
        home[choosers] = homes
        useful = np.minimum(town.last_useful, horizon - town.tau)
        blocks: list[tuple[Any, ...]] = [
            (town.tail, town.head, town.tau, useful, 0),
            (shelters, collectors, 0, np.minimum(town.last_copy[shelters], horizon), UNLIMITED),
            (collectors, town.onward(town.nodes, source + 1), 0, 0, town.places[shelters]),
            (home[origin], town.entries.node[entry], 0, town.start[origin], town.people[origin]),
            (source, homes, 0, 0, town.people[choosers]),
        ]
        tail, head, tau, last, most = np.hstack([np.broadcast_arrays(*block) for block in blocks])
        edges = np.flatnonzero(last >= 0)
        ends = np.concatenate([tail[edges], head[edges]])
        order = stable_order(ends)

        timed, words = town.lanes + len(shelters), horizon // 64 + 1
        slow = np.unique(town.rate_index[town.rate < 1])
        passable = np.full((len(town.rates), words), -1, dtype=np.int64)
        room = town.room(slow[:, None], np.arange(64 * words))
        passable[slow] = np.packbits(room > 0, axis=1, bitorder="little").view("<i8")
        open_ = np.zeros((words, timed), dtype=np.int64)
        open_[:, : town.lanes] = passable[town.rate_index].T
        return cls(
            town.nodes,
            town.lanes,
            horizon,
            first=np.searchsorted(ends[order], np.arange(source + 3)),
            incident=np.concatenate([edges, ~edges])[order],
            tail=tail,
            head=head,
            tau=tau,
            last=last,
            most=most,
            rate=town.rate_index,
            room=np.zeros((len(town.rates), 0), dtype=np.int64),
            flow=np.zeros((0, timed), dtype=np.int64),
            held=np.zeros_like(tail),
            waiting=np.zeros((town.nodes, 0), dtype=np.int64),
            open=open_,
            used=np.zeros_like(open_),
            empty=np.full((words, town.nodes), -1, dtype=np.int64),
            price=np.zeros(source + 2, dtype=np.int64),
            floor=np.zeros(source + 2, dtype=np.int64),
            raised=np.zeros((town.nodes, 0), dtype=np.int32),
        )

    def lengthened(self, town: Town, steps: int) -> Self:
        """The same, with tables of so many steps."""
        return self._replace(
            room=np.ascontiguousarray(
                town.room(np.arange(len(town.rates))[:, None], np.arange(steps)), dtype=np.int64
            ),
            flow=_padded(self.flow, steps, self.flow.shape[1]),
            waiting=_padded(self.waiting, self.nodes, steps),
            raised=_padded(self.raised, self.nodes, steps),
        )

    def price_at(self, node: Ints, step: Ints) -> Ints:
        """The price of each of these copies."""
        return np.maximum(self.raised[node, step], step + self.floor[node])


class Scratch(NamedTuple):
    """What the searches write down.

    Waiting has no limit, so whoever can reach a copy can reach the later ones of the same price.
    A search therefore marks one step for each price and vertex, and never visits the other copies.
    """

    marks: Records  # one for each hub, and then [price, node]
    found: Records  # what the forward search reached, in order
    tree: Records  # what the backward search reached; `up` leads to its root
    heap: Ints

    @classmethod
    def of(cls, network: Residual, prices: int) -> Self:
        """Room for so many prices. Memory that is never written costs nothing."""
        size = prices * network.nodes + len(network.price)
        found = np.empty(size, _record("vertex step price before order"))
        tree = np.empty(size, _record("vertex step price up edge depart rank"))
        return cls(np.full(size, _BLANK), found, tree, np.empty(size, dtype=np.int64))


def _padded(table: Records, rows: int, columns: int) -> Records:
    larger = np.zeros((rows, columns), dtype=table.dtype)  # unlike `np.pad`, this writes no zeros
    larger[: table.shape[0], : table.shape[1]] = table
    return larger


def _record(fields: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int32) for name in fields.split()], align=True)


# The earliest copy that the forward search reached, its place in `found`, and the latest copy that
# the backward search reached.
_BLANK = np.array((NEVER, -1, -1), _record("early rank late"))
