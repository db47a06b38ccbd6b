"""The level's areas, with no more points than a map needs."""

from typing import Any

import numpy as np
import shapely

from evacsim.importers.geometry.areas import Shape
from evacsim.importers.network.fields import frame_of
from evacsim.importers.survey import Survey

_MOST_POINTS = {"outline": 5000, "band": 600, "land": 2000, "sea": 2500}
_FINEST = 2.0  # metres


def areas_of(survey: Survey) -> list[dict[str, Any]]:
    """The land, the flood minute by minute, and the sea; or else those that a level came with."""
    shapes = [("land", None, survey.land), *(("flood", *each) for each in survey.floods)]
    areas = []
    for kind, minute, shape in [*shapes, ("sea", None, survey.sea)]:
        if kind == "flood":
            shape &= frame_of(survey)
        role = kind if minute is None else "outline" if minute == survey.floods[-1][0] else "band"
        if shape and (rings := _rings(shape, _MOST_POINTS[role], survey.metres)):
            areas.append({"kind": kind, "minute": minute and round(minute, 4), "rings": rings})
    own = survey.settings.get("areas", ())
    drawn = {area["kind"] for area in areas}
    if not (areas and isinstance(own, list | tuple)):
        return own or areas
    return [a for a in own if not (isinstance(a, dict) and a.get("kind") in drawn)] + areas


def _rings(shape: Shape, most: int, metres: float | None) -> list[list[list[float]]]:
    """Its outlines and holes. Ever larger specks and bends are rounded off until they fit."""
    tolerance = _FINEST / (metres or 1000)
    shape = shape.simplify(tolerance)
    while (count := shapely.get_num_coordinates(shape)) > most:
        tolerance *= max(1.3, min((count / most) ** 0.6, 8))
        shape = shape.simplify(tolerance)
        for distance in (2, -4, 2):
            shape = shape.buffer(distance * tolerance, quad_segs=2)
        shape = shape.simplify(tolerance)
    rings = shapely.get_rings(shapely.get_parts(shape))
    digits = 0 if metres and metres <= 1 else 3
    return [np.round(shapely.get_coordinates(ring)[:-1], digits).tolist() for ring in rings]
