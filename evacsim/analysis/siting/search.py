"""Branch and bound over the sites: first for the fewest stranded, then for the least total."""

import heapq
import math
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.siting.trial import Sites, Trial, attempt
from evacsim.analysis.siting.worth import Ascent, Bound, Worth
from evacsim.arrays import Floats, Ints
from evacsim.choices import Solver
from evacsim.plan.result import Plan
from evacsim.progress import results

AT_ONCE = 4
"""Choices solved together. It is the same on any executor, so that the answer is too."""
_ROUNDS, _STEPS = 3, 10  # of tightening a branch's bound, and of the subgradient in each
_NOISE = 1e-3


@dataclass(order=True)
class _Branch:
    """The choices that have all of `chosen` and the rest from `free`. None costs under `floor`."""

    floor: float
    chosen: Sites = field(compare=False)
    free: Ints = field(compare=False)
    ascent: Ascent = field(compare=False)


class Search:
    """Improves `best`, and rules out the choices that cannot beat it."""

    def __init__(
        self,
        plan: Plan,
        free: list[int],
        towers: int,
        places: int,
        solver: Solver,
        executor: Executor | None,
        clock: Clock,
    ) -> None:
        self._attempt = partial(attempt, plan.level, places=places, solver=solver)
        self._free, self._towers = np.array(free), towers
        self._executor, self._clock = executor, clock
        self.best = Trial.of(plan)
        self._trials = {self.best.sites: self.best}
        self._worth = Worth(plan.town, self.best, places)
        self._bounds: dict[tuple[Sites, int | None], tuple[Bound, Floats]] = {}

    def run(self) -> tuple[int, int]:
        """The fewest that any choice strands, and the least total of one that saves like `best`."""
        while len(sites := self.best.sites) < self._towers:  # one at a time, as a start
            free = np.setdiff1d(self._free, sites)
            people, steps = (self._bound(sites, by)[0].worth[free] for by in (None, 0))
            shortlist = free[np.lexsort((-steps, -people))][: AT_ONCE if self._in_time() else 1]
            self._solve([(*sites, node) for node in shortlist.tolist()])
        fewest = self._branch(None, self._clock.left / 2) if self.best.cost[0] else 0
        while True:
            stranded = self.best.cost[0]
            least = self._branch(stranded, 0)
            if stranded == self.best.cost[0]:
                return fewest, least

    def _branch(self, stranded: int | None, until: float) -> int:
        """The least cost that is not ruled out when so many seconds are left. See `Worth`."""
        heap = [_Branch(0, (), self._free, Ascent(self._bound(self.best.sites, stranded)[1]))]
        while heap:
            known, wanted = self._known(stranded), set[Sites]()
            while heap and len(wanted) < AT_ONCE:
                wanted |= self._split(heapq.heappop(heap), heap, known, stranded)
                if not self._in_time(until):
                    break
            self._solve(sorted(wanted))
            if not self._in_time(until):
                break
        return min([self._cost(stranded), *(math.ceil(b.floor - _NOISE) for b in heap[:1])])

    def _split(
        self, branch: _Branch, heap: list[_Branch], known: list[Bound], stranded: int | None
    ) -> set[Sites]:
        """Narrow a branch, and put its halves on the heap. Gives its best hope, if worth solving."""
        more, cost = self._towers - len(branch.chosen), self._cost(stranded)
        if not self._survives(branch, known, stranded):
            return set()
        best, worth, at = -np.inf, None, branch.ascent
        for _ in range(_ROUNDS if heap else 3 * _ROUNDS):
            ascent = self._worth.ascend(at, branch.chosen, branch.free, more, stranded, cost)
            for bound, at in islice(ascent, _STEPS):
                if (floor := self._narrow(branch, bound, cost - 1)) == np.inf:
                    return set()
                if floor > best:
                    best, worth, branch.ascent = floor, bound.worth, Ascent(at.price)
                branch.floor = max(branch.floor, floor)
                if not self._in_time():
                    break
        assert worth is not None
        ranked = branch.free[np.argsort(-worth[branch.free], kind="stable")]
        hope = _Branch(0, (*branch.chosen, *ranked[:more].tolist()), ranked[:0], branch.ascent)
        if 0 < more < len(ranked):
            for chosen in (hope.chosen[: len(branch.chosen) + 1], branch.chosen):
                heapq.heappush(heap, _Branch(branch.floor, chosen, ranked[1:], branch.ascent))
        return {tuple(sorted(hope.chosen))} if self._survives(hope, known, stranded) else set()

    def _survives(self, branch: _Branch, known: list[Bound], stranded: int | None) -> bool:
        """Narrow a branch by the bounds from the plans solved so far."""
        if stranded is None:
            return self._narrow(branch, known[0], self._cost(None) - 1) < np.inf
        if self._narrow(branch, known[0], stranded) == np.inf:
            return False
        branch.floor = max(branch.floor, self._narrow(branch, known[1], self._cost(stranded) - 1))
        return branch.floor <= self._cost(stranded) - 1 + _NOISE

    def _narrow(self, branch: _Branch, bounds: Bound, most: int) -> float:
        """Drop the nodes that would cost more than `most`. Gives a floor: inf if nothing is left."""
        more, worth = self._towers - len(branch.chosen), np.atleast_2d(bounds.worth)
        free = worth[:, branch.free] if more else worth[:, :0]
        top = np.sort(free, axis=1)[:, ::-1][:, :more]
        floor = bounds.constant - worth[:, list(branch.chosen)].sum(axis=1) - top.sum(axis=1)
        with_each = floor[:, None] + top[:, -1:] - free
        branch.free = branch.free[np.flatnonzero((with_each <= most + _NOISE).all(axis=0))]
        hopeless = floor.max() > most + _NOISE or len(branch.free) < more
        return np.inf if hopeless else float(floor.max())

    def _known(self, stranded: int | None) -> list[Bound]:
        """Every plan's bound on the stranded, stacked; then on the total, if that is sought."""
        return [
            Bound(*map(np.array, zip(*(self._bound(s, by)[0] for s in self._trials), strict=True)))
            for by in dict.fromkeys([None, stranded])
        ]

    def _bound(self, sites: Sites, stranded: int | None) -> tuple[Bound, Floats]:
        if self._trials[sites].lanes != self._trials[()].lanes:
            sites = ()  # its prices say nothing of a lane that other choices have
        if (sites, stranded) not in self._bounds:
            self._bounds[sites, stranded] = self._worth.at(self._trials[sites], stranded)
        return self._bounds[sites, stranded]

    def _solve(self, choices: list[Sites]) -> None:
        choices = [tuple(sorted(sites)) for sites in choices]
        tasks = [partial(self._attempt, sites) for sites in choices if sites not in self._trials]
        for trial in results(tasks, self._executor, lambda _: self._in_time()):
            self._trials[trial.sites] = trial
            self.best = min(self.best, trial, key=lambda one: (-len(one.sites), one.cost))

    def _cost(self, stranded: int | None) -> int:
        return self.best.cost[stranded is not None]

    def _in_time(self, until: float = 0) -> bool:
        return self._clock.running() and self._clock.left > until
