"""`evacsim shelters`."""

from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

import typer

from evacsim.cli import options
from evacsim.errors import EvacsimError, LevelError


def command(
    level: options.LevelArgument,
    curve: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Instead, try a range of sizes at this shelter."),
    ] = None,
    roads: Annotated[
        bool, typer.Option("--roads", help="Instead, double each crowded road.")
    ] = False,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Show what doubling each shelter would do."""
    if roads and curve is not None:
        raise EvacsimError("give --roads or --curve, not both.")
    if roads and objective != "total":
        raise EvacsimError("--roads ranks by the link delays, which only --objective total has.")
    town = options.open_level(level, step, deadline)
    from evacsim.analysis import shelters
    from evacsim.analysis.roads import predictions, rank_roads
    from evacsim.cli.planning import report, solved
    from evacsim.cli.workers import workers
    from evacsim.playback import advice

    if curve is not None:
        try:
            shelters.check_shelter(town, curve)
        except LevelError as error:
            raise LevelError("{level}: --curve: {error}", level=level, error=error) from None
    job: Any
    table: Any
    with solved(level, town, solver, objective) as (plan, progress):
        if roads:
            key, table, solves = "roads", advice.road_gains, len(predictions(plan))
            job = rank_roads
        elif curve is not None:
            key, table, solves = "curve", advice.shelter_sizes, shelters.CURVE_INTERVALS
            job = partial(shelters.shelter_curve, id=curve, objective=objective)
        else:
            key, table = "shelters", advice.shelter_gains
            solves = sum(bool(k.capacity) for k in plan.shelters.values())
            job = partial(shelters.rank_shelters, objective=objective)
        with workers(solves, plan.seconds) as pool:
            rows = job(town, solver=solver, executor=pool, progress=progress, previous=plan)
    keys = {key: list(map(asdict, rows))}
    report(level, plan, keys if json else None, lambda now: table(now, rows))
