"""What never moves: the scenery and the roads."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pygame

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.backdrop import draw_backdrop
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Theme, band_colour, mix
from evacsim.playback.overlays import Shading
from evacsim.playback.roads import rounded

_SHARP_ENOUGH = 2_000_000  # pixels
_SKETCH = 60  # scenery with fewer points than this is a sketch, to be smoothed


@dataclass(frozen=True)
class _Geometry:
    """A layout that equals any other with the same ground, as most edits leave it."""

    layout: MapLayout = field(compare=False)
    key: tuple[object, ...]


@lru_cache(maxsize=4)
def ground(layout: MapLayout, theme: Theme, shades: Shading | None = None) -> Canvas:
    """The map with nobody on it, its streets in an overlay's colours."""
    level = layout.playback.level
    arrays = layout.nodes, layout.points, layout.road_width, layout.two_way
    drawn = (array.tobytes() for array in (*arrays, layout.playback.roads.footpath))
    key = layout.size, layout.unit, layout.scale, level.scenery, level.backdrop, *drawn
    return _ground(_Geometry(layout, key), theme, shades)


@lru_cache(maxsize=4)
def _ground(geometry: _Geometry, theme: Theme, shades: Shading | None) -> Canvas:
    layout = geometry.layout
    sharp = theme.medium or layout.size[0] * layout.size[1] >= _SHARP_ENOUGH
    fine = layout if sharp else layout.magnified(2)
    canvas = Canvas.blank(fine.size, theme, fine.unit, theme.land)
    _scenery(canvas, fine)
    draw_backdrop(canvas, fine)
    if shades:
        _shaded_roads(canvas, fine, shades)
    else:
        _roads(canvas, fine)
    if fine is not layout:  # pygame's wide lines have ragged edges until they are shrunk
        canvas = Canvas(
            pygame.transform.smoothscale(canvas.surface, layout.size), theme, layout.unit
        )
    marker = layout.detail * layout.unit
    if (layout.roomy or (layout.detail > 0.45 and len(layout.nodes) <= 60)) and not shades:
        dot = sprites.disc(round(9 * marker), theme.road, theme.soft, round(1.2 * marker, 1))
        canvas.stamps([dot] * int(layout.visible.sum()), layout.nodes[layout.visible], dot.width)
    return canvas


def _scenery(canvas: Canvas, layout: MapLayout) -> None:
    theme, height = canvas.theme, 0
    for piece in layout.playback.level.scenery:
        points = np.array(piece.points)
        if len(points) < _SKETCH:
            points = rounded(points, 3, closed=piece.kind != "river")
        line = layout.project(points)
        whole = piece.kind == "river" or theme.medium
        outline = (line if whole else _trimmed(line, layout.size[1])).tolist()
        if piece.kind == "river":
            canvas.band(outline, theme.sea, 11 * layout.unit * max(layout.detail, 0.4))
        elif piece.kind == "hill":  # each hill is a contour above the one before
            height += 1
            canvas.polygon(outline, mix(theme.land, theme.hill, min(0.24 * height, 1)))
        elif len(outline) > 2:
            canvas.polygon(outline, getattr(theme, piece.kind))


def _trimmed(polygon: Floats, height: int) -> Floats:
    """Cut off what is above or below the pane: pygame would fill it all the same."""
    for edge in (-9, height + 9):
        a, b = polygon, np.roll(polygon, -1, axis=0)
        i = np.flatnonzero((a[:, 1] < edge) != (b[:, 1] < edge))
        share = (edge - a[i, 1]) / (b[i, 1] - a[i, 1])
        polygon = np.insert(polygon, i + 1, a[i] + (b[i] - a[i]) * share[:, None], axis=0)
    return np.column_stack([polygon[:, 0], np.clip(polygon[:, 1], -9, height + 9)])


def _roads(canvas: Canvas, layout: MapLayout) -> None:
    theme, roads, seen = canvas.theme, layout.playback.roads, layout.seen_links()
    lines, widths = {i: layout.line(i) for i in seen}, layout.road_width.tolist()
    open_ = sorted((i for i in seen if roads.capacity[i]), key=lambda i: not roads.footpath[i])
    cased = layout.cased
    kerb = theme.kerb if cased else mix(theme.kerb, theme.land, 0.25)
    for i in open_:
        canvas.band(lines[i], kerb, widths[i] + (1.8 * layout.unit if cased else 0))
    for i in open_ if cased else ():
        fill = mix(theme.land, theme.kerb, 0.3) if roads.footpath[i] else theme.road
        canvas.band(lines[i], fill, widths[i])
    for i in open_ if layout.roomy else ():
        if roads.two_way[i] and not roads.footpath[i]:
            canvas.line(lines[i], mix(theme.road, theme.kerb, 0.4), layout.unit)
    mark_roads(canvas, layout, seen if cased else [i for i in seen if not roads.capacity[i]])


def _shaded_roads(canvas: Canvas, layout: MapLayout, shades: Shading) -> None:
    """The calm streets go first, and thinner, so that the others stand out."""
    theme, roads = canvas.theme, layout.playback.roads
    bands = [shades.bands[band] for band in shades.links.tolist()]
    colours = {band: band_colour(theme, band) for band in shades.bands}
    widths = np.maximum(layout.road_width, min(16 * layout.detail, 4.5) * layout.unit).tolist()
    seen = layout.seen_links()
    order = {"calm": 0, "lost": 2}
    for i in seen if layout.playback.level.backdrop else ():  # or they vanish on their own colour
        canvas.band(layout.line(i), theme.paper, widths[i] + 2.5 * layout.unit)
    for i in sorted(seen, key=lambda i: order.get(bands[i].kind, 1)):
        band, line = bands[i], layout.line(i)
        if roads.capacity[i]:
            canvas.band(line, colours[band], widths[i] * (0.55 if band.kind == "calm" else 1))
        if band.kind == "lost":
            canvas.dashes(line, theme.land, widths[i] * 0.4, 3)
    mark_roads(canvas, layout, [i for i in seen if not roads.capacity[i]])


def mark_roads(canvas: Canvas, layout: MapLayout, which: list[int]) -> None:
    """An arrow on each of these links that is one-way, and a barrier on each that is cut."""
    theme, roads, links = canvas.theme, layout.playback.roads, layout.playback.level.links
    is_plain = roads.two_way & (roads.capacity > 0)
    marked = [i for i in which if not is_plain[i] or links[i].car_two_way is False]
    middles = layout.middles(np.array(marked, dtype=np.int64))
    for i, middle, heading in zip(marked, *middles, strict=True):
        size = max(float(layout.road_width[i]) * 1.25, 6 * layout.unit)
        if roads.capacity[i]:
            canvas.arrowhead(
                (middle + heading * size / 2).tolist(), heading.tolist(), size, theme.soft
            )
        else:
            canvas.dashes(layout.line(i), theme.kerb, 2 * layout.unit)
            canvas.barrier(middle.tolist(), size)
