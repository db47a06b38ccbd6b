"""The models side by side, without shelter capacities and with: the paper's Tables 1 and 2."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from evacsim.analysis.diagnosis import diagnose
from evacsim.choices import MODELS, Model, Objective, Solver
from evacsim.errors import TooLargeError
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan, figures
from evacsim.progress import Progress, silent


@dataclass(frozen=True)
class Row:
    """One model's plan, or why the level is too large for it."""

    model: Model
    plan: Plan | None
    too_large: TooLargeError | None = None

    @property
    def variables(self) -> int | None:
        """The arcs of the link-based LP, or the paths generated."""
        return self.plan.variables if self.plan and MODELS[self.model].variable else None

    def to_dict(self) -> dict[str, Any]:
        """Every row has the same keys. Those of a refused model are None."""
        plan = self.plan
        return {
            "model": self.model,
            **figures(plan),
            "variables": self.variables,
            "seconds": plan and round(plan.seconds, 3),
            "too_large": self.too_large and str(self.too_large),
            "diagnosis": plan and _diagnosis(plan),
        }


@dataclass(frozen=True)
class Comparison:
    """A row for each model, in each of the two tables."""

    without_capacities: tuple[Row, ...]
    with_capacities: tuple[Row, ...]


def compare(
    level: Level,
    models: Sequence[Model] | None = None,
    objective: Objective = "total",
    *,
    solver: Solver = "auto",
    progress: Progress = silent,
) -> Comparison:
    """Solve with each model. Raises `TooLargeError` only if every one refuses both tables."""
    models = list(dict.fromkeys(models or (m for m in MODELS if MODELS[m].compared)))
    unlimited = level.with_unlimited_shelters()
    levels = [level] if unlimited.nodes == level.nodes else [unlimited, level]
    jobs = [(variant, model) for variant in levels for model in models]
    rows = []

    def report(job: int, stage: str, done: float | None) -> None:
        progress(f"{jobs[job][1]} ({job + 1}/{len(jobs)}): {stage}", done)

    for job, (variant, model) in enumerate(jobs):
        try:
            plan = solve(variant, model, objective, solver=solver, progress=partial(report, job))
            rows.append(Row(model, plan))
        except TooLargeError as error:
            rows.append(Row(model, None, error))
    if all(row.plan is None for row in rows):
        raise TooLargeError(rows[-len(models)].too_large)
    return Comparison(tuple(rows[: len(models)]), tuple(rows[-len(models) :]))


def _diagnosis(plan: Plan) -> dict[str, Any] | None:
    if (found := diagnose(plan)) is None:
        return None
    return {
        "overflowing": [plan.level.nodes[k].id for k in found.overflowing],
        "unreached": [plan.level.nodes[k].id for k in found.unreached],
        "unused_links": list(found.unused_links),
        "missing_links": list(found.missing_links),
    }
