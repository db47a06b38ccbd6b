"""Bounds on what any choice of sites can do, by Lagrangian relaxation.

Give each origin a price. A shelter is then worth at most what it earns by taking the people who
pay most over their cost of getting there. Sites no longer affect each other, so a choice costs at
least a constant less the sum of its sites' worths. Any prices give a bound; good ones, a close one.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from evacsim.analysis.siting.reach import arrivals, place_price
from evacsim.analysis.siting.trial import Sites, Trial
from evacsim.arrays import Floats, Ints
from evacsim.plan.prices import PERSON
from evacsim.sten.town import Town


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

    def __init__(self, town: Town, now: Trial, places: int) -> None:
        self._town, self._now = (town := _without_car_parks(town)), now.price  # no price rises
        self._people = town.people[town.origins].astype(float)
        self._places = np.where(town.places > 0, town.places, places).astype(float)
        # Being stranded is a last shelter, which everyone reaches at once.
        count = len(town.origins)
        nowhere = csr_array((np.zeros(count), np.arange(count), [0, count]), shape=(1, count))
        self._arrival = csr_array(vstack([arrivals(town, now.price), nowhere], format="csr"))

    def at(self, trial: Trial, stranded: int | None) -> tuple[Bound, Floats]:
        """The bound at a plan's own prices, and those prices."""
        per_step, tolls = int(stranded is not None), trial.tolls
        prices = np.concatenate([trial.price, tolls.delay, tolls.shelter[tolls.shelter < np.inf]])
        # A person must outweigh the steps in any price, and more would only weaken the bound.
        person = 1 + 4 * per_step * np.abs(_in_units(prices, 0, 1)).max(initial=0)
        price = _in_units(trial.price, person, per_step)
        tolls = replace(tolls, delay=_in_units(tolls.delay, person, per_step))
        pairs = self._arrival[:-1].tocoo()
        gain = np.minimum(
            price[pairs.col] - per_step * pairs.data,
            place_price(self._town, price, tolls, per_step)[pairs.row],
        )
        worth, _ = self._fill(pairs.row, pairs.col, gain, self._places)
        cost = person * (trial.cost[0] - (stranded or 0)) + per_step * trial.cost[1]
        # A worth may be overstated, so the plan's own sites are paid no more than their prices.
        sites = list(trial.sites)
        earned = _in_units(trial.tolls.shelter[sites], person, per_step) * self._places[sites]
        return Bound(cost + np.minimum(worth[sites], earned).sum(), worth), price

    def ascend(
        self, at: Ascent, chosen: Sites, free: Ints, more: int, stranded: int | None, goal: float
    ) -> Iterator[tuple[Bound, Ascent]]:
        """Bounds with no tolls on the roads, by subgradient steps.

        They aim to show that `chosen`, with `more` of `free`, must cost `goal`, and hold for those.
        """
        town, people, per_step = self._town, self._people, int(stranded is not None)
        built = np.append(np.flatnonzero(town.places), town.nodes)
        nodes = np.concatenate([free, chosen, built]).astype(np.int64)
        pairs, places = self._arrival[nodes].tocoo(), np.append(self._places, stranded or 0)[nodes]
        most = self._now if per_step else _in_units(self._now, 1, 0)
        best, (price, way, stride) = -np.inf, at
        while True:
            price = np.clip(price, 0, most)
            gain = price[pairs.col] - per_step * pairs.data
            earned, taken = self._fill(pairs.row, pairs.col, gain, places)
            open_ = np.ones(len(nodes), dtype=bool)
            open_[np.argsort(-earned[: len(free)])[more:]] = False
            worth = np.zeros(town.nodes + 1)
            worth[nodes] = earned
            yield Bound(price @ people - worth[built].sum(), worth[:-1]), Ascent(price, way, stride)

            value = price @ people - earned[open_].sum()
            best, stride = max(best, value), min(stride * (1.05 if value > best else 0.9), 1.5)
            unserved = 1 - np.bincount(pairs.col, taken * open_[pairs.row], len(price)) / people
            unserved[(price >= most) & (unserved > 0)] = 0
            way = 0.85 * way + 0.15 * unserved
            if (slope := unserved**2 @ people) < 1e-9:
                return
            price = price + way * stride * (goal - best) / max(way**2 @ people, slope / 20)

    def _fill(self, row: Ints, origin: Ints, gain: Floats, places: Floats) -> tuple[Floats, Floats]:
        """What each shelter earns from those who gain most, and how many it takes of each pair."""
        taken = np.where(gain > 0, self._people[origin], 0)
        overfull = np.bincount(row, taken, len(places)) > places
        queue = np.flatnonzero(overfull[row] & (gain > 0))
        queue = queue[np.argsort(row[queue] * (gain.max(initial=0) + 1) - gain[queue])]
        ahead = taken[queue].cumsum() - taken[queue]
        ahead -= np.maximum.accumulate(np.where(np.diff(row[queue], prepend=-1), ahead, 0))
        taken[queue] = np.clip(places[row[queue]] - ahead, 0, taken[queue])
        return np.bincount(row, taken * np.maximum(gain, 0), len(places)).astype(float), taken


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
