"""Small charts over time."""

from typing import Any, NamedTuple

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.theme import Colour, mix
from evacsim.language import figure, tr
from evacsim.playback.blocks import Chart, Curve
from evacsim.round_numbers import ticks


class Axes(NamedTuple):
    """A chart's plotting area, and the values at its right, top and bottom edges."""

    canvas: Canvas
    rect: Rect
    right: float
    top: float
    bottom: float = 0

    def x(self, value: Any) -> Any:
        """The x of a value, or of each of many."""
        return self.rect.left + value / self.right * self.rect.w

    def y(self, value: Any) -> Any:
        """The y of a value."""
        share = (value - self.bottom) / max(self.top - self.bottom, 1e-9)
        return self.rect.bottom - share * self.rect.h

    def trace(self, values: Floats, step: float, until: float) -> list[list[float]]:
        """The stairs of a value by step, up to a minute: each holds until the next step."""
        steps = np.arange(0, len(values), max(2 * len(values) // max(self.rect.w, 1), 1))
        last = min(int(until / step + 1e-6), len(values) - 1)
        steps = np.append(steps[steps < last], last)
        minutes = np.append(np.repeat(steps * step, 2)[1:], until)
        return np.column_stack([self.x(minutes), self.y(np.repeat(values[steps], 2))]).tolist()

    def area(self, line: list[list[float]], colour: Colour, strength: float = 0.25) -> None:
        """Shade beneath a line."""
        corners = [[line[-1][0], self.rect.bottom], [line[0][0], self.rect.bottom]]
        self.canvas.polygon(line + corners, mix(self.canvas.theme.panel, colour, strength))

    def level(self, value: float, colour: Colour) -> None:
        """A dashed line across."""
        self.canvas.dashes(
            [(x, self.y(value)) for x in (self.rect.left, self.rect.right)], colour, 1, 4
        )

    def mark(self, value: float, colour: Colour) -> None:
        """A line up."""
        self.canvas.box(
            Rect(self.x(value), self.rect.top, max(self.canvas.px(1), 1), self.rect.h), colour
        )

    def with_scale(self) -> "Axes":
        """The same chart, with room on its left for `scale`."""
        room = self.canvas.width_of(figure(self.top, 1), SMALL) + self.canvas.px(8)
        return self._replace(rect=self.rect.move_to(x=self.rect.x + room, w=self.rect.w - room))

    def scale(self) -> None:
        """The y axis, with its two ends numbered."""
        canvas = self.canvas
        canvas.box(Rect(self.rect.left, self.rect.top, 1, self.rect.h), canvas.theme.soft)
        ends = {self.top: self.rect.top, self.bottom: self.rect.bottom - canvas.px(4)}
        for value, y in list(ends.items())[: 2 if self.rect.h > canvas.px(20) else 1]:
            at = (self.rect.left - canvas.px(5), y)
            canvas.note(figure(value, 1), at, "midright")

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
            canvas.note(text, (x, self.rect.bottom + canvas.px(11)), "center")


def draw_chart(canvas: Canvas, area: Rect, heading: Rect, chart: Chart, minute: float) -> None:
    """The chart under its heading, which has room at its right for the name of a second curve."""
    theme, colour = canvas.theme, getattr(canvas.theme, chart.role)
    plot = Rect(area.x, heading.bottom + canvas.px(9), area.w, area.h - heading.h - canvas.px(31))
    curves = [each.values.max(initial=0) for each in (chart, chart.other) if each]
    axes = Axes(canvas, plot, chart.end, max(chart.limit or 0, *curves)).with_scale()
    so_far = axes.trace(chart.values, chart.step, min(minute, chart.end))
    axes.area(so_far, colour)
    if chart.limit is not None:
        axes.level(chart.limit, theme.kerb)
    if other := chart.other:
        name = other.heading.label
        key = canvas.note(name, heading.midright, "midright")
        sample = [(key.left - canvas.px(gap), key.centery) for gap in (26, 5)]
        for line in (sample, axes.trace(other.values, other.step, chart.end)):
            canvas.dashes(line, theme.soft, canvas.px(2), 4)
    whole = axes.trace(chart.values, chart.step, chart.end)
    canvas.line(whole, mix(theme.panel, colour, 0.5), canvas.px(1.6))
    canvas.line(so_far, colour, canvas.px(2.4))
    if chart.deadline is not None:
        axes.mark(chart.deadline, theme.stranded)
        before = (x := axes.x(chart.deadline)) > axes.rect.centerx
        at = x + canvas.px(-4 if before else 5), plot.bottom - canvas.px(10)
        anchor = "midright" if before else "midleft"
        canvas.text(tr("deadline"), at, SMALL, theme.stranded, anchor=anchor, halo=theme.panel)
    canvas.disc(so_far[-1], canvas.px(4), colour)
    axes.baseline()
    axes.scale()


def draw_curve(canvas: Canvas, area: Rect, curve: Curve) -> None:
    """A line, on a scale that spans its own range; or a tenth of its height, if that is more."""
    theme, high = canvas.theme, max(curve.y)
    low = min(*curve.y, int(0.9 * high))
    canvas.note(curve.title, (area.x, area.y + canvas.px(12)), width=area.w)
    plot = Rect(
        area.x, area.y + canvas.px(34), area.w - canvas.px(12), max(area.h - canvas.px(60), 8)
    )
    axes = Axes(canvas, plot, max(curve.x) or 1, high, low if low < high else 0).with_scale()
    line = [[axes.x(x), axes.y(y)] for x, y in zip(curve.x, curve.y, strict=True)]
    axes.area(line, theme.moving, 0.15)
    canvas.line(line, theme.moving, canvas.px(2.5))
    if curve.marked is not None:
        height = np.interp(curve.marked, curve.x, curve.y)
        canvas.disc((axes.x(curve.marked), axes.y(height)), canvas.px(5), theme.ink)
    axes.baseline()
    axes.scale()
