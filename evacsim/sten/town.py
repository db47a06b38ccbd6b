"""A level in whole steps, as arrays. Every whole number in them has 64 bits."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from evacsim.arrays import Bools, Counts, Floats, Ints
from evacsim.level.schema import Level, time_back, ways
from evacsim.sten.rounding import FOREVER as FOREVER
from evacsim.sten.rounding import exact, first_from, in_steps, last_before, travel_steps
from evacsim.sten.shortest import Tree, distances, tree

UNLIMITED = 2**60
"""The capacity of something that never fills."""


def _where(values: ArrayLike) -> Ints:
    return np.flatnonzero(values).astype(np.int64)


class Entries(NamedTuple):
    """The ways in: from its `start` on, an origin's people may appear at the node of any of its own.

    An entry has the number of its node or, in `Streets`, that of the lane from its doorstep.
    """

    numbers: Ints
    origin: Ints  # by number
    node: Ints  # by number


@dataclass(frozen=True, eq=False)
class Town:
    """Arrays by node and by lane. A lane is one direction of a link.

    Lane i, for i below the number of links, runs along link i. The lanes that run back along
    two-way links follow. Where a level has cars as well, theirs come last.
    """

    level: Level
    step: Fraction
    # By node.
    place: Ints  # the level's node that it stands for: itself, but for `Layers`
    people: Ints
    start: Ints
    places: Ints  # 0 where there is no shelter
    within: Ints  # the shelter whose places its own count against too, or -1
    last_copy: Ints  # the last step at which the node exists, given floods and the deadline
    origins: Ints  # the nodes with people
    shelters: Ints  # the nodes with a shelter, even one of 0 places
    # By lane.
    link: Ints
    back: Bools  # whether it runs against the link
    by_car: Bools
    time: Floats  # its true minutes
    tail: Ints
    head: Ints
    tau: Ints
    last_entry: Ints  # the last step at which one may set out; negative if never
    rate_index: Ints  # into `rates`
    rates: tuple[Fraction, ...]  # the distinct capacities per step

    @classmethod
    def of(cls, level: Level) -> Self:
        """Round a level to its steps."""
        step, nodes, links = exact(level.step), level.nodes, level.links
        last_copy = in_steps([node.floods for node in nodes], level.step, last_before)
        if level.deadline is not None:
            last_copy = np.minimum(last_copy, math.floor(exact(level.deadline) / step))
        people = np.array([node.people for node in nodes], dtype=np.int64)
        places = [UNLIMITED if n.shelter == "unlimited" else n.shelter or 0 for n in nodes]

        index = {node.id: i for i, node in enumerate(nodes)}
        starts = np.array([index[link.from_] for link in links], dtype=np.int64)
        ends = np.array([index[link.to] for link in links], dtype=np.int64)
        twice = _where([link.two_way for link in links])
        link = np.concatenate([np.arange(len(links), dtype=np.int64), twice])
        back = np.arange(len(link)) >= len(links)
        time = np.array([[k.time for k in links], list(map(time_back, links))])[back * 1, link]
        capacity = np.array([k.capacity for k in links])[link]
        tau, walkways = travel_steps(level, level.step)[back * 1, link], len(link)
        if level.per_car:
            roads = [(i, *way) for i, k in enumerate(links) if (way := ways(k, by_car=True))]
            rows = [(*road[:3], way) for way in (0, 1) for road in roads if road[3] or not way]
            which, minutes, cars, against = np.array(rows, dtype=float).reshape(-1, 4).T
            link, back = np.append(link, which.astype(np.int64)), np.append(back, against == 1)
            tau = np.append(tau, travel_steps(level, level.step, by_car=True)[0, link[walkways:]])
            time, capacity = np.append(time, minutes), np.append(capacity, cars)
        by_car = np.arange(len(link)) >= walkways
        tail, head = np.where(back, [ends[link], starts[link]], [starts[link], ends[link]])
        closes = in_steps([k.closes for k in links], level.step, last_before)[link]
        last_entry = np.minimum(last_copy[tail], np.minimum(last_copy[head], closes) - tau)
        last_entry[(capacity == 0) | (tail == head)] = -1
        # A car lane's capacity is marked by its sign, since it counts in cars.
        capacities, rate_index = np.unique(
            np.where(by_car, -capacity, capacity), return_inverse=True
        )
        rates = [
            exact(c) if c >= 0 else exact(-c) * (level.per_car or 1) for c in capacities.tolist()
        ]
        return cls(
            level=level,
            step=step,
            place=np.arange(len(nodes), dtype=np.int64),
            people=people,
            start=in_steps([node.start for node in nodes], level.step, first_from, level.delay),
            places=np.array(places, dtype=np.int64),
            within=np.full_like(people, -1),
            last_copy=last_copy,
            origins=_where(people),
            shelters=_where([node.shelter is not None for node in nodes]),
            link=link,
            back=back,
            by_car=by_car,
            time=time,
            tail=tail,
            head=head,
            tau=tau,
            last_entry=last_entry,
            rate_index=rate_index.astype(np.int64),
            rates=tuple(rate * step for rate in rates),
        )

    @property
    def nodes(self) -> int:
        """How many nodes there are."""
        return len(self.places)

    @property
    def lanes(self) -> int:
        """How many lanes there are."""
        return len(self.tail)

    @cached_property
    def rate(self) -> Floats:
        """Each lane's average capacity per step."""
        return np.array([float(rate) for rate in self.rates])[self.rate_index]

    @cached_property
    def dry(self) -> Bools:
        """Where the water never comes. A level with no water does not say, so all is at risk."""
        never = np.array([node.floods is None for node in self.level.nodes], dtype=bool)
        return (never & ~never.all())[self.place]

    @property
    def flat(self) -> "Town":
        """The town as it is drawn. Only `Layers` differ from that."""
        return self

    @property
    def streets(self) -> "Town":
        """The nodes that have a copy at every step, and the lanes between them. See `Streets`."""
        return self

    @cached_property
    def entries(self) -> Entries:
        """Where people come into the town."""
        nodes = np.arange(self.nodes, dtype=np.int64)
        return Entries(self.origins, nodes, nodes)

    def entering_by(self, last: Counts) -> tuple[Ints, Ints, Ints]:
        """The entries that open by their node's `last` step, with that node and the first step."""
        entry, origin, node = self.entries
        entry = entry[self.start[origin[entry]] <= last[node[entry]]]
        return entry, node[entry], self.start[origin[entry]]

    def least_by_origin(self, entry: Ints, values: Floats) -> Floats:
        """The least of the values at each origin's own entries; inf where it has none of them."""
        least = np.full(len(self.people), np.inf)
        np.minimum.at(least, self.entries.origin[entry], values)
        return least

    def without_deadline(self) -> "Town":
        """The same town, with all the time in the world."""
        return self if self.level.deadline is None else Town.of(self.level.replace(deadline=None))

    def onward(self, first_collector: int, sink: int) -> Ints:
        """Where each shelter's collector leads, if the collectors are numbered from this one."""
        within = self.within[self.shelters]
        return np.where(within < 0, sink, first_collector + np.searchsorted(self.shelters, within))

    def outer(self, values: Counts, default: float) -> Counts:
        """By node: the value at the shelter that it lies `within`, or else the default."""
        within = self.within[: len(values)]  # the doorsteps may be left out
        return np.where(within >= 0, values[within], default)

    def minutes(self, steps: float) -> float:
        """Steps as minutes: an int where that is exact."""
        p, q = np.asarray(steps).item().as_integer_ratio()
        p, q = p * self.step.numerator, q * self.step.denominator
        return p / q if p % q else p // q

    def capacity(self, lane: Ints, t: Ints) -> Ints:
        """How many may enter each lane at step t; 0 once it has closed. The arguments broadcast."""
        return np.where(t <= self.last_entry[lane], self.room(self.rate_index[lane], t), 0)

    def room(self, which: Ints, t: Ints) -> Ints:
        """What each of these `rates` passes at step t: floor((t + 1) rate) - floor(t rate)."""
        whole = np.array([min(math.floor(rate), UNLIMITED) for rate in self.rates], dtype=np.int64)
        passed = whole[which] + np.zeros_like(t)
        if any(rate.denominator > 1 for rate in self.rates):
            fits = (
                max(rate.denominator for rate in self.rates) * (int(t.max(initial=0)) + 1) < 2**62
            )
            kind = np.int64 if fits else object  # Python's integers never overflow
            p = np.array([rate.numerator % rate.denominator for rate in self.rates], dtype=kind)
            q = np.array([rate.denominator for rate in self.rates], dtype=kind)
            passed += (t.astype(kind) * p[which]) % q[which] + p[which] >= q[which]
        return passed

    def steps_to(self, targets: Ints, lanes: Bools, extra: Floats | None = None) -> Floats:
        """Each node's free-flow steps to the nearest target over these lanes, plus its `extra`."""
        return distances(
            self.nodes, self.head[lanes], self.tail[lanes], self.tau[lanes], targets, extra
        )

    def ways_to(self, targets: Ints, lanes: Bools, cost: Counts, each: bool = False) -> Tree:
        """The cheapest ways over these lanes, by `shortest.tree`. Of equal lanes, the widest."""
        widest = np.argsort(-self.rate, kind="stable")
        return tree(self.nodes, self.tail, self.head, cost, widest[lanes[widest]], targets, each)

    @cached_property
    def to_shelter(self) -> Floats:
        """Each node's free-flow steps to the nearest shelter; inf with no road."""
        return self.steps_to(self.shelters, self.last_entry >= 0)

    @cached_property
    def earliest(self) -> Floats:
        """Nobody can be at a node before this step; inf if nobody ever can."""
        lanes = self.last_entry >= 0
        _, node, start = self.entering_by(self.last_copy)
        return distances(
            self.nodes, self.tail[lanes], self.head[lanes], self.tau[lanes], node, start
        )

    @cached_property
    def latest(self) -> Ints:
        """No shelter can be reached from a node after this step; -1 if none ever can."""
        return self.latest_to(self.shelters)

    @cached_property
    def last_useful(self) -> Ints:
        """The last step at which each lane still leads to a shelter."""
        return np.minimum(self.last_entry, self.latest[self.head] - self.tau)

    @cached_property
    def hopeful(self) -> Ints:
        """The origins from which an empty town would let someone reach a shelter."""
        return _where(np.isfinite(self.soonest))

    @cached_property
    def soonest(self) -> Floats:
        """No one from an origin is in a shelter before this step; inf if no one ever can be."""
        entry, node, start = self.entering_by(self.latest)
        return self.least_by_origin(entry, start + self.to_shelter[node])

    def latest_to(self, targets: Ints) -> Ints:
        """The last step at which each node still has an open way to one of the targets."""
        lasting = self.last_entry > FOREVER // 2
        safe = targets[self.last_copy[targets] == FOREVER]
        latest = np.where(np.isfinite(self.steps_to(safe, lasting)), np.int64(FOREVER), -1)
        latest[targets] = self.last_copy[targets]
        # Only the nodes that water or the deadline cuts off are left to search.
        open_ = np.flatnonzero((self.last_entry >= 0) & (latest[self.tail] < FOREVER))
        head, tail, tau, last = (
            c[open_] for c in (self.head, self.tail, self.tau, self.last_entry)
        )
        while ((leave := np.minimum(last, latest[head] - tau)) > latest[tail]).any():
            np.maximum.at(latest, tail, leave)
        return latest
