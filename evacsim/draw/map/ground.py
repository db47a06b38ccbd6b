"""What never moves: the scenery and the roads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pygame

from evacsim.arrays import Bools, Floats
from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas, Point
from evacsim.draw.map.arrows import draw_directions
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.map.scenery import draw_lines, draw_scenery
from evacsim.draw.outline import beside
from evacsim.draw.theme import Theme, band_colour, mix
from evacsim.playback.overlays import Shading
from evacsim.playback.roads import SKETCH
from evacsim.playback.zones import on_safe_ground, zones_of

_SHARP_ENOUGH = 2_000_000  # pixels


@dataclass(frozen=True)
class _Geometry:
    """A layout that equals any other with the same ground, as most edits leave it."""

    layout: MapLayout = field(compare=False)
    key: tuple[object, ...]


@lru_cache(maxsize=4)
def ground(layout: MapLayout, theme: Theme, shades: Shading | None = None) -> Canvas:
    """The map with nobody on it, its streets in an overlay's colours."""
    level, roads = layout.playback.level, layout.playback.roads
    arrays = layout.nodes, layout.points, layout.road_width, layout.two_way
    drawn = (array.tobytes() for array in (*arrays, roads.footpath, roads.bridge))
    under = (
        tuple(node.district for node in level.nodes),
        level.scenery,
        level.backdrop,
        zones_of(layout.playback),
    )
    key = layout.size, layout.unit, layout.scale, *under, *drawn
    return _ground(_Geometry(layout, key), theme, shades)


@lru_cache(maxsize=4)
def _ground(geometry: _Geometry, theme: Theme, shades: Shading | None) -> Canvas:
    layout = geometry.layout
    sharp = theme.medium or layout.size[0] * layout.size[1] >= _SHARP_ENOUGH
    fine = layout if sharp else layout.magnified(2)
    canvas = Canvas.blank(fine.size, theme, fine.unit, theme.land)
    draw_scenery(canvas, fine)
    if shades:
        _shaded_roads(canvas, fine, shades)
    else:
        draw_roads(canvas, fine)
    draw_lines(canvas, fine)
    if fine is not layout:  # pygame's wide lines have ragged edges until they are shrunk
        canvas = Canvas(
            pygame.transform.smoothscale(canvas.surface, layout.size), theme, layout.unit
        )
    marker = layout.detail * layout.unit
    if (layout.roomy or (layout.detail > 0.45 and len(layout.nodes) <= SKETCH)) and not shades:
        dot = sprites.disc(round(9 * marker), theme.road, theme.soft, round(1.2 * marker, 1))
        canvas.stamps([dot] * int(layout.visible.sum()), layout.nodes[layout.visible], dot.width)
    return canvas


def draw_roads(canvas: Canvas, layout: MapLayout, but: Bools | None = None) -> None:
    """Every road; or, as a pale ground for routes, all `but` these links."""
    theme, roads, plain = canvas.theme, layout.playback.roads, but is not None
    seen = [i for i in layout.seen_links() if but is None or not but[i]]
    lines, widths = {i: layout.line(i) for i in seen}, layout.road_width.tolist()
    open_ = sorted((i for i in seen if roads.capacity[i]), key=lambda i: not roads.footpath[i])
    cased = layout.cased
    kerb = theme.kerb if cased else mix(theme.kerb, theme.land, 0.45 if plain else 0.25)
    safe, town = on_safe_ground(layout.playback), layout.playback.town
    inland, pale = (safe[town.tail] & safe[town.head]).tolist(), mix(kerb, theme.refuge, 0.5)
    for i in open_:
        canvas.band(
            lines[i], pale if inland[i] else kerb, widths[i] + (1.8 * layout.unit if cased else 0)
        )
    for i in open_ if cased else ():
        fill = mix(theme.land, theme.kerb, 0.3) if roads.footpath[i] else theme.road
        canvas.band(lines[i], fill, widths[i])
    for i in open_ if layout.roomy else ():
        if roads.two_way[i] and not roads.footpath[i]:
            canvas.line(lines[i], mix(theme.road, theme.kerb, 0.4), layout.unit)
    if not plain:
        draw_parapets(canvas, layout, layout.road_width + 1.8 * layout.unit * cased)
    mark_roads(
        canvas, layout, seen if cased and not plain else [i for i in seen if not roads.capacity[i]]
    )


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
    draw_parapets(canvas, layout, np.array(widths))
    if shades.directed:
        darts = {band: mix(colour, theme.ink, 0.65) for band, colour in colours.items()}
        draw_directions(canvas, layout, [darts[band] for band in bands])
    mark_roads(canvas, layout, [i for i in seen if not roads.capacity[i]])


def draw_parapets(canvas: Canvas, layout: MapLayout, widths: Floats) -> None:
    """Each bridge that is long enough to see, on roads of these widths."""
    roads, town = layout.playback.roads, layout.playback.town
    bridges = [i for i in layout.seen_links() if roads.bridge[i]] if roads.bridge.any() else []
    spans = np.bincount(np.append(town.tail[bridges], town.head[bridges]), minlength=town.nodes)
    for i in bridges:
        ends = spans[town.tail[i]] == 1, spans[town.head[i]] == 1
        if roads.length[i] * layout.scale > 3 * layout.unit or not all(ends):
            width = (1.5 if layout.cased else 0.9) * layout.unit
            parapets(canvas, layout.line(i), widths[i], width, ends)


def parapets(
    canvas: Canvas,
    line: Sequence[Point],
    gap: float,
    width: float,
    ends: Sequence[bool] = (True, True),
) -> None:
    """A bridge: a line on each side of the road, splayed at those `ends` that are on land."""
    colour = mix(canvas.theme.ink, canvas.theme.kerb, 0.3)
    for side in (-0.5, 0.5):
        rail, outer = (np.array(beside(line, side * (gap + k * width))) for k in (1, 4.5))
        along = rail[[0, -1]] - rail[[1, -2]]
        along *= 1.75 * width / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        first, last = (outer[[0, -1]] + along).tolist()
        canvas.line([first] * int(ends[0]) + rail.tolist() + [last] * int(ends[1]), colour, width)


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
