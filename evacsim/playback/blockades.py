"""Where a path-based plan fails: each full shelter at which paths end, and who is behind it."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.models.trees import trees, way_from
from evacsim.plan.movement import TRACE
from evacsim.playback.playback import Playback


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
    (cost, to_full), (_, to_room) = (
        trees(
            town,
            town.tau.astype(float) + 1e-6,
            town.last_entry >= 0,
            np.array(ends, dtype=np.int64),
            True,
        )
        for ends in (overflowing, room)
    )
    ways: defaultdict[int, dict[int, tuple[int, ...]]] = defaultdict(dict)
    for origin in np.flatnonzero((movement.stranded > TRACE) & np.isfinite(cost)).tolist():
        lanes = way_from(town, to_full, origin)
        ways[int(town.head[lanes[-1]]) if lanes else origin][origin] = lanes
    found = (
        Blockade(
            shelter,
            float(movement.stranded[list(lanes)].sum()),
            tuple(lanes),
            frozenset(town.link[[lane for way in lanes.values() for lane in way]].tolist()),
            way_from(town, to_room, shelter),
        )
        for shelter, lanes in ways.items()
    )
    return tuple(sorted(found, key=lambda blockade: -blockade.stranded))
