"""A raster."""

from typing import NamedTuple

import numpy as np
import shapely

from evacsim.arrays import Bools, Floats
from evacsim.importers.geometry.areas import Shape

MAX_CELLS = 25_000_000
_STAND_INS = (999, 9999, 99999, 999999, 9999999, 32767, 65535, 2**31 - 1)


class Grid(NamedTuple):
    """Values by row from the north, and the south-west corner of the whole."""

    values: Floats
    west: float
    south: float
    dx: float
    dy: float

    def at(self, points: Floats) -> Floats:
        """The value of the cell that holds each point; nan off the grid."""
        rows, columns = self.values.shape
        column, up = np.floor((points - (self.west, self.south)) / (self.dx, self.dy)).T
        inside = (column >= 0) & (column < columns) & (up >= 0) & (up < rows)
        values = np.full(len(points), np.nan)
        values[inside] = self.values[rows - 1 - up[inside].astype(int), column[inside].astype(int)]
        return values

    def outline(self, cells: Bools) -> Shape:
        """The area that these cells cover."""
        row, edge = np.nonzero(np.diff(cells[::-1], prepend=False, append=False))
        runs = shapely.box(edge[::2], row[::2], edge[1::2], row[::2] + 1)
        size, corner = (self.dx, self.dy), (self.west, self.south)
        return shapely.transform(shapely.union_all(runs), lambda xy: xy * size + corner)


def blank_no_data(values: Floats, stated: float | None) -> Floats:
    """Put nan for the stated no-data value however it was rounded, and for the usual unstated ones.

    >>> blank_no_data(np.array([1, 9999, 3.4e38, -99.90001]), -99.9).tolist()
    [1.0, nan, nan, nan]
    """
    values[np.abs(values) > 1e19] = np.nan
    if stated is not None and np.isfinite(stated):
        margin = abs(stated) * 1e-6
        values[(values >= stated - margin) & (values <= stated + margin)] = np.nan
    top = np.fmax.reduce(values, axis=None)
    if top in _STAND_INS and not ((values > top / 1.5) & (values < top)).any():
        values[values == top] = np.nan
    return values
