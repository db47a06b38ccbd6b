"""Successive shortest paths, as a textbook has it. The fast solver in `link` shares none of this.

Begin with nobody moving. Find the cheapest path from a crowd to the sink in the residual network,
and send as many along it as it holds. Repeat until everyone is sent, or no path is left. Each flow
on the way is the cheapest of its size, so the last is optimal.

Backward arcs cost less than nothing, which Dijkstra's algorithm cannot bear. So each vertex keeps a
*potential*, its cost to the sink, and the search uses each arc's cost less the fall in potential
along it. That *reduced cost* is never negative, and ranks the paths just as the cost does.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.plan.residual import Residual, Turn, push
from evacsim.sten.network import Kind, Sten
from evacsim.sten.shortest import tree

_TIES = 2.0**-30  # of a step: so little that it only breaks ties


class Augmentation(NamedTuple):
    """So many people of one origin, sent along one path. With no path, nothing more can be done."""

    potential: Floats  # by vertex, before they are sent: its cost to the sink; inf with no way
    origin: int = -1
    path: tuple[Turn, ...] = ()
    people: int = 0

    @property
    def cost(self) -> int:
        """The steps that each of them adds to the total."""
        return sum(turn.cost for turn in self.path)


def augmentations(sten: Sten, undoing: bool = True) -> Iterator[Augmentation]:
    """Each in turn, and then one with no path. Without `undoing`, no arc is taken backwards.

    >>> import evacsim
    >>> from evacsim.sten.network import unroll
    >>> town = evacsim.solve(evacsim.load("shelter-on-the-way")).town
    >>> sum(step.cost * step.people for step in augmentations(unroll(town, 11)))
    830
    """
    flow, unsent = np.zeros_like(sten.cost), np.maximum(sten.supply, 0)
    potential = np.zeros(sten.sink + 1)
    while True:
        step = cheapest(Residual.of(sten, flow), unsent, potential, undoing)
        yield step
        if not step.path:
            return
        push(flow, step.path, step.people)
        unsent[sten.tail[step.path[0].arc]] -= step.people
        potential = step.potential


def cheapest(net: Residual, unsent: Ints, potential: Floats, undoing: bool = True) -> Augmentation:
    """The next augmentation. `unsent` is by vertex, and `potential` from the search before."""
    sten, kind = net.sten, net.sten.kind[net.arc]
    # A vertex that has lost its way to the sink never finds another.
    alive = np.isfinite(potential[net.tail] + potential[net.head])
    usable = np.flatnonzero(alive & (kind != Kind.STRAND) & (undoing | (net.sign > 0)))
    known = np.nan_to_num(potential, posinf=0)
    reduced = net.cost - (known[net.tail] - known[net.head])
    # Of equal paths, take the one that undoes the least, and then the one of fewest roads.
    ties = _TIES * (1000 * (net.sign < 0) + (kind == Kind.TRAVEL))
    ways = tree(sten.sink + 1, net.tail, net.head, reduced + ties, usable, np.array([sten.sink]))
    exact = potential + ways.cost
    homes = np.flatnonzero((unsent > 0) & np.isfinite(exact))
    if not len(homes):
        return Augmentation(exact.round())
    home = int(homes[exact[homes].argmin()])
    path = net.turns(ways.route(home))
    people = min(int(unsent[home]), *(turn.room for turn in path))
    return Augmentation(exact.round(), path[0].ref, path, people)
