"""`evacsim course`."""

from pathlib import Path
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, progress_bar
from evacsim.language import system_language


def command(
    folder: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the pages go.")
    ],
    course: Annotated[
        Path | None,
        typer.Argument(metavar="[COURSE]", help="A course file. [default: the built-in lessons]"),
    ] = None,
    theme: options.ThemeOption = "light",
    language: options.LanguageOption = None,
) -> None:
    """Write every lesson as a web page, with an index, ready for static hosting."""
    from evacsim.export.web.course import write_course
    from evacsim.level.course import load_course
    from evacsim.models import solve
    from evacsim.playback.modes.watch import Watch
    from evacsim.playback.view import View

    lessons = load_course(course)
    look = View(Watch(), theme=theme, language=language or system_language())
    with options.naming(str(course)), interruptible(), progress_bar() as progress:
        index = write_course(lessons, folder, look, solve, progress)
    print(index)
