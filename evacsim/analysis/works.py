"""The three kinds of works, and their prices. `spending` and `design` both price from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from evacsim.errors import LevelError
from evacsim.language import figure, tr
from evacsim.level.edits import added, one_way, opposites
from evacsim.level.schema import Level, ways
from evacsim.sten.rounding import exact

SHORTEST_ROAD = 0.1
"""A quicker road is priced as if it took this many minutes, so that none is widened for free."""


@dataclass(frozen=True)
class Work:
    """One thing to build, and its `cost` in credits.

    - "places": `amount` more places at the shelter `node`.
    - "widen": `amount` more capacity per minute on `link`, each way if it is two-way.
    - "contraflow": `link` takes over the other direction's capacity, `amount`, towards `node`.

    `link` is an index into the links of the level before the works, and `ends` are its nodes.
    A work `by_car` is on the cars' lanes, and its `amount` counts cars.
    """

    kind: Literal["places", "widen", "contraflow"]
    node: str | None
    link: int | None
    amount: float
    cost: float
    ends: tuple[str, ...] = ()
    by_car: bool = False

    def describe(self, level: Level) -> str:
        """One line, without the cost. `level` supplies the names."""
        amount = figure(self.amount, 3)
        if self.kind == "places":
            name = _label(level, self.node or "")
            if self.amount == 1:
                return tr("Add 1 place at {shelter}", shelter=name)
            return tr("Add {amount} places at {shelter}", amount=amount, shelter=name)
        a, b = (_label(level, end) for end in self.ends)
        text = tr("Contraflow from {a} to {b}", a=a, b=b)
        if self.kind == "widen":
            text = tr("Widen {a} – {b} by {amount} a minute", a=a, b=b, amount=amount)
        return tr("{road}, by car", road=text) if self.by_car else text


def _label(level: Level, id: str) -> str:
    try:
        return level.node(id).label
    except LevelError:  # deleted since
        return id


def places(level: Level, id: str, amount: int) -> Work:
    """More places at a shelter."""
    price = _price(level.node(id).place_cost, level.costs.place)
    return Work("places", id, None, amount, _plain(price * amount))


def widening(level: Level, index: int, amount: int, by_car: bool = False) -> Work:
    """More capacity on a link, in whole units per minute. A car costs as much as its people."""
    link = level.links[index]
    length = exact(max(link.time or (by_car and link.car_time) or 0, SHORTEST_ROAD))
    price = _price(link.widen_cost, level.costs.widen) * length * ((by_car and level.per_car) or 1)
    return Work("widen", None, index, amount, _plain(price * amount), (link.from_, link.to), by_car)


def contraflow(level: Level, index: int, towards: str, amount: float, by_car: bool = False) -> Work:
    """Contraflow on a two-way link, or in favour of this link of an opposite pair."""
    link = level.links[index]
    price = _price(link.contraflow_cost, level.costs.contraflow)
    ends = (link.from_, link.to) if towards == link.to else (link.to, link.from_)
    return Work("contraflow", towards, index, _plain(exact(amount)), _plain(price), ends, by_car)


def total_cost(works: Iterable[Work]) -> float:
    """The sum of the costs, free of floating-point noise."""
    return _plain(sum((exact(work.cost) for work in works), Fraction()))


def carry_out(level: Level, works: Iterable[Work]) -> Level:
    """The level after these works. Roads are widened first, so contraflow takes that in too."""
    nodes, links = list(level.nodes), list(level.links)
    partners = opposites(level), opposites(level, by_car=True)
    for work in sorted(works, key=lambda work: work.kind == "contraflow"):
        if (i := work.link) is None:
            k = level.index(work.node or "")
            nodes[k] = nodes[k].replace(shelter=int(nodes[k].shelter or 0) + work.amount)
            continue
        _, own, both = ways(links[i], work.by_car) or (0, 0, False)
        key = "car_capacity" if work.by_car else "capacity"
        if work.kind == "contraflow" and both:
            links[i] = one_way(links[i], work.node or "")
            continue
        links[i] = links[i].replace(**{key: added(own, work.amount)})
        if work.kind == "contraflow":
            other = partners[work.by_car][i]
            links[other] = links[other].replace(**{key: 0})
    return level.replace(nodes=nodes, links=links)


def _price(own: float | None, usual: float) -> Fraction:
    return exact(usual if own is None else own)


def _plain(number: Fraction) -> float:
    return int(number) if number.denominator == 1 else float(number)
