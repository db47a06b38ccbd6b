"""Branch and bound over the sites: first for the fewest stranded, then for the least total."""

import heapq
import math
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.siting.trial import Sites, Trial, attempt
from evacsim.analysis.siting.worth import Ascent, Bound, Worth
from evacsim.analysis.sweep import Variants
from evacsim.arrays import Floats, Ints, distinct
from evacsim.choices import Solver
from evacsim.plan.result import Plan
from evacsim.progress import results

AT_ONCE = 2
"""Choices solved together. It is the same on any executor, so that the answer is too."""
_ROUNDS, _STEPS = 3, 10  # of tightening a branch's bound, and of the subgradient in each
_HOPELESS = 4  # times the gap that the plans' own bounds leave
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
        self._attempt = partial(attempt, Variants(plan.level, solver), places=places)
        self._free, self._towers = np.array(free), towers
        self._live = self._free  # those that the search has not yet ruled out
        self._executor, self._clock = executor, clock
        self.best = Trial.of(plan)
        self._trials = {self.best.sites: self.best}
        self._worth = Worth(plan.town, self.best, self._free, places, clock.running)
        self._bounds: dict[tuple[Sites, int | None, bool], tuple[Bound, Floats]] = {}

    def run(self) -> tuple[int, int]:
        """The fewest that any choice strands, and the least total of one that saves like `best`."""
        while len(sites := self.best.sites) < self._towers:  # one at a time, as a start
            free = np.setdiff1d(self._free, sites)
            people, steps = (self._bound(sites, by)[0].worth[free] for by in (None, 0))
            ranked = free[np.lexsort((-steps, -people))].tolist()
            if self._in_time():
                self._solve([(*sites, node) for node in ranked[:AT_ONCE]])
            else:
                self._solve([(*sites, *ranked[: self._towers - len(sites)])])
        fewest = self._branch(None, self._clock.left / 2) if self.best.cost[0] else 0
        while True:
            stranded = self.best.cost[0]
            least = self._branch(stranded, 0)
            if stranded == self.best.cost[0]:
                return fewest, least

    def _branch(self, stranded: int | None, until: float) -> int:
        """The least cost that is not ruled out when so many seconds are left. See `Worth`."""
        self._live = self._free
        heap = [_Branch(0, (), self._free, Ascent(self._bound((), stranded)[1]))]
        if self._in_time(until):
            heap[0].ascent = Ascent(self._bound(self.best.sites, stranded)[1])
        while heap:
            if self._towers == 1 and stranded is not None:
                self._live = distinct(*(branch.free for branch in heap))
            known, wanted = self._known(stranded), dict[Sites, _Branch]()
            while heap and len(wanted) < AT_ONCE:
                if hope := self._split(heapq.heappop(heap), heap, known, stranded):
                    wanted[tuple(sorted(hope.chosen))] = hope
                if not self._in_time(until):
                    break
            if self._in_time(until):
                self._solve(sorted(wanted))
            for sites in wanted.keys() - self._trials.keys():  # there was no time for it
                heapq.heappush(heap, wanted[sites])
            if not self._in_time(until):
                break
        return min([self._cost(stranded), *(math.ceil(b.floor - _NOISE) for b in heap[:1])])

    def _split(
        self, branch: _Branch, heap: list[_Branch], known: list[Bound], stranded: int | None
    ) -> _Branch | None:
        """Narrow a branch, and put its halves on the heap. Gives its best hope, if worth solving."""
        more, cost = self._towers - len(branch.chosen), self._cost(stranded)
        if not self._survives(branch, known, stranded):
            return None
        bounds, to_beat, best, at = known[-1], branch.floor, -np.inf, branch.ascent
        for _ in range(_ROUNDS if heap else 3 * _ROUNDS):
            ascent = self._worth.ascend(at, branch.chosen, branch.free, more, stranded, cost)
            for bound, at in islice(ascent, _STEPS * self._in_time()):
                if (floor := self._narrow(branch, bound, cost - 1)) == np.inf:
                    return None
                if floor > best:
                    best, branch.ascent = floor, Ascent(at.price)
                    bounds = Bound(
                        np.append(known[-1].constant, bound.constant),
                        np.vstack([known[-1].worth, bound.worth]),
                    )
                branch.floor = max(branch.floor, floor)
                if not self._in_time():
                    break
            if cost - best > _HOPELESS * (cost - to_beat):  # these bounds know nothing of queues
                break
        floors, with_each = self._floors(branch, bounds)
        order = with_each.max(axis=0) if more == 1 else -bounds.worth[floors.argmax(), branch.free]
        ranked = branch.free[np.argsort(order, kind="stable")]
        hope = _Branch(branch.floor, (*branch.chosen, *ranked[:more].tolist()), ranked[:0], at)
        if 0 < more < len(ranked):
            for chosen in (hope.chosen[: len(branch.chosen) + 1], branch.chosen)[more == 1 :]:
                heapq.heappush(heap, _Branch(branch.floor, chosen, ranked[1:], branch.ascent))
        return hope if self._survives(hope, known, stranded) else None

    def _survives(self, branch: _Branch, known: list[Bound], stranded: int | None) -> bool:
        """Narrow a branch by the bounds from the plans solved so far."""
        if stranded is not None and self._narrow(branch, known[0], stranded) == np.inf:
            return False
        branch.floor = max(branch.floor, self._narrow(branch, known[-1], self._cost(stranded) - 1))
        return branch.floor <= self._cost(stranded) - 1 + _NOISE

    def _narrow(self, branch: _Branch, bounds: Bound, most: int) -> float:
        """Drop the nodes that would cost more than `most`. Gives a floor: inf if nothing is left."""
        more, (floor, with_each) = self._towers - len(branch.chosen), self._floors(branch, bounds)
        with_each = with_each.max(axis=0)
        branch.free = branch.free[np.flatnonzero(with_each <= most + _NOISE)]
        if floor.max() > most + _NOISE or len(branch.free) < more:
            return np.inf
        return float(np.sort(with_each)[:more].max(initial=floor.max()))

    def _floors(self, branch: _Branch, bounds: Bound) -> tuple[Floats, Floats]:
        """By bound, the least cost of the branch; and [bound, free node], the least with that node."""
        more, worth = self._towers - len(branch.chosen), np.atleast_2d(bounds.worth)
        free = worth[:, branch.free] if more else worth[:, :0]
        top = np.sort(free, axis=1)[:, ::-1][:, :more]
        floor = bounds.constant - worth[:, list(branch.chosen)].sum(axis=1) - top.sum(axis=1)
        return floor, floor[:, None] + top[:, -1:] - free

    def _known(self, stranded: int | None) -> list[Bound]:
        """Every plan's bounds on the stranded, stacked; then on the total, if that is sought."""
        trims = (True,) if self._towers == 1 else (False, True)
        known = []
        for by in dict.fromkeys([None, stranded]):
            bounds = [
                self._bound(sites, by, trim)[0]
                for sites in self._trials
                for trim in trims
                if not sites or (sites, by, trim) in self._bounds or self._in_time()
            ]
            known.append(Bound(*map(np.array, zip(*bounds, strict=True))))
        return known

    def _bound(
        self, sites: Sites, stranded: int | None, trim: bool = False
    ) -> tuple[Bound, Floats]:
        if self._trials[sites].lanes != self._trials[()].lanes:
            sites = ()  # its prices say nothing of a lane that other choices have
        if stranded is None and not self._trials[()].cost[0]:
            sites = ()  # nobody is stranded, whatever is built
        key = sites, stranded, trim and bool(sites)
        if key not in self._bounds:
            self._bounds[key] = self._worth.at(self._trials[sites], stranded, key[2], self._live)
        return self._bounds[key]

    def _solve(self, choices: list[Sites]) -> None:
        """Solve the first of these, and then the others while there is time."""
        choices = [tuple(sorted(sites)) for sites in choices]
        tasks = [partial(self._attempt, sites) for sites in choices if sites not in self._trials]
        with closing(results(tasks, self._executor, lambda _: None)) as trials:
            for trial in trials:
                self._trials[trial.sites] = trial
                self.best = min(self.best, trial, key=lambda one: (-len(one.sites), one.cost))
                if not self._in_time():
                    break

    def _cost(self, stranded: int | None) -> int:
        return self.best.cost[stranded is not None]

    def _in_time(self, until: float = 0) -> bool:
        return self._clock.running() and self._clock.left > until
