"""What an import read, assumed and dropped."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self, get_args

from evacsim.errors import EvacsimError, Message, missing_extra, refusal

Section = Literal["Check", "Read", "Assumed", "Dropped", "Made"]
_EXAMPLES = 3
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Text(str):
    """A phrase such as "a.csv, row 3". It is a string, and in a message it is translated."""

    message: Message

    def __new__(cls, template: str, /, **values: object) -> Self:
        text = super().__new__(cls, template.format(**values) if values else template)
        text.message = Message(template, **values)
        return text

    def __init__(self, template: str, /, **values: object) -> None: ...

    def __format__(self, spec: str) -> str:
        return format(str(self.message), spec)


class Report:
    """Lines under headings. A line that is added again is counted, and shown once."""

    def __init__(self) -> None:
        self._lines: dict[Section, dict[str, list[str]]] = {s: {} for s in get_args(Section)}
        self.aliases: dict[str, str] = {}  # the archive that each scratch folder stands for
        self.rejected_ways: list[tuple[list[tuple[float, float]], str]] = []  # each with its crs
        # Where things were dropped, in the level's coordinates, if a preview is wanted.
        self.dropped_roads: list[list[tuple[float, float]]] = []
        self.dropped_people: list[tuple[float, float]] = []
        self.dropped_shelters: list[tuple[float, float]] = []

    def say(self, section: Section, line: str) -> None:
        """Add a line."""
        self._lines[section].setdefault(line, [])

    def doubt(self, line: str) -> None:
        """Add a line at the very top."""
        self._lines["Check"] = {line: [], **self._lines["Check"]}

    def count(self, section: Section, what: str, place: str) -> None:
        """Count one more case of `what`, found at this place."""
        self._lines[section].setdefault(what, []).append(place)

    def lines(self, section: Section) -> list[str]:
        """One section's lines."""
        return [
            self.renamed(f"{what}: {len(places):,} ({_examples(places)})" if places else what)
            for what, places in self._lines[section].items()
        ]

    def renamed(self, text: str) -> str:
        """The text with files under the names that the user knows."""
        for scratch, name in reversed(self.aliases.items()):
            text = text.replace(scratch, name)
        return text

    def __str__(self) -> str:
        blocks = (
            "\n".join([section, *(f"  {printable(line)}" for line in self.lines(section))])
            for section, lines in self._lines.items()
            if lines
        )
        return "\n".join(blocks)


class Renamed(NamedTuple):
    """An error's message, with files under the names that the user knows."""

    message: object
    report: Report

    def __str__(self) -> str:
        return self.report.renamed(str(self.message))


def some(names: Iterable[str], between: str = ", ", most: int = _EXAMPLES) -> str:
    """The first few of the names.

    >>> some("abcde")
    'a, b, c, ...'
    """
    unique = list(dict.fromkeys(names))
    return between.join(unique[:most] + ["..."] * (len(unique) > most))


def _examples(places: list[str]) -> str:
    """The first few, naming a file only once.

    >>> _examples(["a.csv, row 2", "a.csv, row 5", "b.csv, row 2"])
    'a.csv, row 2; row 5; b.csv, row 2'
    """
    text = some(places, "; ")
    file = re.match(r"[^;]+?, (?=(row|feature) )", text)
    return text.replace(f"; {file[0]}", "; ") if file else text


def counted(number: int, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "road"), counted(1200, "road")
    ('1 road', '1,200 roads')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def check_limit(place: object, count: float, limit: int, template: str, /) -> None:
    """Refuse more than so many rows, roads, cells or megabytes."""
    if count > limit:
        raise refusal(
            place,
            "it has more than the limit of {limit:,} {things}. Take a smaller area.",
            limit=limit,
            things=Message(template),
        )


def needs_gis(source: object, *packages: str) -> EvacsimError:
    """The error for a file that cannot be read without these packages."""
    return missing_extra(Message("{source}: reading it", source=source), "gis", *packages)


def printable(text: str) -> str:
    """The text on one line, with no control characters."""
    return _CONTROL.sub(" ", text)


def quoted(value: object) -> str:
    """A value from a file, short enough for a message."""
    text = printable(f"{value:.12g}" if isinstance(value, float) else str(value))
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'
