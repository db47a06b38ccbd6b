"""Lines: their text, points along them, and the nearest of them to each of many points."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from evacsim.arrays import Floats, Ints
from evacsim.importers.geometry.shapes import Geometry, Point


class Samples(NamedTuple):
    """Points in order along lines, each with its line and how far along that it is."""

    points: Floats
    line: Ints
    along: Floats


def strings(lines: Sequence[Sequence[Point]]) -> Any:
    """The lines as an array of shapely's."""
    points = np.array([point for line in lines for point in line], dtype=float).reshape(-1, 2)
    return shapely.linestrings(points, indices=np.repeat(range(len(lines)), list(map(len, lines))))


def nearest(lines: Sequence[Sequence[Point]], points: Any) -> tuple[Ints, Floats, Floats]:
    """By point: the nearest line, how far along it the foot is, and how far off the point is."""
    shapes, spots = strings(lines), shapely.points(np.reshape(points, (-1, 2)))
    spot, found = shapely.STRtree(shapes).query_nearest(spots)
    line = np.full(len(spots), len(lines) - 1)
    np.minimum.at(line, spot, found)  # the first of equals
    along = np.nan_to_num(shapely.line_locate_point(shapes[line], spots))
    return line, along, shapely.distance(shapes[line], spots)


def samples(lines: Sequence[Sequence[Point]], gap: float, most: int) -> Samples:
    """The lines' own points, and enough others to leave no more than the gap, if `most` allows."""
    points, line = shapely.get_coordinates(strings(lines), return_index=True)
    lengths = np.hypot(*np.diff(points, axis=0).T) * (line[:-1] == line[1:])
    pieces = np.ceil(lengths / max(gap, lengths.sum() / most)).clip(1)
    own = np.append(0, pieces.cumsum())
    x, y, reach, line = (
        np.interp(np.arange(own[-1] + 1), own, values)
        for values in (*points.T, np.append(0, lengths.cumsum()), line)
    )
    line = line.astype(np.int64)
    return Samples(np.column_stack([x, y]), line, reach - reach[np.searchsorted(line, line)])


def parse_wkt(text: str) -> Geometry | None:
    """The LINESTRING or MULTILINESTRING, or None if the text is neither.

    >>> parse_wkt("LINESTRING Z (0 0 5, 3 4 5)").parts
    [[(0.0, 0.0), (3.0, 4.0)]]
    """
    found = re.match(r"(?is)(?:SRID=\d+;)?\s*((?:MULTI)?LINESTRING.*)", text)
    with np.errstate(all="ignore"):
        shape = shapely.from_wkt(found and found[1], on_invalid="ignore")
    parts = list(map(shapely.get_coordinates, shapely.get_parts(shape)))
    if parts and all(len(part) > 1 and (np.abs(part) < 1e12).all() for part in parts):
        return Geometry("line", [list(map(tuple, part.tolist())) for part in parts])
    return None
