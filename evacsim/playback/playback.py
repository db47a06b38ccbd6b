"""A plan, indexed by time."""

import math
from collections import deque
from functools import cached_property
from typing import Self

import numpy as np

from evacsim.analysis.reach import Reach
from evacsim.arrays import Floats
from evacsim.language import in_each_language
from evacsim.level.layout import positions
from evacsim.level.schema import Level
from evacsim.plan.movement import Movement, Trip
from evacsim.plan.result import Plan
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.census import Census
from evacsim.playback.crowd import Crowd
from evacsim.playback.heat import Heat
from evacsim.playback.names import Names
from evacsim.playback.pick import Pick
from evacsim.playback.roads import Roads
from evacsim.playback.same_map import is_same_map
from evacsim.playback.starts import Parts
from evacsim.sten.limits import longest_horizon
from evacsim.sten.town import FOREVER, Town

_named: deque[tuple[Level, Names]] = deque(maxlen=1)


class Playback:
    """A plan with its clock, and the parts that tell of it: `census`, `crowd`, `names` and `roads`."""

    def __init__(self, plan: Plan, solved: bool = True, steps: int = 1) -> None:
        """The clock runs for at least so many `steps`."""
        self.plan, self.solved = plan, solved
        self.town, self.movement = plan.flat.town, plan.flat.movement
        self.level, self.trips = plan.level, plan.flat.trips
        self.steps = max([steps, *(trip.end or 0 for trip in self.trips)])
        first_wet = int(self.town.last_copy.min(initial=FOREVER)) + 1
        if solved and plan.stranded and self.floods and self.steps <= first_wet <= 2 * self.steps:
            self.steps = first_wet + 1  # long enough to see the water that strands them
        caught = self.town.origins[(self.town.last_copy < self.town.start)[self.town.origins]]
        wet = int(self.town.last_copy[caught].max(initial=0)) + 1  # before they can leave
        if solved and wet <= longest_horizon(self.town):
            self.steps = max(self.steps, wet)
        self.prices, self.all_prices = (
            each.prices and each.prices.up_to(self.steps) for each in (plan.flat, plan)
        )
        """The second are of both layers, if there are two: by car, a node is `town.nodes` more."""
        self.roads = Roads(self.town, positions(self.level))

    @classmethod
    def unsolved(cls, level: Level) -> Self:
        """The town with everyone at home, to show while there is no plan."""
        town = Town.of(level)
        trips = [Trip(n, int(town.people[n]), (), None, None) for n in town.origins.tolist()]
        return cls(Plan("link", "total", town, Movement.from_trips(town, trips)), False)

    @cached_property
    def crowd(self) -> Crowd:
        """The dots."""
        return Crowd.of(self.town, self.trips)

    @cached_property
    def census(self) -> Census:
        """Who is where at each moment."""
        return Census(self.plan, self.solved, self.steps)

    @cached_property
    def names(self) -> Names:
        """What places and roads are called. A city's take long to find, so an edit keeps them."""
        if not (_named and is_same_map(_named[0][0], self.level)):
            _named.append((self.level, Names(self.town, self.roads)))
        return _named[0][1]

    @property
    def duration(self) -> float:
        """The minutes until nothing more happens."""
        return self.town.minutes(self.steps)

    def step_at(self, minute: float) -> float:
        """The time in steps, with no floating-point dust at whole ones."""
        return round(minute / self.level.step, 6)

    def nearest_step(self, minute: float) -> int:
        """A time that a file gives, in whole steps."""
        return round(self.step_at(minute))

    def whole_step(self, minute: float) -> int:
        """The step that is under way, or the last one."""
        return min(math.floor(self.step_at(minute)), self.steps)

    @cached_property
    def has_curves(self) -> bool:
        """Whether any crowd becomes ready little by little."""
        return bool(self.level.ready) or any(node.ready for node in self.level.nodes)

    @cached_property
    def parts(self) -> Parts:
        """Each trip's groups."""
        return Parts(self.plan)

    @cached_property
    def closes(self) -> Floats:
        """The minute at which each link closes, or inf."""
        return np.array([np.inf if k.closes is None else k.closes for k in self.level.links])

    @cached_property
    def floods(self) -> bool:
        """Whether the water reaches any node."""
        return any(node.floods is not None for node in self.level.nodes)

    @cached_property
    def reach(self) -> Reach:
        """The figures of who can make it."""
        return Reach(self.plan)

    @cached_property
    def heat(self) -> Heat:
        """The scale of its potentials."""
        return Heat(self.prices.potential[: self.steps + 1] if self.prices else np.zeros(0))

    @cached_property
    def warnings(self) -> dict[str, tuple[str, ...]]:
        """The plan's warnings in each language, since they take a while to work out."""
        picture = backdrop_of(self.level)
        unseen = (picture,) if picture and isinstance(picture, str) else ()
        return in_each_language(lambda: self.plan.warnings + unseen)

    def has(self, pick: Pick) -> bool:
        """Whether a selection, perhaps made in another version of the level, exists here."""
        sizes = {"link": len(self.level.links), "travel": self.town.lanes}
        return pick.ref < sizes.get(pick.kind, self.town.nodes)
