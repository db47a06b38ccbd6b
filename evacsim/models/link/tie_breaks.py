"""Choose among the optimal plans: the earliest finish, then the least time on the move.

By complementary slackness the optimal plans are exactly those that use only arcs of zero reduced
cost, and fill every arc and shelter that has a toll. That is a much smaller network.
"""

import numpy as np

from evacsim.arrays import Bools, distinct
from evacsim.models.engines.interface import Engine
from evacsim.models.link.forecast import for_few_queues, is_crowded
from evacsim.models.link.routes import Afford, cheapest_part, departures, soonest_arrivals
from evacsim.plan.movement import Movement
from evacsim.plan.prices import PERSON, Prices
from evacsim.sten.network import Kind, Sten
from evacsim.sten.town import Town


def break_ties(
    town: Town, movement: Movement, prices: Prices, engine: Engine, afford: Afford
) -> Movement:
    """The plan to report, given any optimal one. It depends on the prices alone."""
    if (finish := movement.finish) is None:
        return movement
    if not is_crowded(town, len(distinct(prices.tolls.lane))):
        afford = for_few_queues(town, afford)
    starts = departures(town, prices, prices.origin, finish, afford)
    tight = cheapest_part(town, prices, starts, finish, afford).network(town)
    arrival = soonest_arrivals(tight, prices)
    # Some arcs must carry people, and some origins must send them. That usually fixes the finish.
    from_home = town.least_by_origin(tight.pairs(Kind.APPEAR)[0], arrival[tight.of(Kind.APPEAR)])
    forced = arrival[tight.of(Kind.TRAVEL) & _tolled(tight, prices)]
    must_leave = town.origins[prices.origin[town.origins] < PERSON]
    low = trial = int(max(forced.max(initial=0), from_home[must_leave].max(initial=0)))
    best, leap = None, 1
    while best is None or low < finish:  # gallop up from that bound, then bisect
        plan = _least_moving(_only(tight, arrival <= trial, trial), prices, engine)
        if plan is None:
            low = trial + 1
        else:
            # A plan that ends before `trial` is found again, so that the trials leave no trace.
            finish = plan.finish or 0
            best = plan if finish == trial else None
        trial, leap = min(low + leap - 1, (low + finish) // 2), 2 * leap
    return best


def _only(sten: Sten, keep: Bools, horizon: int) -> Sten:
    kinds = Kind.TRAVEL, Kind.WAIT, Kind.EXIT, Kind.APPEAR
    return Sten.from_arcs(sten.town, horizon, *(sten.pairs(kind, keep) for kind in kinds))


def _tolled(sten: Sten, prices: Prices) -> Bools:
    town, price = sten.town, prices.tolls.shelter
    tolled = np.zeros(len(sten.cost), dtype=bool)
    tolled[sten.of(Kind.TRAVEL)] = prices.tolls.delay_at(*sten.pairs(Kind.TRAVEL)) > 0
    tolled[sten.of(Kind.SHELTER)] = (price > town.outer(price, 0))[town.shelters]
    return tolled


def _least_moving(tight: Sten, prices: Prices, engine: Engine) -> Movement | None:
    """The optimal plan on these arcs with the least travel, or None if there is none."""
    # A step of travel outweighs all else. After that, waiting away from home and crossing a
    # zero-time link each cost a little, so nobody leaves early or goes round in circles.
    travel = np.maximum(tight.cost * (tight.sink + 1), 1)
    cost = np.where(tight.of(Kind.TRAVEL), travel, tight.of(Kind.WAIT))
    most = tight.capacity.copy()
    most[np.flatnonzero(tight.of(Kind.STRAND))[prices.origin[tight.town.origins] < PERSON]] = 0
    optimum = engine(tight, cost, np.where(_tolled(tight, prices), most, 0), most)
    return None if optimum is None else Movement.from_flow(tight, optimum.flow)
