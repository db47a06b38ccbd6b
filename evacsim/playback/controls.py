"""Buttons and sliders, as data."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple


class Button(NamedTuple):
    """Does what a key does. The key is named as in the table of keys."""

    label: str
    key: str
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
