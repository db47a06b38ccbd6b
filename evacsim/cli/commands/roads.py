"""`evacsim roads`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.choices import Solver
from evacsim.cli import options
from evacsim.cli.terminal import warn
from evacsim.errors import EvacsimError

if TYPE_CHECKING:
    from evacsim.level.schema import Level

_ROWS = 20
_LONG = 60  # seconds of solving, worth a warning


def command(
    level: options.LevelArgument,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Give only the worst N, which is far quicker."),
    ] = None,
    road: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Instead, test this street or bridge, whole. Repeatable."
        ),
    ] = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Rank the roads by the harm of losing each."""
    if road and limit:
        raise EvacsimError("give --road or --limit, not both.")
    town = options.open_level(level, step, deadline)
    if road:
        _test(level, town, road, solver, json)
        return
    from evacsim.analysis.roads import loads, road_losses
    from evacsim.cli.planning import report, solved
    from evacsim.cli.workers import workers
    from evacsim.playback.advice import road_harms

    with solved(level, town, solver) as (plan, progress):
        used = int((loads(plan) > 0).sum())
        if limit is None and used * plan.seconds > _LONG:
            warn(
                f"{level}: ranking all {used:,} roads in use may take {used * plan.seconds / 60:,.0f}"
                " minutes. --limit 10 gives the worst ten far sooner."
            )
        with workers(min(2 * (limit or used), used), plan.seconds) as pool:
            roads = road_losses(
                town, limit=limit, solver=solver, executor=pool, progress=progress, previous=plan
            )
    keys = {"used": used, "roads": list(map(asdict, roads))}
    report(
        level, plan, keys if json else None, lambda now: road_harms(now, roads[: limit or _ROWS])
    )
    if not (json or limit) and len(roads) > _ROWS:
        print(f"\n--json lists all {used:,}.")


def _test(source: str, level: "Level", asked: list[str], solver: Solver, json: bool) -> None:
    from evacsim.analysis.roads import losses_together
    from evacsim.cli.places import road_named
    from evacsim.cli.planning import names_in, report, solved
    from evacsim.cli.workers import workers
    from evacsim.playback.advice import road_tests

    names = names_in(level)
    try:
        roads = [road_named(level, names, name) for name in asked]
    except EvacsimError as error:
        raise EvacsimError("{level}: {error}", level=source, error=error) from None
    with (
        solved(source, level, solver) as (plan, progress),
        workers(2 * len(roads), plan.seconds) as pool,
    ):
        losses = losses_together(plan, roads, solver, pool, progress)
    rows = [
        {"name": name, "links": links, **asdict(loss)}
        for name, links, loss in zip(asked, roads, losses, strict=True)
    ]
    labels = [
        f"{name} ({len(links):,} links)" if links[1:] else names.link(links[0])
        for name, links in zip(asked, roads, strict=True)
    ]
    report(
        source, plan, {"roads": rows} if json else None, lambda now: road_tests(now, losses, labels)
    )
