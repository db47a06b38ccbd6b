"""Which way to go along every street at risk, even where the plan saves nobody."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Bools, Floats, Ints
from evacsim.playback.playback import Playback
from evacsim.playback.zones import on_safe_ground
from evacsim.sten.shortest import Tree

_LAST_RESORT = 1000  # times its minutes, for a lane that closes before anyone can use it


class Directions(NamedTuple):
    """By link."""

    lane: Ints  # the lane to follow; -1 on dry ground, and where no road leads to safety
    shelter: Ints  # the node that it leads to, or -1: a shelter, or the first on safe ground
    people: Floats  # how many of those at risk the plan sends that way
    saves: Bools  # whether the plan saves everyone who lives at its ends


@lru_cache(maxsize=4)
def directions_of(playback: Playback) -> Directions:
    """A street that the plan uses points as most go. Any other points the quickest way to safety."""
    town, links, safe = playback.town, len(playback.level.links), on_safe_ground(playback)
    ways, load, usable = _ways(playback)
    used = load > 0
    left = ways.cost[town.head]
    dry = safe | town.dry & safe.any()
    within = dry[town.tail] & dry[town.head] & np.isinf(playback.closes)[town.link]
    wanted = used | usable & np.isfinite(left) & ~within & (safe[town.head] | ~safe[town.tail])
    best = np.lexsort((left, -load, town.link))
    best = best[wanted[best]]
    link, first = np.unique(town.link[best], return_index=True)
    lane = np.full(links, -1)
    lane[link] = best[first]
    people = np.bincount(town.link[used], load[used], links).astype(float)
    shelter = np.where(lane < 0, -1, roots(ways)[town.head[lane]])
    if playback.solved:
        planned = playback.reach.link_shelter
        shelter = np.where((people > 0) & (planned >= 0), planned, shelter)
    lost = (playback.movement.stranded >= 0.5) & playback.solved
    return Directions(lane, shelter, people, ~(lost[town.tail] | lost[town.head])[:links])


@lru_cache(maxsize=4)
def divides_of(playback: Playback) -> Floats:
    """By link: the share of its lane, from the start, that does better to turn back.

    It is 0 but on an unused bridge, or an unused street whose far end is much the longer way.
    """
    town, (lane, _, people, _) = playback.town, directions_of(playback)
    left, time = _ways(playback)[0].cost, np.maximum(town.time[lane], 1e-9)
    idle = (lane >= 0) & (people == 0) & playback.roads.two_way
    back, on = (np.where(idle, left[end[lane]], 0) for end in (town.tail, town.head))
    matters = playback.roads.bridge | (on + time > 1.5 * back + 1)
    return np.where(idle & matters, np.clip((on + time - back) / (2 * time), 0, 1), 0).round(3)


def roots(ways: Tree) -> Ints:
    """Where each node's way ends."""
    goal = np.where(ways.ahead < 0, np.arange(len(ways.ahead)), ways.ahead)
    while (goal != goal[goal]).any():
        goal = goal[goal]
    return goal


@lru_cache(maxsize=4)
def _ways(playback: Playback) -> tuple[Tree, Floats, Bools]:
    """The ways to safety; and by lane, its people if most go that way, and whether it is open.

    No way goes against the plan's traffic. Where people are stranded, a full shelter is a last resort.
    """
    town, safe = playback.town, on_safe_ground(playback)
    load = _load(playback, safe)
    net = np.bincount(town.link, np.where(town.back, -load, load))[town.link]
    used = (np.where(town.back, -net, net) > 1e-6) & (load > 0)
    walked = np.isin(town.link, town.link[(town.rate > 0) & ~town.by_car])
    usable = used | (town.rate > 0) & ~(town.by_car & walked) & (town.tail != town.head)
    cost = town.time * np.where(town.last_entry < 0, _LAST_RESORT, 1) + 1e-6
    against = np.isin(town.link, town.link[used]) & ~used
    full = (town.places > 0) & (playback.census.safe(playback.duration) >= town.places - 1e-4)
    crowded = full * ~safe * (_LAST_RESORT**2 if playback.plan.stranded else 0)
    if not len(goals := np.flatnonzero(safe | (town.places > 0))):
        nowhere = np.full(town.nodes, -1)
        return Tree(np.full(town.nodes, np.inf), nowhere, nowhere), load, usable
    ways = town.ways_to(goals, usable & ~against, cost + crowded[town.head])
    return ways._replace(cost=ways.cost + crowded), load * used, usable


def _load(playback: Playback, safe: Bools) -> Floats:
    """How many of those at risk take each lane. Nobody is led off safe ground again."""
    town = playback.town
    trips = [t for t in playback.trips if t.shelter is not None and not safe[t.origin] and t.legs]
    lanes = np.array([lane for trip in trips for lane, _ in trip.legs], dtype=np.int64)
    trip = np.repeat(np.arange(len(trips)), [len(trip.legs) for trip in trips])
    from_safety = safe[town.tail[lanes]]
    leaves = from_safety & (
        ~safe[town.head[lanes]] | np.isfinite(playback.closes)[town.link[lanes]]
    )
    before = from_safety.cumsum() - from_safety
    arrived = from_safety.cumsum() > before[np.searchsorted(trip, trip)]
    kept = ~(arrived & np.isin(trip, trip[leaves]))
    people = np.array([trip.people for trip in trips], dtype=float)[trip]
    return np.bincount(lanes[kept], people[kept], town.lanes).astype(float)
