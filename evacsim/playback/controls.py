"""What only a live window shows: buttons, drop-downs, sliders and notices, as data."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple


class Button(NamedTuple):
    """Does what a key does, named as in the table of keys, or calls a function."""

    label: str
    action: str | Callable[[], object]
    lit: bool = False
    note: str = ""  # in a drop-down, a line that explains it


class Dropdown(NamedTuple):
    """A button that opens groups of others. It is as wide as the widest of `labels`."""

    name: str
    label: str
    labels: tuple[str, ...]
    groups: tuple[tuple[Button, ...], ...]
    lit: bool = False


@dataclass(frozen=True)
class Slider:
    """A number to drag. `set` is called with each new value."""

    label: str
    value: float
    low: float
    high: float
    step: float
    set: Callable[[float], object] = field(compare=False)
    text: str = ""  # shown in place of the bare value

    @property
    def share(self) -> float:
        """How far along the handle is."""
        return min(max((self.value - self.low) / (self.high - self.low or 1), 0), 1)

    def at(self, share: float) -> float:
        """The value so far along: a whole number of steps, or an end.

        >>> slider = Slider("", 0, 0, 12, 5, print)
        >>> [slider.at(share) for share in (-1, 0.5, 0.8, 1)]
        [0, 5, 10, 12]
        """
        steps = math.floor(share * (self.high - self.low) / self.step + 0.5)
        value = self.high if share >= 1 else self.low + max(steps, 0) * self.step
        return round(min(value, self.high), 6)


Tool = Button | Slider


class Notice(NamedTuple):
    """A line over the picture: news, an error, or progress."""

    text: str
    kind: str = "news"  # or "error", or "busy"
    done: float | None = None


@dataclass(frozen=True)
class Controls:
    """The header's controls are in groups, by topic. One that is withheld leaves its place empty."""

    playing: bool = False
    speed: float = 1.0
    unsaved: bool = False
    notices: tuple[Notice, ...] = ()
    header: tuple[dict[str, Button | Dropdown], ...] = ()
    tools: tuple[tuple[Tool, ...], ...] = ()  # at the foot of the panel, each group on new rows
    offer: str = ""  # outside a lesson, what its key would start
    turn: Callable[[int, float | None], object] | None = None  # sets one of a game's dials
