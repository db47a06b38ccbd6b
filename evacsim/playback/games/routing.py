"""Beat the optimum: the player sends crowds along routes, and is shown why the plan lost."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from evacsim.analysis.games.improving import Change, improve
from evacsim.analysis.games.orders import at_home, carry_out, quickest_way, stops
from evacsim.errors import EvacsimError
from evacsim.language import figure, phrase, pick, tr
from evacsim.models.queues import Order
from evacsim.playback import words
from evacsim.playback.blocks import Dial
from evacsim.playback.games.game import Game, playback_of
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.routes import place_of
from evacsim.sten.shortest import Route
from evacsim.sten.town import UNLIMITED


class Way(NamedTuple):
    """A route, or the first part of one."""

    origin: int
    route: Route = ()


@dataclass(frozen=True, eq=False)
class Routing(Game):
    """Order i has dial 2i, for how many, and dial 2i + 1, for when."""

    name = "routes"
    rules = phrase(
        "The same rules bind you and the optimum: a full road makes a queue, and a full shelter turns people away. Save the most, with the least total of arrival times."
    )
    orders: tuple[Order, ...] = ()
    tracing: Way | None = None
    pointed: Pick | None = None
    change: Change | None = None  # on show, and not yet accepted

    @classmethod
    def of(cls, best: Playback, orders: Sequence[Order] = (), cursor: int = 0) -> Self:
        """The game with these orders given."""
        return cls(best, playback_of(best, carry_out(best.town, orders)), cursor, tuple(orders))

    @property
    def won(self) -> bool:
        own, best = self.playback.plan, self.best.plan
        return (own.saved, own.total_minutes) == (best.saved, best.total_minutes)

    @property
    def _grain(self) -> int:
        """The size of group in which the level counts, so that an optimum can be dialled."""
        town = self.best.town
        rates = [int(rate) if rate.denominator == 1 else 1 for rate in town.rates]
        return math.gcd(
            *town.people.tolist(), *town.places[town.places < UNLIMITED].tolist(), *rates
        )

    def list_dials(self) -> list[Dial]:
        town, dials = self.best.town, []
        for origin, route, people, leave, _ in self.orders:
            heading, start = self.way_name(Way(origin, route)), int(town.start[origin])
            turned_away = (t for t in self.playback.trips if t.shelter is None and t.legs)
            lost = sum(t.people for t in turned_away if (t.origin, t.lanes) == (origin, route))
            label = tr("{n} do not get in", n=figure(lost)) if lost else tr("How many")
            when = tr("minute {n}", n=words.minutes(town, max(leave, start)))
            most = int(town.people[origin])
            dials += [
                Dial(label, figure(people), people, most, self._grain, heading, lost > 0),
                Dial(tr("Leaving from"), when, max(leave - start, 0), max(self.best.steps, leave)),
            ]
        return dials

    def way_name(self, way: Way) -> str:
        """A route by its places. Parallel roads are told apart by name, or else by time."""
        town, name = self.best.town, self.best.names.node(way.origin)
        for lane in way.route:
            name += f" → {self.best.names.node(town.head[lane])}"
            if np.sum((town.tail == town.tail[lane]) & (town.head == town.head[lane])) > 1:
                link = town.level.links[town.link[lane]]
                name += f" ({pick(link.name, link.name_ja) or words.price(town, town.tau[lane])})"
        return name

    def turn(self, dial: int, value: int) -> Self:
        orders, (i, is_time) = list(self.orders), divmod(dial, 2)
        order, town = orders[i], self.best.town
        if is_time:
            orders[i] = order._replace(leave=int(town.start[order.origin]) + value, timetable=())
            return self.of(self.best, orders, dial)
        orders[i] = order._replace(people=value, timetable=())
        # The crowd's other routes make up the difference, the busiest first.
        others = [k for k, other in enumerate(orders) if other.origin == order.origin and k != i]
        was_whole = not at_home(town, self.orders, order.origin)
        for k in sorted(others, key=lambda k: -orders[k].people):
            spare = at_home(town, orders, order.origin)
            if spare < 0 or (spare and was_whole):
                orders[k] = orders[k]._replace(
                    people=max(orders[k].people + spare, 0), timetable=()
                )
        return self.of(self.best, orders, dial)

    def point(self, pick: Pick | None) -> Self:
        return replace(self, pointed=pick and place_of(self.best, pick))

    def choose(self, pick: Pick) -> Self:
        town, place = self.best.town, place_of(self.best, pick)
        is_node = place.kind == "node"
        if self.tracing and (way := self._towards(place)):
            if is_node and place.ref in town.shelters:
                return self._send(way)
            return replace(self, tracing=way, pointed=None)
        if is_node and town.people[place.ref]:
            return replace(self, tracing=Way(place.ref), pointed=None, change=None)
        if self.tracing:
            raise EvacsimError("No route from here passes that way to a shelter.")
        raise EvacsimError("A route starts at a crowd: an orange disc.")

    @property
    def preview(self) -> Way | None:
        """The route being traced, as far as the place pointed at."""
        return (self.tracing and self.pointed and self._towards(self.pointed)) or self.tracing

    @property
    def endings(self) -> list[int]:
        """The shelters at which the route being traced can end, the nearest first."""
        town = self.best.town
        ways = {k: way for k in town.shelters.tolist() if (way := self._towards(Pick("node", k)))}
        return sorted(ways, key=lambda k: town.tau[list(ways[k].route)].sum())

    def _towards(self, place: Pick) -> Way | None:
        """The route being traced, carried on to a place or along a road by the quickest way."""
        assert self.tracing is not None
        town, (origin, so_far) = self.best.town, self.tracing
        passed, ways = stops(town, origin, so_far), []
        lanes = np.flatnonzero((town.link == place.ref) & (town.last_entry >= 0)).tolist()
        lasts: list[Route] = [()] if place.kind == "node" else [(lane,) for lane in lanes]
        for last in lasts:
            to = int(town.tail[last[0]]) if last else place.ref
            if (between := quickest_way(town, passed[-1], to, passed)) is not None:
                route = so_far + between + last
                nodes = stops(town, origin, route)
                onward = (quickest_way(town, nodes[-1], k, nodes) for k in town.shelters.tolist())
                if len(set(nodes)) == len(nodes) and any(way is not None for way in onward):
                    ways.append(Way(origin, route))
        return min(ways, key=lambda way: town.tau[list(way.route)].sum(), default=None)

    def _send(self, way: Way) -> Self:
        """Send those still at home, as far as the shelter has room; or else take some from a route."""
        town, orders = self.best.town, [order for order in self.orders if order.people]
        if way not in [order[:2] for order in orders]:
            orders.append(Order(*way, 0))
        i, shelter = [order[:2] for order in orders].index(way), stops(town, *way)[-1]
        room = town.places[shelter] - self.playback.movement.arrivals(town)[shelter]
        spare = at_home(town, orders, way.origin)
        more = int(min(spare, room) or spare or self._grain * (not orders[i].people))
        return replace(self, orders=tuple(orders)).turn(2 * i, orders[i].people + more)

    def reveal(self) -> Self:
        return replace(self, tracing=None, change=improve(self.playback.movement, self.best.plan))

    def enter(self) -> Self:
        if self.change:
            return self.of(self.best, self.change.orders)
        if self.tracing:
            ends = [self.pointed] if self.pointed else [Pick("node", k) for k in self.endings]
            return self.choose(ends[0]) if ends else replace(self, tracing=None)
        with suppress(EvacsimError):
            if self.pointed:
                return self.choose(self.pointed)
        return (
            self.reveal() if self.forgotten is None else self.choose(Pick("node", self.forgotten))
        )

    def back(self) -> Self | None:
        return replace(self, tracing=None, change=None) if self.tracing or self.change else None

    @property
    def forgotten(self) -> int | None:
        """An origin with people at home, where the optimum leaves fewer."""
        town, left = self.best.town, self.best.movement.stranded
        short = self.playback.plan.saved < self.best.plan.saved
        origins = town.origins.tolist() * short
        return next((n for n in origins if at_home(town, self.orders, n) > left[n]), None)

    @property
    def prompt(self) -> str:
        own, best = self.playback.plan, self.best.plan
        if self.change:
            return tr("{change} [Enter] accepts it.", change=self._told(self.change))
        if self.tracing:
            return tr(
                "{route} → …  Click a shelter, or first a place or road on the way. By keys: [Tab] to it, then [Enter].",
                route=self.way_name(self.tracing),
            )
        if self.won:
            return tr(
                "You have matched the optimum! No cycle saves anything, so no plan can beat it."
            )
        if (origin := self.forgotten) is not None:
            return tr(
                "{n} are still at {name}. Click that crowd, or press [Enter], to give them a route.",
                n=figure(at_home(self.best.town, self.orders, origin)),
                name=self.best.names.node(origin),
            )
        if own.saved < best.saved:
            lost = tr("The optimum saves {n} more than you.", n=figure(best.saved - own.saved))
        else:
            lost = tr(
                "The optimum wins by {n} minutes.", n=figure(own.total_minutes - best.total_minutes)
            )
        return tr(
            "{lost} Click a crowd to add a route, move a slider, or ask why with [W].", lost=lost
        )

    def shifts(self, change: Change) -> dict[Way, int]:
        """How many more take each route after a change, the gains first."""
        more = Counter[Way]()
        for sign, orders in ((1, change.orders), (-1, self.orders)):
            for order in orders:
                more[Way(*order[:2])] += sign * order.people
        return {way: n for way, n in more.most_common() if n}

    def _told(self, change: Change) -> str:
        gains = [
            tr("{n} more by {route}", n=figure(n), route=self.way_name(way))
            for way, n in self.shifts(change).items()
            if n > 0
        ]
        if gains:
            what = tr("Send {routes}", routes=tr(", and ").join(gains))
        else:
            what = tr("Keep the routes, but change when {n} people go", n=figure(change.people))
        if change.rescues:
            return tr("{what}: {n} more saved.", what=what, n=figure(change.people))
        return tr(
            "{what}: {n} minutes saved.", what=what, n=words.minutes(self.best.town, change.gain)
        )
