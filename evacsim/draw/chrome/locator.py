"""A small map beside a table, since a town's nodes and roads seldom have names."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from pygame import Rect, Surface

from evacsim.draw.canvas import Canvas
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Theme, mix
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import FITTED


def draw_locator(canvas: Canvas, playback: Playback, picks: Sequence[Pick], cursor: int) -> None:
    """The town, with these nodes or links marked, and a ring round the one under the cursor."""
    theme = canvas.theme
    layout, town = _town(playback, canvas.rect.size, canvas.unit, theme)
    canvas.surface.blit(town)
    for i, pick in sorted(enumerate(picks), key=lambda pair: pair[0] == cursor):
        if pick.kind == "node":
            points, colour = layout.nodes[[pick.ref]], theme.moving
            canvas.disc(tuple(points[0]), canvas.px(5), colour)
        else:
            points, colour = layout.project(playback.roads.line(pick.ref)), theme.stranded
            canvas.line(points.tolist(), colour, canvas.px(4 if i == cursor else 2))
        if i == cursor:
            middle = points[[(len(points) - 1) // 2, len(points) // 2]].mean(axis=0)
            canvas.disc(tuple(middle), canvas.px(12), None, theme.ink, canvas.px(2))


@lru_cache(maxsize=1)
def _town(
    playback: Playback, size: tuple[int, int], unit: float, theme: Theme
) -> tuple[MapLayout, Surface]:
    layout = MapLayout(playback, size, unit, FITTED, ())
    canvas = Canvas.blank(size, theme, unit, theme.panel)
    canvas.box(canvas.rect, theme.paper, theme.rule, 4)
    for line in np.split(layout.points, playback.roads.first[1:])[:-1]:
        canvas.line(line.tolist(), mix(theme.paper, theme.soft, 0.6))
    for x, y in layout.nodes[playback.town.shelters]:
        canvas.box(Rect(0, 0, *[canvas.px(7)] * 2).move_to(center=(x, y)), theme.safe)
    return layout, canvas.surface
