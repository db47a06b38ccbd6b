"""When the water reaches any point of the map. The plan knows it only at the junctions."""

from functools import lru_cache

import numpy as np

from evacsim.arrays import Floats
from evacsim.playback.playback import Playback
from evacsim.playback.rings import covered
from evacsim.playback.zones import rings_of, zones_of

_NEIGHBOURS = 6
_CELLS = 120_000
_NEVER = 1e6


def has_water(playback: Playback) -> bool:
    """Whether any water comes at a known minute."""
    return playback.floods or any(
        area.kind == "flood" and area.minute is not None for area in playback.level.areas
    )


def arrival_at(playback: Playback, points: Floats) -> Floats:
    """The minute at each point. Where the zones have a hazard, it holds only within that."""
    if zones_of(playback).hazard:
        from scipy.ndimage import map_coordinates

        corner, side, minutes = _grid(playback)
        return map_coordinates(minutes, ((points - corner) / side - 0.5).T, order=1, mode="nearest")
    floods = _floods(playback)
    never = max(floods[np.isfinite(floods)].max(initial=0), playback.duration) * 1.4 + 1
    return _interpolated(playback, playback.roads.nodes, np.minimum(floods, never), points)


def _floods(playback: Playback) -> Floats:
    return np.array([np.inf if n.floods is None else n.floods for n in playback.level.nodes])


@lru_cache(maxsize=4)
def _grid(playback: Playback) -> tuple[Floats, float, Floats]:
    """The corner and the side of some cells over the hazard, and the minute in each.

    It lies between those of the junctions, and is no sooner or later than the outlines say.
    """
    from scipy.ndimage import distance_transform_edt, gaussian_filter

    hazard, floods = zones_of(playback).hazard, _floods(playback)
    corner, span = np.vstack(hazard).min(axis=0), np.ptp(np.vstack(hazard), axis=0)
    side = max(float(np.sqrt(span.prod() / _CELLS)), span.max() / 4000, playback.roads.typical / 8)
    width, height = (span // (side := side or 1) + 1).astype(int).tolist()
    inside = covered([(ring - corner) / side for ring in hazard], (width, height))
    wet, minutes = np.isfinite(floods), np.full(inside.shape, _NEVER)
    if wet.any():
        middles = (np.argwhere(inside) + 0.5) * side + corner
        minutes[inside] = _interpolated(playback, playback.roads.nodes[wet], floods[wet], middles)
    before, dry = 0.0, inside
    for area in playback.level.areas:
        if area.kind == "flood" and area.minute is not None:
            newly = dry & covered(
                [(ring - corner) / side for ring in rings_of(area)], (width, height)
            )
            minutes[newly] = np.clip(minutes[newly], before, area.minute)
            before, dry = area.minute, dry & ~newly
    nearest = distance_transform_edt(~inside, return_distances=False, return_indices=True)
    return corner, side, gaussian_filter(minutes[tuple(nearest)], 1)


def _interpolated(playback: Playback, at: Floats, minutes: Floats, points: Floats) -> Floats:
    from scipy.spatial import KDTree

    distance, node = KDTree(at).query(points, list(range(1, min(_NEIGHBOURS, len(at)) + 1)))
    distance /= 0.35 * playback.roads.typical or 1
    weight = np.exp(distance[:, :1] - distance) / (distance**2 + 1e-3)
    return (weight * minutes[node]).sum(axis=1) / weight.sum(axis=1)
