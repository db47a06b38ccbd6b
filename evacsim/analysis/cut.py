"""The minimum cut that proves that no plan saves more.

It is read from the prices. Someone whose potential is a person, and not minutes, can get out only
in another's place: they are behind the cut. Every way from there to safety takes a road or shelter
whose price is a person too, and those are all full.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Ints
from evacsim.plan.movement import Tally
from evacsim.plan.prices import PERSON, Tolls
from evacsim.plan.result import Plan


class Cut(NamedTuple):
    """Whoever is saved starts clear of the cut, or takes one of its arcs or places."""

    roads: Tally  # by lane and step: the capacity
    shelters: Ints  # nodes
    clear: Ints  # the origins on the safe side
    on_roads: int
    in_shelters: int
    from_clear: int

    @property
    def capacity(self) -> int:
        """The most that any plan can save."""
        return self.on_roads + self.in_shelters + self.from_clear


def own_tolls(plan: Plan) -> Tolls:
    """A plan's tolls, with each car park's price less that of the shelter that it lies within."""
    assert plan.prices is not None
    tolls = plan.prices.tolls
    return replace(tolls, shelter=tolls.shelter - plan.town.outer(tolls.shelter, 0))


def minimum_cut(plan: Plan) -> Cut:
    """The cut of a plan that has prices."""
    assert plan.prices is not None
    town, tolls = plan.town, own_tolls(plan)
    lane, step = (column[tolls.delay > PERSON / 2] for column in (tolls.lane, tolls.step))
    roads = Tally.of(lane, step, town.capacity(lane, step))
    shelters = town.shelters[tolls.shelter[town.shelters] > PERSON / 2]
    clear = town.origins[plan.prices.origin[town.origins] < PERSON / 2]
    sums = (int(np.sum(part)) for part in (roads.people, town.places[shelters], town.people[clear]))
    return Cut(roads, shelters, clear, *sums)
