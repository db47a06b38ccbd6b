"""The most flow over one origin's paths, kept up to date as each path is added.

    maximise    sum over paths p of  f[p]

    subject to  sum of f[p] over the paths through a <= s[a]     on every travel arc a

A new path first takes all the room that is left on it. That is plainly optimal if there is a cut:
full arcs that every path crosses, and that no path in use crosses twice. Otherwise HiGHS decides.
"""

from collections import defaultdict
from collections.abc import Container

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import csr_array

from evacsim.plan.movement import TRACE
from evacsim.plan.paths import Arc


class Packing:
    """Paths, their flows, and the arcs that those fill."""

    def __init__(self, capacity: list[list[int]]) -> None:
        self.capacity = capacity  # [lane][step]
        self.paths: list[tuple[Arc, ...]] = []
        self.flow: list[float] = []
        self.full: set[Arc] = set()
        self._room: dict[Arc, float] = {}
        self._users: defaultdict[Arc, list[int]] = defaultdict(list)

    def add(self, legs: tuple[Arc, ...]) -> tuple[tuple[Arc, ...], tuple[Arc, ...]]:
        """Add a path over arcs that are not full. Gives the arcs blocked, and those freed."""
        new = len(self.paths)
        self.paths.append(legs)
        self.flow.append(0)
        for lane, t in legs:
            self._users[lane, t].append(new)
            self._room.setdefault((lane, t), self.capacity[lane][t])
        changed = self._set_flows({new: min(self._room[arc] for arc in legs)})
        if not self._has_cut(new):
            changed ^= self._set_flows(self._solve(new))
        return tuple(sorted(changed & self.full)), tuple(sorted(changed - self.full))

    def _set_flows(self, flows: dict[int, float]) -> set[Arc]:
        """Gives the arcs that became full, or stopped being so."""
        touched = set()
        for path, flow in flows.items():
            more, self.flow[path] = flow - self.flow[path], flow
            for arc in self.paths[path]:
                self._room[arc] -= more
                touched.add(arc)
        changed = {arc for arc in touched if (self._room[arc] <= TRACE) != (arc in self.full)}
        self.full ^= changed
        return changed

    def _has_cut(self, new: int) -> bool:
        """Look greedily for a cut. The paths that share no full arc with these keep their own."""
        users = self._users
        if any(arc in self.full and len(users[arc]) == 1 for arc in self.paths[new]):
            return True
        choices = self._connected(new, self.full)
        uncut = set(choices)
        forced = sorted(choices, key=lambda path: -len(choices[path]))
        while forced:
            if (path := forced.pop()) not in uncut:
                continue
            if not choices[path]:
                return False
            crossing = users[max(choices[path], key=lambda arc: len(users[arc]))]
            uncut.difference_update(crossing)
            for arc in {arc for p in crossing if self.flow[p] > TRACE for arc in choices[p]}:
                for other in users[arc]:
                    choices[other].remove(arc)
                    if len(choices[other]) <= 1:
                        forced.append(other)
        return True

    def _connected(self, first: int, among: Container[Arc]) -> dict[int, list[Arc]]:
        """The paths joined to the first by a chain of these arcs, each with those that it uses."""
        found: dict[int, list[Arc]] = {}
        ahead = [first]
        while ahead:
            if (path := ahead.pop()) not in found:
                found[path] = [arc for arc in self.paths[path] if arc in among]
                for arc in found[path]:
                    ahead += self._users[arc]
        return found

    def _solve(self, new: int) -> dict[int, float]:
        """The flows that must change for the most flow; none, if it is the most already."""
        paths = self._connected(new, self._room)
        row: dict[Arc, int] = {}
        rows = [row.setdefault(arc, len(row)) for legs in paths.values() for arc in legs]
        columns = np.repeat(np.arange(len(paths)), [len(legs) for legs in paths.values()])
        uses = csr_array((np.ones(len(rows)), (rows, columns)))
        s = [self.capacity[lane][t] for lane, t in row]
        # With no integer variables this is an LP, and `milp` starts sooner than `linprog`.
        result = milp(-np.ones(len(paths)), constraints=LinearConstraint(uses, ub=s))
        if not result.success:
            raise RuntimeError(f"HiGHS failed: {result.message}")
        if -result.fun <= sum(self.flow[path] for path in paths) + TRACE:
            return {}
        return {p: f for p, f in zip(paths, result.x.tolist(), strict=True) if f != self.flow[p]}
