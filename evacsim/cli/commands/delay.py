"""`evacsim delay`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import (
    interruptible,
    print_json,
    print_table,
    print_who_drives,
    progress_bar,
    warn,
)
from evacsim.errors import LevelError
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.analysis.sweep import Outcome


def command(
    level: options.LevelArgument,
    delay: Annotated[
        list[float] | None,
        typer.Option(
            metavar="MINUTES",
            help="A delay to try, in place of the level's. Repeatable. [default: a range]",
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
    from evacsim.cli.workers import workers
    from evacsim.level.schema import Level
    from evacsim.models import solve

    try:
        asked = [Level(delay=minutes).delay for minutes in delay or ()]
    except LevelError as error:
        raise LevelError(f"--{error}") from None
    with options.naming(level), progress_bar() as progress:
        with interruptible():
            plan = solve(town, solver=solver, progress=progress)
        delays = asked or usual_delays(town)
        with workers(len(delays), 2 * plan.seconds) as pool:
            points = delay_curve(
                town, delays=delays, solver=solver, executor=pool, progress=progress
            )
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        rows = [
            {"delay": p.delay, "optimum": p.optimum._asdict(), "nearest": p.nearest._asdict()}
            for p in points
        ]
        print_json({"people": plan.people, "delays": rows})
        return
    title = town.title or "Untitled level"
    print(f"{title}: {figure(plan.people)} {town.unit}. Delay and finish are in minutes.")
    print_table(
        ("delay", "optimum: saved", "finish", "nearest shelter: saved", "finish"),
        ((figure(p.delay, 3), *_cells(p.optimum), *_cells(p.nearest)) for p in points),
        left=(),
    )
    if town.per_car:
        print_who_drives()
    if len(points) > 1 and len({(p.optimum.saved, p.nearest.saved) for p in points}) == 1:
        print("\nThese delays strand nobody more. To race the clock, give --deadline MINUTE.")


def _cells(outcome: "Outcome") -> tuple[str, str]:
    finish = outcome.finish_minute
    return figure(outcome.saved), "-" if finish is None else figure(finish, 3)
