"""`evacsim site`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.errors import LevelError
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.analysis.siting import Siting
    from evacsim.plan.result import Plan

_USUAL_SOLVES = 8  # for each tower


def command(
    level: options.LevelArgument,
    places: Annotated[int, typer.Option(min=1, metavar="N", help="The places in each.")],
    towers: Annotated[int, typer.Option(min=1, metavar="K", help="How many to build.")] = 1,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the level with them (.toml)."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Then settle for the best sites so far.")
    ] = 25,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Find the best nodes for new shelters."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.siting import site
    from evacsim.cli.workers import workers
    from evacsim.level.attempt import as_attempt, as_set
    from evacsim.level.reading import find, read_source
    from evacsim.level.saving import check_savable, save
    from evacsim.models import solve

    if output:
        check_savable(output)
        options.check_level_name(output)
    like, original = read_source(find(level)), as_set(options.open_level(level))
    with options.naming(level), progress_bar() as progress:
        with interruptible():
            before = solve(town, solver=solver, progress=progress)
        try:
            with workers(_USUAL_SOLVES * towers, before.seconds) as pool:
                best = site(
                    town,
                    towers,
                    places,
                    time_limit=time_limit,
                    solver=solver,
                    executor=pool,
                    progress=progress,
                )
        except LevelError as error:
            raise LevelError(f"{level}: {error}") from None
        with interruptible():
            plan = solve(best.level, solver=solver, progress=progress)
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        figures = ("saved", "stranded", "total_minutes", "finish_minute")
        print_json(
            {"sites": list(best.sites), "places": places, "people": plan.people}
            | {name: getattr(plan, name) for name in figures}
            | {
                name: getattr(best, name)
                for name in ("proved", "gap", "saved_bound", "total_bound")
            }
            | {"before": {name: getattr(before, name) for name in figures}}
        )
    else:
        _print_sites(best, plan, before)
    if output:
        save(as_attempt(best.level, original), output, like)
        if not json:
            print(f"\nWrote {output}")


def _print_sites(best: "Siting", plan: "Plan", before: "Plan") -> None:
    from evacsim.playback.playback import Playback
    from evacsim.playback.words import flooding_sites

    names = Playback(before)
    print(plan)
    print(f"Without   {figure(before.saved)} saved, total {figure(before.total_minutes, 3)} min")
    print(f"Sites     {best.verdict()}")
    rows = [
        (names.names.node(plan.level.index(id)), id, figure(k.capacity or 0), figure(k.arrivals))
        for id in best.sites
        for k in [plan.shelters[id]]
    ]
    print_table(("site", "id", "places", "arrivals"), rows, left=(0, 1))
    if warning := flooding_sites(plan.level, best.sites):
        print(f"\n{warning}")
    print(f"\nTo see it: evacsim export LEVEL --select {best.sites[0]} -o site.png")
