"""The residual network of a flow: every way in which it could be changed.

It has an arc forwards wherever there is room, at the arc's cost, and one backwards wherever people
go, at minus that cost. To go backwards along an arc is to undo part of someone's plan.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from evacsim.arrays import Counts, Ints
from evacsim.sten.network import Kind, Sten


class Turn(NamedTuple):
    """An arc of the STEN on a path or a cycle. It gains people if `sign` is 1, and loses them if -1."""

    arc: int
    sign: int
    kind: Kind
    ref: int
    step: int
    cost: int  # with its sign
    room: int  # for how many


class Residual(NamedTuple):
    """Arrays by residual arc."""

    sten: Sten
    arc: Ints  # the STEN's arc that it runs along
    sign: Ints
    tail: Ints
    head: Ints
    cost: Ints
    room: Ints

    @classmethod
    def of(cls, sten: Sten, flow: Counts) -> Self:
        """The residual network of this flow."""
        ahead, back = np.flatnonzero(flow < sten.capacity), np.flatnonzero(flow > 0)
        arc, sign = np.concatenate([ahead, back]), np.repeat([1, -1], [len(ahead), len(back)])
        tail = np.concatenate([sten.tail[ahead], sten.head[back]])
        head = np.concatenate([sten.head[ahead], sten.tail[back]])
        room = np.concatenate([(sten.capacity - flow)[ahead], flow[back]])
        return cls(sten, arc, sign, tail, head, sign * sten.cost[arc], room)

    def turns(self, which: Sequence[int]) -> tuple[Turn, ...]:
        """These residual arcs, as plain values."""
        sten, arcs = self.sten, self.arc[chosen := list(which)]
        kinds = map(Kind, sten.kind[arcs].tolist())
        rest = sten.ref[arcs], sten.time[arcs], self.cost[chosen], self.room[chosen]
        signs = self.sign[chosen].tolist()
        return tuple(map(Turn, arcs.tolist(), signs, kinds, *(column.tolist() for column in rest)))


def push(flow: Counts, turns: Sequence[Turn], people: int) -> None:
    """Send so many people along a path, or round a cycle."""
    for turn in turns:
        flow[turn.arc] += turn.sign * people
