"""`evacsim design`."""

from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.output import native_output_dropped
from evacsim.cli.terminal import interruptible, progress_bar, warn
from evacsim.errors import refusal
from evacsim.language import figure


def command(
    level: options.LevelArgument,
    deadline: Annotated[
        float | None,
        typer.Option(
            metavar="MINUTE",
            help="Everyone safe by this minute. [default: the challenge's, or the level's]",
        ),
    ] = None,
    output: options.OutputOption = None,
    time_limit: options.TimeLimitOption = 25,
    step: options.StepOption = None,
    json: options.JsonOption = False,
) -> None:
    """Find the cheapest works that save everyone in time."""
    opened, changes = options.open_level(level), options.overrides(step, deadline)
    from evacsim.level.attempt import as_set

    original = as_set(opened)
    town = original.replace(**changes)
    if original is not opened:
        warn(f"{level}: it is an attempt at a challenge. The design starts from the town as set.")
    if deadline is None:
        deadline = town.challenge.deadline if town.challenge else town.deadline
    if deadline is None:
        raise refusal(level, "the level has no deadline. Give one with --deadline MINUTE.")
    from evacsim.analysis.design import design
    from evacsim.cli.planning import print_stranded, report, solved, writer
    from evacsim.playback.advice import cheapest_works

    write = writer(level, output, json)
    with options.naming(level), interruptible(), native_output_dropped(), progress_bar() as bar:
        fix = design(town, deadline, time_limit=time_limit, progress=bar)
    with solved(level, fix.level) as (plan, _):
        keys = {"deadline": fix.level.deadline}
        keys |= {key: getattr(fix, key) for key in ("feasible", "cost", "gap")}
    named = ["kind", "node", "link", "amount", "cost"] + ["by_car"] * bool(town.per_car)
    lists = {
        "works": [{key: getattr(work, key) for key in named} for work in fix.works],
        "unreachable": [{"id": id, "people": count} for id, count in fix.unreachable.items()],
    }
    report(level, plan, keys | lists if json else None, lambda _: cheapest_works(town, fix))
    if not json:
        if town.challenge and town.challenge.deadline == deadline:
            print(f"\nThe budget is {figure(town.challenge.budget)} credits.")
        print_stranded(plan)
    write(fix.level)
