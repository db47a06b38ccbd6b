"""Spread the people of census areas over the streets inside them."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from evacsim.importers.geometry import crs
from evacsim.importers.geometry.areas import converted, holding, polygons
from evacsim.importers.geometry.lines import samples
from evacsim.importers.network.snapping import has_frontage
from evacsim.importers.report import Report
from evacsim.importers.survey import Spot, Survey

_MOST_SAMPLES = 500_000


def spread_over_streets(survey: Survey, spacing: float, report: Report) -> None:
    """Replace each area with points along its streets. One with none stays at its centre."""
    groups: defaultdict[tuple[str, str], list[Spot]] = defaultdict(list)
    for spot in survey.spots:
        if spot.area:
            groups[spot.source, spot.crs].append(spot)
    lines = [survey.line(road) for road in survey.roads if groups and has_frontage(road)]
    if not lines:
        return
    ends, line, along = samples(lines, spacing / 20 / (survey.metres or 1), _MOST_SAMPLES)
    piece = line[:-1] == line[1:]
    points, lengths = (ends[:-1] + ends[1:])[piece] / 2, np.diff(along)[piece]
    at, low, high = crs.as_points(points), points.min(axis=0), points.max(axis=0)
    margin = (high - low).max() / 4
    survey.spots = [spot for spot in survey.spots if not spot.area]
    for (source, system), spots in groups.items():
        areas = polygons([spot.area for spot in spots if spot.area])
        area, point = holding(converted(areas, system, survey.crs), points)
        street = np.bincount(area, lengths[point], len(spots))
        for i, k in zip(area.tolist(), point.tolist(), strict=True):
            if street[i]:
                people = spots[i].people * float(lengths[k] / street[i])
                survey.spots.append(replace(spots[i], at=at[k], people=people, area=None))
        for spot, length in zip(spots, street.tolist(), strict=True):
            if not length:
                survey.spots.append(spot)
                report.count(
                    "Assumed", "areas with no street inside are at their centre", spot.place
                )
            elif ((np.array(spot.at) < low - margin) | (np.array(spot.at) > high + margin)).any():
                what = "areas that lie mostly beyond the roads, yet put all their people on them"
                report.count("Check", what, spot.place)
        report.say(
            "Assumed", f"{source}: each area's people are spread over its streets, by length"
        )
