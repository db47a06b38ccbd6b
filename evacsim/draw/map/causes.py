"""Full roads, and the marks on what has been edited."""

from functools import lru_cache

import numpy as np

from evacsim.draw.canvas import Canvas, Point
from evacsim.draw.map.ground import mark_roads
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.outline import outline
from evacsim.draw.theme import mix
from evacsim.playback.causes import edited
from evacsim.playback.playback import Playback

_MOST_MARKS = 60  # more would be a different town, not an edit


@lru_cache(maxsize=2)
def congested(base: Canvas, layout: MapLayout, links: frozenset[int]) -> Canvas:
    """The ground, with these roads shown full: tinted, and between heavy kerbs."""
    if not links:
        return base
    canvas, theme = Canvas(base.surface.copy(), base.theme, base.unit), base.theme
    colour = mix(theme.road, theme.full, 0.24 if layout.cased else 0.8)
    for link in sorted(links):
        line, width = layout.line(link), max(layout.road_width[link], 3 * canvas.unit)
        canvas.line(line, colour, width)
        if layout.cased:
            outline(
                canvas,
                line,
                width - canvas.unit,
                theme.full,
                min(1.4 * layout.detail, 2) * canvas.unit,
            )
    if layout.cased:
        mark_roads(canvas, layout, sorted(links))
    return canvas


def draw_edits(canvas: Canvas, layout: MapLayout, original: Playback) -> None:
    """A pencil on each place and road that differs from the original's."""
    for pick in edited(layout.playback, original)[:_MOST_MARKS]:
        if pick.kind == "node":
            at = layout.nodes[pick.ref] - max(layout.reach[pick.ref], 8 * canvas.unit) * 0.8
        else:
            at = layout.along(np.array([pick.ref]), np.array([0.3]))[0][0]
        pencil(canvas, at.tolist())


def pencil(canvas: Canvas, at: Point) -> None:
    """The mark of an edit."""
    (x, y), theme, unit = at, canvas.theme, canvas.unit
    canvas.disc(at, 9.5 * unit, theme.ink, theme.paper, unit)
    canvas.line(
        [(x + 3.2 * unit, y - 4 * unit), (x - 1.3 * unit, y + 0.5 * unit)], theme.paper, 3 * unit
    )
    canvas.arrowhead((x - 5.2 * unit, y + 4.4 * unit), (-0.707, 0.707), 3.4 * unit, theme.paper)
