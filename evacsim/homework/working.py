"""The tables of a model answer. Every level here has steps of one minute."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from evacsim.analysis.cut import minimum_cut
from evacsim.analysis.duality import totals
from evacsim.homework.question import Grid, Part
from evacsim.language import figure, tr
from evacsim.plan.movement import Tally, Trip
from evacsim.plan.residual import Turn
from evacsim.plan.result import Plan
from evacsim.sten.network import Kind
from evacsim.sten.town import Town


def routes(town: Town, trips: Iterable[Trip], heads: bool = False) -> Grid:
    """Who takes each route and when they arrive, adding up their minutes or their `heads`."""
    arrivals: defaultdict[tuple[int, tuple[int, ...]], Counter[int]] = defaultdict(Counter)
    for trip in trips:
        if trip.shelter is not None:
            arrivals[trip.origin, trip.lanes][trip.end or 0] += int(trip.people)
    rows = []
    for (origin, lanes), people in sorted(arrivals.items(), key=lambda item: min(item[1])):
        terms = []
        for size, run in groupby(sorted(people), people.get):
            minutes = list(map(str, run))
            terms.append(
                f"{size} × " + ("({})" if minutes[1:] else "{}").format(" + ".join(minutes))
            )
        total = sum(size * (heads or minute) for minute, size in people.items())
        rows.append((_route(town, origin, lanes), " + ".join(terms), total))
    last = tr("People") if heads else tr("Minutes")
    return _summed((tr("Route"), tr("People × minute of arrival"), last), rows)


def proof(plan: Plan) -> tuple[Part, ...]:
    """The prices that show that no plan has a lower total."""
    assert plan.prices is not None
    town, tolls, both = plan.town, plan.prices.tolls, totals(plan)
    rows = []
    for lane, arcs in _by_lane(Tally(tolls.lane, tolls.step, tolls.delay)):
        prices = [tr("{n} at minute {t}", n=figure(toll), t=t) for t, toll in arcs]
        worth = int(town.rate[lane] * sum(toll for _, toll in arcs))
        rows.append((_lane(town, lane), tr(", ").join(prices), worth))
    for shelter in plan.shelters.values():
        if shelter.price and shelter.capacity:
            name = plan.level.node(shelter.id).label
            rows.append((name, figure(shelter.price), int(shelter.price * shelter.capacity)))
    if not rows:
        return (tr("Everyone takes a quickest route at once, so no plan does better."),)
    paid = " + ".join(f"{o.people} × {figure(o.price or 0)}" for o in plan.origins.values())
    return (
        tr(
            "These tolls prove it. With them, everyone's cheapest way costs {paid} in all, and at most {worth} of that is tolls. So no plan takes less than {dual} minutes.",
            paid=f"{paid} = {figure(both.paid)}",
            worth=figure(both.worth),
            dual=figure(both.dual),
        ),
        _summed((tr("Road or shelter"), tr("Toll"), tr("× capacity")), rows),
    )


def difference(before: Plan, after: Plan) -> Grid:
    """The arrivals that one plan has and the other lacks, and the minutes that the change saves."""
    fewer = Counter[tuple[float, str]]()
    for sign, plan in ((1, before), (-1, after)):
        for arrival in plan.arrivals:
            fewer[arrival.minute, arrival.shelter] += sign * int(arrival.count)
    rows = []
    for (minute, id), n in fewer.most_common():
        if n:
            where = tr("{name}, at minute {t}", name=before.level.node(id).label, t=minute)
            text = tr("{n} fewer into {where}") if n > 0 else tr("{n} more into {where}")
            rows.append((text.format(n=abs(n), where=where), int(n * minute)))
    return _summed((tr("Change in arrivals"), tr("Minutes saved")), rows)


def cut(plan: Plan) -> Grid:
    """What the minimum cut is made of."""
    town, found = plan.town, minimum_cut(plan)
    rows = []
    for lane, arcs in _by_lane(found.roads):
        minutes = tr(", ").join(str(t) for t, _ in arcs)
        name = tr("{road}, leaving at minute {t}", road=_lane(town, lane), t=minutes)
        rows.append((name, int(sum(room for _, room in arcs))))
    for k in found.shelters.tolist():
        rows.append((tr("Places in {name}", name=_node(town, k)), int(town.places[k])))
    for n in found.clear.tolist():
        rows.append((tr("Everyone at {name}", name=_node(town, n)), int(town.people[n])))
    return _summed((tr("Across the cut"), tr("People")), rows)


def places(town: Town, shelters: Iterable[int]) -> Grid:
    """How many these shelters hold."""
    rows = [(_node(town, k), int(town.places[k])) for k in shelters]
    return _summed((tr("Shelter"), tr("Places")), rows)


def path(town: Town, turns: Sequence[Turn]) -> Grid:
    """A path through the residual network, with a run of waiting as one row."""
    rows = []
    for (kind, ref, sign), some in groupby(turns, lambda turn: (turn.kind, turn.ref, turn.sign)):
        run = list(some)
        if kind in (Kind.APPEAR, Kind.TRAVEL, Kind.WAIT, Kind.EXIT):
            first, last = min(turn.step for turn in run), max(turn.step for turn in run) + 1
            text = {
                Kind.APPEAR: tr("Start at {name}, at minute {t}"),
                Kind.TRAVEL: tr("{road}, leaving at minute {t}"),
                Kind.WAIT: tr("Wait at {name}, from minute {t} to {until}"),
                Kind.EXIT: tr("Enter {name}, at minute {t}"),
            }[kind]
            name = _lane(town, ref) if kind == Kind.TRAVEL else _node(town, ref)
            text = text.format(name=name, road=name, t=first, until=last)
            cost = sum(turn.cost for turn in run)
            rows.append((text if sign > 0 else tr("Undo: {step}", step=text), cost))
    return _summed((tr("The cheapest path"), tr("Minutes")), rows)


def _summed(header: tuple[str, ...], rows: Sequence[tuple[Any, ...]]) -> Grid:
    """A table that ends with the sum of its last column."""
    blanks = [""] * (len(header) - 2)
    whole = [*rows, (tr("Sum"), *blanks, sum(row[-1] for row in rows))]
    return Grid(header, [(*row[:-1], figure(row[-1]).replace("-", "−")) for row in whole])


def _by_lane(arcs: Tally) -> Iterable[tuple[int, list[tuple[int, float]]]]:
    lanes: dict[int, list[tuple[int, float]]] = {}
    for lane, step, value in arcs.rows():
        lanes.setdefault(lane, []).append((step, value))
    return lanes.items()


def _node(town: Town, node: int) -> str:
    return town.level.nodes[node].label


def _lane(town: Town, lane: int) -> str:
    return _route(town, int(town.tail[lane]), [lane])


def _route(town: Town, origin: int, lanes: Sequence[int]) -> str:
    """Parallel roads are told apart by their times."""
    name = _node(town, origin)
    for lane in lanes:
        name += f" → {_node(town, town.head[lane])}"
        if ((town.tail == town.tail[lane]) & (town.head == town.head[lane])).sum() > 1:
            name += f" ({tr('{n} min', n=town.tau[lane])})"
    return name
