"""Benders decomposition: HiGHS proposes works, and a maximum flow accepts them or returns cuts.

The master has only some of the cuts, so its optimum is a lower bound; every design that passes the
flow is an upper bound. The two close in over three stages, each slower and sharper than the last:
with nothing held to whole numbers, with the contraflows held, and with everything.
"""

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.design.cuts import TRIFLE, cuts_round
from evacsim.analysis.design.flow import Flow
from evacsim.analysis.design.heuristics import top_up
from evacsim.analysis.design.master import Answer, Master
from evacsim.analysis.design.program import Program
from evacsim.arrays import Bools, Counts, Floats, Ints

_NOISE = 1e-6


class Search:
    """Improves `best`, a design that works, and `bound`, which no design can beat."""

    def __init__(
        self, program: Program, flow: Flow, objective: Floats, start: Ints, clock: Clock
    ) -> None:
        self._flow = flow
        self._program, self._objective, self._clock = program, objective, clock
        self._stranded = int(start[program.stranded].sum())
        self._master = Master(program, objective, self._stranded)
        self.best, self.bound = start, 0.0

    @property
    def gap(self) -> float:
        """The most by which `best` may be too dear, as a fraction of its value."""
        value = float(self._objective @ self.best)
        return 0.0 if value - self.bound <= _NOISE else 1 - self.bound / value

    def run(self, tolerance: float) -> None:
        """Search until the gap is within the tolerance, or the time is up."""
        if self.gap <= tolerance:
            return
        program, least = self._program, self._program.least
        x, bound = self._converge(least, self._most(), np.zeros_like(program.switch))
        self._raise_bound(bound)
        if x is not None:
            self._complete(x)
        whole = program.switch
        if x is None or np.allclose(x[whole], np.rint(x[whole])):
            whole = np.ones_like(whole)
        while self.gap > tolerance and self._clock.running():
            slack = min(self.gap / 4, 0.02) if self.gap > 0.002 else 0
            x, bound = self._master.solve(least, self._most(), whole, slack, self._clock.left)
            self._raise_bound(bound)
            if x is None:
                break
            x = np.where(whole, np.rint(x), x)
            failed = self._cut(_as_whole(x) if whole.all() else x)
            if whole.all() and not failed:
                self._offer(_as_whole(x))
                if not slack:
                    break
            elif self.gap > tolerance and self._clock.running():
                self._complete(x)
                if (
                    not failed
                    and self._objective @ (self.best - x) >= self._objective @ x - self.bound
                ):
                    whole = np.ones_like(whole)  # most of the gap now lies in the rounding

    def _complete(self, x: Floats) -> None:
        """Fix the contraflows that x leans to, and find good amounts for the works that it uses."""
        program = self._program
        on = self._leaning(x)
        ruled = program.rules != 0  # the variables of one road share a rule
        idle = (ruled.sum(axis=0) > 0) & ~((ruled @ (x > _NOISE)) @ ruled)
        least, most = on + program.least, np.where(program.switch, on, self._most() * ~idle)
        for whole in (np.zeros_like(program.switch), np.ones_like(program.switch)):
            better, _ = self._converge(least, most, whole)
            x = x if better is None else better
        rounded = np.where(program.switch, on, np.floor(x + _NOISE)).astype(np.int64)
        if not self._offer(rounded) and self._clock.running():
            start = rounded if program.allows(rounded) else on
            self._offer(top_up(program, self._flow, start, self._clock.running))

    def _leaning(self, x: Floats) -> Ints:
        """The contraflows that x makes real use of. Of two rivals, the more used."""
        program = self._program
        on = np.zeros_like(self.best)
        for j in sorted(np.flatnonzero(program.switch & (x > 0.2)), key=lambda j: -x[j]):
            on[j] = 1
            on[j] = program.allows(on)
        return on

    def _converge(self, least: Counts, most: Counts, whole: Bools) -> Answer:
        """Solve and cut until the answer passes, or half of the time left is gone."""
        answer, until = Answer(None, 0), self._clock.left / 2
        while self._clock.running() and self._clock.left > until:
            found = self._master.solve(least, most, whole, 0.002, self._clock.left - until)
            if found.x is None:
                break
            answer = found
            if not self._cut(_as_whole(found.x) if whole.all() else found.x):
                break
        return answer

    def _cut(self, x: Counts) -> bool:
        """Give the master the cuts that x fails, and say whether it had any to learn."""
        if self._flow.short(x) <= TRIFLE:
            return False
        sides = self._flow.stuck(), self._flow.cut_off()
        return self._master.add([cut for s in sides for cut in cuts_round(s, self._program, x)])

    def _offer(self, x: Ints) -> bool:
        """Keep x if it works and is the best yet. Says whether it works."""
        program = self._program
        if (
            not program.allows(x)
            or x[program.stranded].sum() > self._stranded
            or self._flow.short(x)
        ):
            return False
        if self._objective @ x < self._objective @ self.best:
            self.best = x
        return True

    def _most(self) -> Ints:
        """No one work in a better design costs more than the whole of the best."""
        afford = np.full(len(self.best), np.inf)
        np.divide(self._objective @ self.best, self._objective, afford, where=self._objective > 0)
        program = self._program
        afford[program.stranded] = (program.least + self._stranded - program.least.sum())[
            program.stranded
        ]
        return np.minimum(program.most, np.floor(afford + _NOISE)).astype(np.int64)

    def _raise_bound(self, bound: float) -> None:
        if np.isfinite(bound):
            if np.all(self._objective == np.rint(self._objective)):
                bound = np.ceil(bound - 1e-4)
            self.bound = max(self.bound, float(bound))


def _as_whole(x: Floats) -> Ints:
    return np.rint(x).astype(np.int64)
