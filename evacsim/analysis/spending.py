"""What a student's edits cost, and which of them a challenge does not allow.

The bill depends on the two levels alone, never on the order of the edits: it is for the works
that give at least the edited town's places and capacities. Taking something away is free, and
earns nothing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from evacsim.analysis.works import Work, contraflow, places, total_cost, widening
from evacsim.language import tr
from evacsim.level.edits import added, opposites
from evacsim.level.schema import Level, Link, Node, time_back, ways
from evacsim.sten.rounding import exact

Item = Work | str
"""A work to pay for, or a phrase for something forbidden."""


@dataclass(frozen=True)
class Spending:
    """The works that turn one level into another, and the edits that no money can buy."""

    cost: float
    works: tuple[Work, ...]
    forbidden: tuple[str, ...]


def spending(original: Level, edited: Level) -> Spending:
    """Price the edits, at the original's costs and limits.

    >>> import evacsim
    >>> level = evacsim.load("shelter-on-the-way")
    >>> bill = spending(level, level.with_node("school", shelter=50, floods=9))
    >>> bill.cost, [work.describe(level) for work in bill.works]
    (10, ['Add 10 places at School'])
    """
    items = [*_node_items(original, edited), *_link_items(original, edited)]
    if edited.step != original.step:
        items.append(tr("another time step"))
    if edited.delay < original.delay:
        items.append(tr("an earlier start"))
    if edited.per_car != original.per_car or original.policy not in ("mix", edited.policy):
        items.append(tr("other rules for cars"))
    works = tuple(item for item in items if isinstance(item, Work))
    forbidden = dict.fromkeys(item for item in items if isinstance(item, str))
    return Spending(total_cost(works), works, tuple(forbidden))


def _node_items(original: Level, edited: Level) -> Iterator[Item]:
    before, after = ({node.id: node for node in level.nodes} for level in (original, edited))
    for id in before | after:
        old, new = before.get(id) or Node(id=id), after.get(id) or Node(id=id)
        if new.people < old.people:
            yield tr("fewer people")
        if id not in after:
            continue
        if old.people and new.start < old.start:
            yield tr("an earlier start")
        if old.people and (new.ready or edited.ready) != (old.ready or original.ready):
            yield tr("another departure curve")
        if new.cars > old.cars or new.riders < old.riders:
            yield tr("more cars, or fewer riders")
        if _spaces(new) > _spaces(old):
            yield tr("more parking")
        if _later(new.floods, old.floods):
            yield tr("a later flood")
        if new.shelter is None or old.shelter == "unlimited":
            continue
        if old.shelter is None:
            yield tr("a new shelter")
        elif new.shelter == "unlimited":
            yield tr("an unlimited shelter")
        elif new.shelter > old.shelter:
            yield places(original, id, new.shelter - old.shelter)
            if old.max_shelter is not None and new.shelter > old.max_shelter:
                yield tr("a shelter past its largest size")


def _link_items(original: Level, edited: Level) -> Iterator[Item]:
    now, partner = _survivors(original, edited), opposites(original)
    if len(now) < len(edited.links):
        yield tr("a new road")
    for i, new in now.items():
        old = original.links[i]
        if new is old or new == old:
            continue
        had = _car_lanes(old)
        for ends, (time, capacity) in _car_lanes(new).items():
            if ends not in had or time < had[ends][0] or capacity > had[ends][1]:
                yield tr("a better road for cars")
        if new.capacity and not ways(old, by_car=False):
            yield tr("a new road")
            continue
        ahead, back = (new.time, time_back(new))[:: 1 if new.to == old.to else -1]
        if (ahead < old.time or back < time_back(old)) and ways(new, by_car=False):
            yield tr("a shorter travel time")
        if _later(new.closes, old.closes):
            yield tr("a later road closure")
        if not old.two_way and (new.two_way or new.to != old.to):
            yield tr("a one-way road opened the other way")
        if new.capacity <= old.capacity:
            continue
        plain = _widened(original, i, exact(new.capacity))
        if not original.contraflow:
            yield from plain
            continue
        other = original.links[partner[i]].capacity if i in partner else 0
        if old.two_way and not new.two_way:
            other, turned = old.capacity, _widened(original, i, exact(new.capacity) / 2)
            units = sum(work.amount for work in turned if isinstance(work, Work))
            turned.append(contraflow(original, i, new.to, added(other, units)))
        elif other and (partner[i] not in now or not now[partner[i]].capacity):
            turned = _widened(original, i, exact(new.capacity) - exact(other))
            turned.append(contraflow(original, i, old.to, other))
        else:
            yield from plain
            continue
        # With less than both directions' capacity, it may have been made either way.
        whole = new.capacity >= added(old.capacity, other)
        yield from turned if whole else min(plain, turned, key=_burden)


def _spaces(node: Node) -> float:
    return math.inf if node.parking == "unlimited" else node.parking


def _car_lanes(link: Link) -> dict[tuple[str, str], tuple[float, float]]:
    """The time and capacity of each direction that is open to cars."""
    time, capacity, both = ways(link, by_car=True) or (0, 0, False)
    ends = [(link.from_, link.to), (link.to, link.from_)][: 1 + both]
    return dict.fromkeys(ends if capacity else (), (time, capacity))


def _widened(level: Level, index: int, capacity: Fraction) -> list[Item]:
    """What it takes to bring a link up to this capacity. Part of a unit costs a whole one."""
    link = level.links[index]
    if capacity <= exact(link.capacity):
        return []
    units = math.ceil(capacity - exact(link.capacity))
    items: list[Item] = [widening(level, index, units)]
    if link.max_capacity is not None and added(link.capacity, units) > link.max_capacity:
        items.append(tr("a road past its greatest width"))
    return items


def _burden(items: list[Item]) -> tuple[bool, float]:
    works = [item for item in items if isinstance(item, Work)]
    return len(works) < len(items), total_cost(works)


def _survivors(original: Level, edited: Level) -> dict[int, Link]:
    """What became of each original link that is still there. Links have no ids, only ends."""
    before, after = _by_ends(original), _by_ends(edited)
    found: dict[int, int] = {}
    for ends, olds in before.items():
        news = after.get(ends, [])
        if len(olds) == len(news):
            found.update(zip(olds, news, strict=True))
            continue
        unlike = sorted(
            (_differences(original.links[i], edited.links[j]), i, j) for i in olds for j in news
        )
        for _, i, j in unlike:
            if i not in found and j in news:
                found[i] = j
                news.remove(j)
    return {i: edited.links[found[i]] for i in sorted(found)}


def _by_ends(level: Level) -> dict[frozenset[str], list[int]]:
    groups: dict[frozenset[str], list[int]] = {}
    for i, link in enumerate(level.links):
        groups.setdefault(frozenset((link.from_, link.to)), []).append(i)
    return groups


def _differences(old: Link, new: Link) -> tuple[int, bool]:
    """How unlike two links are. Capacity counts last, since that is what students change."""
    unlike = [key for (key, a), (_, b) in zip(old, new, strict=True) if a != b]
    return len(set(unlike) - {"capacity"}), "capacity" in unlike


def _later(new: float | None, old: float | None) -> bool:
    return old is not None and (new is None or new > old)
