"""Check a town's steps against its level's own numbers.

The solvers read the town, so a fault in making it would pass every other check. This says the
rounding rules again, as inequalities in decimal arithmetic, and shares no code with them.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import repeat
from typing import Any

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.level.anchors import TICKS
from evacsim.level.schema import anchors_of
from evacsim.plan.feasibility import require
from evacsim.sten.layers import Group, Layers
from evacsim.sten.rounding import FOREVER
from evacsim.sten.town import UNLIMITED, Town


def check_town(town: Town) -> None:
    """Raise `CertificateError` unless the town is its level, rounded by the rules."""
    level, nodes, links = town.level, town.level.nodes, town.level.links
    step = _decimal(level.step)

    def rounded(minutes: Sequence[Any], rule: Callable[[Decimal], int], later: float = 0) -> Ints:
        with localcontext(prec=60):
            steps = {m: rule((_decimal(m) + _decimal(later)) / step) for m in set(minutes) - {None}}
        return np.fromiter(map(steps.get, minutes, repeat(FOREVER)), np.int64, len(minutes))

    def up(steps: Decimal) -> int:
        return int(steps) + (steps > int(steps))

    same([node.people for node in nodes], town.people, "the people")
    same(np.full(town.nodes, -1), town.within, "the shelters")
    same(np.flatnonzero(town.people), town.origins, "the origins")
    places = [UNLIMITED if n.shelter == "unlimited" else n.shelter or 0 for n in nodes]
    same(places, town.places, "the places")
    same([i for i, n in enumerate(nodes) if n.shelter is not None], town.shelters, "the shelters")
    same(rounded([node.start for node in nodes], up, level.delay), town.start, "the starts")
    dry = rounded([node.floods for node in nodes], lambda steps: up(steps) - 1)
    dry = np.minimum(dry, rounded([level.deadline], int))
    same(dry, town.last_copy, "the floods and the deadline")

    # Each way along a link: its index, whether it is for cars, and whether it runs back.
    both = np.flatnonzero([k.two_way for k in links]).tolist()
    runs = [(range(len(links)), False, False), (both, False, True)]
    if level.per_car:
        driven = [i for i, k in enumerate(links) if k.car_time is not None]
        back = [
            i
            for i in driven
            if (links[i].two_way if links[i].car_two_way is None else links[i].car_two_way)
        ]
        runs += [(driven, True, False), (back, True, True)]
    sizes = [len(run[0]) for run in runs]
    same([i for run in runs for i in run[0]], town.link, "the roads")
    same(
        np.repeat([run[1:] for run in runs], sizes, axis=0).T,
        np.array([town.by_car, town.back]),
        "the roads",
    )
    index = {node.id: i for i, node in enumerate(nodes)}
    ends = np.array([[index[k.from_] for k in links], [index[k.to] for k in links]], dtype=int)
    same(ends[town.back * 1, town.link], town.tail, "the roads' starts")
    same(ends[1 - town.back, town.link], town.head, "the roads' ends")
    # From here the links stand up to three times: on foot, back on foot, and by car.
    ways = [(k.time, k.capacity) for k in links]
    ways += [(k.time if k.back_time is None else k.back_time, k.capacity) for k in links]
    ways += [(k.car_time or 0, k.car_capacity or 0) for k in links] if level.per_car else []
    way = town.link + len(links) * np.where(town.by_car, 2, town.back)
    if level.rounding == "link":
        tau = rounded([time for time, _ in ways], lambda steps: int(steps + Decimal("0.5")))
    else:
        foot, car = (
            np.array([at.get(node.id, np.nan) for node in nodes]) for at in anchors_of(level)
        )
        anchors = np.hstack([at[ends] for at in (foot, foot, car)])[:, : len(ways)]
        tau = _by_route(np.array([time for time, _ in ways]), anchors, level.step)
    same(tau[way], town.tau, "the travel times")
    capacities = np.array([capacity for _, capacity in ways])[way]
    kinds = zip(capacities.tolist(), town.by_car.tolist(), town.rate_index.tolist(), strict=True)
    for capacity, car, which in set(kinds):
        rate = Fraction(_decimal(capacity)) * Fraction(step) * ((level.per_car or 0) if car else 1)
        same(rate, town.rates[which], "the capacities")
    closes = rounded([link.closes for link in links], lambda steps: up(steps) - 1)[town.link]
    last = np.minimum(dry[town.tail], np.minimum(dry[town.head], closes) - town.tau)
    last[(capacities == 0) | (town.tail == town.head)] = -1
    same(last, town.last_entry, "the closures")


def check_layers(layers: Layers) -> None:
    """Raise `CertificateError` unless the layers have the level's people, ready no sooner or later
    than their curves say, and its seats and parking."""
    level, town, doors = layers.level, layers.original, layers.origins
    count = np.zeros((len(Group), town.nodes), dtype=np.int64)
    np.add.at(count, (layers.group[doors], layers.place[doors]), layers.people[doors])
    seats = [min(node.people, node.cars * (level.per_car or 0)) for node in level.nodes]
    riders = [node.riders for node in level.nodes]
    same(count.sum(axis=0), town.people, "the people")
    same(riders, count[Group.UNSEATED] + count[Group.RIDERS], "the riders")
    same(seats, count[Group.RIDERS] + count[Group.SEATED], "the seats")
    require(count[Group.UNSEATED] * count[Group.SEATED] == 0, "riders take the seats first")
    for park in np.flatnonzero(layers.within >= 0).tolist():
        cars = level.nodes[layers.within[park]].parking
        spaces = UNLIMITED if cars == "unlimited" else cars * (level.per_car or 0)
        same(spaces, int(layers.places[park]), "the car parks")
    place, people = layers.place[doors], layers.people[doors]
    first = np.diff(place * len(Group) + layers.group[doors], prepend=-1) != 0
    ready = people.cumsum() - (people.cumsum() - people)[first][first.cumsum() - 1]
    everyone = count[layers.group[doors], place]
    minute = layers.start[doors] * level.step - np.array([n.start for n in level.nodes])[place]
    curves: dict[Any, int] = {}
    curve = [
        curves.setdefault(n.ready or level.ready or ((0, 1),), len(curves)) for n in level.nodes
    ]
    kind = np.array(curve, dtype=np.int64)[place]
    by_curve = np.split(np.argsort(kind), np.bincount(kind, minlength=len(curves)).cumsum())
    for points, own in zip(curves, by_curve, strict=False):
        minutes, shares = np.transpose(points)
        now, before = (
            everyone[own] * np.interp(minute[own] - level.delay + shift, minutes, shares, left=0)
            for shift in (1e-7, -level.step - 1e-7)
        )
        late = before >= (ready - people)[own] + 1 + 1e-12 * everyone[own]
        require((ready[own] <= now * (1 + 1e-12)) & ~late, "people are ready as their curves say")


def same(ours: Any, theirs: Any, what: str) -> None:
    """Raise `CertificateError` unless the two are equal."""
    equal = np.array_equal(ours, theirs) if isinstance(theirs, np.ndarray) else ours == theirs
    require(equal, f"{what} are the level's")


def _decimal(number: float) -> Decimal:
    return Decimal(repr(float(number)))


def _by_route(minutes: Floats, anchors: Floats, step: float) -> Ints:
    """`anchors` is [end, way], and nan where an end has none."""

    def ticks(minutes: Floats) -> Ints:
        return np.rint(np.nan_to_num(minutes) * TICKS).astype(np.int64)

    time, unit, (near, far) = ticks(minutes), round(step * TICKS), np.sort(anchors, axis=0)
    detour = np.maximum(time - ticks(far - near), 0) * ~np.isnan(far)
    whole, rest = np.divmod(time, unit)
    carried = (2 * ticks(near) + unit) % (2 * unit) + 2 * np.minimum(detour, unit // 4)
    return whole + ((rest > 0) & (carried + 2 * rest >= 2 * unit))
