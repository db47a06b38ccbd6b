"""`evacsim export`."""

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from evacsim.choices import Model, Objective
from evacsim.cli import options
from evacsim.cli.terminal import interruptible, progress_bar, warn
from evacsim.errors import EvacsimError
from evacsim.language import system_language

if TYPE_CHECKING:
    from evacsim.export.shots import Shot
    from evacsim.level.schema import Level
    from evacsim.plan.result import Plan
    from evacsim.playback.scene import Scene
    from evacsim.playback.view import View

_FILMS, _STILLS = (".gif", ".webp", ".mp4"), (".png", ".svg", ".pdf")
_PICTURES = (*_FILMS, *_STILLS)
_WRITERS = {
    ".csv": ("tables", "write_csv"),
    ".geojson": ("geojson", "write_geojson"),
    ".graphml": ("graphml", "write_graphml"),
    ".lp": ("lp_file", "write_lp"),
    ".dimacs": ("dimacs", "write_dimacs"),
}
_KINDS = ", ".join([".html", *_PICTURES, *_WRITERS])
_FOR = {
    "--at": _STILLS,
    "--page": _STILLS,
    "--table": (".csv",),
    "--what-if": (".html",),
    "--lesson": (*_FILMS, ".html"),
}
Minute = float | None


def command(
    level: options.LevelArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help=f"One of: {_KINDS}.")
    ],
    view: options.ViewOption = "map",
    overlay: options.OverlayOption = "none",
    colour: options.ColourOption = "plain",
    theme: options.ThemeOption = "light",
    size: Annotated[
        str | None,
        typer.Option(metavar="WxH", help=f"{options.PIXELS} [default: 1280x720; a page is A4]"),
    ] = None,
    select: Annotated[
        str | None,
        typer.Option(
            metavar="NODE",
            help="Inspect this node. A large town's space-time view shows its routes.",
        ),
    ] = None,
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
            help="A web page's slider: a shelter, a crowd, or FROM:TO for a road. SIZES is as 10,20,40.",
        ),
    ] = None,
    page: Annotated[
        bool,
        typer.Option(
            "--page",
            help="Draw the plan as a map to print, as a PDF does unless it has a --view or --overlay.",
        ),
    ] = False,
    table: Annotated[
        Literal["flows", "shelters", "instructions", "streets"] | None,
        typer.Option(help="What a CSV holds. [default: flows; with --overlay, streets]"),
    ] = None,
    model: Annotated[
        Model | None,
        typer.Option(
            help="The model. [default: link; to compare, path; to print, simple if it covers the level]"
        ),
    ] = None,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    language: options.LanguageOption = None,
) -> None:
    """Write a web page, a film, a picture, a table or a solver's file. Needs no display."""
    kind = output.suffix.lower()
    flags = {
        "--at": at,
        "--from": begin,
        "--to": end,
        "--lesson": lesson or None,
        "--page": page or None,
    }
    _check_flags(output, flags | {"--table": table, "--what-if": what_if}, speed)
    plain_map = (view, overlay) == ("map", "none")
    if page and not plain_map and overlay != "shelter":
        raise EvacsimError(
            "{output}: --page draws its own map. Leave out --view and --overlay.", output=output
        )
    page = page or (kind == ".pdf" and plain_map)
    pixels, town = (
        options.parse_size("1280x720" if size is None else size),
        options.open_level(level, step, deadline),
    )
    if lesson and not town.lesson:
        raise EvacsimError("{level}: it has no lesson.", level=level)
    selected = None if select is None else town.index(select)
    from evacsim.level.schema import is_plain
    from evacsim.models import solve

    model = model or ("simple" if page and is_plain(town) else "link")
    plans: dict[tuple[int, Model, Objective], Plan] = {}

    def solved(version: "Level", model: Model, objective: Objective) -> "Plan":
        if (key := (id(version), model, objective)) not in plans:
            with options.naming(level), interruptible(), progress_bar() as progress:
                plans[key] = solve(version, model, objective, solver=solver, progress=progress)
            for warning in plans[key].warnings if len(plans) == 1 else ():
                warn(f"{level}: {warning}")
        return plans[key]

    if kind in _WRITERS:
        module, function = _WRITERS[kind]
        write: Callable[..., list[Path]] = getattr(
            import_module(f"evacsim.export.{module}"), function
        )
        streets = overlay not in ("none", "potentials")
        more: dict[str, list[str]] = {
            ".csv": [table or ("streets" if streets else "flows")],
            ".geojson": [overlay],
        }
        print(*write(solved(town, model, objective), output, *more.get(kind, ())), sep="\n")
        return

    from evacsim.draw.library import check_pygame

    check_pygame()
    from evacsim.draw.printout import paper_for
    from evacsim.export import film, shots
    from evacsim.playback.backdrop import backdrop_of
    from evacsim.playback.playback import Playback
    from evacsim.playback.scene import Scene
    from evacsim.playback.travel import rival_of
    from evacsim.playback.view import Pick, View

    if kind == ".mp4":
        film.mp4_encoder()
    if isinstance(problem := backdrop_of(town), str) and problem:
        warn(problem)
    look = View(view, overlay, colour, theme, language or system_language())
    if selected is not None:
        look = replace(look, selected=Pick("node", selected), focus=Pick("node", selected))
    if kind == ".html":
        from evacsim.export.web.page import write_page
        from evacsim.export.web.takes import Takes
        from evacsim.export.web.what_if import parse_what_if

        slider = None if what_if is None else parse_what_if(town, what_if)
        takes = Takes(town, solved, look, model, objective, slider)
        usual = (view, overlay, model, objective) == ("map", "none", "link", "total")
        with progress_bar() as progress:
            print(
                write_page(takes, output, lesson or (usual and not select and not slider), progress)
            )
        return
    if page:
        scene = Scene(Playback(solved(town, model, objective)))
        frames = [shots.Shot(scene, replace(look, page=True), 0)]
        pixels = pixels if size else paper_for(scene.playback)
    elif lesson:
        frames = list(shots.lesson(town, look, speed, lambda *asked: Playback(solved(*asked))))
    elif view == "compare":
        best = Playback(solved(town, "link", objective))
        scene = Scene(best, Playback(solved(town, rival_of(model, town), objective)))
        frames = _shots(scene, look, kind, at, begin, end, speed)
    else:
        frames = _shots(
            Scene(Playback(solved(town, model, objective))), look, kind, at, begin, end, speed
        )
    with progress_bar() as progress:
        print(film.write_film(frames, output, pixels, progress))


def _check_flags(output: Path, flags: dict[str, object], speed: float) -> None:
    kind = output.suffix.lower()
    if kind not in (".html", *_PICTURES, *_WRITERS):
        raise EvacsimError(
            "{output}: the name must end in one of: {kinds}.", output=output, kinds=_KINDS
        )
    for flag, value in flags.items():
        kinds = _FOR.get(flag, _FILMS)
        if value is not None and kind not in kinds:
            raise EvacsimError(
                "{output}: {flag} is for {kinds} files.",
                output=output,
                flag=flag,
                kinds=", ".join(kinds),
            )
        if isinstance(value, float) and not 0 <= value < math.inf:
            raise EvacsimError(
                "{flag} must be a minute from 0 up, not {value:g}.", flag=flag, value=value
            )
    if not 0.001 <= speed <= 1000:
        raise EvacsimError("--speed must be from 0.001 to 1000, not {speed:g}.", speed=speed)


def _shots(
    scene: "Scene", look: "View", kind: str, at: Minute, begin: Minute, end: Minute, speed: float
) -> "list[Shot]":
    from evacsim.export.shots import Shot, run

    if kind in _STILLS:
        if at is not None and at > scene.duration:
            warn(f"--at {at:g} is after the end, so minute {scene.duration:g} is shown.")
        halfway = scene.playback.town.minutes(scene.playback.steps // 2)
        if look.overlay not in ("none", "potentials"):  # before any water hides its colours
            halfway = 0
        return [Shot(scene, look, halfway if at is None else min(at, scene.duration))]
    last = scene.duration if end is None else min(end, scene.duration)
    if (begin or 0) >= last:
        raise EvacsimError("--from must be before minute {last:g}, where the film ends.", last=last)
    return run(scene, look, speed, begin or 0, last)
