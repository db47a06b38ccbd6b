"""The mixed-integer program that HiGHS is given: the works, under the cuts found so far."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from evacsim.analysis.design.cuts import Cut
from evacsim.analysis.design.program import Program
from evacsim.arrays import Bools, Counts, Floats, Ints

_INFEASIBLE = 2
# The program is small and solved often. HiGHS's searches for good answers, and its large pool of
# cutting planes, cost it several times more than they save.
_TUNING = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 2,
}


class Answer(NamedTuple):
    """The best x found, if any, and a value that no x can beat: inf if there is none at all."""

    x: Floats | None
    bound: float


class Master:
    """Minimises `objective @ x`, with at most `stranded` people left out."""

    def __init__(self, program: Program, objective: Floats, stranded: int) -> None:
        self._objective = objective
        self._rules = vstack(
            [program.rules, csr_array(program.stranded[None, :].astype(float))], "csr"
        )
        self._limits = np.append(program.limits, stranded)
        self._cuts: dict[bytes, Cut] = {}

    def add(self, cuts: list[Cut]) -> bool:
        """Add cuts, and say whether any was new."""
        new = False
        for cut in cuts:
            key = cut.variables.tobytes() + cut.gain.tobytes()
            if key not in self._cuts or self._cuts[key].need < cut.need:
                self._cuts[key], new = cut, True
        return new

    def solve(
        self, least: Counts, most: Counts, whole: Bools, gap: float, seconds: float
    ) -> Answer:
        """Solve within these bounds. Only the variables marked `whole` are held to integers."""
        cuts = self._cuts.values()
        first = np.cumsum([0, *(len(cut.gain) for cut in cuts)])
        gain = np.concatenate([np.zeros(0), *(cut.gain for cut in cuts)])
        variables = np.concatenate([first[:0], *(cut.variables for cut in cuts)])
        rows = vstack(
            [self._rules, csr_array((-gain, variables, first), (len(cuts), len(most)))], "csr"
        )
        limits = np.append(self._limits, [-cut.need for cut in cuts])
        used = self._helping(variables[gain > 0], least, most)
        rows = rows[:, used]
        some = (np.diff(rows.indptr) > 0) | (limits < 0)
        problem = {
            "c": self._objective[used],
            "integrality": whole[used],
            "bounds": (least[used], most[used]),
            "constraints": (rows[some], np.full(some.sum(), -np.inf), limits[some]),
        }
        result = _highs(problem, {"mip_rel_gap": gap, "time_limit": max(seconds, 0.01)})
        if result.status == _INFEASIBLE:
            return Answer(None, np.inf)
        if result.x is None or not (result.success or whole[used].any()):
            return Answer(None, 0)
        x = np.zeros(len(most))
        x[used] = result.x
        return Answer(x, (result.mip_dual_bound or 0) if whole[used].any() else result.fun)

    def _helping(self, in_cuts: Ints, least: Counts, most: Counts) -> Ints:
        """The variables that might rise above 0. In a city that is few of them."""
        used, eases = least > 0, self._rules < 0
        used[0] = used[in_cuts[most[in_cuts] > 0]] = True
        for _ in range(2):  # blocks may need a remainder, and that a contraflow
            used |= ((self._rules > 0) @ used) @ eases
        return np.flatnonzero(used)


def _highs(problem: dict[str, Any], options: dict[str, float]) -> Any:
    from scipy.optimize import milp  # too slow to load while the window opens

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # scipy passes them on
        try:
            return milp(**problem, options=options | _TUNING)
        except AttributeError:  # a scipy that cannot pass one of them
            return milp(**problem, options=options)
