"""Solve many variants of one level, in this process or on any executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import NamedTuple

from evacsim.choices import Objective, Solver
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress, results

_MOST_AT_ONCE = 16

Change = Callable[[Level], Level]
"""An edit. It must pickle, as an `operator.methodcaller` does."""


class Outcome(NamedTuple):
    """The figures by which plans are compared."""

    saved: float
    total_minutes: float
    finish_minute: float | None

    @classmethod
    def of(cls, plan: Plan) -> "Outcome":
        """A plan's figures."""
        return cls(plan.saved, plan.total_minutes, plan.finish_minute)

    def rank(self, objective: Objective) -> tuple[float, float, float]:
        """A key that sorts the best first."""
        total, finish = self.total_minutes, self.finish_minute or 0
        return (
            (-self.saved, total, finish) if objective == "total" else (-self.saved, finish, total)
        )


def sweep(
    plan: Plan,
    changes: Sequence[Change],
    solver: Solver,
    executor: Executor | None,
    progress: Progress,
    stage: str,
) -> list[Outcome]:
    """The outcome of each change to the plan's level, in order."""
    # Sending a large level to another process takes about as long as solving it.
    size = 1 if executor is None else min(len(changes) // 32 + 1, _MOST_AT_ONCE)
    tasks = [
        partial(_resolve, plan.level, changes[i : i + size], plan.objective, solver)
        for i in range(0, len(changes), size)
    ]
    progress(stage, 0)
    return list(chain.from_iterable(results(tasks, executor, partial(progress, stage))))


def _resolve(
    level: Level, changes: Sequence[Change], objective: Objective, solver: Solver
) -> list[Outcome]:
    return [Outcome.of(solve(edit(level), objective=objective, solver=solver)) for edit in changes]
