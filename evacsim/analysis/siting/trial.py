"""One choice of sites, solved exactly."""

from typing import NamedTuple, Self

from evacsim.analysis.sweep import Outcome, Variants
from evacsim.arrays import Floats
from evacsim.level.schema import Level
from evacsim.plan.prices import Tolls
from evacsim.plan.result import Plan

Sites = tuple[int, ...]
"""Indices of nodes, in order."""


class Trial(NamedTuple):
    """What the search keeps of a plan."""

    sites: Sites
    arrivals: tuple[int, ...]  # at each site
    outcome: Outcome
    cost: tuple[int, int]  # the people stranded, and the total in steps
    tolls: Tolls
    price: Floats  # by origin
    lanes: int  # a shelter at a kerb takes away the lane by which drivers there walk on

    @classmethod
    def of(cls, plan: Plan, sites: Sites = ()) -> Self:
        """The trial that this plan is."""
        prices, exits = plan.prices, plan.movement.exits
        assert prices is not None
        cost = int(plan.stranded), int(exits.step @ exits.people)
        arrivals = tuple(int(plan.shelters[plan.level.nodes[i].id].arrivals) for i in sites)
        price = prices.origin[plan.town.origins]
        return cls(sites, arrivals, Outcome.of(plan), cost, prices.tolls, price, plan.town.lanes)


def build(level: Level, sites: Sites, places: int) -> Level:
    """The level with a shelter at each site."""
    for i in sites:
        level = level.with_node(level.nodes[i].id, shelter=places)
    return level


def attempt(variants: Variants, sites: Sites, places: int) -> Trial:
    """Build, and solve."""
    return Trial.of(variants.solve(build(variants.level, sites, places)), sites)
