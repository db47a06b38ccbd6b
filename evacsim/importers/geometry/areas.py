"""Which areas hold which points."""

from collections.abc import Sequence

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.importers.geometry.shapes import Geometry
from evacsim.importers.report import needs_gis


class Areas:
    """Areas, with their holes. `source` opens any error."""

    def __init__(self, shapes: Sequence[Geometry], source: str) -> None:
        try:
            import shapely
        except ImportError:
            raise needs_gis(source, "shapely") from None
        polygons = [
            (i, [ring, *(hole for hole in holes if len(hole) > 2)])
            for i, shape in enumerate(shapes)
            for ring, holes in zip(shape.parts, shape.holes or [[]] * len(shape.parts), strict=True)
            if len(ring) > 2
        ]
        rings = [ring for _, each in polygons for ring in each]
        self._owner = np.array([i for i, _ in polygons], dtype=np.int64)
        self._polygons = np.empty(0, dtype=object)
        if rings:
            points = np.array([point for ring in rings for point in ring])
            closed = shapely.linearrings(points, indices=_owners(rings))
            self._polygons = shapely.polygons(closed, indices=_owners([p for _, p in polygons]))

    def holding(self, points: Floats) -> tuple[Ints, Ints]:
        """Each area and point such that the one holds the other."""
        import shapely

        tree = shapely.STRtree(shapely.points(points))
        polygon, point = tree.query(self._polygons, "intersects")
        return self._owner[polygon], point


def _owners(groups: Sequence[Sequence[object]]) -> Ints:
    return np.repeat(np.arange(len(groups)), list(map(len, groups)))
