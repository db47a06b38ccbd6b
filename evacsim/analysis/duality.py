"""A level's LP and its dual, row by row, with an optimal plan's numbers in.

    minimise    sum of c x                      maximise    sum of b mu - s lambda - J theta
    each copy   x out - x in = b                each arc    mu tail - mu head - lambda <= c
    each road   x <= s                          each exit   mu - theta <= 0
    a shelter   sum of its exits' x <= J

Each row of one is a variable of the other. Rows are made on demand, so a city costs no more than a
village. Where people are stranded, the LP is the one that comes first, to strand the fewest: only
staying behind costs anything, every price is 0 or 1, and the dual is the minimum cut.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from evacsim.analysis.cut import minimum_cut, own_tolls
from evacsim.analysis.games.tolls import worth
from evacsim.plan.prices import is_person
from evacsim.plan.result import Plan
from evacsim.sten.town import UNLIMITED

ItemKind = Literal["copy", "road", "shelter", "travel", "wait", "exit", "strand"]


class Item(NamedTuple):
    """A row of the LP, and so a price; or an arc, and so a row of the dual."""

    kind: ItemKind
    ref: int  # a node; for a road or a travel arc, a lane
    step: int = 0


class Term(NamedTuple):
    """A coefficient, and a variable with its value."""

    times: float
    item: Item
    value: float


class Row(NamedTuple):
    """A constraint, and the value of its own variable in the other program."""

    item: Item
    terms: tuple[Term, ...]
    limit: float
    value: float

    @property
    def slack(self) -> float:
        """How far the left side is below the right."""
        return round(self.limit - sum(term.times * term.value for term in self.terms), 9)


class Totals(NamedTuple):
    """The plan's objective, and the two parts of the dual's."""

    primal: float
    paid: float
    worth: float

    @property
    def dual(self) -> float:
        """What the prices prove."""
        return round(self.paid - self.worth, 9)


def totals(plan: Plan) -> Totals:
    """In minutes; or in people, if any are stranded."""
    assert plan.prices is not None
    town = plan.town
    if plan.stranded:
        cut = minimum_cut(plan)
        return Totals(plan.stranded, plan.people - cut.from_clear, cut.on_roads + cut.in_shelters)
    paid = float(town.people[town.origins] @ plan.prices.origin[town.origins])
    return Totals(plan.total_minutes, *map(town.minutes, (paid, worth(town, own_tolls(plan)))))


class Program:
    """The two programs of a plan that has prices, up to its finish."""

    def __init__(self, plan: Plan) -> None:
        assert plan.prices is not None
        self.plan, self.town, self._prices = plan, plan.town, plan.prices
        self.horizon, self.counts_people = plan.movement.finish or 0, bool(plan.stranded)
        self._last = np.minimum(self.town.latest, self.horizon - self.town.to_shelter)
        self._row = lru_cache(maxsize=256)(self._primal_row)  # a shelter's is long
        self._potential = lru_cache(maxsize=4096)(self._potential_of)
        self._capacity = lru_cache(maxsize=4096)(self._capacity_of)

    def nearest_step(self, tail: int, head: int, tau: int, step: int) -> int:
        """The step nearest to this at which anyone can make a move, and be safe by the finish."""
        first, last = self.town.earliest[tail], min(self._last[tail], self._last[head] - tau)
        return int(min(max(step, first), last)) if first <= last else step

    def whole(self) -> tuple[list[Row], list[Row]]:
        """Every row of the LP, and every row of the dual."""
        town = self.town
        copies = {Item("copy", n, t) for n in range(town.nodes) for t in range(self.horizon + 1)}
        copies |= {Item("copy", n, int(town.start[n])) for n in town.origins.tolist()}
        return self._rows(copies, (arc for copy in copies for arc in self._leaving(copy)))

    def around(self, items: Iterable[Item]) -> tuple[list[Row], list[Row]]:
        """The rows that these copies and arcs are, or that they stand in."""
        copies, arcs = set[Item](), set[Item]()
        for item in items:
            if item.kind == "copy":
                copies.add(item)
                arcs.update(self._leaving(item), self._entering(item))
            elif item.kind in ("travel", "wait", "exit") and self._has_arc(item):
                copies.update(self._ends(item))
                arcs.add(item)
        return self._rows(copies, arcs)

    def _rows(self, copies: set[Item], arcs: Iterable[Item]) -> tuple[list[Row], list[Row]]:
        dual = [self._arc_row(arc) for arc in arcs]
        limits = {t.item for row in dual for t in row.terms if t.item.kind != "copy"}
        primal = [self._row(item) for item in {*filter(self._has_copy, copies), *limits}]

        def order(row: Row) -> tuple[bool, int, int, bool, int]:
            kind, ref, step = row.item
            node = self.town.tail[ref] if kind in ("road", "travel") else ref
            return kind == "shelter", step, int(node), kind in ("road", "wait"), ref

        return sorted((row for row in primal if row.terms), key=order), sorted(dual, key=order)

    def _supply(self, copy: Item) -> int:
        return int(self.town.people[copy.ref]) * int(self.town.start[copy.ref] == copy.step)

    def _has_copy(self, copy: Item) -> bool:
        """Whether anyone can be there, and reach a shelter by the finish."""
        town, (_, n, t) = self.town, copy
        useful = town.earliest[n] <= t <= self._last[n]
        return bool(self._supply(copy) or (useful and np.isfinite(self._potential(copy))))

    def _potential_of(self, copy: Item) -> float:
        return float(self._prices.at(np.array(copy.ref), np.array(copy.step)))

    def _capacity_of(self, arc: Item) -> int:
        return int(self.town.capacity(np.array(arc.ref), np.array(arc.step)))

    def _ends(self, arc: Item) -> list[Item]:
        """Its tail, and its head unless it leaves the town."""
        town, (kind, ref, t) = self.town, arc
        if kind == "travel":
            head = Item("copy", int(town.head[ref]), t + int(town.tau[ref]))
            return [Item("copy", int(town.tail[ref]), t), head]
        return [Item("copy", ref, t), *[Item("copy", ref, t + 1)] * (kind == "wait")]

    def _has_arc(self, arc: Item) -> bool:
        ends = self._ends(arc)
        if arc.kind == "strand":
            return self.counts_people and bool(self._supply(ends[0]))
        if arc.step < 0 or ends[-1].step > min(self.town.last_copy[ends[-1].ref], self.horizon):
            return False
        if arc.kind == "exit" and arc.ref not in self.town.shelters:
            return False
        return all(map(self._has_copy, ends)) and (arc.kind != "travel" or self._capacity(arc) > 0)

    def _leaving(self, copy: Item) -> list[Item]:
        lanes = np.flatnonzero(self.town.tail == copy.ref).tolist()
        staying: tuple[ItemKind, ...] = ("exit", "wait", "strand")
        arcs = [Item("travel", lane, copy.step) for lane in lanes]
        return list(filter(self._has_arc, arcs + [copy._replace(kind=kind) for kind in staying]))

    def _entering(self, copy: Item) -> list[Item]:
        lanes = np.flatnonzero(self.town.head == copy.ref).tolist()
        arcs = [Item("travel", lane, copy.step - int(self.town.tau[lane])) for lane in lanes]
        return list(filter(self._has_arc, [*arcs, Item("wait", copy.ref, copy.step - 1)]))

    def _flow(self, arc: Item) -> float:
        town, movement, (kind, ref, t) = self.town, self.plan.movement, arc
        if kind == "strand":
            return int(movement.stranded[ref])
        (lane, step, people), exits = movement.travel, movement.exits
        if kind == "travel":
            return int(people[(lane == ref) & (step == t)].sum())
        if kind == "exit":
            return int(exits.people[(exits.where == ref) & (exits.step == t)].sum())
        came = people[(town.head[lane] == ref) & (step + town.tau[lane] <= t)].sum()
        came += (town.people[ref] - movement.stranded[ref]) * (town.start[ref] <= t)
        went = people[(town.tail[lane] == ref) & (step <= t)].sum()
        return int(came - went - exits.people[(exits.where == ref) & (exits.step <= t)].sum())

    def _price(self, item: Item) -> float:
        tolls = self._prices.tolls
        if item.kind == "road":
            steps = float(tolls.delay_at(np.array(item.ref), np.array(item.step)))
        elif item.kind == "shelter":
            steps = tolls.shelter[item.ref]
        else:
            steps = (
                self._prices.origin[item.ref] - item.step
                if self._supply(item)
                else self._potential(item)
            )
        return int(is_person(steps)) if self.counts_people else self.town.minutes(steps)

    def _primal_row(self, item: Item) -> Row:
        """A row of the LP."""
        if item.kind == "copy":
            signed = [(1, a) for a in self._leaving(item)] + [(-1, a) for a in self._entering(item)]
            limit = self._supply(item)
        elif item.kind == "road":
            signed, limit = [(1, item._replace(kind="travel"))], self._capacity(item)
        else:
            exits = (Item("exit", item.ref, t) for t in range(self.horizon + 1))
            signed = [(1, arc) for arc in exits if self._has_arc(arc)]
            limit = int(self.town.places[item.ref])
        terms = tuple(Term(sign, arc, self._flow(arc)) for sign, arc in signed)
        return Row(item, terms, limit, self._price(item))

    def _arc_row(self, arc: Item) -> Row:
        """A row of the dual."""
        prices, steps = self._ends(arc), int(arc.kind == "wait")
        if arc.kind == "travel":
            prices, steps = [*prices, arc._replace(kind="road")], int(self.town.tau[arc.ref])
        elif arc.kind == "exit" and self.town.places[arc.ref] != UNLIMITED:
            prices.append(Item("shelter", arc.ref))
        terms = tuple(Term(-1 if i else 1, p, self._price(p)) for i, p in enumerate(prices))
        cost = int(arc.kind == "strand") if self.counts_people else self.town.minutes(steps)
        return Row(arc, terms, cost, self._flow(arc))
