"""Solve many variants of one level, in this process or on any executor."""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from evacsim.choices import Objective, Solver
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress, results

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


def optimum(
    level: Level,
    solver: Solver,
    progress: Progress | None,
    previous: Plan | None,
    objective: Objective = "total",
) -> Plan:
    """The level's optimal plan, which `previous` may already be."""
    if (
        previous
        and (previous.model, previous.objective) == ("link", objective)
        and previous.level is level
    ):
        return previous
    return solve(level, objective=objective, solver=solver, progress=progress, previous=previous)


class Variants:
    """Solves variants of one level, each from the prices of a plan like it.

    Sending a city to another process takes as long as solving it. So this is pickled once, and
    each process unpickles it once.
    """

    def __init__(self, level: Level, solver: Solver, like: Plan | None = None) -> None:
        self.level, self._solver, self._like = level, solver, like

    def solve(self, variant: Level, objective: Objective = "total") -> Plan:
        """The variant's optimal plan."""
        plan = solve(variant, objective=objective, solver=self._solver, previous=self._like)
        self._like = self._like or plan
        return plan

    def outcome(self, change: Change, objective: Objective = "total") -> Outcome:
        """What the level comes to after a change."""
        return Outcome.of(self.solve(change(self.level), objective))

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.level, self._solver))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pickled,)


@lru_cache(maxsize=1)
def _unpickled(pickled: bytes) -> Variants:
    return Variants(*pickle.loads(pickled))


def sweep(
    plan: Plan,
    changes: Sequence[Change],
    solver: Solver,
    executor: Executor | None,
    progress: Progress,
    stage: str,
) -> list[Outcome]:
    """The outcome of each change to the plan's level, in order."""
    variants = Variants(plan.level, solver, plan)
    tasks = [partial(variants.outcome, change, plan.objective) for change in changes]
    progress(stage, 0)
    return list(results(tasks, executor, partial(progress, stage)))
