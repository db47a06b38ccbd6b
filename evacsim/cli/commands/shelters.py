"""`evacsim shelters`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.errors import EvacsimError, LevelError
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.analysis.roads import RoadGain
    from evacsim.analysis.shelters import CurvePoint, ShelterGain
    from evacsim.plan.result import Plan

_FIGURES = ("saved", "total", "finish")


def command(
    level: options.LevelArgument,
    curve: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Instead, try a range of sizes at this shelter."),
    ] = None,
    roads: Annotated[
        bool, typer.Option("--roads", help="Instead, double each crowded road.")
    ] = False,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Show what doubling each shelter would do."""
    if roads and curve is not None:
        raise EvacsimError("give --roads or --curve, not both.")
    if roads and objective != "total":
        raise EvacsimError("--roads ranks by the link delays, which only --objective total has.")
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.roads import predictions, rank_roads
    from evacsim.analysis.shelters import (
        CURVE_INTERVALS,
        check_shelter,
        rank_shelters,
        shelter_curve,
    )
    from evacsim.cli.workers import workers
    from evacsim.models import solve

    if curve is not None:
        try:
            check_shelter(town, curve)
        except LevelError as error:
            raise LevelError(f"{level}: --curve: {error}") from None
    rows: Any
    with options.naming(level), progress_bar() as progress:
        with interruptible():
            plan = solve(town, objective=objective, solver=solver, progress=progress)
        common: dict[str, Any] = {"solver": solver, "progress": progress, "previous": plan}
        if roads:
            with workers(len(predictions(plan)), plan.seconds) as pool:
                key, rows = "roads", rank_roads(town, executor=pool, **common)
        elif curve is not None:
            with workers(CURVE_INTERVALS, plan.seconds) as pool:
                key = "curve"
                rows = shelter_curve(town, curve, objective=objective, executor=pool, **common)
        else:
            with workers(
                sum(bool(k.capacity) for k in plan.shelters.values()), plan.seconds
            ) as pool:
                key = "shelters"
                rows = rank_shelters(town, objective=objective, executor=pool, **common)
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        now = ("objective", "people", "saved", "stranded", "total_minutes", "finish_minute")
        print_json({name: getattr(plan, name) for name in now} | {key: list(map(asdict, rows))})
        return
    print(plan)
    if roads:
        _print_roads(plan, rows)
    elif curve is not None:
        _print_curve(plan, rows)
    else:
        _print_shelters(plan, rows)


def _print_shelters(plan: "Plan", gains: Sequence["ShelterGain"]) -> None:
    header = ["shelter", "places", "arrivals", "price", "doubled: saved", "total", "finish", "gain"]
    rows = [
        [
            plan.level.node(gain.id).label,
            "unlimited" if gain.capacity is None else figure(gain.capacity),
            figure(gain.arrivals),
            "a person" if gain.price is None else f"{figure(gain.price, 3)} min",
            *_figures(gain),
            _gain(plan, gain),
        ]
        for gain in gains
    ]
    if plan.objective != "total":
        for row in (header, *rows):
            del row[3]
    if rows:
        print_table(header, rows)


def _print_curve(plan: "Plan", points: Sequence["CurvePoint"]) -> None:
    print_table(("places", *_FIGURES), ((figure(p.places), *_figures(p)) for p in points), left=())


def _print_roads(plan: "Plan", gains: Sequence["RoadGain"]) -> None:
    def name(index: int) -> str:
        link = plan.level.links[index]
        ends = (plan.level.node(end).label for end in (link.from_, link.to))
        return (" - " if link.two_way else " to ").join(ends)

    def capacity(index: int) -> str:
        link = plan.level.links[index]
        cars = f" + {figure(link.car_capacity, 3)} cars" if link.car_capacity else ""
        return figure(link.capacity, 3) + cars

    if not gains:
        print("\nNo road has a delay, so widening one would not lower the total.")
        return
    print_table(
        ("link", "road", "capacity", "doubled: saved", "total", "finish", "predicted", "gain"),
        (
            (
                str(gain.link),
                name(gain.link),
                capacity(gain.link),
                *_figures(gain),
                "people"
                if (minutes := gain.predicted_minutes) is None
                else f"{figure(minutes, 3)} min",
                _gain(plan, gain),
            )
            for gain in gains
        ),
        left=(1,),
    )


def _figures(row: "ShelterGain | CurvePoint | RoadGain") -> tuple[str, str, str]:
    finish = "-" if row.finish_minute is None else figure(row.finish_minute, 3)
    return figure(row.saved), figure(row.total_minutes, 3), finish


def _gain(plan: "Plan", row: "ShelterGain | RoadGain") -> str:
    """The gain in the objective's own terms. Totals over different people do not compare."""
    if row.saved != plan.saved:
        return f"{figure(row.saved - plan.saved)} more saved"
    if plan.objective == "quickest":
        return f"{figure((plan.finish_minute or 0) - (row.finish_minute or 0), 3)} min sooner"
    return f"{figure(plan.total_minutes - row.total_minutes, 3)} min"
