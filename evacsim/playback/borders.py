"""Where one district gives way to the next. A level gives only each junction's district."""

from functools import lru_cache
from typing import Any

import numpy as np

from evacsim.arrays import Bools
from evacsim.playback.footprint import nearest_to
from evacsim.playback.playback import Playback
from evacsim.playback.rings import Rings, lines_of, shape_of
from evacsim.playback.zones import zones_of

_MARGIN = 1.5  # typical links beyond a district's last junctions


@lru_cache(maxsize=4)
def borders_of(playback: Playback) -> Rings:
    """Lines halfway between the streets of different districts."""
    names, district = np.unique([n.district for n in playback.level.nodes], return_inverse=True)
    at, block = playback.roads.nodes, playback.roads.typical
    if len(names) < 2 or len(at) < 5:
        return ()
    import shapely
    from scipy.spatial import Voronoi

    cells = Voronoi(at - at[0], qhull_options="Qbb QJ")
    pairs, ridges = cells.ridge_points, np.array(cells.ridge_vertices)
    ends = cells.vertices[ridges] + at[0]
    near = np.hypot(*(ends - at[pairs[:, :1]]).T).max(axis=0) < 2 * _MARGIN * block
    kept = near & (ridges >= 0).all(axis=1) & (np.ptp(district[pairs], axis=1) > 0)
    lines = shapely.line_merge(shapely.MultiLineString(ends[kept].tolist()))
    lines = _on_land(playback, lines)
    return tuple(
        line for line in lines_of(lines.simplify(block / 2)) if np.ptp(line, axis=0).max() > block
    )


def ground_of(playback: Playback, nodes: Bools) -> Rings:
    """The area that belongs to these nodes."""
    import shapely

    hull = shapely.multipoints(playback.roads.nodes[nodes]).convex_hull
    near = nearest_to(playback, nodes) & hull.buffer(2 * _MARGIN * playback.roads.typical)
    return lines_of(_on_land(playback, near).buffer(0))


def _on_land(playback: Playback, shape: Any) -> Any:
    zones = zones_of(playback)
    if zones.hazard and zones.safe:
        return shape & (shape_of(zones.hazard) | shape_of(zones.safe)).buffer(
            playback.roads.typical / 50
        )
    return shape - shape_of(zones.sea)
