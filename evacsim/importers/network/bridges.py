"""A bridge, or a road over a river or the sea, floods when the land at its ends does."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from evacsim.arrays import Bools, Floats, Ints
from evacsim.importers.survey import Survey


def from_the_land(
    survey: Survey, road: Ints, standing: Bools, minute: Floats, wet: Bools
) -> tuple[Floats, Bools, Bools]:
    """Each point's minute of flooding, whether it gets wet, and whether it took them from land.

    The points are the junctions, whose `road` is -1, and then those along each road in order.
    """
    bridge = np.array([each.bridge for each in survey.roads] + [False])[road]
    if not (survey.roads and (bridge | standing).any()):
        return minute, wet, bridge
    index = {id: i for i, id in enumerate(survey.junctions)}
    ends = np.array([index[end] for each in survey.roads for end in (each.a, each.b)])
    first = np.flatnonzero(np.diff(road, prepend=-1))
    tips = np.column_stack([first, np.append(first[1:], len(road)) - 1]).ravel()
    inner = np.flatnonzero((road[:-1] == road[1:]) & (road[:-1] >= 0))
    one = np.concatenate([ends, tips, inner, inner + 1])
    other = np.concatenate([tips, ends, inner + 1, inner])
    afloat = bridge | standing
    afloat[np.setdiff1d(ends, ends[~bridge[tips]])] = True  # where only bridges meet
    joined, landing = afloat[one] & afloat[other], afloat[one] & ~afloat[other]
    graph = coo_array((np.ones(joined.sum()), (one[joined], other[joined])), (len(road),) * 2)
    span = connected_components(graph)[1]
    earliest = np.full(len(road), np.inf)
    np.minimum.at(earliest, span[one[landing]], minute[other[landing]])
    landed = np.isin(span, span[one[landing]])
    washed = np.isin(span, span[one[landing & wet[other]]])
    return np.where(landed, earliest[span], minute), np.where(landed, washed, wet), landed
