"""`evacsim site`."""

from functools import partial
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.errors import LevelError

_USUAL_SOLVES = 8  # for each tower


def command(
    level: options.LevelArgument,
    places: Annotated[int, typer.Option(min=1, metavar="N", help="The places in each.")],
    towers: Annotated[int, typer.Option(min=1, metavar="K", help="How many to build.")] = 1,
    output: options.OutputOption = None,
    time_limit: options.TimeLimitOption = 25,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Find the best nodes for new shelters."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.clock import check_time_limit
    from evacsim.analysis.siting import candidates, site
    from evacsim.cli.planning import figures, report, solved, writer
    from evacsim.cli.workers import workers
    from evacsim.playback.advice import new_sites
    from evacsim.playback.playback import Playback

    write = writer(level, output, json)
    check_time_limit(time_limit)
    try:
        candidates(town, towers, places)
    except LevelError as error:
        raise LevelError("{level}: {error}", level=level, error=error) from None
    with (
        solved(level, town, solver) as (before, progress),
        workers(_USUAL_SOLVES * towers, before.seconds) as pool,
    ):
        job = partial(site, town, towers, places, time_limit=time_limit)
        best = job(solver=solver, executor=pool, progress=progress)
    with solved(level, best.level, solver) as (plan, _):
        keys = {"sites": list(best.sites), "places": places, "before": figures(before)}
        keys |= {k: getattr(best, k) for k in ("proved", "gap", "saved_bound", "total_bound")}
    report(level, plan, keys if json else None, lambda _: new_sites(Playback(before), best))
    if not json:
        print(f"\nTo see it: evacsim export LEVEL --select {best.sites[0]} -o site.png")
    write(best.level)
