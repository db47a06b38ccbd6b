"""Every work on offer, as whole-number variables on which the STEN's capacities are linear.

A lane's capacity at step t, floor((t + 1) r) - floor(t r), is not linear in its rate r. But adding
a whole number to r adds just that at every step. So a widening is split into *blocks*, each the
fewest units that add a whole number a step, and a remainder, which 0-1 variables pick from a short
list with its exact capacities. At a step of 1, a block is one unit and there is no remainder.
"""

import math
from dataclasses import dataclass, field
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
from evacsim.level.schema import Level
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
    arcs: Ints
    towards: str | None = None
    switch: int | None = None
    given: float | None = 0  # the capacity taken over; None for as much as the link's own
    units: dict[int, int] = field(default_factory=dict)  # of widening, for each of its variables

    def capacity(self, own: float, units: int) -> float:
        """Per minute, by the same arithmetic as `works.carry_out`."""
        own = added(own, units) if units else own
        return own if self.towards is None else added(own, self.donation(own))

    def donation(self, own: float) -> float:
        return own if self.given is None else self.given


class Menu:
    """The `program` for a level with a deadline, and the works that its variables stand for."""

    def __init__(self, level: Level) -> None:
        self.level = level
        # At one a step or more, a road has an arc at every step.
        wide = level.replace(links=[link.replace(capacity=1 / MIN_STEP) for link in level.links])
        self._sten = sten = _unrolled(layered(Town.of(wide)))
        self._people = int(sten.town.people.sum())
        self._patterns: dict[float, Ints] = {}
        self._columns: list[Column] = []
        self._rules: list[tuple[dict[int, int], int]] = []
        self._smooth: list[int] = []

        travel = np.flatnonzero(sten.of(Kind.TRAVEL))
        travel = travel[np.argsort(sten.ref[travel], kind="stable")]
        lanes = np.split(travel, np.searchsorted(sten.ref[travel], range(1, sten.town.lanes)))
        self._base = np.where(sten.of(Kind.STRAND), 0, np.minimum(sten.capacity, self._people))
        for link, arcs in zip(sten.town.link.tolist(), lanes, strict=False):
            if link >= 0:  # and not the way out of a doorstep
                self._base[arcs] = self._passing(level.links[link].capacity, arcs)

        stranded = [
            self._add_smooth(0, int(sten.town.people[sten.ref[arc]]), np.array([arc]), 1)
            for arc in np.flatnonzero(sten.of(Kind.STRAND))
        ]
        self._places = self._offer_places()
        self._uses = self._offer_roads(lanes)
        self.program = self._program(stranded)

    def works(self, x: Ints) -> tuple[works.Work, ...]:
        """What x says to build."""
        level = self.level
        found = [works.places(level, id, int(x[j])) for id, j in self._places.items() if x[j]]
        for use in self._uses:
            if units := sum(int(x[j]) * each for j, each in use.units.items()):
                found.append(works.widening(level, use.link, units))
            if use.towards is not None and x[use.switch]:
                given = use.donation(added(level.links[use.link].capacity, units))
                found.append(works.contraflow(level, use.link, use.towards, given))
        return tuple(found)

    def _offer_places(self) -> dict[str, int]:
        variables = {}
        for arc in np.flatnonzero(self._sten.of(Kind.SHELTER)):
            node = self.level.nodes[self._sten.ref[arc]]
            largest = self._people if node.max_shelter is None else node.max_shelter
            if (most := min(largest, self._people) - int(self._base[arc])) > 0:
                cost = works.places(self.level, node.id, 1).cost
                variables[node.id] = self._add_smooth(cost, most, np.array([arc]), 1)
        return variables

    def _offer_roads(self, lanes: list[Ints]) -> list[_Use]:
        links, partner = self.level.links, opposites(self.level)
        owners = self._sten.town.link[len(links) :].tolist()
        back = dict(zip(owners, lanes[len(links) :], strict=False))
        turned: list[list[_Use]] = []
        for i, link in enumerate(links):
            ways: list[tuple[_Use, Ints]] = []
            if link.two_way:
                ways.append((_Use(i, lanes[i], link.to, given=None), back[i]))
                ways.append((_Use(i, back[i], link.from_, given=None), lanes[i]))
            elif i in partner and (given := links[partner[i]].capacity):
                ways.append((_Use(i, lanes[i], link.to, given=given), lanes[partner[i]]))
            turned.append([self._offer_switch(*way) for way in ways if self._binds(way[0].arcs)])
        uses = []
        for i in range(len(links)):
            rivals = turned[i] + (turned[partner[i]] if i in partner else [])
            switches = {use.switch: 1 for use in rivals if use.switch is not None}
            if len(switches) > 1:
                self._rules.append((switches, 1))
            plain = _Use(i, np.concatenate([lanes[i], back.get(i, lanes[i][:0])]))
            for use in (plain, *turned[i]):
                if self._binds(use.arcs):
                    self._offer_widening(use, switches)
                    uses.append(use)
        return uses

    def _offer_switch(self, use: _Use, closed: Ints) -> _Use:
        """A contraflow. Its lane gains, and the other loses all that it has."""
        now = self._passing(use.capacity(self.level.links[use.link].capacity, 0), use.arcs)
        arcs = np.concatenate([use.arcs, closed])
        gain = np.concatenate([now, np.zeros_like(closed)]) - self._base[arcs]
        cost = works.contraflow(self.level, use.link, use.towards or "", 0).cost
        use.switch = self._add(Column(cost, 1, arcs, gain))
        return use

    def _offer_widening(self, use: _Use, switches: dict[int, int]) -> None:
        link, step = self.level.links[use.link], self._sten.town.step
        most = math.ceil(self._people / step)
        if link.max_capacity is not None:
            most = min(most, math.floor(exact(link.max_capacity) - exact(added(link.capacity, 0))))
        if most <= 0:
            return
        each = step * (2 if use.given is None else 1)  # what one unit adds to a step
        block, price = each.denominator, works.widening(self.level, use.link, 1).cost
        before = self._passing(use.capacity(link.capacity, 0), use.arcs)
        # Widening cuts a capacity to nine decimals. Where that shows, blocks need a remainder.
        shifts = use.towards is None and any(
            self._passing(added(link.capacity, 0), use.arcs) != before
        )
        for units in range(1, min(block + shifts, most + 1)):
            gain = self._passing(use.capacity(link.capacity, units), use.arcs) - before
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

    def _passing(self, capacity: float, arcs: Ints) -> Ints:
        """These arcs' capacities at so many a minute. Room for everyone is as good as more."""
        if capacity not in self._patterns:
            p, q = (exact(capacity) * self._sten.town.step).as_integer_ratio()
            passed = pairwise(t * p // q for t in range(self._sten.horizon + 2))
            self._patterns[capacity] = np.array([min(b - a, self._people) for a, b in passed])
        return self._patterns[capacity][self._sten.time[arcs]]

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
        town, least, gate = self._sten.town, np.zeros(len(costs), int), np.full(len(costs), -1)
        least[stranded] = town.people[town.origins] * ~np.isin(town.origins, town.hopeful)
        for use in self._uses:
            if use.switch is not None:
                gate[list(use.units)] = use.switch
        return Program(
            sten=self._sten,
            base=self._base,
            gain=gain.T.tocsr(),
            rules=csr_array((value, (i, j)), shape=(len(self._rules), len(costs))),
            limits=np.array([limit for _, limit in self._rules], dtype=float),
            cost=np.array(costs, dtype=float),
            least=least,
            most=np.array(mosts),
            gate=gate,
            switch=marking([use.switch for use in self._uses if use.switch is not None]),
            smooth=marking(self._smooth),
            stranded=marking(stranded),
        )


def _unrolled(town: Town) -> Sten:
    """The STEN up to the last arrival allowed, unless the program would be too large."""
    horizon, block = (
        max(int(town.last_copy[town.shelters].max(initial=0)), 0),
        town.step.denominator,
    )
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
