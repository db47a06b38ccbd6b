"""The sea to draw behind a town, from where the water is before it reaches the streets."""

import numpy as np
import scipy  # which loads ndimage only when it is used

from evacsim.arrays import Bools, Floats
from evacsim.importers.geometry.grid import Grid

_RIM = 3  # cells added around the grid, which stand for everything beyond it
_MOST_POINTS = 1500


def offshore(arrival: Grid, nodes: Floats, clearance: float) -> Bools:
    """The cells that are wet before half of the flooded nodes are, and so many cells from any node."""
    floods = arrival.at(nodes)
    early = np.median(floods[np.isfinite(floods)]) if np.isfinite(floods).any() else np.inf
    empty = np.ones(arrival.values.shape, dtype=bool)
    cells = arrival._replace(values=np.arange(empty.size, dtype=float).reshape(empty.shape)).at(
        nodes
    )
    empty.flat[cells[np.isfinite(cells)].astype(int)] = False
    return (arrival.values < early) & (scipy.ndimage.distance_transform_edt(empty) > clearance)


def sea(grid: Grid, wet: Bools) -> Floats | None:
    """The outline of the largest body of these cells; None unless it runs off the grid."""
    if min(wet.shape) < 3:
        return None
    # The outermost cells of a model's grid often have no data.
    bodies, count = scipy.ndimage.label(np.pad(wet[1:-1, 1:-1], _RIM + 1, mode="edge"))
    if not count:
        return None
    body = scipy.ndimage.binary_fill_holes(bodies == np.bincount(bodies.ravel())[1:].argmax() + 1)
    if body.sum() == body[1:-1, 1:-1].sum():
        return None
    outline = _outline(body) - _RIM
    outline = outline[:: len(outline) // _MOST_POINTS + 1]
    outline = (np.roll(outline, 1, axis=0) + outline + np.roll(outline, -1, axis=0)) / 3
    far = 2 * max(wet.shape)
    down, across = (
        np.interp(cells, [-_RIM, 0, n, n + _RIM], [-far, 0, n, n + far])
        for cells, n in zip(outline.T, wet.shape, strict=True)
    )
    return np.column_stack([grid.west + across * grid.dx, grid.south + (len(wet) - down) * grid.dy])


def _outline(body: Bools) -> Floats:
    """The (row, column) corners round one body with no holes, in order.

    >>> _outline(np.array([[False, True]])).tolist()
    [[0.0, 1.0], [0.0, 2.0], [1.0, 2.0], [1.0, 1.0]]
    """
    outside, following = ~np.pad(body, 1), dict[tuple[int, ...], tuple[int, ...]]()
    sides = (  # the cells beyond each side, and the corners at which it starts and ends
        (outside[:-2, 1:-1], (0, 0), (0, 1)),
        (outside[1:-1, 2:], (0, 1), (1, 1)),
        (outside[2:, 1:-1], (1, 1), (1, 0)),
        (outside[1:-1, :-2], (1, 0), (0, 0)),
    )
    for beyond, start, end in sides:
        cells = np.argwhere(body & beyond)
        starts, ends = (map(tuple, (cells + corner).tolist()) for corner in (start, end))
        following.update(zip(starts, ends, strict=True))
    corners = [min(following)]
    while (corner := following[corners[-1]]) != corners[0]:
        corners.append(corner)
    return np.array(corners, dtype=float)
