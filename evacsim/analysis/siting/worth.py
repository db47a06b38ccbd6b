"""Bounds on what any choice of sites can do, by Lagrangian relaxation.

Give each origin a price. A shelter is then worth at most what it earns by taking the people who
pay most over their cost of getting there. Sites no longer affect each other, so a choice costs at
least a constant less the sum of its sites' worths. Any prices give a bound; good ones, a close one.

The lanes into a site let in only so many a step. So its worth is also at most what it would earn if
nobody came before some step, plus the time by which as many as those lanes pass could come sooner.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from evacsim.analysis.siting.reach import arrivals, place_price
from evacsim.analysis.siting.trial import Sites, Trial
from evacsim.arrays import Counts, Floats, Ints
from evacsim.models.compiling import compiled
from evacsim.models.link.potentials import price_everywhere
from evacsim.plan.prices import PERSON, Tolls
from evacsim.sten.limits import MAX_STEPS
from evacsim.sten.town import FOREVER, Town

_MANY = 2_000  # pairs, for which `_fill` is worth compiling


class Bound(NamedTuple):
    """cost >= constant - worth[sites].sum(), for any sites. Several may be stacked."""

    constant: Floats
    worth: Floats


class Ascent(NamedTuple):
    """Where the subgradient method has got to."""

    price: Floats  # by origin
    way: Floats | float = 0.0  # recent subgradients, averaged
    stride: float = 0.1


class Worth:
    """Bounds for new shelters of so many places.

    They are bounds on the number stranded where `stranded` is None, and otherwise on the total in
    steps, for the choices that strand just so many.
    """

    def __init__(
        self, town: Town, now: Trial, free: Ints, places: int, running: Callable[[], bool]
    ) -> None:
        self._streets, self._now = town.streets, now.price  # no price rises
        self._home = town.place[town.origins]
        self._town = town = _without_car_parks(town.streets)
        self._people = town.people[town.origins].astype(float)
        self._places = np.where(town.places > 0, town.places, places).astype(float)
        self._queue = _queues(town, self._places, np.bincount(self._home, self._people, town.nodes))
        wanted = town.places > 0
        wanted[free] = True
        self._pairs = pairs = arrivals(town, now.price, wanted, running)
        if pairs is not None:  # being stranded is a last shelter, which everyone reaches at once
            count = len(town.origins)
            nowhere = np.zeros(count, np.int32), np.arange(count, dtype=np.int32), [0, count]
            self._pairs = csr_array(vstack([pairs, csr_array(nowhere, (1, count))], format="csr"))

    def at(
        self, trial: Trial, stranded: int | None, trim: bool, nodes: Ints
    ) -> tuple[Bound, Floats]:
        """The bound at a plan's own prices, and those prices. It is close only for these nodes.

        To `trim` drops the tolls on the way to its own sites, which suits choices without them.
        """
        town, per_step, tolls, sites = (
            self._town,
            int(stranded is not None),
            trial.tolls,
            [*trial.sites],
        )
        delay, potential = self._trimmed(tolls) if trim else (tolls.delay, tolls.delay)
        prices = np.concatenate([trial.price, tolls.delay, delay, tolls.shelter, potential])
        # A person must outweigh the steps in any price, and more would only weaken the bound.
        person = 1 + 4 * per_step * np.abs(_in_units(prices[prices < np.inf], 0, 1)).max(initial=0)
        price, before, delay, earned = (
            _in_units(values, person, per_step)
            for values in (trial.price, tolls.delay, delay, tolls.shelter[sites])
        )
        cost = person * (trial.cost[0] - (stranded or 0)) + per_step * trial.cost[1]
        cost += earned @ self._places[sites] + (before - delay) @ town.capacity(
            tolls.lane, tolls.step
        )

        most = np.maximum(place_price(town, price, replace(tolls, delay=delay), per_step), 0)
        places, until, early = self._queue
        worth = most * places
        for slow in range(1 + per_step) if self._pairs is not None else ():
            gains = self._fill(
                nodes, places[nodes], price, per_step, most[nodes], slow * until[nodes]
            )
            worth[nodes] = np.minimum(worth[nodes], gains[0] + slow * early[nodes])
        return Bound(cost, worth), price

    def ascend(
        self, at: Ascent, chosen: Sites, free: Ints, more: int, stranded: int | None, goal: float
    ) -> Iterator[tuple[Bound, Ascent]]:
        """Bounds with no tolls on the roads, by subgradient steps.

        They aim to show that `chosen`, with `more` of `free`, must cost `goal`, and hold for those.
        """
        town, people, per_step = self._town, self._people, int(stranded is not None)
        built = np.append(np.flatnonzero(town.places), town.nodes)
        nodes = np.concatenate([free, chosen, built]).astype(np.int64)
        places = np.append(self._queue[0], stranded or 0)[nodes]
        most = self._now if per_step else _in_units(self._now, 1, 0)
        best, (price, way, stride) = -np.inf, at

        def fill(which: Any) -> tuple[Floats, Floats]:
            none = np.zeros(len(nodes))[which]
            return self._fill(nodes[which], places[which], price, per_step, none + np.inf, none)

        while self._pairs is not None:
            price = np.clip(price, 0, most)
            worth, open_ = np.zeros(town.nodes + 1), np.ones(len(nodes), dtype=bool)
            worth[nodes] = earned = fill(open_)[0]
            open_[np.argsort(-earned[: len(free)])[more:]] = False
            yield Bound(price @ people - worth[built].sum(), worth[:-1]), Ascent(price, way, stride)

            value = price @ people - earned[open_].sum()
            best, stride = max(best, value), min(stride * (1.05 if value > best else 0.9), 1.5)
            unserved = 1 - fill(open_)[1] / people
            unserved[(price >= most) & (unserved > 0)] = 0
            way = 0.85 * way + 0.15 * unserved
            if (slope := unserved**2 @ people) < 1e-9:
                return
            price = price + way * stride * (goal - best) / max(way**2 @ people, slope / 20)

    def _trimmed(self, tolls: Tolls) -> tuple[Floats, Floats]:
        """The least of each delay that leaves no bargain on the way to today's shelters, and the
        potentials that show it."""
        town, lane, step = self._streets, tolls.lane, tolls.step
        shelter = np.where(town.places > 0, tolls.shelter, np.inf)
        prices = price_everywhere(town, replace(tolls, shelter=shelter), int(step.max(initial=0)))
        here, onward = (
            prices.at(town.tail[lane], step),
            prices.at(town.head[lane], step + town.tau[lane]),
        )
        needed = (
            np.subtract(here, onward, out=0 * tolls.delay, where=onward < np.inf) - town.tau[lane]
        )
        return np.clip(needed, 0, tolls.delay), prices.potential.ravel()

    def _fill(
        self, nodes: Ints, places: Floats, price: Floats, per_step: int, most: Floats, until: Floats
    ) -> tuple[Floats, Floats]:
        """What each shelter earns from those who gain most, and how many are taken of each origin."""
        pairs, earned, taken = self._pairs, np.zeros(len(nodes)), np.zeros(len(price))
        assert pairs is not None
        (compiled(_fill) if pairs.nnz > _MANY else _fill)(
            (pairs.indptr.astype(np.int64), pairs.indices, pairs.data),
            (nodes, places, most, until, earned),
            (self._people, self._home, price, taken),
            per_step,
        )
        return earned, taken


def _fill(pairs: Any, shelters: Any, origins: Any, per_step: int) -> None:
    """Nobody gains over a shelter's `most`, and only those who live there arrive before `until`."""
    (first, origin, arrival), (nodes, places, most, until, earned) = pairs, shelters
    people, home, price, taken = origins
    for k, node in enumerate(nodes):
        heap, room = [(0.0, -1)], places[k]  # nobody, who gains nothing, fills the empty places
        for pair in range(first[node], first[node + 1]):
            i: Any = np.int64(origin[pair])
            step = arrival[pair] if home[i] == node else max(arrival[pair], until[k])
            gain = min(price[i] - per_step * step, most[k])
            if gain > heap[0][0]:
                heapq.heappush(heap, (gain, i))
                room -= people[i]
                while len(heap) > 1 and room + (people[heap[0][1]] if heap[0][1] >= 0 else 0) <= 0:
                    out = heapq.heappop(heap)[1]
                    room += people[out] if out >= 0 else 0
        for gain, i in heap:
            if i >= 0:
                count = max(people[i] + min(room, 0), 0)  # the first gains least
                earned[k], taken[i], room = earned[k] + gain * count, taken[i] + count, 0.0


def _queues(town: Town, places: Floats, residents: Counts) -> tuple[Floats, Floats, Floats]:
    """By node, from the lanes into it: the places that can be filled, about the step by which they
    can be, and the most that the steps by which people come before that could add up to."""
    lanes = np.flatnonzero(town.earliest[town.tail] <= town.last_entry)
    head, rate, leave = town.head[lanes], town.rate[lanes], town.earliest[town.tail[lanes]]
    first, last = leave + town.tau[lanes], np.minimum(town.last_entry[lanes], FOREVER)

    def total(values: Floats) -> Counts:
        return np.bincount(head, values, town.nodes)

    places = np.minimum(places, residents + total(np.ceil((last - leave + 1) * rate)))
    until = (np.maximum(places - residents, 0) + total(rate * first)) // np.maximum(
        total(rate), 1e-9
    )
    until = np.clip(until, 0, MAX_STEPS) * (total(rate) > 0)
    steps = np.maximum(until[head] - first, 0)
    return places, until, total(rate * steps * (steps + 1) / 2 + steps * (rate % 1 > 0))


def _without_car_parks(town: Town) -> Town:
    """The town with a free lane from each car park to its shelter, which can only help."""
    parks = np.flatnonzero((town.within >= 0) & (town.places > 0))
    added = {
        "tail": parks,
        "head": town.within[parks],
        "tau": 0 * parks,
        "last_entry": town.last_copy[parks],
        "rate_index": 0 * parks + len(town.rates) - 1,
    }
    lanes: dict[str, Any] = {
        name: np.append(getattr(town, name), more) for name, more in added.items()
    }
    return replace(town, places=np.where(town.within >= 0, 0, town.places), **lanes)


def _in_units(price: Floats, person: float, per_step: int) -> Floats:
    """Prices, in which a person and a step count for so much."""
    people = np.rint(price / PERSON)
    return person * people + per_step * (price - PERSON * people)
