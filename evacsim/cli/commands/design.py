"""`evacsim design`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evacsim.cli import options
from evacsim.cli.output import native_output_dropped
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.errors import EvacsimError
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.analysis.design import Design
    from evacsim.level.schema import Level
    from evacsim.plan.result import Plan

_WORST = 10


def command(
    level: options.LevelArgument,
    deadline: Annotated[
        float | None,
        typer.Option(
            metavar="MINUTE",
            help="Everyone safe by this minute. [default: the challenge's, or the level's]",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the improved level (.toml)."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Then settle for the best design so far.")
    ] = 25,
    step: options.StepOption = None,
    json: options.JsonOption = False,
) -> None:
    """Find the cheapest works that save everyone in time."""
    opened, changes = options.open_level(level), options.overrides(step, deadline)
    from evacsim.level.attempt import as_attempt, as_set

    original = as_set(opened)
    town = original.replace(**changes)
    if original is not opened:
        warn(f"{level}: it is an attempt at a challenge. The design starts from the town as set.")
    if deadline is None:
        deadline = town.challenge.deadline if town.challenge else town.deadline
    if deadline is None:
        raise EvacsimError(
            "{level}: the level has no deadline. Give one with --deadline MINUTE.", level=level
        )
    from evacsim.analysis.design import design
    from evacsim.level.reading import find, read_source
    from evacsim.level.saving import check_savable, save
    from evacsim.models import solve

    if output:
        check_savable(output)
        options.check_level_name(output)
    like = read_source(find(level))
    with (
        options.naming(level),
        interruptible(),
        native_output_dropped(),
        progress_bar() as progress,
    ):
        fix = design(town, deadline, time_limit=time_limit, progress=progress)
        plan = solve(fix.level, progress=progress)
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        figures = ("people", "saved", "stranded", "total_minutes", "finish_minute")
        print_json(_as_dict(fix) | {name: getattr(plan, name) for name in figures})
    else:
        _print_design(fix, town)
        _print_unreachable(plan)
    if output:
        save(as_attempt(fix.level, original), output, like)
        if not json:
            print(f"\nWrote {output}")


def _as_dict(fix: "Design") -> dict[str, Any]:
    keys = ("kind", "node", "link", "amount", "cost")
    return {
        "deadline": fix.level.deadline,
        "feasible": fix.feasible,
        "cost": fix.cost,
        "gap": fix.gap,
        "works": [{key: getattr(work, key) for key in keys} for work in fix.works],
        "unreachable": [{"id": id, "people": count} for id, count in fix.unreachable.items()],
    }


def _print_design(fix: "Design", town: "Level") -> None:
    minute = f"minute {figure(fix.level.deadline or 0, 3)}"
    if fix.feasible:
        print(f"Everyone is safe by {minute} with {'these' if fix.works else 'no'} works.")
    else:
        lost = f"{figure(sum(fix.unreachable.values()))} {town.unit}"
        rest = " These save all the others." if fix.works else ""
        print(f"No works can save everyone by {minute}: {lost} cannot be reached in time.{rest}")
    if not fix.works:
        return
    proof = "proved the cheapest"
    if fix.gap:
        proof = (
            f"stopped at the time limit with a gap of {figure(math.ceil(fix.gap * 1e4) / 100)}%: "
            f"no design costs less than {figure(fix.cost * (1 - fix.gap))}"
        )
    print(f"Cost      {figure(fix.cost)} credits ({proof})")
    if town.challenge and town.challenge.deadline == fix.level.deadline:
        print(f"Budget    {figure(town.challenge.budget)} credits")
    print_table(("work", "credits"), ((w.describe(town), figure(w.cost)) for w in fix.works))


def _print_unreachable(plan: "Plan") -> None:
    from evacsim.plan.result import reasons

    why = reasons(plan)
    rows = [
        (
            plan.level.node(origin.id).label,
            figure(origin.stranded),
            str(why[plan.level.index(origin.id)]),
        )
        for origin in sorted(plan.origins.values(), key=lambda origin: -origin.stranded)
        if origin.cause
    ]
    if rows:
        print_table(("origin", "unreachable", "why"), rows[:_WORST], left=(0, 2))
    if len(rows) > _WORST:
        print(f"... and {len(rows) - _WORST} more origins, which --json lists.")
