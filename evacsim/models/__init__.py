"""The evacuation models, behind one function."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from typing import get_args

from evacsim.choices import Model, Objective, Solver
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.level.schema import Level, require_plain
from evacsim.models.engines import engine_for
from evacsim.models.link import solve_link
from evacsim.models.nearest import solve_nearest
from evacsim.plan.audit import check_layers, check_town
from evacsim.plan.feasibility import check_feasible
from evacsim.plan.flattening import flattened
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
                "{name} must be one of {get_args}, not {value!r}.",
                name=name,
                get_args=", ".join(get_args(kind)),
                value=value,
            )
    engine, report = engine_for(solver), progress or silent
    began = time.perf_counter()
    if model not in ("link", "nearest"):
        require_plain(level, tr("The simple plan") if model == "simple" else tr("The path model"))
    check_town(town := Town.of(level))
    town = layered(town)
    if model == "link":
        plan = solve_link(town, objective, engine, report, 0, previous, compiled=solver == "auto")
    else:
        if model == "nearest":
            plan = solve_nearest(town, report)
        elif model == "simple":
            from evacsim.models.simple import solve_simple  # as below

            best = solve_link(town, "total", engine, report, compiled=solver == "auto")
            plan = solve_simple(best, report)
        else:
            from evacsim.models.path.model import solve_path  # scipy.optimize is slow to load

            began = time.perf_counter()
            plan = solve_path(
                town, engine, report, repaired=model == "path-repaired", executor=executor
            )
        check_feasible(town, plan.movement)
    plan = replace(plan, objective=objective)
    if isinstance(town, Layers):
        check_layers(town)
        plan = flattened(plan, town)
    return replace(plan, seconds=time.perf_counter() - began)
