"""The STEN without building it: every arc between two copies is a move made at some step."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from evacsim.arrays import Ints, distinct
from evacsim.sten.network import Sten
from evacsim.sten.town import Town


class Moves(NamedTuple):
    """Arrays by move. The moves are the town's lanes, then a step's wait at each node."""

    tail: Ints
    head: Ints
    tau: Ints
    last: Ints  # the last step at which the move still leads to a shelter

    @classmethod
    def of(cls, town: Town) -> Self:
        """The moves of this town."""
        nodes = np.arange(town.nodes)
        return cls(
            np.concatenate([town.tail, nodes]),
            np.concatenate([town.head, nodes]),
            np.concatenate([town.tau, np.ones_like(nodes)]),
            np.concatenate([town.last_useful, town.latest - 1]),
        )


@dataclass(frozen=True, eq=False)
class Part:
    """A part of the STEN. Each array is sorted, with no repeats."""

    arcs: Ints  # step * (lanes + nodes) + move
    starts: Ints  # step * entries + entry: when people may leave home

    def __or__(self, other: Self) -> Self:
        return type(self)(distinct(self.arcs, other.arcs), distinct(self.starts, other.starts))

    def __len__(self) -> int:
        return len(self.arcs) + len(self.starts)

    def network(self, town: Town) -> Sten:
        """These arcs, with an exit wherever they pass a shelter."""
        moves = Moves.of(town)
        t, move = np.divmod(self.arcs, len(moves.tail))
        reached = (t + moves.tau[move]) * town.nodes + moves.head[move]
        copies = np.concatenate([reached, first_copies(town, self.starts)])
        is_shelter = np.zeros(town.nodes, dtype=bool)
        is_shelter[town.shelters] = True
        exits = distinct(copies[is_shelter[copies % town.nodes]])
        travel = move < town.lanes
        return Sten.from_arcs(
            town,
            horizon=int(copies.max(initial=0)) // max(town.nodes, 1),
            travel=(move[travel], t[travel]),
            wait=(move[~travel] - town.lanes, t[~travel]),
            exits=(exits % town.nodes, exits // town.nodes),
            appear=np.divmod(self.starts, len(town.entries.node))[::-1],
        )


def starts_at(town: Town, entry: Ints, step: Ints) -> Ints:
    """These entries at these steps, as in `Part.starts`."""
    return np.sort(step * len(town.entries.node) + entry)


def first_copies(town: Town, starts: Ints) -> Ints:
    """The copies at which people appear, each as step * nodes + node."""
    step, entry = np.divmod(starts, len(town.entries.node))
    return distinct(step * town.nodes + town.entries.node[entry])
