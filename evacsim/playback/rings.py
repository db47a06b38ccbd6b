"""Areas with holes: as rings, as a grid of cells, and as shapely's shapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from evacsim.arrays import Bools, Floats, Ints

Rings = tuple[Floats, ...]


def covered(rings: Sequence[Floats], size: tuple[int, int]) -> Bools:
    """[x, y]: whether each cell's middle is inside an odd number of the rings.

    >>> covered([np.array([[1, -9], [3, -9], [3, 1], [1, 1]])], (4, 2)).T.astype(int).tolist()
    [[0, 1, 1, 0], [0, 0, 0, 0]]
    """
    width, height = size
    a = np.concatenate([np.zeros((0, 2)), *rings])
    b = np.concatenate([np.zeros((0, 2)), *(np.roll(ring, -1, axis=0) for ring in rings)])
    first, last = np.clip(np.ceil(np.sort([a[:, 1], b[:, 1]], axis=0) - 0.5), 0, height)
    rows = (last - first).astype(np.int64)
    edge = np.repeat(np.arange(len(a)), rows)
    y = (first - rows.cumsum() + rows)[edge] + np.arange(len(edge))
    (x0, y0), (dx, dy) = a[edge].T, (b - a)[edge].T
    x = np.clip(np.ceil(x0 + (y + 0.5 - y0) * dx / dy - 0.5), 0, width)
    runs: Ints = np.diff(np.sort(y * width + x), prepend=0, append=width * height).astype(np.int64)
    return np.repeat(np.arange(len(runs)) % 2 == 1, runs).reshape(height, width).T


def shape_of(rings: Rings) -> Any:
    """The area within an odd number of the rings, for shapely."""
    import shapely

    pieces = [shapely.Polygon(ring) for ring in rings if len(ring) > 2]
    return shapely.make_valid(shapely.MultiPolygon(pieces)).buffer(0)


def lines_of(shape: Any) -> Rings:
    """The rings of shapely's areas, or the points of its lines."""
    import shapely

    parts = shapely.get_parts(shape)
    lines = shapely.get_rings(parts) if shape.area else parts[shapely.length(parts) > 0]
    return tuple(shapely.get_coordinates(line) for line in lines)
