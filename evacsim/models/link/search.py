"""Find the optimum of the endless STEN by solving on parts of it (column generation).

Solve on some of the arcs, and take the least tolls. If, paying those, no origin has a cheaper way
out through the whole STEN and the whole of time than the one it was given, then the prices are
feasible for the endless STEN, and by duality the plan is optimal for it. Otherwise add those ways
and solve again.

This also settles the horizon. One that saves everyone may still be too short: a later arrival by
one person can free a place that saves another more.
"""

from typing import NamedTuple

import numpy as np

from evacsim.arrays import Floats, distinct
from evacsim.language import phrase
from evacsim.models.engines.interface import Engine
from evacsim.models.link.forecast import Forecast, for_few_queues, is_crowded
from evacsim.models.link.least_prices import least_tolls
from evacsim.models.link.potentials import price_everywhere
from evacsim.models.link.routes import Afford, cheapest_part, departures, soonest_arrivals
from evacsim.plan.movement import Movement
from evacsim.plan.prices import Prices, Tolls
from evacsim.progress import Progress
from evacsim.sten.limits import free_flow_finish, longest_horizon, too_large
from evacsim.sten.moves import Part
from evacsim.sten.network import Kind, Sten, count_arcs, unroll
from evacsim.sten.town import Town

PATIENCE = 1.0
"""Give up on parts once they add up to this many times the whole STEN."""
LONG = 150
"""The horizon above which `_with_shortcuts` pays."""
SOLVING = phrase("Solving the space-time network")


class Solution(NamedTuple):
    """A plan that saves the most for the least total, and the least prices."""

    movement: Movement
    prices: Prices


class Search:
    """A search of one town. `afford` hears of each network before it is built."""

    def __init__(self, town: Town, engine: Engine, afford: Afford, progress: Progress) -> None:
        self.town, self.engine, self.afford, self.progress = town, engine, afford, progress
        self.limit = longest_horizon(town)

    def run(self, guess: Tolls | None = None) -> Solution:
        """A `guess` at the tolls only steers the search."""
        town, horizon = self.town, free_flow_finish(self.town)
        self.progress(SOLVING, 0.0)
        afford = for_few_queues(town, self.afford)
        if guess is not None and not is_crowded(town, len(distinct(guess.lane))):
            horizon = max(horizon, int(guess.step.max(initial=0)))
            prices = price_everywhere(town, guess, horizon)
            starts = departures(town, prices, prices.origin, horizon, afford)
            return self._on_parts(cheapest_part(town, prices, starts, self.limit, afford), afford)
        forecast = Forecast.of(town, self.engine)
        self.afford(int(forecast.queue.sum()))
        if not forecast.is_crowded():
            return self._on_parts(forecast.part(afford), afford)
        self.afford(count_arcs(town, horizon))
        longest = min(self.limit, int(town.last_copy[town.shelters].max(initial=0)))
        return self._on_whole(min(max(horizon, forecast.finish()), longest))

    def _on_parts(self, part: Part, afford: Afford) -> Solution:
        """Add the routes that are bargains, until there are none."""
        town, spent, leeway = self.town, 0, 1
        while True:
            afford(max(len(part), spent // 2))
            sten = part.network(town)
            horizon = max(sten.horizon, free_flow_finish(town))
            solution, paid = self._solve(sten, horizon)
            settled = solution.prices.origin[town.origins] == paid
            if settled.all():
                return solution
            self.progress(SOLVING, float(settled.mean()))
            bargains = self._bargains(solution.prices, paid, horizon, leeway)
            larger, spent = part | bargains, spent + len(part)
            if len(larger) == len(part) or spent > PATIENCE * count_arcs(town, horizon):
                return self._on_whole(self._horizon_for(bargains, solution.prices, horizon))
            part, leeway = larger, min(2 * leeway, self.limit)

    def _on_whole(self, horizon: int) -> Solution:
        """Solve on every arc up to a horizon, and lengthen it until no later route is a bargain."""
        while True:
            self.afford(count_arcs(self.town, horizon))
            solution, paid = self._solve(unroll(self.town, horizon), horizon)
            if np.array_equal(solution.prices.origin[self.town.origins], paid):
                return solution
            longer = horizon + horizon // 2 + 2
            if horizon >= self.limit:
                raise too_large(self.town)
            bargains = self._bargains(solution.prices, paid, horizon, 0)
            horizon = self._horizon_for(bargains, solution.prices, min(longer, self.limit))

    def _bargains(self, prices: Prices, paid: Floats, horizon: int, leeway: int) -> Part:
        """The best routes from the origins that pay too much.

        One departure may not hold everyone, so later ones count too, if they are still bargains
        and cost at most `leeway` more.
        """
        town, most = self.town, np.full(len(prices.origin), -np.inf)
        most[town.origins] = np.minimum(paid - 1, prices.origin[town.origins] + leeway)
        until = min(horizon + leeway + 1, self.limit)
        starts = departures(town, prices, most, until, self.afford)
        return cheapest_part(town, prices, starts, self.limit, self.afford)

    def _horizon_for(self, bargains: Part, prices: Prices, at_least: int) -> int:
        """A horizon that lets someone take one of these routes. Past the limit, refuse."""
        soonest = soonest_arrivals(bargains.network(self.town), prices).min(initial=np.inf)
        if soonest > self.limit:
            raise too_large(self.town)
        return max(int(soonest), at_least)

    def _solve(self, sten: Sten, horizon: int) -> tuple[Solution, Floats]:
        """The optimum on this network, and what each origin pays on it."""
        if horizon > LONG:
            sten = _with_shortcuts(sten)
        optimum = self.engine(sten, sten.cost, np.zeros_like(sten.cost), sten.capacity)
        assert optimum is not None  # stranding everyone is always feasible
        tolls, paid = least_tolls(sten, optimum)
        prices = price_everywhere(self.town, tolls, horizon)
        return Solution(Movement.from_flow(sten, optimum.flow), prices), paid


def _with_shortcuts(sten: Sten) -> Sten:
    """The same problem, with arcs that stand for long waits at home.

    Without them the simplex walks the whole chain of waiting arcs at every pivot.
    """
    town, node, t = sten.town, sten.copy_node, sten.copy_time
    home = (town.people[node] > 0) & (t > town.start[node]) & (t % 8 == 0)
    origin, start = sten.pairs(Kind.APPEAR)
    appear = np.append(origin, node[home]), np.append(start, t[home])
    others = sten.pairs(Kind.TRAVEL), sten.pairs(Kind.WAIT), sten.pairs(Kind.EXIT)
    return Sten.from_arcs(town, sten.horizon, *others, appear)
