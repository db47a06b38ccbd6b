"""Time each direction of a road by its slope, with Tobler's hiking function."""

import numpy as np
import shapely
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import spsolve

from evacsim.arrays import Floats
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.geometry.lines import strings
from evacsim.importers.network.fields import cell_size, elsewhere, onto
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Road, Survey
from evacsim.language import figure

_STEEPEST = 0.6  # as a flight of steps is; more is a cliff beside the road, or a fault in the grid
_STRIDE = 10  # metres; over less, a fine grid gives kerbs and noise
_MOST_SAMPLES = 2_000_000


def tobler(slope: Floats) -> Floats:
    """The time to walk a slope, over the time on the flat. It is least on a gentle descent.

    >>> tobler(np.array([0.1, 0, -0.05, -0.1])).round(2).tolist()
    [1.42, 1.0, 0.84, 1.0]
    """
    return np.exp(3.5 * (np.abs(slope + 0.05) - 0.05))


def time_slopes(survey: Survey, report: Report) -> None:
    """Scale each walking time by the ground along the road. Bridges and tunnels go by their ends."""
    roads = [road for road in survey.roads if road.time and road.back_time is None]
    if not roads:
        return
    lines, metres = strings(list(map(survey.line, roads))), survey.metres or 1
    spans = shapely.length(lines)
    cell = min(cell_size(each, survey) for each in survey.heights)
    stride = max(cell, _STRIDE / metres, spans.sum() / _MOST_SAMPLES)
    pieces = np.where(list(map(_is_aloft, roads)), 1, np.ceil(spans / stride).clip(1)).astype(int)
    road = np.repeat(np.arange(len(roads)), pieces + 1)
    first = np.searchsorted(road, np.arange(len(roads)))
    share = (np.arange(len(road)) - first[road]) / pieces[road]
    points = shapely.line_interpolate_point(lines[road], share, normalized=True)
    heights = _heights(survey, shapely.get_coordinates(points))
    if np.isnan(heights).all():
        raise elsewhere(survey.heights[0])
    at_ends = _junction_heights(survey)
    heights[first] = [at_ends[each.a] for each in roads]
    heights[first + pieces] = [at_ends[each.b] for each in roads]
    lengths = np.array([each.length or 0 for each in roads])  # it may wind more than its line does
    runs = np.maximum(lengths, spans * metres).clip(1e-9) / pieces
    on = road[:-1][is_piece := road[:-1] == road[1:]]
    slopes = np.diff(heights)[is_piece] / runs[on]
    for i in np.unique(on[np.isnan(slopes)]).tolist():
        report.count("Check", "roads timed as flat where the grid has no height", roads[i].place)
    for i in np.unique(on[np.abs(slopes) > _STEEPEST]).tolist():
        what = f"slopes over {_STEEPEST:.0%} count as that (--unit elevation=UNIT)"
        report.count("Check", what, roads[i].name or roads[i].place)
    slopes = np.nan_to_num(slopes).clip(-_STEEPEST, _STEEPEST)
    there, back = (np.bincount(on, tobler(way * slopes)) / pieces for way in (1, -1))
    for each, forward, backward in zip(roads, there.tolist(), back.tolist(), strict=True):
        flat = each.time or 0
        each.time = round(flat * forward, 4)
        if each.two_way and round(flat * backward, 4) != each.time:
            each.back_time = round(flat * backward, 4)
    uphill = np.average(np.maximum(there, back), weights=spans + 1e-9)
    report.say(
        "Made",
        f"{counted(len(roads), 'road')} timed by Tobler's function: the slower way takes "
        f"{figure(uphill, 2)} times as long as on the flat, on average",
    )


def _is_aloft(road: Road) -> bool:
    return road.bridge or road.tunnel


def _heights(survey: Survey, points: Floats) -> Floats:
    """From the first grid that has each; nan where none does."""
    found = np.full(len(points), np.nan)
    for each in survey.heights:
        assert isinstance(each.cover, Grid)
        found = np.where(np.isnan(found), each.cover.between(onto(each, points, survey)), found)
    return found


def _junction_heights(survey: Survey) -> dict[str, float]:
    """Where only bridges or tunnels meet, the height is on the straight slope between their ends."""
    index = {id: i for i, id in enumerate(survey.junctions)}
    heights = _heights(survey, survey.points)
    spans = [road for road in survey.roads if _is_aloft(road)]
    a, b = np.array([[index[r.a], index[r.b]] for r in spans], dtype=int).reshape(-1, 2).T
    grounded = [index[end] for r in survey.roads if not _is_aloft(r) for end in (r.a, r.b)]
    inner = np.setdiff1d(np.flatnonzero(np.bincount(np.append(a, b)) > 1), grounded)
    if len(inner):
        weight = 1 / shapely.length(strings(list(map(survey.line, spans)))).clip(1e-3)
        graph = coo_array((weight, (a, b)), (len(index),) * 2).tocsr()
        graph, ends = (graph + graph.T)[inner], heights.copy()
        ends[inner] = 0
        # Each is the mean of its neighbours. The small excess settles a ring with no end at all.
        means = diags_array(graph.sum(axis=1) * (1 + 1e-12)) - graph[:, inner]
        heights[inner] = spsolve(means.tocsc(), graph @ ends)
    return dict(zip(index, heights.tolist(), strict=True))
