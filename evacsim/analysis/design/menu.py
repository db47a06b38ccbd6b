"""Every work on offer, as whole-number variables on which the STEN's capacities are linear.

A lane's capacity at step t, floor((t + 1) r) - floor(t r), is not linear in its rate r. But adding
a whole number to r adds just that at every step. So a widening is split into *blocks*, each the
fewest units that add a whole number a step, and a remainder, which 0-1 variables pick from a short
list with its exact capacities. At a step of 1, a block is one unit and there is no remainder.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from evacsim.analysis import works
from evacsim.analysis.design.program import Column, Program
from evacsim.arrays import Bools, Ints
from evacsim.errors import TooLargeError
from evacsim.language import figure
from evacsim.level.edits import added, opposites
from evacsim.level.fields import MIN_STEP
from evacsim.level.schema import Level, ways
from evacsim.sten.layers import layered
from evacsim.sten.limits import longest_horizon
from evacsim.sten.network import Kind, Sten, unroll
from evacsim.sten.rounding import exact
from evacsim.sten.town import Town

MAX_SIZE = 20_000_000
"""The most that directed links * steps * units in a block may come to."""
_SHORT_HORIZON = 100  # a variable costs about as much as this many arcs


@dataclass
class _Use:
    """One way to run a link: as it is, or under contraflow."""

    link: int
    by_car: bool
    own: float  # its capacity a minute, in people or in cars
    arcs: Ints
    towards: str | None = None
    switch: int | None = None
    given: float | None = 0  # the capacity taken over; None for as much as the link's own
    units: dict[int, int] = field(default_factory=dict)  # of widening, for each of its variables

    def capacity(self, units: int) -> float:
        """Per minute, by the same arithmetic as `works.carry_out`."""
        own = added(self.own, units) if units else self.own
        return own if self.towards is None else added(own, self.donation(own))

    def donation(self, own: float) -> float:
        return own if self.given is None else self.given


class Menu:
    """The `program` for a level with a deadline, and the works that its variables stand for."""

    def __init__(self, level: Level) -> None:
        self.level = level
        # At one a step or more, a road has an arc at every step.
        keys = {False: "capacity", True: "car_capacity"}
        sizes = ({keys[c]: 1 / MIN_STEP for c in keys if ways(link, c)} for link in level.links)
        wide = level.replace(
            links=[k.replace(**s) for k, s in zip(level.links, sizes, strict=True)]
        )
        self._sten = sten = _unrolled(layered(Town.of(wide)))
        self._people = int(sten.town.people.sum())
        self._patterns: dict[Fraction, Ints] = {}
        self._columns: list[Column] = []
        self._rules: list[tuple[dict[int, int], int]] = []
        self._smooth: list[int] = []

        travel = np.flatnonzero(sten.of(Kind.TRAVEL))
        travel = travel[np.argsort(sten.ref[travel], kind="stable")]
        lanes = np.split(travel, np.searchsorted(sten.ref[travel], range(1, sten.town.lanes)))
        self._base = np.where(sten.of(Kind.STRAND), 0, np.minimum(sten.capacity, self._people))
        real = Town.of(level)  # its lanes come first, before the ways out of any doorsteps
        self._arcs: dict[tuple[int, bool, bool], Ints] = {}  # by link, layer and direction
        for lane, arcs in enumerate(lanes[: real.lanes]):
            self._arcs[int(real.link[lane]), bool(real.by_car[lane]), bool(real.back[lane])] = arcs
            self._base[arcs] = self._pattern(real.rates[real.rate_index[lane]], arcs)

        stranded = [
            self._add_smooth(0, int(sten.town.people[sten.ref[arc]]), np.array([arc]), 1)
            for arc in np.flatnonzero(sten.of(Kind.STRAND))
        ]
        self._places = self._offer_places()
        self._uses = self._offer_roads(by_car=False)
        if level.per_car and not level.challenge:  # no challenge sells a better road for cars
            self._uses += self._offer_roads(by_car=True)
        self.program = self._program(stranded)

    def works(self, x: Ints) -> tuple[works.Work, ...]:
        """What x says to build."""
        level = self.level
        found = [works.places(level, id, int(x[j])) for id, j in self._places.items() if x[j]]
        for use in self._uses:
            if units := sum(int(x[j]) * each for j, each in use.units.items()):
                found.append(works.widening(level, use.link, units, use.by_car))
            if use.towards is not None and x[use.switch]:
                given = use.donation(added(use.own, units))
                found.append(works.contraflow(level, use.link, use.towards, given, use.by_car))
        return tuple(found)

    def _offer_places(self) -> dict[str, int]:
        variables = {}
        no_car_park = self._sten.ref < len(self.level.nodes)
        for arc in np.flatnonzero(self._sten.of(Kind.SHELTER) & no_car_park):
            node = self.level.nodes[self._sten.ref[arc]]
            largest = self._people if node.max_shelter is None else node.max_shelter
            if (most := min(largest, self._people) - int(self._base[arc])) > 0:
                cost = works.places(self.level, node.id, 1).cost
                variables[node.id] = self._add_smooth(cost, most, np.array([arc]), 1)
        return variables

    def _offer_roads(self, by_car: bool) -> list[_Use]:
        level, partner = self.level, opposites(self.level, by_car)
        roads = {i: way for i, link in enumerate(level.links) if (way := ways(link, by_car))}
        turned = {i: list(self._offer_contraflows(i, by_car, partner.get(i))) for i in roads}
        uses = []
        for i, (_, own, both) in roads.items():
            rivals = turned[i] + (turned[partner[i]] if i in partner else [])
            switches = {use.switch: 1 for use in rivals if use.switch is not None}
            if len(switches) > 1:
                self._rules.append((switches, 1))
            arcs = np.concatenate(
                [self._arcs[i, by_car, back] for back in (False, True)[: 1 + both]]
            )
            for use in (_Use(i, by_car, own, arcs), *turned[i]):
                if self._binds(use.arcs):
                    self._offer_widening(use, switches)
                    uses.append(use)
        return uses

    def _offer_contraflows(self, i: int, by_car: bool, partner: int | None) -> Iterator[_Use]:
        """Where there are cars, only their lanes are turned, and never against one-way walkers."""
        level, link, ahead = self.level, self.level.links[i], self._arcs[i, by_car, False]
        if not level.contraflow or by_car != bool(level.per_car):
            return
        _, own, both = ways(link, by_car) or (0, 0, False)
        offers = []
        if both:
            back = self._arcs[i, by_car, True]
            offers.append((_Use(i, by_car, own, ahead, link.to, given=None), back))
            if link.two_way or not ways(link, by_car=False):
                offers.append((_Use(i, by_car, own, back, link.from_, given=None), ahead))
        elif partner is not None and (other := ways(level.links[partner], by_car)) and other[1]:
            use = _Use(i, by_car, own, ahead, link.to, given=other[1])
            offers.append((use, self._arcs[partner, by_car, False]))
        yield from (self._offer_switch(*offer) for offer in offers if self._binds(offer[0].arcs))

    def _offer_switch(self, use: _Use, closed: Ints) -> _Use:
        """A contraflow. Its lane gains, and the other loses all that it has."""
        now = self._passing(use, use.capacity(0))
        arcs = np.concatenate([use.arcs, closed])
        gain = np.concatenate([now, np.zeros_like(closed)]) - self._base[arcs]
        cost = works.contraflow(self.level, use.link, use.towards or "", 0).cost
        use.switch = self._add(Column(cost, 1, arcs, gain))
        return use

    def _offer_widening(self, use: _Use, switches: dict[int, int]) -> None:
        link, step = self.level.links[use.link], self._per_step(use)
        most = math.ceil(self._people / step)
        if link.max_capacity is not None and not use.by_car:
            most = min(most, math.floor(exact(link.max_capacity) - exact(added(link.capacity, 0))))
        if most <= 0:
            return
        each = step * (2 if use.given is None else 1)  # what one unit adds to a step
        block, price = each.denominator, works.widening(self.level, use.link, 1, use.by_car).cost
        before = self._passing(use, use.capacity(0))
        # Widening cuts a capacity to nine decimals. Where that shows, blocks need a remainder.
        shifts = use.towards is None and any(self._passing(use, added(use.own, 0)) != before)
        for units in range(1, min(block + shifts, most + 1)):
            gain = self._passing(use, use.capacity(units)) - before
            use.units[self._add(Column(price * units, 1, use.arcs, gain))] = units
        remainders = dict.fromkeys(use.units, 1)
        if most >= block:
            blocks = self._add_smooth(price * block, most // block, use.arcs, each.numerator)
            use.units[blocks] = block
            if shifts:
                self._rules.append(({blocks: 1} | dict.fromkeys(remainders, -(most // block)), 0))
        # At most one remainder and `most` units, and neither unless the link is run this way.
        for terms, limit in ((remainders, 1), (use.units, most)):
            if terms and use.switch is not None:
                self._rules.append((terms | {use.switch: -limit}, 0))
            elif terms:
                self._rules.append((terms | dict.fromkeys(switches, limit), limit))

    def _binds(self, arcs: Ints) -> bool:
        return bool((self._base[arcs] < self._people).any())

    def _per_step(self, use: _Use) -> Fraction:
        """The people a step that one unit of its capacity passes."""
        return self._sten.town.step * ((use.by_car and self.level.per_car) or 1)

    def _passing(self, use: _Use, capacity: float) -> Ints:
        return self._pattern(exact(capacity) * self._per_step(use), use.arcs)

    def _pattern(self, rate: Fraction, arcs: Ints) -> Ints:
        """These arcs' capacities at so many a step. Room for everyone is as good as more."""
        if rate not in self._patterns:
            p, q = rate.as_integer_ratio()
            passed = pairwise(t * p // q for t in range(self._sten.horizon + 2))
            self._patterns[rate] = np.array([min(b - a, self._people) for a, b in passed])
        return self._patterns[rate][self._sten.time[arcs]]

    def _add(self, column: Column) -> int:
        self._columns.append(column)
        return len(self._columns) - 1

    def _add_smooth(self, cost: float, most: int, arcs: Ints, gain: int) -> int:
        self._smooth.append(self._add(Column(cost, most, arcs, np.full(len(arcs), gain))))
        return self._smooth[-1]

    def _program(self, stranded: list[int]) -> Program:
        costs, mosts, arcs, gains = zip(*self._columns, strict=True)

        def marking(variables: list[int]) -> Bools:
            return np.isin(np.arange(len(costs)), variables)

        starts = np.cumsum([0, *map(len, arcs)])
        shape = (len(costs), len(self._base))
        gain = csr_array((np.concatenate(gains), np.concatenate(arcs), starts), shape=shape)
        gain.eliminate_zeros()
        terms = [(i, *term) for i, (row, _) in enumerate(self._rules) for term in row.items()]
        i, j, value = np.array(terms, dtype=np.int64).reshape(-1, 3).T
        town, least = self._sten.town, np.zeros(len(costs), int)
        least[stranded] = town.people[town.origins] * ~np.isin(town.origins, town.hopeful)
        return Program(
            sten=self._sten,
            base=self._base,
            gain=gain.T.tocsr(),
            rules=csr_array((value, (i, j)), shape=(len(self._rules), len(costs))),
            limits=np.array([limit for _, limit in self._rules], dtype=float),
            cost=np.array(costs, dtype=float),
            least=least,
            most=np.array(mosts),
            switch=marking([use.switch for use in self._uses if use.switch is not None]),
            smooth=marking(self._smooth),
            stranded=marking(stranded),
        )


def _unrolled(town: Town) -> Sten:
    """The STEN up to the last arrival allowed, unless the program would be too large."""
    horizon = max(int(town.last_copy[town.shelters].max(initial=0)), 0)
    block = town.step.denominator
    size = town.lanes * max(horizon, _SHORT_HORIZON) * block
    if horizon > longest_horizon(town) or size > MAX_SIZE:
        raise TooLargeError(
            "The design is too large: {lanes:,} directed links over {horizon:,} steps of {step} "
            "min. Try an earlier deadline, or a coarser or rounder step.",
            lanes=town.lanes,
            horizon=horizon,
            step=figure(town.level.step, 6),
        )
    return unroll(town, horizon)
