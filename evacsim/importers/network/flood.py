"""From the arrival of the water to `floods` and `closes`."""

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.geometry.segments import Segments
from evacsim.importers.network.cuts import shorten
from evacsim.importers.network.shoreline import offshore, sea
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Survey, Water
from evacsim.language import figure

_MOST_SAMPLES = 3_000_000


def flood(
    survey: Survey, water: Water, road_crs: str, spacing: float, options: Options, report: Report
) -> None:
    """A node floods, and a road closes, at the first moment that any of it is `depth` deep."""
    if not survey.placed:
        raise EvacsimError(f"{water.source}: the nodes have no coordinates to look up in the grid.")
    arrival, system = water.arrival, water.crs or options.crs or road_crs
    if not water.crs:
        report.say("Assumed", "the grids, with no .prj file, are in the roads' coordinate system")

    def on_grid(points: Floats) -> Floats:
        return crs.convert(points, survey.crs, system) if survey.crs else points

    def nodes() -> Floats:
        return on_grid(np.array([j.point for j in survey.junctions.values()], dtype=float))

    def by_road() -> Floats:
        first = np.full(len(survey.roads), np.inf)
        if survey.roads:
            segments = Segments([survey.line(road) for road in survey.roads])
            points, segment = segments.samples(max(gap, segments.length.sum() / _MOST_SAMPLES))
            np.fmin.at(first, segments.line[segment], arrival.at(on_grid(points)))
        return first

    outside = np.isnan(arrival.at(nodes()))
    if outside.all():
        raise EvacsimError(
            f"{water.source}: the grid covers none of the town. Is it in another coordinate system? "
            "Put its .prj file beside it."
        )
    if outside.any():
        report.say(
            "Assumed", f"what is off the grids stays dry: {counted(int(outside.sum()), 'node')}"
        )
    gap = _cell_size(arrival, system, survey.crs) / 4
    # One wet spot closes a whole link, so a long one would close long before it had to.
    shorten(survey, np.flatnonzero(np.isfinite(by_road())).tolist(), spacing)
    points = nodes()
    floods, closes = arrival.at(points), by_road()
    for junction, minute in zip(survey.junctions.values(), floods.tolist(), strict=True):
        junction.floods = _earlier(junction.floods, minute)
    clearance = 0.6 * spacing / (4 * gap * survey.metres) if survey.metres else 2
    _add_sea(survey, sea(arrival, offshore(arrival, points, clearance)), system, report)
    for road, minute in zip(survey.roads, closes.tolist(), strict=True):
        road.closes = _earlier(road.closes, minute)
        if minute == water.first:
            report.count(
                "Check", "roads that are wet in the first grid, as a bridge may be", road.place
            )
    wet = np.isfinite(floods).sum(), np.isfinite(closes).sum()
    report.say(
        "Assumed", f"water {figure(options.depth)} m deep stops everyone, for good (--depth)"
    )
    report.say(
        "Made" if any(wet) else "Check",
        f"the water reaches {counted(int(wet[0]), 'node')} and {counted(int(wet[1]), 'road')}"
        + (f", the first at minute {figure(np.nanmin([*floods, *closes]))}" if any(wet) else ""),
    )


def _add_sea(survey: Survey, outline: Floats | None, system: str, report: Report) -> None:
    if outline is None or any(kind == "sea" for kind, _ in survey.scenery):
        return
    outline = crs.convert(outline, system, survey.crs) if survey.crs else outline
    if np.isfinite(outline).all():
        survey.scenery.insert(0, ("sea", crs.as_points(outline)))
        report.say("Assumed", "what the water covers early, away from the roads, is drawn as sea")


def _cell_size(grid: Grid, system: str, target: str) -> float:
    """The shorter side of a cell, in the units of the map."""
    corners = np.array([[0, 0], [grid.dx, 0], [0, grid.dy]]) + np.array([grid.west, grid.south])
    corners = crs.convert(corners, system, target) if target else corners
    return float(np.hypot(*(corners[1:] - corners[0]).T).min())


def _earlier(stated: float | None, minute: float) -> float | None:
    return minute if minute < (np.inf if stated is None else stated) else stated
