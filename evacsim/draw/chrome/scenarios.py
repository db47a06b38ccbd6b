"""The chart of people saved against delay, and the three policies side by side."""

from collections.abc import Sequence
from itertools import pairwise

from pygame import Rect

from evacsim.analysis.delay import DelayPoint
from evacsim.analysis.policies import POLICIES, PolicyResult
from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.charts import Axes, ticks
from evacsim.draw.chrome.column import Column
from evacsim.draw.theme import mix
from evacsim.language import figure, tr
from evacsim.playback import words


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
            canvas.text(figure(value), at, SMALL, theme.soft, anchor="midright")
    axes.mark(points[cursor].delay, theme.ink)
    canvas.text(tr("Saved"), (area.x, y), SMALL, theme.soft)
    right = area.right
    for line, name, colour, stroke in (
        (best, tr("Optimum"), theme.safe, canvas.line),
        (crowd, tr(words.MODELS["nearest"]), theme.stranded, canvas.dashes),
    ):
        right = canvas.text(name, (right, y), SMALL, colour, anchor="midright").left - canvas.px(50)
        stroke([(right + canvas.px(16), y), (right + canvas.px(44), y)], colour, canvas.px(3))
        stroke(line, colour, canvas.px(3))
        for i, spot in enumerate(line):
            canvas.disc(spot, canvas.px((5 if line is best else 3) + 3 * (i == cursor)), colour)
    axes.baseline()
    axes.scale()
    at = plot.centerx, plot.bottom + canvas.px(32)
    canvas.text(tr("Minutes by which the warning is late"), at, SMALL, theme.soft, anchor="center")
    edges = [area.left, *((a + b) / 2 for a, b in pairwise(xs)), area.right]
    for i, (left, end) in enumerate(pairwise(edges)):
        canvas.clickable(Rect(left, plot.top, end - left + 1, plot.h), i)


def draw_policies(
    canvas: Canvas, area: Rect, results: Sequence[PolicyResult], people: int, cursor: int
) -> None:
    """A card for each policy, with a bar of who walks, who drives and who is stranded."""
    theme, gap, pad = canvas.theme, canvas.px(12), canvas.px(14)
    width = (area.w + gap) // len(results)
    for i, result in enumerate(results):
        card, here = Rect(area.x + i * width, area.y, width - gap, area.h), i == cursor
        fill = mix(theme.paper, theme.moving, 0.08 * here)
        canvas.box(card, fill, theme.moving if here else theme.rule, 8)
        canvas.clickable(card, i)
        column = Column(canvas, card.inflate(-2 * pad, -pad))
        column.row(tr(POLICIES[result.policy]).capitalize(), size=18, bold=True)
        lost = people - result.saved
        if strip := column.take(48):
            text = tr("{n} safe", n=figure(result.saved, 0))
            colour = theme.stranded if result.saved < max(r.saved for r in results) else theme.safe
            canvas.text(text, strip.midleft, 28, colour, True, width=strip.w)
        shares = (
            (tr("On foot"), result.saved - result.by_car, theme.moving),
            (tr("By car"), result.by_car, theme.driving),
            (tr("Stranded"), lost, theme.stranded),
        )
        if strip := column.take(24):
            x = float(strip.x)
            for _, count, colour in shares:
                left, x = round(x), x + strip.w * count / max(people, 1)
                canvas.box(Rect(left, strip.y, round(x) - left, canvas.px(16)), colour)
        for label, count, colour in shares:
            column.row(label, figure(count, 0), colour=colour)
        column.rule()
        label = tr("Their total") if lost else tr("Total, min")
        column.row(label, figure(result.total_minutes), size=BODY)
        column.row(tr("Finish, min"), figure(result.finish_minute or 0) if result.saved else "–")
