"""The evacuation models, behind one function."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from pkgutil import resolve_name
from typing import get_args

from evacsim.choices import MODELS, Model, Objective, Solver
from evacsim.errors import EvacsimError
from evacsim.level.schema import Level
from evacsim.models.engines import engine_for
from evacsim.models.job import Job
from evacsim.plan.audit import check_layers, check_town
from evacsim.plan.feasibility import check_feasible
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
from evacsim.sten.layers import Layers, layered
from evacsim.sten.town import Town


def solve(
    level: Level,
    model: Model = "link",
    objective: Objective = "total",
    *,
    solver: Solver = "auto",
    progress: Progress | None = None,
    previous: Plan | None = None,
    executor: Executor | None = None,
) -> Plan:
    """Evacuate a level. People who cannot be saved are part of the answer, not an error.

    Only the link model pursues an `objective`: the others follow their own rules.
    `previous`, the plan of a similar level, speeds up the solve and never changes its answer.
    The path models share their search among the workers of an `executor`.
    `progress` is called with the stage's name and the fraction done, which may be None.

    >>> import evacsim
    >>> plan = evacsim.solve(evacsim.load("shelter-on-the-way"))
    >>> plan.total_minutes, plan.finish_minute, plan.shelters["school"].price
    (830, 11, 3)
    """
    if not isinstance(level, Level):
        raise TypeError("solve() takes a Level: open a name or a path with evacsim.load() first.")
    for name, value, kind in (
        ("model", model, Model),
        ("objective", objective, Objective),
        ("solver", solver, Solver),
    ):
        if value not in get_args(kind):
            raise EvacsimError(
                "{name} must be one of {choices}, not {value!r}.",
                name=name,
                choices=", ".join(get_args(kind)),
                value=value,
            )
    run = resolve_name(f"evacsim.models.{MODELS[model].solver}")
    job = Job(
        engine_for(solver), solver == "auto", objective, progress or silent, previous, executor
    )
    began = time.perf_counter()
    check_town(town := Town.of(level))
    if isinstance(town := layered(town), Layers):
        check_layers(town)
    plan = run(town, job)
    if not MODELS[model].optimal:  # or its certificate has checked this, and more
        check_feasible(town, plan.movement)
    return replace(plan, objective=objective, seconds=time.perf_counter() - began)
