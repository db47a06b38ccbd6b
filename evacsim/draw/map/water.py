"""The advancing water, interpolated between the minutes at which nodes flood."""

from functools import lru_cache

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.ground import ground
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Theme
from evacsim.draw.tracing import Tide
from evacsim.playback.overlays import Shading

_CELL = 5  # design pixels
_OPACITY = 130
_PALE = 60  # over an overlay, to leave its colours true


def flooded_ground(
    layout: MapLayout, theme: Theme, minute: float, shades: Shading | None = None
) -> Canvas:
    """The ground, under whatever water there is by now."""
    tick = max(layout.playback.level.step / 4, layout.playback.duration / 240)
    minute = round(minute // tick * tick, 6) if layout.playback.floods else 0
    return _flooded(layout, theme, minute, shades)


@lru_cache(maxsize=2)
def _flooded(layout: MapLayout, theme: Theme, minute: float, shades: Shading | None) -> Canvas:
    dry, tide = ground(layout, theme, shades), _arrival(layout, _PALE if shades else _OPACITY)
    if tide is None or minute < tide.arrival.min() - 1:
        return dry
    wet = Canvas(dry.surface.copy(), theme, layout.unit)
    wet.flood(tide, theme.flood, minute)
    return wet


@lru_cache(maxsize=2)
def _arrival(layout: MapLayout, opacity: int) -> Tide | None:
    playback = layout.playback
    if not playback.floods:
        return None
    floods = np.array([np.inf if n.floods is None else n.floods for n in playback.level.nodes])
    floods = np.minimum(floods, max(floods[np.isfinite(floods)].max(), playback.duration) * 1.4 + 1)
    distance, node = _neighbours(layout.nodes.tobytes(), layout.size, layout.unit)
    lengths = playback.roads.length
    spread = (np.median(lengths) * layout.scale if len(lengths) else 100) * 0.35 + 1
    weight = np.exp((distance[..., :1] - distance) / spread) / (distance**2 + 1)
    arrival = (weight * floods[node]).sum(axis=-1) / weight.sum(axis=-1)
    # Far from any node nothing is known, so the water fades away there.
    known = np.clip(2 - distance[..., 0] / max(3 * spread, 0.07 * layout.viewport.size[0]), 0, 1)
    # The edge is soft, but never so soft that it shows before any node nearby has flooded.
    slope = np.minimum(np.hypot(*np.gradient(arrival)) * 1.5, arrival - floods[node].min(axis=-1))
    return Tide(arrival, slope + playback.level.step / 8, known * opacity)


@lru_cache(maxsize=2)
def _neighbours(nodes: bytes, size: tuple[int, int], unit: float) -> tuple[Floats, Ints]:
    """[x, y, k]: the nodes nearest to each cell, and how far. Few edits change them."""
    from scipy.spatial import KDTree

    points = np.frombuffer(nodes).reshape(-1, 2)
    xs, ys = (np.linspace(0, n, max(round(n / _CELL / unit), 2)) for n in size)
    cells = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1)
    return KDTree(points).query(cells, k=list(range(1, min(6, len(points)) + 1)))
