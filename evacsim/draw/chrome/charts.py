"""Small charts over time."""

from typing import NamedTuple

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.theme import Colour, mix
from evacsim.language import figure
from evacsim.round_numbers import round_up


def ticks(span: float, per_label: float, multiple_of: float = 0) -> list[float]:
    """Round values from 0 to `span`, given how many labels would fit in one unit.

    >>> ticks(11, 0.3)
    [0, 5, 10]
    """
    gap = round_up(max(1 / max(per_label, 1e-12), multiple_of))
    return [i * gap for i in range(int(span / gap + 1e-9) + 1)]


class Axes(NamedTuple):
    """A chart's plotting area, and the values at its right, top and bottom edges."""

    canvas: Canvas
    rect: Rect
    right: float
    top: float
    bottom: float = 0

    def x(self, value: float) -> float:
        """The x of a value."""
        return self.rect.left + value / self.right * self.rect.w

    def y(self, value: float) -> float:
        """The y of a value."""
        return (
            self.rect.bottom
            - (value - self.bottom) / max(self.top - self.bottom, 1e-9) * self.rect.h
        )

    def trace(self, values: Floats, step: float, until: float) -> list[list[float]]:
        """The stairs of a value by step, up to a minute: each holds until the next step."""
        steps = np.arange(0, len(values), max(2 * len(values) // max(self.rect.w, 1), 1))
        last = min(int(until / step + 1e-6), len(values) - 1)
        steps = np.append(steps[steps < last], last)
        minutes = np.append(np.repeat(steps * step, 2)[1:], until)
        heights = np.repeat(values[steps], 2) / max(self.top, 1e-9)
        return np.column_stack(
            [
                self.rect.left + minutes / self.right * self.rect.w,
                self.rect.bottom - heights * self.rect.h,
            ]
        ).tolist()

    def area(self, line: list[list[float]], colour: Colour, strength: float = 0.25) -> None:
        """Shade beneath a line."""
        corners = [[line[-1][0], self.rect.bottom], [line[0][0], self.rect.bottom]]
        self.canvas.polygon(line + corners, mix(self.canvas.theme.panel, colour, strength))

    def level(self, value: float, colour: Colour) -> None:
        """A dashed line across."""
        self.canvas.dashes(
            [(self.rect.left, self.y(value)), (self.rect.right, self.y(value))], colour, 1, 4
        )

    def mark(self, value: float, colour: Colour) -> None:
        """A line up."""
        self.canvas.box(
            Rect(self.x(value), self.rect.top, max(self.canvas.px(1), 1), self.rect.h), colour
        )

    def with_scale(self) -> "Axes":
        """The same chart, with room on its left for `scale`."""
        room = self.canvas.width_of(figure(self.top, 1), SMALL) + self.canvas.px(8)
        return self._replace(
            rect=Rect(self.rect.x + room, self.rect.y, self.rect.w - room, self.rect.h)
        )

    def scale(self) -> None:
        """The y axis, with its two ends numbered."""
        canvas = self.canvas
        canvas.box(Rect(self.rect.left, self.rect.top, 1, self.rect.h), canvas.theme.soft)
        ends = {self.top: self.rect.top, self.bottom: self.rect.bottom - canvas.px(4)}
        for value, y in list(ends.items())[: 2 if self.rect.h > canvas.px(20) else 1]:
            at = (self.rect.left - canvas.px(5), y)
            canvas.text(figure(value, 1), at, SMALL, canvas.theme.soft, anchor="midright")

    def baseline(self) -> None:
        """The x axis, with its numbers below the plotting area."""
        canvas = self.canvas
        canvas.box(Rect(self.rect.left, self.rect.bottom, self.rect.w, 1), canvas.theme.soft)
        room = canvas.width_of(figure(self.right, 0), SMALL) + canvas.px(28)
        for value in ticks(self.right, self.rect.w / self.right / room):
            half = canvas.width_of(text := figure(value, 3), SMALL) / 2
            x = min(
                max(self.x(value), self.rect.left + half), self.rect.right + canvas.px(8) - half
            )
            canvas.text(
                text,
                (x, self.rect.bottom + canvas.px(11)),
                SMALL,
                canvas.theme.soft,
                anchor="center",
            )
