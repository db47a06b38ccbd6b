"""Turn a town with cars, or with people who leave late, into one that has neither.

The solvers see only the result. Its nodes are the town's on foot, the same again by car, and a
doorstep for each group that is ready at one step. Its lanes are the town's, each in its layer,
and then lanes of no time and no limit: from the car layer to the foot layer where cars can be left,
and from a doorstep into each layer that its people may use. A shelter's car park is a shelter in
the car layer, `within` the real one.
"""

from dataclasses import dataclass, fields
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from evacsim.arrays import Bools, Ints
from evacsim.level.schema import is_plain
from evacsim.sten.readiness import ready_groups
from evacsim.sten.town import UNLIMITED, Entries, Town

_BY_NODE = "place", "places", "within", "last_copy"
_BY_LANE = "link", "back", "by_car", "time", "tail", "head", "tau", "last_entry", "rate_index"


class Group(IntEnum):
    """How a doorstep's people may go."""

    UNSEATED = 0  # they cannot walk, and no car has room for them
    RIDERS = 1
    SEATED = 2  # they may drive or walk
    WALKERS = 3


@dataclass(frozen=True, eq=False)
class Streets(Town):
    """Layers less their doorsteps, which can be ten times as many as the other nodes.

    In a STEN a doorstep is only supply at a later copy of its node. So it stays an origin, under
    its own number in `people` and `start`, and its lanes become `entries`.
    """

    layers: Town

    @property
    def flat(self) -> Town:
        """The town as it is drawn."""
        return self.layers.flat

    @cached_property
    def entries(self) -> Entries:
        """The lanes from the doorsteps."""
        lanes = np.flatnonzero(self.layers.tail >= self.nodes).astype(np.int64)
        return Entries(lanes, self.layers.tail, self.layers.head)


@dataclass(frozen=True, eq=False)
class Layers(Town):
    """A town in layers. The first nodes and lanes are those of `original`, in its order."""

    original: Town
    group: Ints  # by node: a `Group`, or -1 if it is no doorstep

    @property
    def flat(self) -> Town:
        """The town as it is drawn."""
        return self.original

    @cached_property
    def streets(self) -> Town:
        """All that comes before the doorsteps and their lanes."""
        nodes = np.count_nonzero(self.group < 0)
        lanes = np.count_nonzero(self.tail < nodes)
        kept = {field.name: getattr(self, field.name) for field in fields(Town)}
        kept |= {name: kept[name][:nodes] for name in _BY_NODE}
        kept |= {name: kept[name][:lanes] for name in _BY_LANE}
        return Streets(**kept, layers=self)

    def without_deadline(self) -> Town:
        """The same layers, with all the time in the world."""
        return layered(self.original.without_deadline())

    @classmethod
    def over(cls, town: Town) -> Self:
        """The layers of this town."""
        level, n = town.level, town.nodes
        per_car, nodes = level.per_car or 0, np.arange(n, dtype=np.int64)
        riders = np.array([node.riders for node in level.nodes], dtype=np.int64)
        seats = np.array([min(x.cars * per_car, x.people) for x in level.nodes], dtype=np.int64)
        seated = np.maximum(seats - riders, 0)
        sizes = riders - seats + seated, seats - seated, seated, town.people - riders - seated
        group, home, start, people = ready_groups(level, np.array(sizes))
        place = np.concatenate([nodes, nodes[: n if per_car else 0], home])
        first = len(place) - len(home)

        spaces = [
            UNLIMITED if x.parking == "unlimited" else x.parking * per_car for x in level.nodes
        ]
        parking = np.array([min(count, UNLIMITED) for count in spaces], dtype=np.int64)
        car_parks = town.shelters[: n if per_car else 0]
        kerbs = np.setdiff1d(np.flatnonzero(parking), town.shelters)
        places, within = np.zeros_like(place), np.full_like(place, -1)
        places[:n] = town.places
        places[n + car_parks] = parking[car_parks]
        within[n + car_parks] = car_parks

        walks, drives = _choices(town, group, home, kerbs)
        doors = first + np.arange(len(home))
        tail = np.concatenate([n + kerbs, doors[walks], doors[drives]])
        head = np.concatenate([kerbs, home[walks], n + home[drives]])

        def lanes(original: Ints, added: object) -> Ints:
            return np.concatenate([original, np.broadcast_to(np.asarray(added), len(tail))])

        return cls(
            level=level,
            step=town.step,
            people=np.append(np.zeros_like(place[:first]), people),
            start=np.append(town.start[place[:first]], start),
            places=places,
            within=within,
            last_copy=town.last_copy[place],
            origins=doors,
            shelters=np.append(town.shelters, n + car_parks),
            link=lanes(town.link, -1),
            back=np.append(town.back, np.zeros(len(tail), dtype=bool)),
            by_car=np.append(town.by_car, np.zeros(len(tail), dtype=bool)),
            time=np.append(town.time, np.zeros(len(tail))),
            tail=lanes(town.tail + n * town.by_car, tail),
            head=lanes(town.head + n * town.by_car, head),
            tau=lanes(town.tau, 0),
            last_entry=lanes(town.last_entry, town.last_copy[place[tail]]),
            rate_index=lanes(town.rate_index, len(town.rates)),
            rates=(*town.rates, Fraction(int(town.people.sum()) + 1)),
            original=town,
            place=place,
            group=np.append(np.full(first, -1), group),
        )


def layered(town: Town) -> Town:
    """The town to solve: its layers, or itself if it needs none."""
    return town if is_plain(town.level) else Layers.over(town)


def _choices(town: Town, group: Ints, home: Ints, kerbs: Ints) -> tuple[Bools, Bools]:
    """Which doorsteps lead to the foot layer, and which to the car layer. A policy binds those
    with a seat only where the map has a way for them to obey it."""
    policy, roads = town.level.policy, (town.rate > 0) & (town.tail != town.head)
    may_walk = may_drive = np.ones(town.nodes, dtype=bool)
    if policy != "mix":
        on_foot = np.isfinite(town.steps_to(town.shelters, roads & ~town.by_car))
        stops = [k for k in town.shelters.tolist() if town.level.nodes[k].parking]
        ends = np.append(kerbs[on_foot[kerbs]], np.array(stops, dtype=np.int64))
        by_car = np.isfinite(town.steps_to(ends, roads & town.by_car))
        may_walk = on_foot if policy == "walk" else ~by_car
        may_drive = ~may_walk
    seated = group == Group.SEATED
    return (
        (group == Group.WALKERS) | seated & may_walk[home],
        (group == Group.RIDERS) | seated & may_drive[home],
    )
