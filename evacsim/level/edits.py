"""Draw a town, and turn its roads round. Each edit returns a new level or raises `LevelError`.

`Level.with_node` and `Level.with_link` change plain values.
"""

import math
from decimal import Decimal
from itertools import count, pairwise
from statistics import median, median_low
from typing import Any

from evacsim.errors import LevelError
from evacsim.level.fields import MAX_MINUTES, MAX_PEOPLE
from evacsim.level.layout import positions
from evacsim.level.schema import Level, Link, Node, link_at, ways

Point = tuple[float, float]

_FIRST_STEPS = 3
_FIRST_CAPACITY = 10
"""A town's first road. It sets the scale for those that follow."""


def add_node(level: Level, x: float, y: float) -> Level:
    """Append an empty junction with a fresh id."""
    level = _placed(level)
    ids = {node.id for node in level.nodes}
    prefix = "" if ids and all(id.isdecimal() for id in ids) else "n"
    fresh = next(id for n in count(len(ids) + 1) if (id := f"{prefix}{n}") not in ids)
    return level.replace(nodes=(*level.nodes, Node(id=fresh, x=_tidy(x), y=_tidy(y))))


def move_node(level: Level, id: str, x: float, y: float) -> Level:
    """Move a node on the map. Its roads bend with it, and keep their travel times."""
    level = _placed(level)
    moved, id = level.with_node(id, x=_tidy(x), y=_tidy(y)), level.node(id).id
    (x0, y0), (x1, y1) = _at(level, id), _at(moved, id)

    def dragged(link: Link) -> Link:
        if not link.shape or id not in (link.from_, link.to):
            return link
        along = _distances_along(level, link)
        shape = []
        for (px, py), far in zip(link.shape, along[1:], strict=False):
            share = far / along[-1] if along[-1] else 0.5
            pull = (link.from_ == id) * (1 - share) + (link.to == id) * share
            shape.append((_tidy(px + pull * (x1 - x0)), _tidy(py + pull * (y1 - y0))))
        return link.replace(shape=shape)

    return moved.replace(links=[dragged(link) for link in level.links])


def change_node(level: Level, id: str, **changes: Any) -> Level:
    """`Level.with_node`, taking away the riders or the car park that the change leaves no room for."""
    node, people = level.node(id), changes.get("people")
    if isinstance(people, int | float) and 0 <= people < node.riders:
        changes.setdefault("riders", people)
    if changes.get("shelter", node.shelter) is None and node.parking != "unlimited":
        changes.setdefault("parking", 0)
    return level.with_node(id, **changes)


def remove_node(level: Level, id: str) -> Level:
    """Delete a node and its links."""
    level = _placed(level)
    id = level.node(id).id
    return level.replace(
        nodes=[node for node in level.nodes if node.id != id],
        links=[link for link in level.links if id not in (link.from_, link.to)],
    )


def add_link(level: Level, from_id: str, to_id: str) -> Level:
    """Append a two-way road, as fast and as wide as the level's typical one."""
    level = _placed(level)
    start, end = level.node(from_id).id, level.node(to_id).id
    if start == end:
        raise LevelError("A road needs two different ends.")
    link: dict[str, Any] = {"from": start, "to": end, "two_way": True}
    length = math.dist(_at(level, start), _at(level, end))
    for by_car in range(2 if level.per_car else 1):
        roads = [(k, way) for k in level.links if (way := ways(k, bool(by_car)))]
        paces = [
            time / far
            for k, (time, *_) in roads
            if time and (far := _distances_along(level, k)[-1])
        ]
        steps = min(median(paces) * length, MAX_MINUTES) / level.step if paces else _FIRST_STEPS
        capacities = [way[1] for _, way in roads if way[1]] or [_FIRST_CAPACITY]
        link["car_" * by_car + "time"] = min(_tidy(max(round(steps), 1) * level.step), MAX_MINUTES)
        link["car_" * by_car + "capacity"] = median_low(capacities)
    return level.replace(links=(*level.links, link))


def size_key(link: Link) -> str:
    """The capacity that stands for a road's size: that for cars, if they may use it."""
    return "capacity" if link.car_time is None else "car_capacity"


def scaled(level: Level, index: int, factor: float) -> Level:
    """Multiply a road's capacity, on foot and by car. 0 cuts it."""
    link = link_at(level, index)
    keys = {"capacity", size_key(link)}
    sizes = {key: min(factor * getattr(link, key), MAX_PEOPLE) for key in keys}
    return level.with_link(index, **sizes)


def remove_link(level: Level, index: int) -> Level:
    """Delete a link. Those after it move up by one."""
    link_at(level, index)
    return _placed(level).replace(links=level.links[:index] + level.links[index + 1 :])


def reverse_link(level: Level, index: int) -> Level:
    """Swap a link's ends."""
    return level.with_link(index, **dict(turned(link_at(level, index))))


def contraflow(level: Level, index: int, towards_id: str) -> Level:
    """Give the whole road to the direction that leads to `towards_id`. No link changes its index.

    A two-way link becomes one-way, at twice the capacity. Of two opposite one-way links, one gets
    both capacities and the other is left with 0. Where cars go too, only their lanes are turned.
    """
    link, towards = link_at(level, index), str(towards_id)
    if not level.contraflow:
        raise LevelError("This town has no contraflow: its walkers use a street's whole width.")
    if link.from_ == link.to:
        raise LevelError("A road needs two different ends.")
    if towards not in (link.from_, link.to):
        raise LevelError("This road does not lead to {node}.", node=level.node(towards).label)
    key, car, foot = size_key(link), ways(link, by_car=True), ways(link, by_car=False)
    if car[2] if car else link.two_way:
        if foot and not foot[2] and link.to != towards:
            raise LevelError("People walk this road only the other way.")
        return level.with_link(index, **dict(one_way(link, towards)))
    other = opposites(level, bool(car)).get(index)
    if other is None:
        raise LevelError("This road is one-way already.")
    taker, giver = (index, other) if link.to == towards else (other, index)
    if not getattr(level.links[giver], key):
        raise LevelError("The other direction has no capacity to give.")
    both = added(getattr(link, key), getattr(level.links[other], key))
    return level.with_link(taker, **{key: both}).with_link(giver, **{key: 0})


def opposites(level: Level, by_car: bool = False) -> dict[int, int]:
    """Each one-way link's partner: the nth from A to B goes with the nth from B to A."""
    by_ends: dict[tuple[str, str], list[int]] = {}
    for i, link in enumerate(level.links):
        if (way := ways(link, by_car)) and not way[2] and link.from_ != link.to:
            by_ends.setdefault((link.from_, link.to), []).append(i)
    return {
        i: j
        for (start, end), links in by_ends.items()
        for i, j in zip(links, by_ends.get((end, start), ()), strict=False)
    }


def turned(link: Link) -> Link:
    """The same road, described from its other end."""
    times = {} if link.back_time is None else {"time": link.back_time, "back_time": link.time}
    return link.replace(from_=link.to, to=link.from_, shape=link.shape[::-1], **times)


def one_way(link: Link, towards: str) -> Link:
    """A two-way link under contraflow: its cars' lanes, if it has any."""
    link = link if link.to == towards else turned(link)
    if (cars := link.car_capacity) is not None:
        return link.replace(car_two_way=False, car_capacity=added(cars, cars))
    return link.replace(two_way=False, capacity=added(link.capacity, link.capacity))


def added(a: float, b: float) -> float:
    """The sum as one would type it, since capacities are read as exact decimals.

    Each is cut to nine decimals first, so that a float holds their sum exactly.

    >>> added(0.7, 0.1), 0.7 + 0.1, added(2 / 3, 10)
    (0.8, 0.7999999999999999, 10.666666666)
    """
    return (int(Decimal(repr(a)).scaleb(9)) + int(Decimal(repr(b)).scaleb(9))) / 10**9


def _placed(level: Level) -> Level:
    """Fix an automatic layout, so that the rest of the town stays put."""
    if not level.nodes or level.nodes[0].x is not None:
        return level
    places = zip(level.nodes, positions(level).tolist(), strict=True)
    return level.replace(nodes=[node.replace(x=x, y=y) for node, (x, y) in places])


def _at(level: Level, id: str) -> Point:
    node = level.node(id)
    return node.x or 0.0, node.y or 0.0


def _distances_along(level: Level, link: Link) -> list[float]:
    """How far along the road its start, each bend and its end lie."""
    along = [0.0]
    for a, b in pairwise((_at(level, link.from_), *link.shape, _at(level, link.to))):
        along.append(along[-1] + math.dist(a, b))
    return along


def _tidy(number: float) -> float:
    """Drop the noise of floating point, which would otherwise be saved."""
    return float(f"{round(number, 9):.10g}")


def has_limits(level: Level) -> bool:
    """Whether any shelter can fill."""
    return any(isinstance(node.shelter, int) for node in level.nodes)
