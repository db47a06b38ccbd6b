"""Where a path-based plan fails: each full shelter at which paths end, and who is behind it."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.plan.movement import TRACE
from evacsim.playback.playback import Playback
from evacsim.sten.shortest import tree


class Blockade(NamedTuple):
    """A full shelter, and the stranded to whom it is the nearest of those that overflow."""

    shelter: int
    stranded: float
    origins: tuple[int, ...]
    behind: frozenset[int]  # the links from them to it
    beyond: tuple[int, ...]  # the lanes on from it to the nearest shelter with room


@lru_cache(maxsize=4)
def blockades(playback: Playback, overflowing: tuple[int, ...]) -> tuple[Blockade, ...]:
    """The worst first."""
    town, movement = playback.town, playback.movement
    room = np.flatnonzero(movement.arrivals(town) < town.places - 1e-3)
    open_lanes = np.flatnonzero(town.last_entry >= 0)
    to_full, to_room = (
        tree(town.nodes, town.tail, town.head, town.tau + 1e-6, open_lanes, np.array(ends, int))
        for ends in (overflowing, room)
    )
    ways: defaultdict[int, dict[int, tuple[int, ...]]] = defaultdict(dict)
    for origin in np.flatnonzero((movement.stranded > TRACE) & np.isfinite(to_full.cost)).tolist():
        lanes = to_full.route(origin)
        ways[int(town.head[lanes[-1]]) if lanes else origin][origin] = lanes
    found = (
        Blockade(
            shelter,
            float(movement.stranded[list(lanes)].sum()),
            tuple(lanes),
            frozenset(town.link[[lane for way in lanes.values() for lane in way]].tolist()),
            to_room.route(shelter),
        )
        for shelter, lanes in ways.items()
    )
    return tuple(sorted(found, key=lambda blockade: -blockade.stranded))
