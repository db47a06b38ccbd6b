"""The ground that a town's streets and junctions cover, as shapely's shapes."""

from contextlib import suppress
from typing import Any

import numpy as np

from evacsim.arrays import Bools
from evacsim.playback.playback import Playback
from evacsim.playback.rings import Rings, lines_of

BLOCKS = 4  # the streets speak for a gap between them up to twice so many typical links wide
_LARGEST_BLOCK = 22  # typical links round
_MOST = 3000  # discs round the streets; a larger town gets larger ones


def blocks(playback: Playback) -> Rings:
    """What small loops of streets enclose is land. A large one may hold a river."""
    import shapely

    roads = playback.roads
    owner = np.repeat(np.arange(len(roads.length)), np.diff(roads.first))
    if not len(owner):
        return ()
    loops = shapely.get_parts(shapely.polygonize(shapely.linestrings(roads.points, indices=owner)))
    small = shapely.length(loops) < _LARGEST_BLOCK * roads.typical
    return lines_of(_merged(loops[small]))


def _merged(tiles: Any) -> Any:
    """Areas as one. It is far quicker where they only touch, as nearly all do."""
    import shapely

    with suppress(shapely.errors.GEOSException):
        return shapely.make_valid(shapely.coverage_union_all([shapely.Polygon(), *tiles])).buffer(0)
    return shapely.union_all(tiles)


def near_streets(playback: Playback, wet: Any) -> Any:
    """The ground among the streets, and between them and what is `wet`."""
    import shapely

    roads, reach = playback.roads, BLOCKS * playback.roads.typical
    link = np.repeat(
        np.arange(len(roads.length)), np.minimum(roads.length // reach + 1, 500).astype(int)
    )
    between = roads.along(link, np.arange(len(link), dtype=float) * 0.618034 % 1)[0]
    points = np.vstack([roads.nodes, roads.points, between])
    while len(spaced := np.unique(points // (reach / 2) @ (1, 1j), return_index=True)[1]) > _MOST:
        reach *= 1.3
    grown = shapely.union_all(shapely.buffer(shapely.points(points[spaced]), reach, quad_segs=4))
    filled = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown)))
    around = shapely.union_all([*filled, wet.simplify(reach / 20).buffer(0.5 * reach)])
    return around.buffer(reach).buffer(-1.55 * reach)


def nearest_to(playback: Playback, nodes: Bools) -> Any:
    """The ground that is nearer to one of these nodes than to any other."""
    import shapely

    block = playback.roads.typical
    at, first = np.unique(playback.roads.nodes // (block / 50), axis=0, return_index=True)
    points = shapely.multipoints((at + 0.5) * block / 50)
    frame = points.envelope.buffer(2 * BLOCKS * block)
    cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=frame))
    wet = shapely.get_parts(points)[nodes[first]]
    chosen = cells[np.unique(shapely.STRtree(cells).query(wet, "intersects")[1])]
    rounded = _merged(chosen).buffer(0.3 * block).buffer(-0.6 * block)
    return rounded.buffer(0.3 * block).simplify(block / 50)
