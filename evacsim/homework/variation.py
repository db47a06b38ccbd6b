"""The same town with other numbers, and what must stay the same for it to teach the same thing."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from random import Random
from typing import Any

from evacsim.level.schema import Level, Link, Node
from evacsim.models import solve
from evacsim.plan.result import Plan

QUICK_TRAITS = 5
"""How many of a `character` need no further solving."""
_SPREAD = 0.4  # a size may change by this share
_TIED = 0.3  # the share of draws in which equal sizes stay equal
_ROUND = 15  # from here up, sizes are multiples of five
_Resize = Callable[[float], float]


def varied(level: Level, r: Random) -> Level:
    """Every crowd, shelter and road changes size, and every time moves by up to a minute.

    In some draws, sizes that were equal stay so, since a level's point may hang on an exact fit.
    """
    size: _Resize = partial(_size, r=r)
    size = cache(size) if r.random() < _TIED else size
    return level.replace(
        nodes=[_node(node, size, r) for node in level.nodes],
        links=[_link(link, size, r) for link in level.links],
    )


def character(plan: Plan) -> Iterator[object]:
    """What a lesson may be about, in a least-total plan. The traits that are slow to find come last."""
    level, town = plan.level, plan.town
    yield bool(plan.stranded)
    yield (
        town.tau + town.to_shelter[town.head] == town.to_shelter[town.tail]
    ).tolist()  # no detour
    yield {id for id, shelter in plan.shelters.items() if shelter.full}
    yield {flow.link for flow in plan.flows}
    yield bool(plan.prices and len(plan.prices.tolls.lane))  # whether any road has a queue
    yield solve(level, "nearest").total_minutes == plan.total_minutes
    yield solve(level, objective="quickest").finish_minute == plan.finish_minute


def likeness(plan: Plan, traits: list[object]) -> Iterator[bool]:
    """For each trait in turn, whether a variant's plan has the `character` of the original's."""
    return (own == theirs for own, theirs in zip(character(plan), traits, strict=True))


def _node(node: Node, size: _Resize, r: Random) -> Node:
    changes: dict[str, Any] = {
        "people": max(size(node.people), node.riders),
        "start": _minute(node.start, r),
        "floods": node.floods and _minute(node.floods, r),
    }
    if isinstance(node.shelter, int):
        changes["shelter"] = size(node.shelter)
        changes["max_shelter"] = _limit(node.max_shelter, changes["shelter"] - node.shelter)
    return node.replace(**changes)


def _link(link: Link, size: _Resize, r: Random) -> Link:
    capacity, time = size(link.capacity), _minute(link.time, r)
    return link.replace(
        time=time,
        back_time=link.back_time and max(link.back_time + time - link.time, 0),
        capacity=capacity,
        max_capacity=_limit(link.max_capacity, capacity - link.capacity),
        closes=link.closes and _minute(link.closes, r),
    )


def _size(size: float, r: Random) -> float:
    """A size of less than one, such as that of a closed road, is left as it is."""
    grain = 5 if size >= _ROUND else 1
    scaled = size * r.uniform(1 - _SPREAD, 1 + _SPREAD)
    return grain * round(scaled / grain) if size >= 1 else size


def _minute(minute: float, r: Random) -> float:
    return max(round(minute + r.randint(-1, 1), 6), 1) if minute >= 1 else minute


def _limit(most: float | None, growth: float) -> float | None:
    """As much may be built as before."""
    return most and max(round(most + growth, 6), 0)
