"""`evacsim play`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from evacsim.choices import ThemeName
from evacsim.cli import options
from evacsim.language import system_language

FIRST_SIGHT = "coastal-town"


def command(
    level: Annotated[
        str | None,
        typer.Argument(
            metavar="[LEVEL]",
            help=f"A built-in level's name, a level file or a course file. [default: {FIRST_SIGHT}]",
        ),
    ] = None,
    lesson: Annotated[bool, typer.Option("--lesson", help="Start the level's lesson.")] = False,
    view: options.ViewOption = "map",
    overlay: options.OverlayOption = "none",
    colour: options.ColourOption = "plain",
    theme: Annotated[
        ThemeName | None, typer.Option(help="[default: as last chosen in the window, or light]")
    ] = None,
    size: options.SizeOption = "1280x720",
    area: options.AreaOption = None,
    model: options.ModelOption = "link",
    objective: options.ObjectiveOption = "total",
    obey: options.ObeyOption = None,
    others: options.OthersOption = None,
    slow: options.SlowOption = None,
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    language: options.LanguageOption = None,
) -> None:
    """Open the window. Press H in it for the menu."""
    from evacsim.draw.library import check_pygame

    check_pygame()
    from evacsim.app.document import Document
    from evacsim.app.memory import recalled
    from evacsim.app.window import Window
    from evacsim.level.course import is_course, load_course
    from evacsim.level.reading import find
    from evacsim.playback.area import area_of
    from evacsim.playback.modes import mode_for
    from evacsim.playback.view import View

    source: str | Path = level or ("one-road" if lesson else FIRST_SIGHT)
    pixels, course = options.parse_size(size), None if level or lesson else load_course()
    if level and is_course(level):
        course = load_course(find(level))
        source = course.lessons[0]
    document = Document.open(
        source, options.overrides(step, deadline, obey=obey, others=others, slow=slow)
    )
    mode = mode_for(
        view, options.model_for(model, obey, others, slow) or model, objective, document.level
    )
    extent = () if area is None else area_of(document.level, area)
    look = recalled(View(mode, overlay, colour, language=system_language(), extent=extent))
    look = replace(look, theme=theme or look.theme, language=language or look.language)
    Window(pixels).run(document, look, solver, lesson, course)
