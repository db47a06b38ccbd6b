"""What lies under the roads: land, safe ground, the hazard and the sea."""

import numpy as np

from evacsim.arrays import Floats
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.backdrop import draw_backdrop
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Colour, mix
from evacsim.level.schema import Scenery
from evacsim.playback.borders import borders_of
from evacsim.playback.rings import Rings
from evacsim.playback.zones import outline_of, zones_of


def draw_scenery(canvas: Canvas, layout: MapLayout) -> None:
    """All of it. Where the level does not say, the canvas is left as it is."""
    theme, level, zones = canvas.theme, layout.playback.level, zones_of(layout.playback)

    def fill(rings: Rings, colour: Colour, opacity: float = 1) -> None:
        if seen := [ring for ring in rings if layout.shows(ring)]:
            canvas.area([layout.project(ring, np.inf) for ring in seen], colour, opacity)

    fill(zones.land, theme.town)
    below = [piece for piece in level.scenery if piece.kind in ("sea", "town") or not zones.hazard]
    _sketches(canvas, layout, below)
    fill(zones.safe, theme.refuge)
    fill(zones.hazard, theme.hazard)
    _sketches(canvas, layout, [piece for piece in level.scenery if piece not in below])
    fill(zones.sea, theme.sea)
    draw_backdrop(canvas, layout)
    if level.backdrop:
        fill(zones.hazard, theme.hazard, 0.35)


def draw_lines(canvas: Canvas, layout: MapLayout, borders: bool = True) -> None:
    """The districts' borders, and the edge of safe ground. They go over the roads."""
    for line in filter(layout.shows, borders_of(layout.playback) * borders):
        colour = mix(canvas.theme.border, canvas.theme.hazard, 0.3)
        canvas.dashes(layout.project(line).tolist(), colour, canvas.unit, 3.5)
    for line in filter(layout.shows, zones_of(layout.playback).safety_line):
        width = np.clip(6 * layout.detail, 1.8, 3) * canvas.unit
        canvas.band(layout.project(line).tolist(), canvas.theme.safe, width)


def _sketches(canvas: Canvas, layout: MapLayout, pieces: list[Scenery]) -> None:
    theme, height = canvas.theme, 0
    for piece in pieces:
        line = layout.project(outline_of(piece))
        whole = piece.kind == "river" or theme.medium
        outline = (line if whole else _trimmed(line, layout.size[1])).tolist()
        if piece.kind == "river":
            canvas.band(outline, theme.sea, 11 * layout.unit * max(layout.detail, 0.4))
        elif piece.kind == "hill":  # each hill is a contour above the one before
            height += 1
            below = theme.refuge if zones_of(layout.playback).safe else theme.land
            canvas.polygon(outline, mix(below, theme.hill, min(0.24 * height, 1)))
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
