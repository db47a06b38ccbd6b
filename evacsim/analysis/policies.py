"""Who should drive: all walk who can, all drive who can, or the optimal mix."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

from evacsim.analysis.sweep import Outcome
from evacsim.choices import Objective, Policy, Solver
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.progress import Progress, results, silent

POLICIES: dict[Policy, str] = {
    "walk": phrase("all walk who can"),
    "drive": phrase("all drive who can"),
    "mix": phrase("the optimal mix"),
}


@dataclass(frozen=True)
class PolicyResult:
    """The best plan that keeps to one policy. `by_car` people set out by car."""

    policy: Policy
    saved: float
    total_minutes: float
    finish_minute: float | None
    by_car: float
    saved_at_risk: float


def compare_policies(
    level: Level,
    *,
    objective: Objective = "total",
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> tuple[PolicyResult, ...]:
    """A result for each of the `POLICIES`, in order; none for a level without cars."""
    tasks = [partial(_result, level, p, objective, solver) for p in POLICIES if level.per_car]
    report = partial(progress or silent, phrase("Trying each policy"))
    report(0)
    return tuple(results(tasks, executor, report))


def _result(level: Level, policy: Policy, objective: Objective, solver: Solver) -> PolicyResult:
    plan = solve(level.replace(policy=policy), objective=objective, solver=solver)
    return PolicyResult(policy, *Outcome.of(plan), plan.by_car, plan.saved_at_risk)
