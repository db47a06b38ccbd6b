"""The arguments that several commands share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evacsim.choices import (
    LARGEST,
    SMALLEST,
    Colouring,
    Model,
    Objective,
    Others,
    Overlay,
    Solver,
    ThemeName,
    ViewName,
)
from evacsim.errors import EvacsimError, LevelError, TooLargeError, refusal
from evacsim.language import Language, phrase

if TYPE_CHECKING:
    from evacsim.level.schema import Level

LevelArgument = Annotated[
    str, typer.Argument(metavar="LEVEL", help="A built-in level's name, or a level file.")
]
ModelOption = Annotated[Model, typer.Option(help="Who decides where people go.")]
ObjectiveOption = Annotated[
    Objective, typer.Option(help="Least total time first, or earliest finish first.")
]
SolverOption = Annotated[
    Solver, typer.Option(help="The fast engines that are installed, or the paper's LP in HiGHS.")
]
StepOption = Annotated[
    float | None, typer.Option(metavar="MINUTES", help="Override the level's time step.")
]
DeadlineOption = Annotated[
    float | None, typer.Option(metavar="MINUTE", help="Allow no arrivals after this minute.")
]
ObeyOption = Annotated[
    float | None,
    typer.Option(
        metavar="PERCENT", help="In a drill, who keeps to the plan. [default: the level's, or 50]"
    ),
]
OthersOption = Annotated[
    Others | None,
    typer.Option(
        help="In a drill, what the rest do. The selfish react to the queues of the moment, which is "
        "not a Nash equilibrium. [default: the level's, or nearest]"
    ),
]
SlowOption = Annotated[
    float | None, typer.Option(metavar="PERCENT", help="In a drill, who is slow.")
]
PaceOption = Annotated[
    float | None,
    typer.Option("--slow-pace", metavar="SHARE", help="The pace of the slow. [default: 0.5]"),
]
ViewOption = Annotated[
    ViewName,
    typer.Option(
        help="The map, the space-time network, both, --model beside the optimum, the LP, or the solver's steps."
    ),
]
OverlayOption = Annotated[
    Overlay, typer.Option(help="Show the prices, or a map of who can make it.")
]
AreaOption = Annotated[
    str | None,
    typer.Option(
        metavar="DISTRICT|W,S,E,N", help="What the map shows. [default: the people at risk]"
    ),
]
ColourOption = Annotated[
    Colouring, typer.Option(help="Colour people by origin, by shelter, or in a drill by who obeys.")
]
ThemeOption = Annotated[ThemeName, typer.Option(help="Light suits projectors and print.")]
PIXELS = "In pixels, from {}x{} to {}x{}.".format(*SMALLEST, *LARGEST)
SizeOption = Annotated[str, typer.Option(metavar="WxH", help=PIXELS)]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the new level (.toml).")
]
TimeLimitOption = Annotated[
    float, typer.Option(metavar="SECONDS", help="Then settle for the best answer so far.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
LanguageOption = Annotated[
    Language | None, typer.Option("--lang", help="The language on screen. [default: the system's]")
]


def open_level(
    source: str, step: float | None = None, deadline: float | None = None, **more: Any
) -> "Level":
    """The level, with the flags that replace its keys applied."""
    from evacsim.level.reading import load

    level, changes = load(source), overrides(step, deadline, **more)
    return level.replace(**changes) if changes else level


def overrides(
    step: float | None = None, deadline: float | None = None, **more: Any
) -> dict[str, Any]:
    """The level's keys that flags of the same names replace."""
    from evacsim.level.schema import Level

    changes = {
        k: v for k, v in {"step": step, "deadline": deadline, **more}.items() if v is not None
    }
    try:
        Level().replace(**changes)
    except LevelError as error:
        raise LevelError("--{error}", error=error) from None
    return changes


def model_for(model: Model | None, *behaviour: object) -> Model | None:
    """The model, given `--obey`, `--others` and `--slow`. Any of those asks for a drill."""
    if all(value is None for value in behaviour):
        return model
    if model not in (None, "link", "drill"):
        raise EvacsimError("--obey, --others and --slow are for --model drill.")
    return "drill"


def check_level_name(output: Path) -> None:
    """Refuse to write a level over a file of another kind."""
    if output.suffix.lower() != ".toml":
        raise refusal(output, "the output is a level, so its name must end in .toml.")


def parse_size(text: str) -> tuple[int, int]:
    """The pixels of `--size`."""
    found = re.fullmatch(r"\s*(\d{1,9})\s*[xX×]\s*(\d{1,9})\s*", text)
    size = (int(found[1]), int(found[2])) if found else (0, 0)
    if not all(low <= n <= high for low, n, high in zip(SMALLEST, size, LARGEST, strict=True)):
        low, high = ("{}x{}".format(*limit) for limit in (SMALLEST, LARGEST))
        template = phrase('--size must be WIDTHxHEIGHT, from {low} to {high}, not "{text}".')
        raise EvacsimError(template, low=low, high=high, text=text)
    return size


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the level's file or name in front of a refusal from the solver."""
    try:
        yield
    except TooLargeError as error:
        raise TooLargeError("{a}: {b}", a=source, b=error) from None
