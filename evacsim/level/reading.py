"""Open a level, by built-in name or by path."""

import os
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from evacsim.errors import EvacsimError, LevelError, Message, passed_on
from evacsim.files.shipped import shipped
from evacsim.files.text import read_text
from evacsim.language import phrase
from evacsim.level.outline import line_of
from evacsim.level.problems import Problem, first_problem, suggestion
from evacsim.level.schema import FORMAT, Level

MAX_MEGABYTES = 32
_HINTS = (
    (r"=\s*(True|False|TRUE|FALSE)\b", phrase(" Write true and false in lower case.")),
    (r"=\s*-?\d+,\d", phrase(" Write numbers with a decimal point and no thousands separator.")),
    (r"[“”‘’]", phrase(' Use straight quotes (").')),
    (r"[\u3000\u00a0]", phrase(" The line has a full-width or non-breaking space.")),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", phrase(' Put text in quotes (").')),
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
    hint = suggestion(str(source), levels) or Message('. "evacsim levels" lists them.')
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
        raise LevelError(error) from None


def parse(text: str, name: str = "") -> Level:
    """The level in this TOML text. `name` is its file, which opens any error message."""
    folder, name = os.path.dirname(os.path.abspath(name)) if name else "", name or "level"
    with tables_in(text, name, Level) as data:
        if not data:
            raise Problem((), "the file is empty. A level starts with: format = {n}", n=FORMAT)
        _check_format(next((data.pop(k) for k in list(data) if k.lower() == "format"), FORMAT))
        level = Level.model_validate(data, by_name=False)
        return with_files(level, partial(os.path.join, folder)) if folder else level


@contextmanager
def tables_in(text: str, name: str, table: type[BaseModel]) -> Iterator[dict[str, Any]]:
    """The data in TOML text. If the block finds fault with it, the error names the line."""
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(str(error), text, name) from None
    try:
        yield data
    except (ValidationError, Problem) as error:
        problem = error if isinstance(error, Problem) else first_problem(error, table)
        line = line_of(text, problem.place)
        place = Message("{name}, line {line}", name=name, line=line) if line else name
        raise LevelError("{a}: {b}", a=place, b=problem.as_error(data)) from None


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
            "is {version}: this level was made by a newer evacsim. This one reads format {n}.",
            version=version,
            n=FORMAT,
        )
    if type(version) is not int or version != FORMAT:
        raise Problem(("format",), "must be {n}.", n=FORMAT)


def _syntax_error(message: str, text: str, name: str) -> LevelError:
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
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
    if not hint and cause == "Unclosed array":
        hint = phrase(" Is a comma missing at the end of the line before?")
    return LevelError(
        "{name}, line {line}, column {column}: not valid TOML: {cause}.{hint}",
        name=name,
        line=found[1],
        column=found[2],
        cause=passed_on(cause),
        hint=Message(hint),
    )
