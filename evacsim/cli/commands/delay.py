"""`evacsim delay`."""

from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import print_who_drives
from evacsim.errors import LevelError


def command(
    level: options.LevelArgument,
    delay: Annotated[
        list[float] | None,
        typer.Option(
            metavar="MINUTES",
            help="Minutes to add to every start, in place of the level's delay. Repeatable. [default: a range]",
        ),
    ] = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Show how many are saved against minutes of delay, with a plan and without."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.delay import delay_curve, usual_delays
    from evacsim.cli.planning import report, solved
    from evacsim.cli.workers import workers
    from evacsim.level.schema import Level
    from evacsim.playback import advice

    try:
        delays = [Level(delay=minutes).delay for minutes in delay or ()]
    except LevelError as error:
        raise LevelError("--{error}", error=error) from None
    with solved(level, town, solver) as (plan, progress):
        delays = delays or usual_delays(town)
        with workers(len(delays), 2 * plan.seconds) as pool:
            points = delay_curve(
                town, delays=delays, solver=solver, executor=pool, progress=progress
            )
    rows = [
        vars(p) | {"optimum": p.optimum._asdict(), "nearest": p.nearest._asdict()} for p in points
    ]
    report(level, plan, {"delays": rows} if json else None, lambda now: advice.delays(now, points))
    if town.per_car and not json:
        print_who_drives()
