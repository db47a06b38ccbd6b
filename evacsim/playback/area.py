"""The part of the town that a map shows."""

import re
from functools import lru_cache

import numpy as np

from evacsim.arrays import Bools, Counts, Floats, Ints
from evacsim.errors import EvacsimError
from evacsim.importers.geometry import crs
from evacsim.level.layout import positions
from evacsim.level.schema import Level
from evacsim.playback.directions import roots
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.sten.town import Town

Box = tuple[float, ...]
"""West, south, east and north."""
_OUTLYING = 0.01  # the share of the people, on each side, who may be left out if they live far off
_MOST_OF_IT = 0.75
_ROOM = 0.05  # of a district's size, all round it
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"


def box_of(points: Floats) -> Box:
    """The box round some points."""
    points = points if len(points) else np.zeros((1, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    if np.array_equal(low, high):
        low, high = low - (5, 3), high + np.array((5, 3))
    return (*low.tolist(), *high.tolist())


@lru_cache(maxsize=8)
def whole(playback: Playback) -> Box:
    """Every road and place."""
    return box_of(np.vstack([playback.roads.nodes, playback.roads.points]))


@lru_cache(maxsize=8)
def opening(playback: Playback) -> Box:
    """The people at risk and their nearest shelters; or the whole town, if that is little more."""
    town, at = playback.town, playback.roads.nodes
    homes = town.origins[~town.dry[town.origins]]
    if town.nodes <= SKETCH or len(homes) < 2:
        return whole(playback)
    box = _with_ways_out(town, at, homes[_together(at[homes], town.people[homes], 0.18)])
    sides, all_sides = (np.ptp(np.reshape(b, (2, 2)), axis=0) for b in (box, whole(playback)))
    return whole(playback) if (sides >= _MOST_OF_IT * all_sides).all() else box


def _together(points: Floats, people: Counts, slack: float) -> Bools:
    """Whether each point is near the rest, by a share of their size, and not out on a highway."""
    shares = [_OUTLYING, 1 - _OUTLYING]
    low, high = np.quantile(points, shares, axis=0, weights=people, method="inverted_cdf")
    slack *= max(high - low) or np.inf
    return ((points >= low - slack) & (points <= high + slack)).all(axis=1)


def _with_ways_out(town: Town, at: Floats, nodes: Ints) -> Box:
    """The box round these nodes, and the nearest shelter of each where people are at risk."""
    homes = nodes[(town.people[nodes] > 0) & ~town.dry[nodes]]
    if len(town.shelters):
        homes = roots(town.ways_to(town.shelters, town.rate > 0, town.time))[homes]
    return box_of(at[np.append(nodes, homes)])


def area_of(level: Level, text: str) -> Box:
    """What `--area` names: a district, or a box in the level's own units or in degrees."""
    from evacsim.analysis.districts import districts_of  # it is slow to load

    numbers = re.split(r"[,;\s]+", text.strip().replace("−", "-"))
    if len(numbers) < 2 or not all(re.fullmatch(_NUMBER, number) for number in numbers):
        return district_box(level, districts_of(level).nodes(text))
    if len(numbers) != 4:
        raise EvacsimError('--area "{text}" needs four numbers: WEST,SOUTH,EAST,NORTH.', text=text)
    return _box(level, np.array(numbers, dtype=float).reshape(2, 2), text)


def district_box(level: Level, nodes: Ints) -> Box:
    """The box round a district's nodes and their ways to safety, less any far from its people."""
    town, at = Town.of(level), positions(level)
    people = town.people[nodes] + 1e-3 / len(nodes)
    box = np.reshape(_with_ways_out(town, at, nodes[_together(at[nodes], people, 0.5)]), (2, 2))
    return box_of(box + np.array([[-1], [1]]) * _ROOM * np.ptp(box, axis=0).max())


def _box(level: Level, corners: Floats, text: str) -> Box:
    """In the level's units, or else in degrees either way round: whichever holds some of it."""
    at, readings, system = positions(level), [corners], crs.standard(level.crs, "")
    for degrees in (corners, corners[:, ::-1]):
        if system and (np.abs(degrees) <= (180, 90)).all():
            readings.append(crs.convert(degrees, crs.WGS84, system))
    for low, high in np.sort(readings, axis=1):
        sound = (np.abs([low, high]) < 1e12).all() and (high > low).all()
        if sound and ((at >= low) & (at <= high)).all(axis=1).any():
            return (*low.tolist(), *high.tolist())
    if system and np.abs(corners).max() <= 180:
        at = crs.convert(at, system, crs.WGS84).round(4)
    raise EvacsimError(
        '--area "{text}" holds none of the town, which lies within {box}.',
        text=text,
        box=",".join(f"{value:.8g}" for value in box_of(at)),
    )
