"""Why the picture is as it is: which roads are full, and what has been edited."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, repeat
from operator import attrgetter
from typing import Any, Literal

from evacsim.arrays import Ints
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback


@lru_cache(maxsize=4)
def filled(playback: Playback) -> tuple[Ints, Ints]:
    """The lane and the step of each arc that is full."""
    town, travel = playback.town, playback.movement.travel
    full = travel.people >= town.capacity(travel.where, travel.step) - 1e-4
    return travel.where[full], travel.step[full]


def full_lanes(playback: Playback, minute: float) -> frozenset[int]:
    """The lanes that people are entering as fast as they can."""
    lane, step = filled(playback)
    return frozenset(lane[step == math.ceil(playback.step_at(minute)) - 1].tolist())


# All that bears on the plan.
_NODE = attrgetter("id", "people", "start", "shelter", "floods", "ready", "cars", "riders", "parking")  # fmt: skip
_LINK = attrgetter("from_", "to", "time", "back_time", "capacity", "two_way", "closes", "car_time", "car_capacity", "car_two_way")  # fmt: skip


@lru_cache(maxsize=2)
def edited(playback: Playback, original: Playback) -> tuple[Pick, ...]:
    """The nodes and links that are new, or not as they were."""
    now, then, picks = playback.level, original.level, []
    kinds: list[tuple[Literal["node", "link"], Any, Sequence[Any], Sequence[Any]]]
    kinds = [("node", _NODE, now.nodes, then.nodes), ("link", _LINK, now.links, then.links)]
    for kind, facts, items, before in kinds:
        pairs = enumerate(zip(items, chain(before, repeat(None)), strict=False))
        if touched := [i for i, (item, was) in pairs if item is not was]:
            known = set(map(facts, before))
            picks += [Pick(kind, i) for i in touched if facts(items[i]) not in known]
    return tuple(picks)
