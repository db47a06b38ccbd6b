"""The models side by side, without shelter capacities and with: the paper's Tables 1 and 2."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from evacsim.analysis.diagnosis import diagnose
from evacsim.choices import MODELS, Model, Objective, Solver
from evacsim.errors import TooLargeError
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan, figures
from evacsim.progress import Progress, silent

COMPARED = tuple(model for model in MODELS if MODELS[model].compared)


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
    models, levels = list(dict.fromkeys(models or COMPARED)), variants(level)
    tables = [
        tuple(row_of(each, m, objective, solver, progress) for m in models) for each in levels
    ]
    if not any(row.plan for table in tables for row in table):
        raise TooLargeError(tables[-1][0].too_large)
    return Comparison(tables[0], tables[-1])


def variants(level: Level) -> list[Level]:
    """The level without shelter capacities, if it has any, and then as it is."""
    unlimited = level.with_unlimited_shelters()
    return [level] if unlimited.nodes == level.nodes else [unlimited, level]


def row_of(
    level: Level, model: Model, objective: Objective, solver: Solver, progress: Progress
) -> Row:
    """Solve with one model."""

    def report(stage: str, done: float | None) -> None:
        progress(f"{model}: {stage}", done)

    try:
        return Row(model, solve(level, model, objective, solver=solver, progress=report))
    except TooLargeError as error:
        return Row(model, None, error)


def _diagnosis(plan: Plan) -> dict[str, Any] | None:
    if (found := diagnose(plan)) is None:
        return None
    return {
        "overflowing": [plan.level.nodes[k].id for k in found.overflowing],
        "unreached": [plan.level.nodes[k].id for k in found.unreached],
        "unused_links": list(found.unused_links),
        "missing_links": list(found.missing_links),
    }
