"""Where the sea and the land are: from a coastline, a grid, or else the areas of a census."""

from collections.abc import Iterator

import numpy as np
import scipy  # which loads ndimage only when it is used
import shapely

from evacsim.arrays import Bools, Floats
from evacsim.importers.geometry.areas import merged
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.geometry.lines import samples, strings
from evacsim.importers.network.fields import cell_size, framed, onto, outline
from evacsim.importers.report import Report
from evacsim.importers.survey import Field, Survey

_MOST_SAMPLES = 500_000
_STREET = 30  # metres; half of the widest
_SHORE = 5  # metres of height
_OFFSHORE = 120  # metres from any node
_EARLY = 0.02  # of the flooded nodes
_FAR = 6  # times the town's radius
_MOST_AFLOAT = 0.2  # of the junctions, as on bridges and piers


def find_shore(survey: Survey, report: Report) -> None:
    """Give the survey its sea and its land, as far as the data tells them."""
    _from_coastline(survey, report)
    for field in [*survey.heights, *sorted(survey.water, key=lambda f: f.holds != "standing")]:
        if not survey.sea and isinstance(field.cover, Grid):
            _from_grid(framed(field, survey), survey, report)
    census = [each.shapes for each in survey.boundaries if each.is_land]
    if census and survey.metres and not survey.sea:
        street = _STREET / survey.metres  # a census may leave the streets out
        blocks = shapely.buffer(np.concatenate(census), street, quad_segs=2)
        survey.land = merged(blocks).buffer(-street / 2)
        report.say("Made", "the land is drawn from the census's areas")


def _from_grid(field: Field, survey: Survey, report: Report) -> None:
    """The sea is water that runs off the grid, and has hardly any of the town in it."""
    grid, nodes = field.cover, onto(field, survey.points, survey)
    assert isinstance(grid, Grid)
    rim = np.ones(grid.values.shape, dtype=bool)
    rim[2:-2, 2:-2] = False  # the outermost cells of a model often have no data
    for wet, why in _waters(field, grid, nodes, survey) if not rim.all() else ():
        bodies = scipy.ndimage.label(wet)[0]
        wet = _larger(wet, 0.1) & np.isin(bodies, bodies[rim])
        afloat = grid._replace(values=wet.astype(float)).at(nodes) > 0
        if wet.any() and afloat.mean() <= _MOST_AFLOAT / 4:
            report.say("Assumed", f"{field.source}: {why} is drawn as sea")
            break
    else:
        return
    cell = cell_size(field, survey)
    if lines := [survey.line(road) for road in survey.roads if not road.bridge]:
        streets = grid.holding(onto(field, samples(lines, cell, _MOST_SAMPLES).points, survey))
        wet = _larger(wet & ~scipy.ndimage.binary_dilation(streets), 0.01)
    # Ground at the grid's edge with none of the town on it may be only a gap in the data.
    parts = scipy.ndimage.label(~wet)[0]
    unknown = np.isin(parts, np.setdiff1d(parts[rim], grid._replace(values=parts).at(nodes)))
    survey.sea, survey.land = outline(field, wet, survey), outline(field, ~wet & ~unknown, survey)
    # The flood must not show as a rim where the grid ends.
    sea, land = (s.simplify(cell).buffer(3 * cell, quad_segs=1) for s in (survey.sea, survey.land))
    survey.floods[-1:] = [(at, shape - (sea - land)) for at, shape in survey.floods[-1:]]


def _larger(wet: Bools, share: float) -> Bools:
    """The bodies of water that are at least this share of the largest."""
    bodies = scipy.ndimage.label(wet)[0]
    sizes = np.bincount(bodies[wet], minlength=1)
    return wet & (sizes >= share * sizes.max())[bodies]


def _waters(field: Field, grid: Grid, nodes: Floats, survey: Survey) -> Iterator[tuple[Bools, str]]:
    """The cells that may be sea, the likeliest first."""
    values = grid.values
    if field.holds == "standing":
        yield values > 0, "what is wet before the wave"
    elif field.holds == "height":
        # No data is the sea where it meets low ground, and the end of the survey where high.
        gaps = scipy.ndimage.label(np.isnan(values))[0]
        beside = scipy.ndimage.maximum_filter(np.nan_to_num(values, nan=-np.inf), 3)
        rim = (gaps > 0) & (beside > -np.inf)
        low = np.bincount(gaps[rim], np.sign(_SHORE - beside[rim]), gaps.max() + 1) > 0
        yield (values <= 0) | low[gaps], "what is not above sea level"
    elif field.holds == "arrival" and np.isfinite(floods := grid.at(nodes)).any():
        first = values == np.nanmin(values)
        if first.sum() > np.isfinite(values).sum() / 5:
            yield first, "what the water covers from the first"
        clearance = _OFFSHORE / (cell_size(field, survey) * (survey.metres or 1000))
        far = scipy.ndimage.distance_transform_edt(~grid.holding(nodes)) > clearance
        early = values < np.quantile(floods[np.isfinite(floods)], _EARLY)
        yield early & far, "what the water covers early, away from the roads,"


def _from_coastline(survey: Survey, report: Report) -> None:
    """OpenStreetMap draws a coastline with the land on its left."""
    pieces = [line for kind, line in survey.scenery if kind == "coast" and len(set(line)) > 1]
    survey.scenery = [(kind, line) for kind, line in survey.scenery if kind != "coast"]
    if not pieces or not survey.placed:
        return
    nodes = survey.points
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
            survey.sea, survey.land = sea, frame
            report.say("Made", "the sea is drawn from the coastline")
            return
    report.say("Dropped", "the coastline, which is too broken to show where the sea is")
