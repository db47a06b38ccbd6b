"""Steps 2 and 3: share everyone among the paths.

    minimise    sum over paths p of  c[p] f[p]

    subject to  sum of f[p] over the paths from i     = q[i]     at every origin i
                sum of f[p] over the paths through a <= s[a]     on every travel arc a
                sum of f[p] over the paths into k    <= J[k]     at every shelter k

c is a path's step of arrival. Here the first row is <= q[i], and one more row fixes how many are
saved. With everyone saved that is the same LP; with fewer, it shows what the paths can still do.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array

from evacsim.arrays import Floats, Ints
from evacsim.language import phrase
from evacsim.plan.movement import TRACE, Trip
from evacsim.plan.paths import PathStep
from evacsim.progress import Progress
from evacsim.sten.town import Town

SLACK = 1e-4
"""Two LPs whose numbers saved differ by less than this save as many."""


class Assignment:
    """The LP over these paths, shortest first. Dropping the longest cuts off its last columns."""

    def __init__(self, town: Town, steps: Sequence[PathStep]) -> None:
        self.town = town
        self.paths = sorted((s for s in steps if s.shelter is not None), key=lambda s: s.arrive)
        self.c = np.array([path.arrive for path in self.paths], dtype=np.int64)
        arcs: dict[tuple[int, int], int] = {}
        n = town.nodes  # the rows are each node's people, each node's places, then the arcs
        rows: list[int] = []
        for path in self.paths:
            rows += (path.origin, n + (path.shelter or 0))
            rows += (2 * n + arcs.setdefault(arc, len(arcs)) for arc in path.legs)
        first = np.cumsum([0] + [2 + len(path.legs) for path in self.paths])
        shape = (2 * n + len(arcs), len(self.paths))
        self.uses = csc_array((np.ones(len(rows)), np.array(rows, dtype=np.int64), first), shape)
        s = town.capacity(*np.array(list(arcs), dtype=np.int64).reshape(-1, 2).T)
        self.most = np.minimum(np.concatenate([town.people, town.places, s]), town.people.sum())

    def most_saved(self, paths: int) -> float:
        """The most people whom so many of the shortest paths can save."""
        return float(_whole(self._solve(-np.ones(paths)).sum()))

    def drop_longest(self, saved: float, progress: Progress) -> int:
        """How many paths are left when dropping the longest again would save fewer.

        Fewer paths never save more, so bisection ends where dropping them in turn would.
        """
        counts = [0, *(np.flatnonzero(np.diff(self.c, append=-1)) + 1).tolist()]  # ties go together
        too_few, enough = -1, len(counts) - 1
        while enough - too_few > 1:
            done = 1 - np.log(enough - too_few) / np.log(len(counts))
            progress(phrase("Dropping the longest paths"), float(done))
            middle = (too_few + enough) // 2
            if self.most_saved(counts[middle]) >= saved - SLACK:
                enough = middle
            else:
                too_few = middle
        return counts[enough]

    def least_total(self, paths: int) -> list[Trip]:
        """Everyone's trip, in the plan on these paths that saves the most for the least total."""
        flow = _whole(self._solve(self.c[:paths], self.most_saved(paths)))
        trips = [
            Trip(path.origin, _plain(people), path.legs, path.shelter, path.arrive)
            for path, people in zip(self.paths, flow.tolist(), strict=False)
            if people > 0
        ]
        left = _whole(self.town.people - (self.uses[:, :paths] @ flow)[: self.town.nodes])
        stranded = np.flatnonzero(left > 10 * TRACE).tolist()
        return trips + [Trip(node, _plain(left[node].item()), (), None, None) for node in stranded]

    def _solve(self, cost: Floats | Ints, saved: float | None = None) -> Floats:
        if not len(cost):
            return np.zeros(0)
        fixed = {} if saved is None else {"A_eq": np.ones((1, len(cost))), "b_eq": [saved]}
        uses = self.uses[:, : len(cost)]
        result = linprog(cost, A_ub=uses, b_ub=self.most, **fixed, method="highs-ds")
        if not result.success:
            raise RuntimeError(f"HiGHS failed: {result.message}")
        return result.x


def _whole(people: Floats) -> Floats:
    """Clear away the solver's rounding, and keep true fractions."""
    return np.where(np.abs(people - np.round(people)) <= TRACE, np.round(people), people)


def _plain(people: float) -> float:
    return int(people) if people.is_integer() else people
