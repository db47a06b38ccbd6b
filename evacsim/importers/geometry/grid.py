"""A raster."""

from typing import NamedTuple

import numpy as np

from evacsim.arrays import Floats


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
