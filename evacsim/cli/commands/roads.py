"""`evacsim roads`."""

from dataclasses import asdict
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import warn

_ROWS = 20
_LONG = 60  # seconds of solving, worth a warning


def command(
    level: options.LevelArgument,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Give only the worst N, which is far quicker."),
    ] = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Rank the roads by the harm of losing each."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.roads import loads, road_losses
    from evacsim.cli.planning import report, solved
    from evacsim.cli.workers import workers
    from evacsim.playback.advice import road_harms

    with solved(level, town, solver) as (plan, progress):
        used = int((loads(plan) > 0).sum())
        if limit is None and used * plan.seconds > _LONG:
            warn(
                f"{level}: ranking all {used:,} roads in use may take {used * plan.seconds / 60:,.0f}"
                " minutes. --limit 10 gives the worst ten far sooner."
            )
        with workers(min(2 * (limit or used), used), plan.seconds) as pool:
            roads = road_losses(town, limit=limit, solver=solver, executor=pool, progress=progress)
    keys = {"used": used, "roads": list(map(asdict, roads))}
    report(
        level, plan, keys if json else None, lambda now: road_harms(now, roads[: limit or _ROWS])
    )
    if not (json or limit) and len(roads) > _ROWS:
        print(f"\n--json lists all {used:,}.")
