"""Find where the things that were dropped lie, for the preview to mark."""

import numpy as np

from evacsim.importers.geometry import crs
from evacsim.importers.geometry.lines import nearest
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.options import Options
from evacsim.importers.report import Report
from evacsim.importers.survey import Spot, Survey

_MOVED = 1.5  # metres; joining a loose end moves a road by less


def mark_dropped(
    survey: Survey,
    lines: list[list[Point]],
    spots: list[Spot],
    road_crs: str,
    options: Options,
    report: Report,
) -> None:
    """Compare the survey with the lines and the spots that it began with."""
    if not survey.roads or not survey.placed:
        return
    kept, metres = list(map(survey.line, survey.roads)), survey.metres or 1
    middles = [np.mean(line[len(line) // 2 - 1 :][:2], axis=0) for line in lines]
    gaps = nearest(kept, middles)[2] * metres
    report.dropped_roads = [line for line, gap in zip(lines, gaps, strict=True) if gap > _MOVED]
    for line, system in report.rejected_ways:
        points = np.array(line).reshape(-1, 2)
        points = crs.convert(points, system or road_crs, survey.crs) if survey.crs else points
        if len(points) > 1 and np.isfinite(points).all():
            report.dropped_roads.append(crs.as_points(points))
    loose = [(spot.at, spot) for spot in spots if not isinstance(spot.at, str)]
    gaps = nearest(kept, [at for at, _ in loose])[2] * metres
    lost = [pair for pair, gap in zip(loose, gaps, strict=True) if gap > options.snap]
    for spot in survey.rejected:
        if not isinstance(spot.at, str):
            at = np.array([spot.at])
            system = spot.crs or (crs.WGS84 if crs.looks_like_degrees(at) else options.crs)
            at = crs.convert(at, system, survey.crs) if system and survey.crs else at
            lost += [(point, spot) for point in crs.as_points(at) if np.isfinite(point).all()]
    report.dropped_shelters = [at for at, spot in lost if spot.is_shelter]
    report.dropped_people = [at for at, spot in lost if not spot.is_shelter]
