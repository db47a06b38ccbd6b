"""The inspector."""

from pygame import Rect

from evacsim.draw.canvas import BODY, SMALL
from evacsim.draw.chrome.charts import Axes
from evacsim.draw.chrome.column import Column
from evacsim.language import figure, tr
from evacsim.playback.inspector import Card, Series
from evacsim.playback.scene import Scene
from evacsim.playback.view import View


def draw_card(column: Column, card: Card, scene: Scene, view: View, minute: float) -> None:
    """The most important things come first, since a small window cuts off the rest."""
    canvas, theme = column.canvas, column.canvas.theme
    column.say(card.title, 17, bold=True)
    if card.equation and not view.concealed:
        column.say(card.equation, BODY, theme.full, True)
    for i, (label, amount) in enumerate(card.bill):
        last = i == len(card.bill) - 1
        if (strip := column.row(label, amount, size=15, bold=last)) and last:
            canvas.box(Rect(strip.x, strip.y, strip.w, 1), theme.ink)
    for sentence in card.sentences[: 1 if view.concealed else None]:
        column.say(sentence)
    if card.series and not view.concealed and column.room > 76:
        _series(column, card.series, scene, minute, min(column.room - 24, 110))


def _series(column: Column, series: Series, scene: Scene, minute: float, height: float) -> None:
    canvas, theme, playback = column.canvas, column.canvas.theme, scene.playback
    peak = float(series.values.max(initial=0))
    note = (
        tr("peak {n}", n=figure(peak, 1))
        if series.capacity is None
        else tr("limit {n}", n=figure(series.capacity, 1))
    )
    column.row(series.title, note, size=SMALL, colour=theme.soft)
    if not (strip := column.take(height)):
        return
    plot = Rect(strip.x, strip.y + canvas.px(8), strip.w, strip.h - canvas.px(30))
    axes = Axes(canvas, plot, playback.duration, max(peak, series.capacity or 0)).with_scale()
    line = axes.trace(series.values, playback.level.step, playback.duration)
    colour = getattr(theme, series.role)
    axes.area(line, colour, 0.35)
    canvas.line(line, colour, canvas.px(2))
    if series.capacity is not None:
        axes.level(series.capacity, theme.full)
    axes.mark(min(minute, playback.duration), theme.ink)
    axes.baseline()
    axes.scale()
