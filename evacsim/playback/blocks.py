"""What a panel, a legend or a table says, as plain values.

The window, the printed pages and the terminal each render them. A `role` is the name of a theme's colour.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from evacsim.arrays import Floats
from evacsim.playback.pick import Pick


class Band(NamedTuple):
    """One colour of an overlay. `draw.theme.band_colour` gives it."""

    label: str
    kind: Literal["ramp", "group", "calm", "lost"]
    tone: float = 0  # on the ramp, from 0 for the best to 1 for the worst; or the group's number


Mark = str | Band
"""A symbol of the picture, by its name in `draw.chrome.marks`, or a piece of street in a band."""


class Entry(NamedTuple):
    """One entry of a legend. It has a `short` form for where the text does not fit."""

    mark: Mark
    text: str
    short: str = ""


class Clock(NamedTuple):
    """The time, in large figures."""

    label: str
    value: str


class Shares(NamedTuple):
    """One bar, divided among roles."""

    parts: tuple[tuple[str, float], ...]


class Row(NamedTuple):
    """A label, and a value in each column. A short panel leaves out a `spare` row."""

    label: str
    values: tuple[str, ...] = ()
    role: str = "ink"
    style: Literal["plain", "small", "sum"] = "plain"
    mark: Mark = ""
    spare: bool = False


class Text(NamedTuple):
    """A paragraph."""

    text: str
    role: str = "ink"
    style: Literal["plain", "bold", "title"] = "plain"


class Bar(NamedTuple):
    """A row over a bar that is filled to a share, with a tick at any `goal`."""

    row: Row
    share: float
    fill: Mark
    pick: Pick | None = None  # what a click selects
    goal: float | None = None


class Bars(NamedTuple):
    """As many of the bars as fit, and the number left out. There are `more` beyond these."""

    bars: tuple[Bar, ...]
    more: int = 0


@dataclass(frozen=True, eq=False)
class Chart:
    """A value at each step, shaded up to the present. The `limit` and any `other` are dashed."""

    heading: Row
    role: str
    values: Floats
    step: float
    end: float  # the minute at its right edge
    limit: float | None = None
    other: "Chart | None" = None
    deadline: float | None = None


class Curve(NamedTuple):
    """A line through some points, with one x marked."""

    title: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    marked: float | None


class Dial(NamedTuple):
    """A whole number for a player to set, from 0 to `most`."""

    label: str
    text: str  # the value, in words
    value: int
    most: int
    step: int = 1
    heading: str = ""  # over this dial, and those after it that have none
    alarm: bool = False


class Dials(NamedTuple):
    """A game's sliders, of which the keys turn the one at the cursor."""

    dials: tuple[Dial, ...]
    cursor: int


Block = Clock | Shares | Row | Text | Bar | Bars | Chart | Curve | Dials
Section = tuple[Block, ...]
"""A panel is a list of sections, with a line between one and the next."""


class Table(NamedTuple):
    """A note, and rows of a name and then numbers. `picks` say where each row is on the map."""

    note: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    picks: Sequence[Pick] = ()
