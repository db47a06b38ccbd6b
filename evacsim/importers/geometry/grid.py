"""A raster."""

from typing import NamedTuple

import numpy as np
import scipy  # which loads ndimage only when it is used
import shapely

from evacsim.arrays import Bools, Floats
from evacsim.importers.geometry.areas import Shape

MAX_CELLS = 25_000_000
_FINE = 1_000_000  # cells, up to which a grid is magnified to be traced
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

    def holding(self, points: Floats) -> Bools:
        """The cells that have one of the points in them."""
        found = np.zeros(self.values.shape, dtype=bool)
        cells = self._replace(values=np.arange(found.size, dtype=float).reshape(found.shape)).at(
            points
        )
        found.flat[cells[np.isfinite(cells)].astype(int)] = True
        return found

    def between(self, points: Floats) -> Floats:
        """The value at each point, on the slope between the centres of the cells around it."""
        cells, place = self.values[::-1], (points - (self.west, self.south)) / (self.dx, self.dy)
        last = np.array(cells.shape[::-1]) - 1
        low = np.nan_to_num(np.floor(place - 0.5)).clip(0, (last - 1).clip(0)).astype(int)
        (x, y), (right, up) = low.T, np.minimum(low + 1, last).T
        across, along = (place - 0.5 - low).T
        south, north = (cells[j, x] + across * (cells[j, right] - cells[j, x]) for j in (y, up))
        own, sloped = self.at(points), south + along * (north - south)
        return np.where(np.isnan(own + sloped), own, sloped)

    def around(self, points: Floats, most: int) -> "Grid":
        """The part within the points' bounds, thinned to about so many cells if it has more."""
        size, corner = np.array([self.dx, self.dy]), np.array([self.west, self.south])
        place = ((points - corner) / size).clip(0, self.values.shape[::-1])
        low, high = np.floor(place.min(axis=0)).astype(int), np.ceil(place.max(axis=0)).astype(int)
        stride = int(((high - low).prod() / most) ** 0.5) + 1
        values = self.values[::-1][low[1] : high[1] : stride, low[0] : high[0] : stride][::-1]
        return Grid(values, *(corner + low * size).tolist(), *(size * stride).tolist())

    def outline(self, cells: Bools) -> Shape:
        """The area that these cells cover, less the steps of their edges."""
        zoom = int(np.clip((_FINE / (cells.size or 1)) ** 0.5, 1, 4))
        fine = cells[::-1].repeat(zoom, axis=0).repeat(zoom, axis=1)
        smooth = scipy.ndimage.gaussian_filter(fine.astype(np.float32), 0.8 * zoom) > 0.5
        fine = smooth | (fine & ~scipy.ndimage.maximum_filter(smooth, 2 * zoom + 1))  # creeks stay
        row, edge = np.nonzero(np.diff(fine, prepend=False, append=False))
        runs = shapely.box(edge[::2], row[::2], edge[1::2], row[::2] + 1)
        size, corner = np.array([self.dx, self.dy]) / zoom, (self.west, self.south)
        whole = shapely.union_all(runs).simplify(0.8)
        return shapely.transform(whole, lambda xy: xy * size + corner)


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
