"""The chart of people saved against delay, and the three policies side by side."""

from collections.abc import Sequence
from itertools import pairwise

from pygame import Rect

from evacsim.analysis.delay import DelayPoint
from evacsim.choices import MODELS
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.charts import Axes
from evacsim.draw.chrome.panel import draw_panel
from evacsim.draw.theme import mix
from evacsim.language import figure, tr
from evacsim.playback.blocks import Section
from evacsim.round_numbers import ticks


def draw_delays(
    canvas: Canvas, area: Rect, points: Sequence[DelayPoint], people: int, cursor: int
) -> None:
    """A line for the optimum, and a dashed one for the nearest shelter. A click picks a delay."""
    theme, y = canvas.theme, area.y + canvas.px(10)
    plot = Rect(area.x, y + canvas.px(24), area.w - canvas.px(12), max(area.h - canvas.px(80), 8))
    axes = Axes(canvas, plot, points[-1].delay or 1, max(people, 1)).with_scale()
    plot, xs = axes.rect, [axes.x(point.delay) for point in points]
    best = [(x, axes.y(point.optimum_at_risk)) for x, point in zip(xs, points, strict=True)]
    crowd = [(x, axes.y(point.nearest_at_risk)) for x, point in zip(xs, points, strict=True)]
    axes.area([list(spot) for spot in best], theme.safe, 0.15)
    for value in ticks(axes.top, plot.h / axes.top / canvas.px(50), 1)[1:]:
        axes.level(value, theme.rule)
        if axes.y(value) - plot.top > canvas.px(20):
            at = plot.left - canvas.px(5), axes.y(value)
            canvas.note(figure(value), at, "midright")
    axes.mark(points[cursor].delay, theme.ink)
    canvas.note(tr("Saved"), (area.x, y))
    right = area.right
    for line, name, colour, stroke in (
        (best, tr("Optimum"), theme.safe, canvas.line),
        (crowd, tr(MODELS["nearest"].title), theme.stranded, canvas.dashes),
    ):
        right = canvas.text(name, (right, y), SMALL, colour, anchor="midright").left - canvas.px(50)
        stroke([(right + canvas.px(16), y), (right + canvas.px(44), y)], colour, canvas.px(3))
        stroke(line, colour, canvas.px(3))
        for i, spot in enumerate(line):
            canvas.disc(spot, canvas.px((5 if line is best else 3) + 3 * (i == cursor)), colour)
    axes.baseline()
    axes.scale()
    at = plot.centerx, plot.bottom + canvas.px(32)
    canvas.note(tr("Minutes by which the warning is late"), at, "center")
    edges = [area.left, *((a + b) / 2 for a, b in pairwise(xs)), area.right]
    for i, (left, end) in enumerate(pairwise(edges)):
        canvas.clickable(Rect(left, plot.top, end - left + 1, plot.h), i)


def draw_cards(canvas: Canvas, area: Rect, cards: Sequence[list[Section]], cursor: int) -> None:
    """Panels side by side, of which a click picks one."""
    theme, gap, pad = canvas.theme, canvas.px(12), canvas.px(14)
    width = (area.w + gap) // len(cards)
    for i, sections in enumerate(cards):
        card, here = Rect(area.x + i * width, area.y, width - gap, area.h), i == cursor
        fill = mix(theme.paper, theme.moving, 0.08 * here)
        canvas.box(card, fill, theme.moving if here else theme.rule, 8)
        canvas.clickable(card, i)
        draw_panel(canvas, card.inflate(-2 * pad, -pad), sections, 0)
