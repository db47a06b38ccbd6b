"""What an import read, assumed and dropped."""

import re
from collections.abc import Iterable
from typing import Literal, Self, get_args

from evacsim.errors import Message

Section = Literal["Check", "Read", "Assumed", "Dropped", "Made"]
_EXAMPLES = 3
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Text(str):
    """A phrase such as "a.csv, row 3". It compares as a string, and is shown as a `Message` is."""

    message: Message

    def __new__(cls, template: str, /, **values: object) -> Self:
        text = super().__new__(cls, template.format(**values) if values else template)
        text.message = Message(template, **values)
        return text

    def __init__(self, template: str, /, **values: object) -> None: ...

    def __str__(self) -> str:
        return str(self.message)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


class Report:
    """Lines under headings. A line that is added again is counted, and shown once."""

    def __init__(self) -> None:
        self._lines: dict[Section, dict[Text, list[object]]] = {s: {} for s in get_args(Section)}
        self.aliases: dict[str, str] = {}  # the archive that each scratch folder stands for
        self.rejected_ways: list[tuple[list[tuple[float, float]], str]] = []  # each with its crs
        # Where things were dropped, in the level's coordinates, if a preview is wanted.
        self.dropped_roads: list[list[tuple[float, float]]] = []
        self.dropped_people: list[tuple[float, float]] = []
        self.dropped_shelters: list[tuple[float, float]] = []

    def say(self, section: Section, template: str | Message, /, **values: object) -> None:
        """Add a line."""
        self._lines[section].setdefault(_line(template, values), [])

    def count(
        self, section: Section, template: str | Message, place: object, /, **values: object
    ) -> None:
        """Count one more case of what the template says, found at this place."""
        self._lines[section].setdefault(_line(template, values), []).append(place)

    def lines(self, section: Section) -> list[str]:
        """One section's lines, in the reader's language."""
        return [
            self.renamed(f"{what}: {len(places):,} ({some(places, '; ')})" if places else f"{what}")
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


def _line(what: str | Message, values: dict[str, object]) -> Text:
    return Text(what, **values) if type(what) is str else Text("{what}", what=what)


def some(names: Iterable[object], between: str = ", ", most: int = _EXAMPLES) -> Text:
    """The first few of the names.

    >>> some("abcde")
    'a, b, c, ...'
    """
    unique = list({str(name): name for name in names}.values())
    shown = {f"n{i}": name for i, name in enumerate(unique[:most] + ["..."] * (len(unique) > most))}
    slots = between.join(f"{{{key}}}" for key in shown)
    return Text(slots, **shown)


def counted(number: int, template: str, /) -> Text:
    """The number with its noun.

    >>> counted(1, "road"), counted(1200, "road")
    ('1 road', '1,200 roads')
    """
    noun = Message(template)
    return Text("{n:,} {noun}" if number == 1 else "{n:,} {noun}s", n=number, noun=noun)


def printable(text: str) -> str:
    """The text on one line, with no control characters."""
    return _CONTROL.sub(" ", text)


def quoted(value: object) -> str:
    """A value from a file, short enough for a message."""
    text = printable(f"{value:.12g}" if isinstance(value, float) else str(value))
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'
