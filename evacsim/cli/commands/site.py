"""`evacsim site`."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import warn
from evacsim.errors import LevelError

if TYPE_CHECKING:
    from evacsim.level.schema import Level

_USUAL_SOLVES = 8  # for each tower


def command(
    level: options.LevelArgument,
    places: Annotated[int, typer.Option(min=1, metavar="N", help="The places in each.")],
    towers: Annotated[int, typer.Option(min=1, metavar="K", help="How many to build.")] = 1,
    among: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Choose only among these plots: ids, names or coordinates, in a table or a GIS file.",
        ),
    ] = None,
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
    plots = _plots(among, town, places) if among else {}
    listed, began = list(plots) if among else None, time.monotonic()
    try:
        candidates(town, towers, places, listed)
    except LevelError as error:
        raise LevelError("{level}: {error}", level=among or level, error=error) from None
    with (
        solved(level, town, solver) as (before, progress),
        workers(_USUAL_SOLVES * towers, before.seconds) as pool,
    ):
        left = max(time_limit - (time.monotonic() - began), 1e-9)
        job = partial(site, town, towers, places, among=listed, time_limit=left, previous=before)
        best = job(solver=solver, executor=pool, progress=progress)
    with solved(level, best.level, solver) as (plan, _):
        keys = {"sites": list(best.sites), "places": places, "before": figures(before)}
        keys |= {k: getattr(best, k) for k in ("proved", "gap", "saved_bound", "total_bound")}
        keys |= {"among": best.among, "plots": [plots[id] for id in best.sites]} if among else {}
    report(level, plan, keys if json else None, lambda _: new_sites(Playback(before), best))
    if not json:
        for id in filter(plots.get, best.sites):
            print(f"\nNode {id} is the plot listed as {plots[id]}.")
        print(f"\nTo see it: evacsim export LEVEL --select {best.sites[0]} -o site.png")
    write(best.level)


def _plots(path: Path, level: "Level", places: int) -> dict[str, str]:
    """By the id of its node, the name in the file of each plot that can be built on."""
    from evacsim.analysis.siting import can_take
    from evacsim.cli.places import read_plots
    from evacsim.cli.planning import names_in
    from evacsim.importers.report import Report, printable

    names, report, usable = names_in(level), Report(), {}
    for n, name in read_plots(path, level, names, report).items():
        if can_take(level.nodes[n], places):
            usable[level.nodes[n].id] = printable(name)
        else:
            why = "has a shelter already" if level.nodes[n].shelter else "has too low a max_shelter"
            warn(f"{path}: {printable(name) or names.node(n)} is left out, since its node {why}.")
    for line in report.lines("Check"):
        warn(line)
    return usable
