"""`evacsim export`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.choices import Model, Objective
from evacsim.cli import options
from evacsim.cli.terminal import interruptible, progress_bar, warn
from evacsim.errors import EvacsimError, refusal
from evacsim.export.formats import FORMATS, format_for
from evacsim.export.request import Export, TableName
from evacsim.language import system_language

if TYPE_CHECKING:
    from evacsim.level.schema import Level
    from evacsim.plan.result import Plan

Minute = float | None
AreaOption = Annotated[
    str | None,
    typer.Option(
        metavar="DISTRICT|W,S,E,N",
        help="The part of the town to show: a district, or a box in the level's units or in degrees.",
    ),
]


def command(
    level: options.LevelArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help=f"One of: {', '.join(FORMATS)}.")
    ],
    view: options.ViewOption = "map",
    overlay: options.OverlayOption = "none",
    colour: options.ColourOption = "plain",
    theme: options.ThemeOption = "light",
    size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help=f"{options.PIXELS} [default: 1280x720; to print, A4]"),
    ] = None,
    select: Annotated[
        str | None,
        typer.Option(
            metavar="NODE",
            help="Inspect this node. A large town's space-time view shows its routes.",
        ),
    ] = None,
    area: AreaOption = None,
    at: Annotated[
        Minute,
        typer.Option(
            metavar="MINUTE",
            help="A still's minute. [default: halfway; 0 under a map of who can make it]",
        ),
    ] = None,
    begin: Annotated[
        Minute, typer.Option("--from", metavar="MINUTE", help="A film's first minute.")
    ] = None,
    end: Annotated[
        Minute, typer.Option("--to", metavar="MINUTE", help="A film's last minute.")
    ] = None,
    speed: Annotated[float, typer.Option(help="1 plays a town in about 16 seconds.")] = 1,
    lesson: Annotated[bool, typer.Option("--lesson", help="Film the level's lesson.")] = False,
    what_if: Annotated[
        str | None,
        typer.Option(
            metavar="PLACE[=SIZES]",
            help="A web page opens on this slider: a shelter, a crowd, or FROM:TO for a road. SIZES, as 10,20,40, are solved ahead where the page cannot solve.",
        ),
    ] = None,
    to_print: Annotated[
        bool,
        typer.Option(
            "--page",
            help="Draw the plan as a map to print, as a PDF does unless it has a --view or --overlay.",
        ),
    ] = False,
    table: Annotated[
        TableName | None,
        typer.Option(help="What a CSV holds. [default: flows; with --overlay, streets]"),
    ] = None,
    model: Annotated[
        Model | None,
        typer.Option(help="The model. [default: link; to compare, path; to print, simple]"),
    ] = None,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    obey: options.ObeyOption = None,
    others: options.OthersOption = None,
    slow: options.SlowOption = None,
    language: options.LanguageOption = None,
) -> None:
    """Write a web page, a film, a picture, a table or a solver's file. Needs no display."""
    minutes = {"--at": at, "--from": begin, "--to": end}
    flags = {"--lesson": lesson, "--page": to_print, "--table": table, "--what-if": what_if}
    flags |= {"--area": area}
    given = [flag for flag, v in (minutes | flags).items() if v is not None and v is not False]
    row = format_for(output, given, view, overlay)
    _check_times(minutes, speed)
    model = options.model_for(model, obey, others, slow)
    if table == "steps" and model not in (None, "link", "successive", "greedy"):
        raise EvacsimError("--table steps is for --model successive or greedy.")
    pixels = None if size is None else options.parse_size(size)
    town = options.open_level(level, step, deadline, obey=obey, others=others, slow=slow)
    if lesson and not town.lesson:
        raise refusal(level, "it has no lesson.")
    from evacsim.models import solve

    warned: list[Plan] = []

    def solved(version: "Level", model: Model, objective: Objective) -> "Plan":
        with options.naming(level), interruptible():
            plan = solve(version, model, objective, solver=solver, progress=progress)
        for warning in () if warned else plan.warnings:
            warn(f"{level}: {warning}")
        warned.append(plan)
        return plan

    with progress_bar() as progress:
        request = Export(
            level=town,
            path=output,
            model=model or ("successive" if table == "steps" else row.model),
            objective=objective,
            view=view,
            overlay=overlay,
            colour=colour,
            theme=theme,
            language=language or system_language(),
            size=pixels,
            selected=None if select is None else town.index(select),
            area=area,
            at=at,
            begin=begin or 0,
            end=end,
            speed=speed,
            lesson=lesson,
            what_if=what_if,
            table=table or ("flows" if overlay in ("none", "potentials") else "streets"),
            solve=solved,
            warn=warn,
            progress=progress,
        )
        row.write(request)
    print(output)


def _check_times(minutes: dict[str, Minute], speed: float) -> None:
    for flag, value in minutes.items():
        if value is not None and not 0 <= value < math.inf:
            raise EvacsimError(
                "{flag} must be a minute from 0 up, not {value:g}.", flag=flag, value=value
            )
    if (end := minutes["--to"]) is not None and (minutes["--from"] or 0) >= end:
        raise EvacsimError("--from must be before minute {last:g}, where the film ends.", last=end)
    if not 0.001 <= speed <= 1000:
        raise EvacsimError("--speed must be from 0.001 to 1000, not {speed:g}.", speed=speed)
