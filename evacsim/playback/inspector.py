"""What there is to say about a selected node, link, arc or evacuee."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Floats
from evacsim.language import figure, tr
from evacsim.level.schema import is_dry_ground, ways
from evacsim.plan.movement import Trip
from evacsim.plan.prices import Prices, is_person
from evacsim.plan.result import reasons
from evacsim.playback import travel, words
from evacsim.playback.blocks import Block, Chart, Row, Section, Text
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.sten.town import UNLIMITED


def _card(title: str, said: Iterable[str], *more: Block) -> Section:
    """The first sentence gives nothing of the plan away."""
    return Text(title, style="title"), *(Text(sentence) for sentence in said if sentence), *more


def _chart(playback: Playback, title: str, role: str, values: Floats, limit: float | None) -> Chart:
    peak = tr("peak {n}", n=figure(float(values.max(initial=0)), 1))
    note = peak if limit is None else tr("limit {n}", n=figure(limit, 1))
    heading = Row(title, (note,), "soft", "small")
    return Chart(heading, role, values, playback.level.step, playback.duration, limit)


def inspect(playback: Playback, selected: Pick, minute: float, tolls: bool = True) -> Section:
    """The card for a selection. Without `tolls` it leaves out potentials and delays."""
    if selected.kind == "node":
        return _node(playback, selected.ref, minute, tolls)
    if selected.kind == "link":
        return _link(playback, selected.ref, minute, tolls)
    return _arc(playback, selected, tolls)


def _node(playback: Playback, n: int, minute: float, tolls: bool) -> Section:
    town, prices, node = playback.town, playback.prices, playback.level.nodes[n]
    said: list[str] = []
    series = _chart(
        playback, tr("Waiting here"), "waiting", playback.census.waiting_by_step(n), None
    )
    if node.shelter is not None:
        places = None if town.places[n] == UNLIMITED else float(town.places[n])
        series = _chart(playback, tr("Inside"), "safe", playback.census.safe_by_step(n), places)
        if is_dry_ground(node):
            said.append(tr("Safe ground: the water does not come here."))
        elif places is None:
            said.append(tr("A shelter with no limit."))
        else:
            said.append(tr("A shelter with {n} places.", n=figure(places)))
        if prices is not None and not is_dry_ground(node):
            theta = prices.tolls.shelter[n]
            if is_person(theta):
                said.append(tr("One more place here saves one more person."))
            elif theta:
                said.append(
                    tr("One more place here saves {n} min in all.", n=words.minutes(town, theta))
                )
            else:
                said.append(tr("Its price is 0: one more place here saves nothing."))
    said += travel.parking(playback, n)
    if node.people and is_dry_ground(node):
        said.append(tr("It stands for {n} who live on safe ground.", n=figure(node.people)))
    elif node.people:
        said += [travel.crowd(playback, n), *travel.drivers(playback, node)]
        origin = playback.plan.origins[node.id]
        if origin.cause and playback.solved:
            lost, why = figure(origin.stranded, 0), reasons(playback.plan)[n]
            said.append(tr("Stranded: {n}, because {why}.", n=lost, why=why))
        elif origin.price is not None:
            said.append(
                tr("One person fewer here saves {n} min in all.", n=figure(origin.price, 3))
            )
        elif prices is not None:
            said.append(tr("One person fewer here lets one more be saved elsewhere."))
    if node.floods is not None:
        said.append(tr("It floods at minute {n}.", n=figure(node.floods, 3)))
    if prices is not None and tolls:
        mu = prices.potential[playback.whole_step(minute), n]
        if playback.level.per_car and (layered := playback.all_prices):
            by_car = _potential(layered, n + town.nodes, playback.whole_step(minute))
            foot, car = ("–" if np.isinf(p) else words.price(town, p) for p in (mu, by_car))
            said.append(tr("Potential now: {foot} on foot, {car} by car.", foot=foot, car=car))
        elif np.isinf(mu):
            said.append(tr("No shelter can be reached from here now."))
        elif is_person(mu):
            more = words.minutes(town, float(playback.heat.steps(np.array(mu))))
            said.append(
                tr(
                    "Leaving from here now would take someone else's place, and {n} min more than from the best such place.",
                    n=more,
                )
            )
        else:
            said.append(tr("Potential now: {n} min still to pay.", n=words.minutes(town, mu)))
    name = playback.names.node(n)
    if (district := playback.names.district(n)) not in name:
        said.append(tr("It is in {district}.", district=district))
    if node.id != name:  # a lesson's file needs it
        said.append(tr('Its id is "{id}".', id=node.id))
    return _card(name, said, series)


def lane_flow(playback: Playback, lane: int) -> Floats:
    """How many enter a lane at each step."""
    travel = playback.movement.travel
    mine = travel.where == lane
    return np.bincount(travel.step[mine], travel.people[mine], playback.steps + 1).astype(float)


def lanes_of(playback: Playback, link: int) -> list[int]:
    """A link's directions, the busier first."""
    town, road = playback.town, playback.level.links[link]
    lanes = [k for k in np.flatnonzero(town.link == link).tolist() if ways(road, town.by_car[k])]
    return sorted(lanes, key=lambda lane: -lane_flow(playback, lane).sum())


def _lane_series(playback: Playback, lane: int) -> Chart:
    per_minute = lane_flow(playback, lane) / playback.level.step
    capacity = round(playback.town.rate[lane] / playback.level.step, 9)
    towards = playback.names.node(playback.town.head[lane])
    title = tr("Per minute, to {name}", name=towards)
    if playback.town.by_car[lane]:
        cars, title = playback.level.per_car or 1, tr("Cars a minute, to {name}", name=towards)
        return _chart(playback, title, "driving", per_minute / cars, capacity / cars)
    return _chart(playback, title, "moving", per_minute, capacity)


def _link(playback: Playback, index: int, minute: float, tolls: bool) -> Section:
    link, lanes, town = playback.level.links[index], lanes_of(playback, index), playback.town
    users = np.array([lane_flow(playback, k).sum() for k in lanes])
    said = [travel.road(playback.level, link), tr("Users in all: {n}.", n=figure(users.sum(), 0))]
    if link.car_time is not None:
        said[1] += " " + tr(
            "People who go by car: {n}.", n=figure(users[town.by_car[lanes]].sum(), 0)
        )
    said[1:1] = travel.slope(playback, index), tr("It is a bridge.") * link.bridge
    if link.closes is not None:
        said.append(tr("It closes at minute {n}.", n=figure(link.closes, 3)))
    if playback.prices is not None and tolls:
        now = np.full(len(lanes), playback.whole_step(minute))
        delay = playback.prices.tolls.delay_at(np.array(lanes), now).max()
        if is_person(delay):
            said.append(tr("It is full now, and a place on it is worth a person saved."))
        elif delay:
            worth = words.minutes(town, delay)
            said.append(tr("It is full now: a place on it is worth {n} min, its delay.", n=worth))
        else:
            said.append(tr("There is no delay on it now."))
    driven = [lane for lane, n in zip(lanes, users, strict=True) if n and town.by_car[lane]]
    said.append(tr('It joins "{a}" and "{b}".', a=link.from_, b=link.to))
    chart = _lane_series(playback, (driven or lanes)[0])  # it is the cars that fill a road
    return _card(playback.names.link(index), said, chart)


def _arc(playback: Playback, arc: Pick, tolls: bool) -> Section:
    town, prices, t = playback.town, playback.all_prices if tolls else None, arc.step
    at, when = np.array([arc.ref]), np.array([t])
    chart: Section = ()
    limit, toll = None, 0.0
    if arc.kind == "travel":
        tail, head, cost = town.tail[arc.ref], town.head[arc.ref], int(town.tau[arc.ref])
        title, chart = playback.names.lane(arc.ref), (_lane_series(playback, arc.ref),)
        flows, limit = lane_flow(playback, arc.ref), int(town.capacity(at, when)[0])
        toll = prices.tolls.delay_at(at, when)[0] if prices else 0
        terms = tr("{cost} travel + {toll} delay")
        if town.by_car[arc.ref]:
            title = tr("{road}, by car", road=title)
            tail, head = tail + town.nodes, head + town.nodes
    elif arc.kind == "wait":
        tail, head, cost = arc.ref, arc.ref, 1
        title = tr("Waiting at {name}", name=playback.names.node(tail))
        flows = playback.census.waiting_by_step(tail)
        terms = tr("{cost} waiting")
    else:
        tail, head, cost = arc.ref, None, 0
        title = tr("Into {name}", name=playback.names.node(tail))
        flows = np.diff(playback.census.safe_by_step(tail), prepend=0)
        toll = prices.tolls.shelter[tail] if prices else 0
        terms = tr("{toll} shelter price")
    flow = flows[t] if t < len(flows) else 0
    said = [tr("Flow at minute {t}: {n}.", t=words.minutes(town, t), n=figure(flow))]
    if limit is not None:
        said.insert(0, tr("It holds {n} in one step.", n=figure(limit)))
    if playback.level.per_car and arc.kind != "travel":
        said.append(tr("It stands for two arcs, on foot and by car, each with its own prices."))
        prices = None
    if prices is None or limit == 0:
        return _card(title, said, *chart)
    here = _potential(prices, tail, t)
    there = 0.0 if head is None else _potential(prices, head, t + cost)
    if np.isinf(there + toll + here):
        return _card(title, (*said, tr("It leads to no shelter.")), *chart)
    if is_person(max(here, there, toll)):
        return _card(title, (*said, tr("Its price is a person saved, not minutes.")), *chart)
    worse = cost + toll + there - here
    left = terms.format(cost=words.minutes(town, cost), toll=words.minutes(town, toll))
    equation = (
        f"{left} {'>' if worse else '='} {words.minutes(town, here)} − {words.minutes(town, there)}"
    )
    verdict = tr("It costs just what the potential falls: no way is better.")
    if worse:
        verdict = tr(
            "It costs {n} min more than the potential falls, so it is that much worse than the best way.",
            n=words.minutes(town, worse),
        )
    return _card(title, said, Text(equation, "full", "title"), Text(verdict), *chart)


def _potential(prices: Prices, node: int, step: int) -> float:
    return float(prices.at(np.array([node]), np.array([step]))[0])


class Bill(NamedTuple):
    """What one evacuee pays, in steps. With prices it adds up to their origin's price."""

    waiting: float
    travel: float
    delays: float
    shelter: float


def bill(playback: Playback, trip: Trip) -> Bill:
    """The bill of a trip that ends in a shelter."""
    assert trip.shelter is not None and trip.end is not None
    lane, step = np.array(trip.legs, dtype=np.int64).reshape(-1, 2).T
    travel = int(playback.town.tau[lane].sum())
    if (prices := playback.all_prices) is None:
        return Bill(trip.end - travel, travel, 0, 0)
    tolls, door = prices.tolls, playback.parts.of(trip)[0].door or 0
    return Bill(trip.end - travel, travel, tolls.delay_at(lane, step).sum(), tolls.shelter[door])


def follow(playback: Playback, trip: Trip, tolls: bool = True) -> Section:
    """The card for one evacuee. Without `tolls` it adds up to their arrival time."""
    assert trip.shelter is not None and trip.end is not None
    town, paid = playback.town, bill(playback, trip)
    labels = [tr("Waiting"), tr("Travel"), tr("Link delays"), tr("Shelter price")]
    _, ready, door = playback.parts.of(trip)[0]
    if door != trip.shelter:
        labels[3] = tr("Shelter and parking")
    rows = [(label, words.price(town, steps)) for label, steps in zip(labels, paid, strict=True)]
    said = [
        tr(
            "Leaves at minute {leave}, safe at minute {arrive}.",
            leave=words.minutes(town, trip.leaves),
            arrive=words.minutes(town, trip.end),
        )
    ]
    if playback.prices is None or not tolls:
        rows[2:] = [(tr("Arrival"), words.price(town, trip.end))]
    elif playback.plan.town is not playback.town:
        rows.append((tr("Their price"), words.price(town, sum(paid))))
        said.append(tr("All from here who are ready then, with the same choices, pay the same."))
    else:
        rows.append((tr("Origin's price"), words.price(town, sum(paid))))
        said.append(tr("Everyone from this origin pays the same."))
    if ready:
        waits = (tr("Getting ready"), ready), (labels[0], paid.waiting - ready)
        rows[:1] = [(label, words.price(town, steps)) for label, steps in waits]
    if driven := [lane for lane in trip.lanes if town.by_car[lane]]:
        said.insert(1, tr("Drives to {name}.", name=playback.names.node(town.head[driven[-1]])))
    title = f"{playback.names.node(trip.origin)} → {playback.names.node(trip.shelter)}"
    *items, total = (Row(label, (amount,), style="small") for label, amount in rows)
    return *_card(title, ()), *items, total._replace(style="sum"), *map(Text, said)
