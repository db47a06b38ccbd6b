"""`evacsim report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.commands.export import AreaOption
from evacsim.cli.terminal import progress_bar
from evacsim.draw.library import check_pygame
from evacsim.errors import refusal
from evacsim.language import system_language
from evacsim.progress import Progress

_WORKERS = 3  # each holds a whole town
_LARGE = 500  # nodes, from which the searches repay starting them


def command(
    levels: Annotated[
        list[str],
        typer.Argument(metavar="LEVEL...", help="The town, and then any other scenarios of it."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The PDF to write.")
    ],
    area: AreaOption = None,
    places: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=10**6,
            metavar="N",
            help="The tower's places. [default: 500, or fewer in a village]",
        ),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each search: the roads, and the tower.")
    ] = 30,
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    language: options.LanguageOption = None,
) -> None:
    """Write a report for the town hall: who cannot make it, what would help, and where to go."""
    if output.suffix.lower() != ".pdf":
        raise refusal(output, "the report is a PDF, so its name must end in .pdf.")
    check_pygame()
    towns = [options.open_level(level, step, deadline) for level in levels]
    from evacsim.analysis.clock import check_time_limit
    from evacsim.analysis.scenarios import names_for
    from evacsim.cli.workers import workers
    from evacsim.export.report import write_report
    from evacsim.playback.area import area_of

    check_time_limit(time_limit)
    box = () if area is None else area_of(towns[0], area)
    large = len(towns[0].nodes) > _LARGE
    with (
        progress_bar() as progress,
        workers(_WORKERS, time_limit * large) as pool,
    ):
        write_report(
            towns,
            output,
            language or system_language(),
            _logged() if large and not sys.stderr.isatty() else progress,
            names=names_for(levels),
            area=box,
            places=places,
            time_limit=time_limit,
            executor=pool,
        )
    print(output)


def _logged() -> Progress:
    """For a log file, in place of a bar: a line as each stage first begins."""
    seen: set[str] = set()

    def report(stage: str, done: float | None) -> None:
        if stage not in seen:
            seen.add(stage)
            print(stage, file=sys.stderr, flush=True)

    return report
