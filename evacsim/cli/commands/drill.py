"""`evacsim drill`."""

from dataclasses import asdict
from typing import Annotated

import typer

from evacsim.cli import options


def command(
    level: options.LevelArgument,
    obey: Annotated[
        list[float] | None,
        typer.Option(
            metavar="PERCENT", help="Who keeps to the plan. Repeatable. [default: 0, 10, ... 100]"
        ),
    ] = None,
    others: options.OthersOption = None,
    slow: options.SlowOption = None,
    pace: options.PaceOption = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Show what is left of the best plan as fewer people obey it."""
    for share in obey or ():
        options.overrides(obey=share)
    town = options.open_level(level, step, deadline, others=others, slow=slow, slow_pace=pace)
    from evacsim.analysis.obedience import drill
    from evacsim.cli.planning import report, solved
    from evacsim.cli.terminal import interruptible
    from evacsim.playback.drills import drill_table

    with solved(level, town, solver) as (plan, progress), interruptible():
        rows = drill(town, obey or None, solver=solver, progress=progress, previous=plan)
    keys = {"others": town.others, "slow": town.slow, "rows": list(map(asdict, rows))}
    report(level, plan, keys if json else None, lambda now: drill_table(now.plan, rows))
