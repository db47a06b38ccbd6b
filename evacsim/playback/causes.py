"""Why the picture is as it is: which roads are full, and what has been edited."""

import math
from functools import lru_cache

from evacsim.arrays import Ints
from evacsim.playback.playback import Playback
from evacsim.playback.view import Pick


@lru_cache(maxsize=4)
def _filled(playback: Playback) -> tuple[Ints, Ints]:
    town, travel = playback.town, playback.movement.travel
    full = travel.people >= town.capacity(travel.where, travel.step) - 1e-4
    return travel.where[full], travel.step[full]


def full_lanes(playback: Playback, minute: float) -> frozenset[int]:
    """The lanes that people are entering as fast as they can."""
    lane, step = _filled(playback)
    return frozenset(lane[step == math.ceil(playback.step_at(minute)) - 1].tolist())


@lru_cache(maxsize=4)
def _facts(playback: Playback) -> dict[Pick, tuple[object, ...]]:
    """All that bears on the plan, by node and link."""
    nodes, links = playback.level.nodes, playback.level.links
    return {
        Pick("node", i): (n.id, n.people, n.start, n.shelter, n.floods) for i, n in enumerate(nodes)
    } | {
        Pick("link", i): (k.from_, k.to, k.time, k.capacity, k.two_way, k.closes)
        for i, k in enumerate(links)
    }


@lru_cache(maxsize=2)
def edited(playback: Playback, original: Playback) -> tuple[Pick, ...]:
    """The nodes and links that are new, or not as they were."""
    before = set(_facts(original).values())
    return tuple(pick for pick, facts in _facts(playback).items() if facts not in before)
