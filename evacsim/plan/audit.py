"""Check a town's steps against its level's own numbers.

The solvers read the town, so a fault in making it would pass every other check. This says the
rounding rules again, as inequalities in decimal arithmetic, and shares no code with them.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np

from evacsim.arrays import Ints
from evacsim.level.anchors import TICKS
from evacsim.level.schema import anchors_of
from evacsim.plan.feasibility import require
from evacsim.sten.rounding import FOREVER
from evacsim.sten.town import UNLIMITED, Town


def check_town(town: Town) -> None:
    """Raise `CertificateError` unless the town is its level, rounded by the rules."""
    level, nodes, links = town.level, town.level.nodes, town.level.links
    step = Decimal(repr(float(level.step)))

    def rounded(minutes: Sequence[Any], rule: Callable[[Decimal], int]) -> Ints:
        with localcontext(prec=60):
            steps = {m: rule(Decimal(repr(float(m))) / step) for m in set(minutes) - {None}}
        return np.array([steps.get(m, FOREVER) for m in minutes], dtype=np.int64)

    def up(steps: Decimal) -> int:
        return int(steps) + (steps > int(steps))

    def same(ours: Any, theirs: Any, what: str) -> None:
        equal = np.array_equal(ours, theirs) if isinstance(theirs, np.ndarray) else ours == theirs
        require(equal, f"{what} are the level's")

    same([node.people for node in nodes], town.people, "the people")
    same(np.flatnonzero(town.people), town.origins, "the origins")
    places = [UNLIMITED if n.shelter == "unlimited" else n.shelter or 0 for n in nodes]
    same(places, town.places, "the places")
    same([i for i, n in enumerate(nodes) if n.shelter is not None], town.shelters, "the shelters")
    same(rounded([node.start for node in nodes], up), town.start, "the starts")
    dry = rounded([node.floods for node in nodes], lambda steps: up(steps) - 1)
    dry = np.minimum(dry, rounded([level.deadline], int))
    same(dry, town.last_copy, "the floods and the deadline")

    both = [i for i, link in enumerate(links) if link.two_way]
    same([*range(len(links)), *both], town.link, "the roads")
    ids = np.array([node.id for node in nodes], dtype=object)
    starts, ends = [link.from_ for link in links], [link.to for link in links]
    same(starts + [ends[i] for i in both], ids[town.tail].tolist(), "the roads' starts")
    same(ends + [starts[i] for i in both], ids[town.head].tolist(), "the roads' ends")
    times = [link.time for link in links]
    if level.rounding == "link":
        tau = rounded(times, lambda steps: int(steps + Decimal("0.5")))
    else:
        at = anchors_of(level).get
        tau = np.array([_by_route(k.time, (at(k.from_), at(k.to)), level.step) for k in links])
    same(tau[town.link], town.tau, "the travel times")
    capacities = np.array([link.capacity for link in links])[town.link]
    for capacity, index in set(zip(capacities.tolist(), town.rate_index.tolist(), strict=True)):
        same(Fraction(repr(capacity)) * Fraction(step), town.rates[index], "the capacities")
    closes = rounded([link.closes for link in links], lambda steps: up(steps) - 1)[town.link]
    last = np.minimum(dry[town.tail], np.minimum(dry[town.head], closes) - town.tau)
    last[(capacities == 0) | (town.tail == town.head)] = -1
    same(last, town.last_entry, "the closures")


def _by_route(minutes: float, anchors: tuple[float | None, float | None], step: float) -> int:
    time, unit = round(minutes * TICKS), round(step * TICKS)
    ends = sorted(anchor for anchor in anchors if anchor is not None)
    near = round(ends[0] * TICKS) if ends else 0
    detour = max(time - round((ends[1] - ends[0]) * TICKS), 0) if len(ends) == 2 else 0
    whole, rest = divmod(time, unit)
    carried = (2 * near + unit) % (2 * unit) + 2 * min(detour, unit // 4)
    return whole + (rest > 0 and carried + 2 * rest >= 2 * unit)
