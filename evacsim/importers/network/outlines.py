"""The outlines of the flood, the land and the sea, with no more points than a map needs."""

from typing import Any

import numpy as np
import shapely

from evacsim.arrays import Floats
from evacsim.importers.geometry.areas import Shape, merged
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.network.fields import cell_size, frame_of, framed, outline
from evacsim.importers.survey import Survey

DAMP = 0.01  # metres of water, past which ground is not dry
_BANDS = 7
_BAND_CELLS = 100_000
_MOST_POINTS = {"outline": 5000, "band": 600, "land": 2000, "sea": 2500}
_FINEST = 2.0  # metres


def trace_flood(survey: Survey, minutes: Floats, arrival: float | None) -> None:
    """Keep the outline of all that gets wet, and of what is wet by a few of the roads' minutes."""
    maps = [framed(each, survey) for each in survey.water if each.holds != "standing"]
    timed = [framed(each, survey, _BAND_CELLS) for each in maps if each.holds == "arrival"]
    whole = shapely.Polygon()
    for each in sorted(maps, key=lambda each: isinstance(each.cover, Grid)):
        values = each.cover.values
        wet = outline(each, values > DAMP if each.holds == "depth" else values < np.inf, survey)
        # A grid adds nothing but the steps of its cells to an outline that it only follows.
        if whole and isinstance(each.cover, Grid):
            cell = cell_size(each, survey)
            wet &= (wet - whole.buffer(cell, quad_segs=2)).buffer(2 * cell, quad_segs=2)
        whole |= wet
    times = [v[np.isfinite(v)] for v in (m.cover.values for m in maps if m.holds == "arrival")]
    last = np.concatenate([minutes, *times, [arrival or 0]]).max()
    # Some minutes share out the roads evenly, and some the time.
    known, shares = minutes if len(minutes) else [last], np.linspace(0, 1, _BANDS, endpoint=False)
    marks = np.append(
        np.quantile(known, shares, method="lower"),
        np.quantile(np.unique(known), shares, method="lower"),
    )
    marks = np.unique(marks[marks < last])
    for minute in marks[np.diff(marks, prepend=-np.inf) > np.ptp(known) / 50]:
        early = shapely.union_all([outline(m, m.cover.values <= minute, survey) for m in timed])
        if arrival is not None and arrival <= minute:
            later = (outline(each, np.isfinite(each.cover.values), survey) for each in timed)
            early |= whole - merged(list(later))
        survey.floods.append((float(minute), early))
    survey.floods.append((float(last), whole))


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
