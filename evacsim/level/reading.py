"""Open a level, by built-in name or by path."""

import os
import re
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pydantic import ValidationError

from evacsim.errors import EvacsimError, LevelError
from evacsim.files.shipped import shipped
from evacsim.files.text import read_text
from evacsim.level.outline import line_of
from evacsim.level.problems import Problem, first_problem, suggestion
from evacsim.level.schema import FORMAT, Level

MAX_MEGABYTES = 32
_HINTS = (
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point and no thousands separator."),
    (r"[“”‘’]", 'Use straight quotes (").'),
    (r"[\u3000\u00a0]", "The line has a full-width or non-breaking space."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", 'Put text in quotes (").'),
)


def built_in() -> dict[str, Path]:
    """The built-in levels in teaching order. `01-one-road.toml` drops its number."""
    paths = sorted(shipped("levels").glob("*.toml"))
    return {re.sub(r"^\d+-", "", path.stem): path for path in paths}


def find(source: str | os.PathLike[str]) -> Path:
    """The file that a built-in name or a path stands for."""
    levels, path = built_in(), Path(source)
    if isinstance(source, str) and source.lower() in levels:
        return levels[source.lower()]
    if os.path.exists(path):
        return path
    if path.suffix or len(path.parts) > 1:
        raise LevelError("{source}: there is no such file.", source=source)
    hint = suggestion(str(source), levels) or '. "evacsim levels" lists them.'
    raise LevelError(
        "{source}: there is no such file or built-in level{hint}", source=source, hint=hint
    )


def load(source: str | os.PathLike[str]) -> Level:
    """Open a built-in level by name, or a level file by path.

    >>> load("shelter-on-the-way").node("school").shelter
    40
    """
    path = find(source)
    return parse(read_source(path), str(path))


def read_source(path: Path) -> str:
    """A level file's text."""
    try:
        return read_text(path, MAX_MEGABYTES)
    except EvacsimError as error:
        raise LevelError(str(error)) from None


def parse(text: str, name: str = "") -> Level:
    """The level in this TOML text. `name` is its file, which opens any error message."""
    folder, name = os.path.dirname(os.path.abspath(name)) if name else "", name or "level"
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise syntax_error(str(error), text, name) from None
    if not data:
        raise LevelError(
            "{name}: the file is empty. A level starts with: format = {format}",
            name=name,
            format=FORMAT,
        )
    try:
        _check_format(
            next((data.pop(key) for key in list(data) if key.lower() == "format"), FORMAT)
        )
        level = Level.model_validate(data, by_name=False)
        return with_files(level, partial(os.path.join, folder)) if folder else level
    except ValidationError as error:
        problem = first_problem(error, Level)
    except Problem as error:
        problem = error
    line = line_of(text, problem.place)
    raise problem.as_error(data, f"{name}, line {line}: " if line else f"{name}: ")


def with_files(level: Level, moved: Callable[[str], str]) -> Level:
    """A file names its backdrop from its own folder, but a `Level` must find it from anywhere."""
    if not level.backdrop:
        return level
    file = Path(os.path.normpath(moved(level.backdrop.file))).as_posix()
    return level.replace(backdrop=level.backdrop.replace(file=file))


def _check_format(version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise Problem(
            ("format",),
            f"is {version}: this level was made by a newer evacsim. This one reads format {FORMAT}",
        )
    if type(version) is not int or version != FORMAT:
        raise Problem(("format",), f"must be {FORMAT}")


def syntax_error(message: str, text: str, name: str) -> LevelError:
    """tomllib's message, with a hint at the cause."""
    lines = text.rstrip("\n").split("\n")
    found = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)", message)
    if not found:
        return LevelError(
            "{name}: not valid TOML: a value is too long or too deeply nested.", name=name
        )
    cause = message[: found.start()]
    if not found[1]:
        return LevelError(
            "{name}, line {count}: not valid TOML: the file ends too soon. Is a closing bracket "
            "or quote missing?",
            name=name,
            count=len(lines),
        )
    line = lines[min(int(found[1]), len(lines)) - 1]
    hint = next((f" {hint}" for pattern, hint in _HINTS if re.search(pattern, line)), "")
    if not hint and cause == "Unclosed array":
        hint = " Is a comma missing at the end of the line before?"
    return LevelError(
        "{name}, line {found}, column {found2}: not valid TOML: {cause}.{hint}",
        name=name,
        found=found[1],
        found2=found[2],
        cause=cause,
        hint=hint,
    )
