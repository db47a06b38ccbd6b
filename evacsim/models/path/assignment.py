"""Steps 2 and 3: share everyone among the paths.

    minimise    sum over paths p of  c[p] f[p]

    subject to  sum of f[p] over the paths from i     = q[i]     at every origin i
                sum of f[p] over the paths through a <= s[a]     on every travel arc a
                sum of f[p] over the paths into k    <= J[k]     at every shelter k

c is a path's step of arrival. Here the first row is <= q[i], and each person saved earns a reward.
With everyone saved that is the same LP; with fewer, it shows what the paths can still do.

Few paths carry anyone, and few arcs fill. So HiGHS is given a path only once its prices show it to
be a bargain, and an arc only once it overflows. When neither is left, the whole LP is solved.
"""

from collections.abc import Callable

import highspy
import numpy as np
from scipy.sparse import csr_array, hstack

from evacsim.arrays import Counts, Floats, Ints
from evacsim.models.path.generation import Generator, Paths, as_legs
from evacsim.plan.movement import TRACE, Trip
from evacsim.plan.prices import Prices

SLACK = 1e-4
"""Two LPs whose numbers saved differ by less than this save as many."""
_AT_ONCE = 1500  # paths given to HiGHS in a round, unless that is under two for each origin


class Assignment:
    """The LP over the paths that a generator found.

    `guess`, the link-based prices, only speeds it up. `report` is called as the work goes on.
    """

    def __init__(
        self,
        generator: Generator,
        found: list[Paths],
        guess: Prices | None,
        report: Callable[[], None],
    ) -> None:
        self._town = town = generator.town
        self._width, self._report = generator.horizon + 1, report

        def joined(arrays: list[Ints]) -> Ints:
            return np.concatenate([np.zeros(0, dtype=np.int32), *arrays])

        self.counts = [len(paths.arrive) for paths in found]
        self.origin = np.repeat([origin for origin, _ in generator.searches], self.counts).astype(
            int
        )
        self.shelter = joined([paths.shelter for paths in found])
        self.c = joined([paths.arrive for paths in found])
        arcs, legs = joined([p.arc for p in found]), joined([np.diff(p.first) for p in found])
        first = np.append(0, legs.cumsum()).astype(np.int32)
        self._capacity, ones = generator.capacity, np.ones(len(arcs), dtype=bool)
        self.uses = csr_array((ones, arcs, first), (len(legs), len(self._capacity)))

        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        # The rows are each node's people, each node's places, then `_arcs`; the columns, `_paths`.
        self._paths, self._arcs = np.zeros((2, 0), dtype=np.int64)
        most = np.minimum(np.append(town.people, town.places), town.people.sum())
        self._add_rows(most, csr_array((len(most), 0)))
        self._crosses = self.uses[:, self._arcs].astype(float)
        self._best: dict[int, tuple[Ints, Floats]] = {}
        if guess is not None:
            self._seed(guess)

    def _seed(self, prices: Prices) -> None:
        """Begin with the arcs that the link-based plan tolls, and the paths cheapest under that."""
        tolls = prices.tolls
        arcs = tolls.step * self._town.lanes + tolls.lane
        self._add_arcs(arcs)
        extra = self.c + self._crosses @ tolls.delay + tolls.shelter[self.shelter]
        extra -= prices.origin[self.origin]
        cheap = np.flatnonzero(extra <= 1)
        self._add_paths(cheap, self.c)

    def contested(self) -> set[int]:
        """The origins from which a new path might let more be saved."""
        self._solve(-np.ones(len(self.c)), self._width - 1)
        return set(np.flatnonzero(self._dual()[: self._town.nodes] > TRACE - 1).tolist())

    def most_saved(self, last: int, at_most: float) -> float:
        """The most people whom the paths that arrive by this step can save, given a bound on it."""
        reward = 4.0 * self._width
        saved = self._solve(self.c - reward, last)
        best = self._paths, self._flow()
        most = saved if saved > at_most - SLACK else self._solve(-np.ones(len(self.c)), last)
        while saved < most - SLACK:  # the reward was too small to come before the total
            reward *= 16
            saved = self._solve(self.c - reward, last)
            best = self._paths, self._flow()
        self._best[last] = best
        return saved

    def drop_longest(self, saved: float) -> int:
        """The last arrival left when dropping the longest paths again would save fewer.

        Fewer paths never save more, so leaping and bisecting end where dropping in turn would.
        `most_saved` must have been called for the horizon.
        """
        too_few, enough, leap = -1, self._width - 1, 1
        while True:
            paths, flow = self._best[enough]
            finish = int(self.c[paths[flow > 0]].max(initial=0))  # dropping unused paths is free
            self._best[finish], enough = (paths, flow), finish
            if enough - too_few <= 1:
                return enough
            trial, leap = max(enough - leap, (too_few + enough) // 2), 2 * leap
            if self.most_saved(trial, saved) > saved - SLACK:
                enough = trial
            else:
                too_few = trial

    def trips(self, last: int) -> list[Trip]:
        """Everyone's trip in the plan of least total that `most_saved` found for this step."""
        (paths, flow), first, trips = self._best[last], self.uses.indptr, []
        for p, people in zip(paths[flow > 0].tolist(), flow[flow > 0].tolist(), strict=True):
            arcs = self.uses.indices[first[p] : first[p + 1]].tolist()
            legs = as_legs(arcs, self._town.lanes)
            end = int(self.shelter[p]), int(self.c[p])
            trips.append(Trip(int(self.origin[p]), _plain(people), legs, *end))
        trips.sort(key=lambda trip: (trip.end, trip.origin))
        sent = np.bincount(self.origin[paths], flow, self._town.nodes).astype(float)
        left = _whole(self._town.people - sent)
        stranded = np.flatnonzero(left > 10 * TRACE).tolist()
        return trips + [Trip(node, _plain(left[node].item()), (), None, None) for node in stranded]

    def lanes(self) -> tuple[int, ...]:
        """The lanes on any path."""
        used = np.zeros(len(self._capacity), dtype=bool)
        used[self.uses.indices] = True
        return tuple(
            np.flatnonzero(used.reshape(self._width, self._town.lanes).any(axis=0)).tolist()
        )

    def ends(self) -> tuple[tuple[int, int], ...]:
        """Each origin and shelter that a path joins."""
        n = self._town.nodes
        return tuple(divmod(pair, n) for pair in np.unique(self.origin * n + self.shelter).tolist())

    def _solve(self, cost: Counts, last: int) -> float:
        """Minimise the cost over the paths that arrive by this step. Gives the number saved."""
        highs, n, size = self._highs, self._town.nodes, len(self._paths)
        most = np.where(self.c[self._paths] <= last, np.inf, 0)
        highs.changeColsCost(size, np.arange(size), cost[self._paths])
        highs.changeColsBounds(size, np.arange(size), np.zeros(size), most)
        while True:
            self._report()
            if len(self._paths):
                highs.run()
                if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
                    raise RuntimeError(f"HiGHS failed: {status}")
            flow, dual, given = self._flow(), self._dual(), self.uses[self._paths].astype(float)
            over = np.setdiff1d(np.flatnonzero(flow @ given > self._capacity + TRACE), self._arcs)
            if len(over):
                self._add_arcs(over)
            door = dual[n : 2 * n] + self._town.outer(dual[n : 2 * n], 0)
            reduced = cost - dual[self.origin] - door[self.shelter]
            reduced -= self._crosses @ np.append(dual[2 * n :], np.zeros(len(over)))
            reduced[self._paths] = 0
            bargains = np.flatnonzero((reduced < -TRACE) & (self.c <= last))
            if len(bargains):
                self._add_paths(self._best_few(bargains, reduced[bargains]), cost)
            elif not len(over):
                return float(_whole(flow.sum()))

    def _best_few(self, paths: Ints, reduced: Floats) -> Ints:
        paths = paths[np.lexsort((self.c[paths], reduced, self.origin[paths]))]
        origin = self.origin[paths]
        rank = np.arange(len(paths)) - np.searchsorted(origin, origin)
        return paths[rank < max(_AT_ONCE // int(np.count_nonzero(rank == 0)), 2)]

    def _add_paths(self, paths: Ints, cost: Counts) -> None:
        n, size, on_arcs = self._town.nodes, len(paths), self._crosses[paths].tocoo()
        outer = self._town.within[self.shelter[paths]]
        parked = np.flatnonzero(outer >= 0)  # they take a place in the shelter as well
        doors = n + np.append(self.shelter[paths], outer[parked])
        rows = np.concatenate([self.origin[paths], doors, 2 * n + on_arcs.col])
        columns = np.concatenate([np.arange(size), np.arange(size), parked, on_arcs.row])
        entries = _entries(
            csr_array((np.ones(len(rows)), (columns, rows)), (size, 2 * n + len(self._arcs)))
        )
        self._highs.addCols(size, cost[paths], np.zeros(size), np.full(size, np.inf), *entries)
        self._paths = np.append(self._paths, paths)

    def _add_arcs(self, arcs: Ints) -> None:
        new = self.uses[:, arcs].astype(float)
        self._add_rows(self._capacity[arcs], csr_array(new[self._paths].T))
        self._arcs, self._crosses = np.append(self._arcs, arcs), hstack([self._crosses, new], "csr")

    def _add_rows(self, most: Floats, matrix: csr_array) -> None:
        self._highs.addRows(len(most), np.full(len(most), -np.inf), most, *_entries(matrix))

    def _dual(self) -> Floats:
        solved = len(self._paths) > 0
        return np.array(
            self._highs.getSolution().row_dual if solved else [0.0] * self._highs.getNumRow()
        )

    def _flow(self) -> Floats:
        return _whole(np.array(self._highs.getSolution().col_value))


def _entries(matrix: csr_array) -> tuple[int, Ints, Ints, Floats]:
    return matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data


def _whole(people: Floats) -> Floats:
    """Clear away the solver's rounding, and keep true fractions."""
    return np.where(np.abs(people - np.round(people)) <= TRACE, np.round(people), people)


def _plain(people: float) -> float:
    return int(people) if people.is_integer() else people
