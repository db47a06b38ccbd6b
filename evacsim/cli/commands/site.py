"""`evacsim site`."""

import shlex
import time
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import print_table, warn
from evacsim.errors import LevelError, refusal
from evacsim.language import phrase

if TYPE_CHECKING:
    from evacsim.level.schema import Level

_USUAL_SOLVES = 8  # for each tower
_SHORT = 20  # plots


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
    from evacsim.analysis.sweep import sweep
    from evacsim.cli.planning import figures, report, solved, writer
    from evacsim.cli.workers import workers
    from evacsim.playback.advice import each_plot, new_sites
    from evacsim.playback.playback import Playback

    write = writer(level, output, json)
    check_time_limit(time_limit)
    plots = _plots(among, town, towers, places) if among else {}
    listed, began = list(plots) if among else None, time.monotonic()
    try:
        candidates(town, towers, places, listed)
    except LevelError as error:
        raise LevelError("{level}: {error}", level=level, error=error) from None
    with (
        solved(level, town, solver) as (before, progress),
        workers(_USUAL_SOLVES * towers, before.seconds) as pool,
    ):
        left = max(time_limit - (time.monotonic() - began), 1e-9)
        job = partial(site, town, towers, places, among=listed, time_limit=left, previous=before)
        best = job(solver=solver, executor=pool, progress=progress)
        others = []  # a short list is worth comparing in full, if there is time
        left = time_limit - (time.monotonic() - began)
        if (
            towers == 1
            and 1 < len(plots) <= min(_SHORT, left / (before.seconds + 1e-3))
            and not json
        ):
            changes = [methodcaller("with_node", id, shelter=places) for id in plots]
            others = sweep(before, changes, solver, pool, progress, phrase("Trying each plot"))
    with solved(level, best.level, solver) as (plan, _):
        keys = {"sites": list(best.sites), "places": places, "before": figures(before)}
        keys |= {k: getattr(best, k) for k in ("proved", "gap", "saved_bound", "total_bound")}
        keys |= {"among": best.among, "plots": [plots[id] for id in best.sites]} if among else {}
    report(level, plan, keys if json else None, lambda _: new_sites(Playback(before), best, plots))
    if others:
        _, header, rows, _ = each_plot(before, list(plots.values()), others)
        print_table(header, rows)
    if not json:
        words = str(output or level), "--select", best.sites[0], "-o", "site.png"
        print(f"\nTo see it: evacsim export {shlex.join(words)}")
    write(best.level)


def _plots(path: Path, level: "Level", towers: int, places: int) -> dict[str, str]:
    """By the id of its node, the name of each plot that can be built on."""
    from evacsim.analysis.siting import can_take
    from evacsim.cli.planning import names_in
    from evacsim.cli.plots import read_plots
    from evacsim.importers.report import Report

    names, report, usable = names_in(level), Report(), dict[str, str]()
    for plot in read_plots(path, level, names, report):
        node, name = level.nodes[plot.node], plot.name or names.node(plot.node)
        if plot.places < places or not can_take(node, places):
            why = "has a shelter already" if node.shelter else f"has no room for {places:,}"
            warn(f"{path}: {name} is left out, since it {why}.")
        elif usable.setdefault(node.id, name) != name:
            warn(f"{path}: {usable[node.id]} and {name} are at one node, and count as one plot.")
            usable[node.id] += f" / {name}"
    for line in report.lines("Check"):
        warn(line)
    if len(usable) < towers:
        cause = phrase("only {count} of its plots can be built on, and --towers asks for {towers}.")
        raise refusal(path, cause, count=len(usable), towers=towers)
    return usable
