"""Areas, as shapely has them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from evacsim.arrays import Bools, Floats, Ints
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry

Shape = Any
"""One of shapely's geometries, or an array of them."""


class Zones(NamedTuple):
    """Areas with a value each. Where they overlap, the `worst` holds."""

    shapes: Shape
    values: Floats
    worst: np.ufunc

    def at(self, points: Floats) -> Floats:
        """The value at each point; nan outside them all."""
        found = np.full(len(points), np.nan)
        area, point = holding(self.shapes, points)
        self.worst.at(found, point, self.values[area])
        return found

    def around(self, points: Floats, most: int) -> "Zones":
        """Those that reach into the points' bounds, however many they are."""
        near = shapely.intersects(
            shapely.envelope(self.shapes), shapely.multipoints(points).envelope
        )
        return self._replace(shapes=self.shapes[near], values=self.values[near])

    def outline(self, chosen: Bools) -> Shape:
        """The area that these zones cover."""
        return merged(self.shapes[chosen])


def polygons(areas: Sequence[Geometry]) -> Shape:
    """An array of the areas, with their holes."""

    parts = [
        (i, [ring, *(hole for hole in holes if len(hole) > 2)])
        for i, area in enumerate(areas)
        for ring, holes in zip(area.parts, area.holes or [[]] * len(area.parts), strict=True)
        if len(ring) > 2
    ]
    rings, found = [ring for _, each in parts for ring in each], np.full(len(areas), None)
    found[:] = shapely.MultiPolygon()
    if rings:
        closed = shapely.linearrings([p for ring in rings for p in ring], indices=_owners(rings))
        pieces = shapely.polygons(closed, indices=_owners([each for _, each in parts]))
        shapely.multipolygons(pieces, indices=[i for i, _ in parts], out=found)
    return found


def _owners(groups: Sequence[Sequence[object]]) -> Ints:
    return np.repeat(np.arange(len(groups)), list(map(len, groups)))


def holding(shapes: Shape, points: Floats) -> tuple[Ints, Ints]:
    """Each area and point such that the one holds the other."""
    area, point = shapely.STRtree(shapely.points(points)).query(shapes, "intersects")
    return area, point


def converted(shape: Shape, source: str, target: str) -> Shape:
    """The shape in another coordinate system, if the town is on the globe at all."""
    return shapely.transform(shape, lambda xy: crs.convert(xy, source, target)) if target else shape


def merged(shapes: Shape) -> Shape:
    """One area of many, which may overlap or cross themselves."""
    return shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
