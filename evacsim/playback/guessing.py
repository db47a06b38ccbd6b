"""Your turn: a student traces a path through the residual network, and is told if it is a cheapest."""

from typing import NamedTuple

import numpy as np

from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.plan.residual import Turn
from evacsim.playback import words
from evacsim.playback.augmenting import Moment, path_name, stops
from evacsim.sten.network import Kind
from evacsim.sten.shortest import tree

_ROAD = 1e6  # outweighs any wait, so that a choice takes as few roads as it can


class Guess(NamedTuple):
    """The crowd that was chosen, by its place, and the arcs of `Moment.net` so far."""

    origin: int | None = None
    arcs: tuple[int, ...] = ()

    def path(self, moment: Moment) -> tuple[Turn, ...]:
        """Those arcs."""
        return moment.net.turns(self.arcs)

    def is_whole(self, moment: Moment) -> bool:
        """Whether it has reached the sink."""
        return bool(self.arcs) and moment.net.head[self.arcs[-1]] == moment.sten.sink

    def roads(self, moment: Moment) -> list[int]:
        """The lanes that leave the place which it has come to."""
        town, passed = moment.whole.town, self._passed(moment)
        return np.flatnonzero(np.isin(town.tail, passed[-1:]) & (town.last_entry >= 0)).tolist()

    def places(self, moment: Moment) -> tuple[int, ...]:
        """Those that it has passed, and the next that it could come to; at first, the crowds."""
        town = moment.whole.town
        if self.origin is None:
            return tuple(town.origins.tolist())
        return *self._passed(moment), *town.head[self.roads(moment)].tolist()

    def _passed(self, moment: Moment) -> list[int]:
        if self.arcs:
            return [place for place, _ in stops(moment.whole, self.path(moment))]
        return [] if self.origin is None else [self.origin]

    def to(self, moment: Moment, place: int, step: int | None = None) -> "Guess":
        """Go on to a copy by any waiting and one road. With no `step`, the timing is the best.

        A path that comes to a shelter with room goes in.
        """
        sten, net = moment.sten, moment.net
        homes = np.flatnonzero(moment.unsent)
        lives = sten.town.place[sten.town.origins[homes - sten.copies]]
        if self.origin is None:
            if place not in lives:
                raise EvacsimError("A path starts at a crowd that is not all sent.")
            return Guess(place)
        ends = net.head[[self.arcs[-1]]] if self.arcs else homes[lives == self.origin]
        kind, passed = sten.kind[net.arc], [*net.tail[list(self.arcs)], sten.sink]
        is_road = (kind == Kind.TRAVEL) & (sten.ref[net.arc] < moment.whole.town.lanes)
        may = (net.sign > 0) | (moment.plan.model != "greedy")
        free = np.flatnonzero(may & ~np.isin(net.head, passed))
        mu = np.nan_to_num(moment.potential, posinf=_ROAD / 100)
        cost = _ROAD * is_road + np.maximum(net.cost - mu[net.tail] + mu[net.head], 0) + 1e-3
        ways = tree(sten.sink + 1, net.head, net.tail, cost, free, ends)  # each is read backwards
        away, last = ways.cost[: sten.copies], ways.arc[: sten.copies]
        when = is_road[last] if step is None else sten.copy_time == step
        is_there = (sten.town.place[sten.copy_node] == place) & when & (last >= 0)
        if not len(copies := np.flatnonzero(is_there & (away < 2 * _ROAD))):
            raise EvacsimError("No arc with room leads there in one move. Try one road at a time.")
        copy = int(copies[away[copies].argmin()])
        doors = np.flatnonzero((net.sign > 0) & np.isin(kind, (Kind.EXIT, Kind.SHELTER)))
        inside = tree(sten.sink + 1, net.tail, net.head, cost, doors, np.array([sten.sink]))
        return Guess(self.origin, (*self.arcs, *ways.route(copy)[::-1], *inside.route(copy)))

    def told(self, moment: Moment) -> str:
        """What to do next, or the verdict."""
        if self.origin is None:
            return tr("Your turn: find a cheapest path. Choose the crowd that it starts from.")
        if not self.is_whole(moment):
            name = moment.whole.names.node(self.origin)
            return tr(
                "{route} → …  Choose the next place, or one of its copies. [Esc] starts again.",
                route=path_name(moment.whole, self.path(moment)) if self.arcs else name,
            )
        town, cost = moment.plan.town, sum(turn.cost for turn in self.path(moment))
        if self.is_right(moment):
            text = tr("Yes: {own} min is the cheapest. [Right] sends people along the path shown.")
            return text.format(own=words.minutes(town, cost))
        return tr(
            "Yours costs {own} min, but {route} costs only {best}. [Right] goes on.",
            own=words.minutes(town, cost),
            route=path_name(moment.whole, moment.step.path),
            best=words.minutes(town, moment.step.cost),
        )

    def is_right(self, moment: Moment) -> bool:
        """Whether it is a cheapest path."""
        cost = sum(turn.cost for turn in self.path(moment))
        return self.is_whole(moment) and cost == moment.step.cost
