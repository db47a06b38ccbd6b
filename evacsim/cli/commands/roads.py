"""`evacsim roads`."""

from dataclasses import asdict
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.language import figure

_WORST = 20


def command(
    level: options.LevelArgument,
    limit: Annotated[
        int | None,
        typer.Option(
            min=1,
            metavar="N",
            help="Try only the N roads with the longest detours on empty roads. It may miss a worse one.",
        ),
    ] = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Rank the roads by the harm of losing each."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.losses import loads, road_losses
    from evacsim.cli.workers import workers
    from evacsim.models import solve
    from evacsim.playback.playback import Playback
    from evacsim.playback.words import against

    with options.naming(level), progress_bar() as progress:
        with interruptible():
            plan = solve(town, solver=solver, progress=progress)
        used = int((loads(plan) > 0).sum())
        with workers(min(limit or used, used), plan.seconds) as pool:
            roads = road_losses(town, limit=limit, solver=solver, executor=pool, progress=progress)
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        now = ("people", "saved", "stranded", "total_minutes", "finish_minute")
        print_json(
            {name: getattr(plan, name) for name in now}
            | {"used": used, "roads": list(map(asdict, roads))}
        )
        return
    print(plan)
    print(f"Roads     {used:,} of {len(town.links):,} are used; losing another changes nothing")
    names = Playback(plan)
    rows = [
        (
            str(road.link),
            names.names.link(road.link),
            figure(road.people),
            *against(plan, road.saved_if_lost, road.total_if_lost),
            "-" if road.finish_if_lost is None else figure(road.finish_if_lost, 3),
            *against(plan, road.saved_if_widened, road.total_if_widened),
        )
        for road in roads[:_WORST]
    ]
    if rows:
        lost, doubled = ("if lost: saved", "total", "new finish"), ("if doubled: saved", "total")
        print_table(("link", "road", "taken by", *lost, *doubled), rows, left=(1,))
    if len(roads) > _WORST:
        print(f"... and {len(roads) - _WORST:,} more, which --json lists.")
    if len(roads) < used:
        print(f"Not tried: {used - len(roads):,} of the roads in use.")
