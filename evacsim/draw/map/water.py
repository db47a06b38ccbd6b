"""The advancing water, within the hazard's outline."""

from functools import lru_cache

import numpy as np

from evacsim.arrays import Floats
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.ground import ground
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Theme
from evacsim.draw.tracing import Tide
from evacsim.playback.flood import arrival_at, has_water
from evacsim.playback.overlays import Shading
from evacsim.playback.rings import covered
from evacsim.playback.zones import zones_of

_CELL, _SKETCHY_CELL = 2.5, 5  # design pixels
_OPACITY = 150
_PALE = 60  # over an overlay, to leave its colours true


def flooded_ground(
    layout: MapLayout, theme: Theme, minute: float, shades: Shading | None = None
) -> Canvas:
    """The ground, under whatever water there is by now."""
    tick = max(layout.playback.level.step / 4, layout.playback.duration / 240)
    tide = _tide(layout, _PALE if shades else _OPACITY)
    if tide is None or minute < tide.arrival.min() - 1:
        return ground(layout, theme, shades)
    return _flooded(layout, theme, round(minute // tick * tick, 6), shades, tide)


@lru_cache(maxsize=2)
def _flooded(
    layout: MapLayout, theme: Theme, minute: float, shades: Shading | None, tide: Tide
) -> Canvas:
    wet = Canvas(ground(layout, theme, shades).surface.copy(), theme, layout.unit)
    wet.flood(tide, theme.flood, minute)
    return wet


@lru_cache(maxsize=2)
def _tide(layout: MapLayout, opacity: int) -> Tide | None:
    playback, zones = layout.playback, zones_of(layout.playback)
    if not has_water(playback):
        return None
    cell = layout.unit * (_CELL if zones.hazard else _SKETCHY_CELL)
    width, height = (max(round(n / cell), 2) for n in layout.size)
    side = np.divide(layout.size, (width, height))
    points = layout.to_level((np.indices((width, height)).reshape(2, -1).T + 0.5) * side)
    arrival = arrival_at(playback, points).reshape(width, height)
    if zones.hazard:
        rings = [2 * layout.project(ring, np.inf) / side for ring in zones.hazard]
        share = (
            covered(rings, (2 * width, 2 * height)).reshape(width, 2, height, 2).mean(axis=(1, 3))
        )
    else:
        share = _near_nodes(layout, points).reshape(width, height)
    # The edge is soft, but never so soft that it shows before anything has flooded.
    slope = np.minimum(np.hypot(*np.gradient(arrival)) * 1.5, arrival - arrival.min())
    return Tide(arrival, slope + playback.level.step / 8, share * opacity)


def _near_nodes(layout: MapLayout, points: Floats) -> Floats:
    """In a sketch nothing is known far from any node, so the water fades away there."""
    from scipy.spatial import KDTree

    roads = layout.playback.roads
    reach = max(roads.typical, 0.07 * layout.viewport.size[0] / layout.scale)
    return np.clip(2 - KDTree(roads.nodes).query(points)[0] / reach, 0, 1)
