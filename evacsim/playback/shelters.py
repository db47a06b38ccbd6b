"""Real shelters, and the ways out on to safe ground, which the models count as shelters too."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.level.schema import is_dry_ground
from evacsim.playback.directions import directions_of
from evacsim.playback.playback import Playback
from evacsim.playback.zones import on_safe_ground, zones_of
from evacsim.sten.town import Town

_TRIED = np.linspace(0, 1, 17)
_AROUND = np.array([(np.cos(turn), np.sin(turn)) for turn in np.arange(16) * np.pi / 8])


class WaysOut(NamedTuple):
    """Where streets cross the safety line, the busiest first."""

    nodes: Ints  # the first on safe ground
    at: Floats
    heading: Floats


@lru_cache(maxsize=8)
def safe_ground(town: Town) -> Ints:
    """The nodes whose shelter is only safe ground."""
    return town.shelters[[is_dry_ground(town.level.nodes[k]) for k in town.shelters.tolist()]]


@lru_cache(maxsize=8)
def real_shelters(town: Town) -> Ints:
    """The nodes with a building or a meeting point."""
    return np.setdiff1d(town.shelters, safe_ground(town))


@lru_cache(maxsize=4)
def ways_out(playback: Playback) -> WaysOut:
    """One for each street whose direction leads on to safe ground."""
    town, safe = playback.town, on_safe_ground(playback)
    lanes = np.zeros(0, dtype=np.int64)
    if safe.any():
        directions = directions_of(playback)
        lanes = directions.lane[np.argsort(-directions.people, kind="stable")]
        lanes = lanes[(lanes >= 0) & safe[town.head[lanes]] & ~safe[town.tail[lanes]]]
    points = playback.roads.along(lanes.repeat(len(_TRIED)), np.tile(_TRIED, len(lanes)))[0]
    inside = zones_of(playback).is_safe(points).reshape(-1, len(_TRIED))
    inside[:, -1] = True
    at, heading = playback.roads.along(lanes, _TRIED[inside.argmax(axis=1)])
    return WaysOut(town.head[lanes], at, _across(playback, at, heading))


def _across(playback: Playback, at: Floats, heading: Floats) -> Floats:
    """The street's own heading; or straight inland, where it runs along the line."""
    ring = (at[:, None] + 0.6 * playback.roads.typical * _AROUND).reshape(-1, 2)
    inland = zones_of(playback).is_safe(ring).reshape(-1, len(_AROUND)) @ _AROUND
    size = np.hypot(*inland.T)[:, None]
    glancing = (size > 1) & ((inland * heading).sum(axis=1)[:, None] < 0.6 * size)
    return np.where(glancing, inland / np.maximum(size, 1), heading)
