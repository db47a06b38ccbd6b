"""The sea to draw behind a town, from where the water is before it reaches the streets."""

import numpy as np
import scipy  # which loads ndimage only when it is used

from evacsim.arrays import Bools, Floats
from evacsim.importers.geometry.areas import Shape
from evacsim.importers.geometry.grid import Grid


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


def sea(grid: Grid, wet: Bools) -> Shape:
    """The outline of the largest body of these cells; None unless it runs off the grid."""
    bodies = scipy.ndimage.label(wet)[0]
    body = wet & (bodies == np.bincount(bodies[wet], minlength=1).argmax())
    if body.sum() == body[2:-2, 2:-2].sum():  # the outermost cells of a model often have no data
        return None
    return grid.outline(scipy.ndimage.binary_fill_holes(body)).simplify(grid.dx)
