"""Solve a large network on which few arcs fill, as a much smaller one.

Suppose that only some arcs have bounds, and call their tails gates. Where every way on from a
vertex leads to the same gate, its people take the cheapest, so the vertex can be folded into that
gate. If the answer keeps the other arcs' bounds anyway, it is optimal. Otherwise those arcs get
their bounds back.
"""

from collections.abc import Callable

import numpy as np

from evacsim.arrays import Bools, Ints
from evacsim.models.engines.interface import Optimum
from evacsim.sten.shortest import distances, tree

Solve = Callable[[Ints, Ints, Ints, Ints, Ints, Ints], Optimum | None]
"""Takes the supply, and each arc's tail, head, cost, least flow and most flow."""

_TRIES = 3


def by_folding(
    solve: Solve, supply: Ints, tail: Ints, head: Ints, cost: Ints, least: Ints, most: Ints
) -> Optimum | None:
    """The same answer as `solve` gives, or one as good."""
    size = len(supply)
    bounded = (least > 0) | (head == size - 1)
    for _ in range(_TRIES):
        is_gate = np.zeros(size, dtype=bool)
        is_gate[tail[bounded & (most > 0)]] = is_gate[-1] = True
        free = np.flatnonzero(~is_gate[tail] & (most > 0))
        ways = tree(size, tail, head, cost, free, np.flatnonzero(is_gate))
        gate = _ends(np.where(ways.ahead < 0, np.arange(size), ways.ahead))
        forks = tail[free[gate[tail[free]] != gate[head[free]]]]
        has_choice = np.isfinite(distances(size, head[free], tail[free], 0 * free, forks))
        stays = has_choice | (ways.ahead < 0)

        number = (stays.cumsum() - 1)[np.where(stays, np.arange(size), gate)]
        on = np.where(stays, 0, ways.cost).astype(np.int64)
        arcs, gathered = np.flatnonzero(stays[tail]), np.zeros(stays.sum(), dtype=np.int64)
        np.add.at(gathered, number, supply)
        ends = number[tail[arcs]], number[head[arcs]]
        found = solve(gathered, *ends, (cost + on[head])[arcs], least[arcs], most[arcs])
        if found is None:
            return None
        flow, entering = np.zeros_like(cost), supply.copy()
        flow[arcs] = found.flow
        np.add.at(entering, head[arcs], found.flow)
        flow[ways.arc[~stays]] = _passing(entering, ways.ahead, stays)[~stays]
        if np.all(flow <= most):
            return Optimum(flow, found.potential[number] + on)
        bounded |= 2 * flow > most
    return solve(supply, tail, head, cost, least, most)


def _ends(ahead: Ints) -> Ints:
    """Where following `ahead` from each vertex comes to rest."""
    while np.any((further := ahead[ahead]) != ahead):
        ahead = further
    return ahead


def _passing(entering: Ints, ahead: Ints, stays: Bools) -> Ints:
    """How many pass each folded vertex: all who enter there or before it, by doubling strides."""
    passing, ahead = entering.copy(), np.where(stays, -1, ahead)
    while len(some := np.flatnonzero(ahead >= 0)):
        np.add.at(passing, ahead[some], passing[some])
        ahead[some] = ahead[ahead[some]]
    return passing
