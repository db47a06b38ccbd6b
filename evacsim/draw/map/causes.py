"""Full roads, and the marks on what has been edited."""

from functools import lru_cache

import numpy as np

from evacsim.draw.canvas import Canvas, Point, around
from evacsim.draw.map.ground import mark_roads
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.outline import beside
from evacsim.draw.theme import mix
from evacsim.playback.causes import edited
from evacsim.playback.playback import Playback

_MOST_MARKS = 60  # more would be a different town, not an edit


@lru_cache(maxsize=2)
def congested(base: Canvas, layout: MapLayout, lanes: frozenset[int]) -> Canvas:
    """The ground, with these lanes shown full: tinted, and where there is room with a heavy kerb."""
    link_of, seen = layout.playback.town.link, set(layout.seen_links())
    shown = sorted(lane for lane in lanes if link_of[lane] in seen)
    if not shown:
        return base
    canvas, theme = Canvas(base.surface.copy(), base.theme, base.unit), base.theme
    colour = mix(theme.road, theme.full, 0.3 if layout.cased else 0.8)
    links = link_of[shown].tolist()
    if not layout.cased:
        for link in links:
            canvas.line(layout.line(link), colour, max(layout.road_width[link], 3 * canvas.unit))
        return canvas
    for lane in shown:
        surface, *kerbs = _strips(layout, lane)
        canvas.polygon(surface, colour)
        for kerb in kerbs:
            canvas.polygon(kerb, theme.full)
    mark_roads(canvas, layout, links)
    return canvas


@lru_cache(maxsize=512)
def _strips(layout: MapLayout, lane: int) -> list[list[Point]]:
    """The shapes of a lane's surface and its outer kerbs. They fill faster than wide lines draw."""
    link = int(layout.playback.town.link[lane])
    line = layout.line(link)[:: -1 if layout.playback.town.back[lane] else 1]  # traffic keeps left
    half, kerb = layout.road_width[link] / 2, min(layout.detail, 1.5) * layout.unit
    spans = [(0 if layout.two_way[link] else -half, half), (half - kerb / 2, half + kerb / 2)]
    if not layout.two_way[link]:
        spans.append((-half - kerb / 2, -half + kerb / 2))
    return [[*beside(line, a), *beside(line, b)[::-1]] for a, b in spans]


def draw_edits(canvas: Canvas, layout: MapLayout, original: Playback) -> None:
    """A pencil on each place and road that differs from the original's."""
    for pick in edited(layout.playback, original)[:_MOST_MARKS]:
        if pick.kind == "node":
            at = layout.nodes[pick.ref] - max(layout.reach[pick.ref], 18 * canvas.unit) * 0.8
        else:
            at = layout.along(np.array([pick.ref]), np.array([0.3]))[0][0]
        pencil(canvas, at.tolist())


def pencil(canvas: Canvas, at: Point) -> None:
    """The mark of an edit."""
    (x, y), theme, unit = at, canvas.theme, canvas.unit
    badge = around((round(x), round(y)), 19 * unit)
    canvas.box(badge, theme.ink, theme.paper, 4)  # a slashed disc would read as "no entry"
    canvas.line(
        [(x + 3.2 * unit, y - 4 * unit), (x - 1.3 * unit, y + 0.5 * unit)], theme.paper, 3 * unit
    )
    canvas.arrowhead((x - 5.2 * unit, y + 4.4 * unit), (-0.707, 0.707), 3.4 * unit, theme.paper)
