"""Look the town up in a map of the water or the ground, which has its own coordinates."""

import numpy as np
import shapely

from evacsim.arrays import Bools, Floats
from evacsim.errors import EvacsimError, refusal
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.areas import Shape, converted, merged
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.report import Report
from evacsim.importers.survey import Field, Survey

_GAP = 5.0  # metres between the points of a road that are looked up in areas
_MOST_CELLS = 1_000_000  # a picture needs no more


def placed(field: Field, survey: Survey, default: str, report: Report) -> Field:
    """The map, with its coordinate system settled."""
    if not survey.placed:
        raise refusal(field.source, "the nodes have no coordinates to look up in the grid.")
    if field.crs:
        return field
    grid = field.cover if survey.crs and isinstance(field.cover, Grid) else None
    if grid and grid.dx < 0.05 and abs(grid.west) <= 360 and abs(grid.south) <= 90:
        report.say("Assumed", "the grids, with no .prj file, are in longitude and latitude")
        return field._replace(crs=crs.WGS84)
    what = "ground" if field.holds == "height" else "flood"
    report.say("Assumed", f"the {what}, with no .prj file, is in the roads' coordinate system")
    return field._replace(crs=default)


def elsewhere(field: Field) -> EvacsimError:
    """The refusal of a map that misses the town."""
    return refusal(
        field.source,
        "it covers none of the town. Is it in another coordinate system? Put its .prj file "
        "beside it, or give --crs.",
    )


def onto(field: Field, points: Floats, survey: Survey) -> Floats:
    """The town's points in the map's system."""
    if not survey.crs:
        return points
    points = crs.convert(points, survey.crs, field.crs).copy()
    if isinstance(grid := field.cover, Grid) and crs.is_geographic(field.crs):
        middle = grid.west + grid.dx * grid.values.shape[1] / 2  # models count up to 360
        points[:, 0] -= 360 * np.round((points[:, 0] - middle) / 360)
    return points


def cell_size(field: Field, survey: Survey) -> float:
    """In the town's units. Areas count as cells of a few metres."""
    if not isinstance(grid := field.cover, Grid):
        return 4 * _GAP / (survey.metres or 1000)
    corners = np.array([[0, 0], [grid.dx, 0], [0, grid.dy]]) + np.array([grid.west, grid.south])
    corners = crs.convert(corners, field.crs, survey.crs) if survey.crs else corners
    size = float(np.hypot(*(corners[1:] - corners[0]).T).min())
    return size if 0 < size < np.inf else 4 * _GAP


def frame_of(survey: Survey) -> Shape:
    """The box that a map of the town may show."""
    low, high = survey.points.min(axis=0), survey.points.max(axis=0)
    margin = max((high - low).max() / 2, 500 / (survey.metres or 1000))
    return shapely.box(*low - margin, *high + margin)


def framed(field: Field, survey: Survey, cells: int = _MOST_CELLS) -> Field:
    """The part of the map that is worth drawing."""
    corners = onto(field, shapely.get_coordinates(frame_of(survey)), survey)
    return field._replace(cover=field.cover.around(corners, cells))


def outline(field: Field, chosen: Bools, survey: Survey) -> Shape:
    """These of the map's cells or zones, as one area of the town."""
    shape = converted(field.cover.outline(chosen), field.crs, survey.crs)
    return shape if shape.is_valid else merged(shape)
