"""The sea to draw, from a coastline. OpenStreetMap draws one with the land on its left."""

import numpy as np
import shapely

from evacsim.importers.geometry.lines import strings
from evacsim.importers.report import Report
from evacsim.importers.survey import Survey

_FAR = 6  # times the town's radius
_MOST_AFLOAT = 0.2  # of the junctions, as on bridges and piers


def draw_sea(survey: Survey, report: Report) -> None:
    """Part the ground about the town at the coastline, and keep the side that the town is not on."""
    pieces = [line for kind, line in survey.scenery if kind == "coast"]
    survey.scenery = [(kind, line) for kind, line in survey.scenery if kind != "coast"]
    if not pieces or not survey.placed:
        return
    nodes = np.array([junction.point for junction in survey.junctions.values()], dtype=float)
    centre = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    coast = shapely.line_merge(shapely.multilinestrings(strings(pieces)), directed=True)
    far = _FAR * max(np.hypot(*(nodes - centre).T).max(), coast.distance(shapely.Point(centre)))
    frame = shapely.box(*centre - far, *centre + far)
    chains = list(map(shapely.get_coordinates, shapely.get_parts(coast)))
    for i, chain in enumerate(chains):
        if (chain[0] != chain[-1]).any():  # where the data stops, go straight on out of the town
            out = chain[[0, -1]] - centre
            first, last = chain[[0, -1]] + 2 * far * out / np.hypot(*out.T).clip(1e-9)[:, None]
            chains[i] = np.vstack([first, chain, last])
    edges = shapely.union_all([frame.boundary, *(shapely.LineString(c) & frame for c in chains)])
    faces = shapely.get_parts(shapely.polygonize([edges]))
    steps = np.vstack([np.diff(chain, axis=0) for chain in chains])
    beside = np.vstack([chain[:-1] for chain in chains]) + steps / 2
    right = steps[:, ::-1] * (1e-3, -1e-3)
    sides = [shapely.contains_xy(faces[:, None], beside + k * right).sum(axis=1) for k in (1, -1)]
    for wet in (sides[0] > sides[1], sides[0] < sides[1]):  # other sources draw it either way round
        sea = shapely.union_all(faces[wet])
        if sea and shapely.contains_xy(sea, nodes).mean() <= _MOST_AFLOAT:
            survey.areas.append(("sea", None, sea))
            report.say("Made", "the sea is drawn from the coastline")
            return
    report.say("Dropped", "the coastline, which is too broken to show where the sea is")
