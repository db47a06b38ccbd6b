"""Prove a plan optimal, trusting neither the solver nor the pruning nor the horizon.

A feasible plan is optimal if there are prices such that no arc of the whole STEN is a bargain,
every arc in use breaks even, and only full arcs and shelters have tolls. This reads only those of
the town's arrays that `check_town` holds to the level, and `latest`, which it proves.
"""

import numpy as np

from evacsim.plan.feasibility import check_feasible, entering, require
from evacsim.plan.movement import Movement
from evacsim.plan.prices import PERSON, Prices
from evacsim.sten.town import Town

_BLOCK = 50_000  # arcs checked at a time, to stay within the processor's cache


def check_optimal(town: Town, movement: Movement, prices: Prices) -> None:
    """Raise `CertificateError` unless the prices prove this plan optimal."""
    waiting = check_feasible(town, movement)
    _check_no_bargains(town, prices)
    tolls, travel, exits = prices.tolls, movement.travel, movement.exits

    lane, t = travel.where, travel.step
    delay = tolls.delay_at(lane, t)
    full = (delay > 0) & (travel.people == entering(town, lane, t))
    onward = town.tau[lane] + delay + prices.at(town.head[lane], t + town.tau[lane])
    require(prices.at(town.tail[lane], t) == onward, "roads in use break even")
    t, node = np.nonzero(waiting)
    require(prices.at(node, t) == 1 + prices.at(node, t + 1), "waiting breaks even")
    require(prices.at(exits.where, exits.step) == tolls.shelter[exits.where], "exits break even")
    node = np.flatnonzero(movement.stranded < town.people)
    leaving = town.start[node] + prices.at(node, town.start[node])
    require(prices.origin[node] == leaving, "leaving home breaks even")
    require(prices.origin[movement.stranded > 0] == PERSON, "nobody is stranded needlessly")

    require(np.count_nonzero(full) == len(tolls.delay), "only full roads have delays")
    priced = town.shelters[(tolls.shelter > town.outer(tolls.shelter, 0))[town.shelters]]
    require(
        movement.arrivals(town)[priced] == town.places[priced], "only full shelters have prices"
    )


def _check_no_bargains(town: Town, prices: Prices) -> None:
    tolls, mu, latest = prices.tolls, prices.potential, town.latest
    floor = town.outer(tolls.shelter, 0)
    require(np.all(tolls.delay >= 0) and np.all(tolls.shelter >= floor), "no toll is negative")
    # No arc leads from a copy after `latest` to one that is not, so none of them leads to safety.
    last = np.minimum(town.last_entry, latest[town.head] - town.tau)
    require(np.maximum(last, -1) <= np.maximum(latest[town.tail], -1), "no way out is overlooked")
    require((latest >= town.last_copy)[town.shelters], "no way out is overlooked")

    # The last row of mu stands for every later step, so it is checked against every later arc.
    later, slow = len(mu) - 1, np.flatnonzero([rate < 1 for rate in town.rates])
    slow = np.flatnonzero(np.isin(town.rate_index, slow))
    require(tolls.step < later, "tolls end")
    require(np.diff(tolls.step) >= 0, "tolls are in order")
    for t in range(0, later + 1, rows := max(_BLOCK // max(town.lanes, 1), 1)):
        step = np.arange(t, min(t + rows, later + 1))[:, None]
        onward = town.tau + prices.at(town.head, step + town.tau)
        here = slice(*np.searchsorted(tolls.step, [t, t + rows]))
        onward[tolls.step[here] - t, tolls.lane[here]] += tolls.delay[here]
        shut = step > last
        if len(slow):
            shut[:, slow] |= (entering(town, slow, step) == 0) & (step < later)
        require((mu[t : t + rows, town.tail] <= onward) | shut, "no road is a bargain")
    step = np.arange(later + 1)[:, None]
    require((mu[:-1] <= 1 + mu[1:]) | (step[:-1] >= latest), "no wait is a bargain")
    require((mu <= tolls.shelter) | (step > town.last_copy), "no exit is a bargain")
    require(tolls.shelter[town.shelters] < np.inf, "every shelter has a price")
    node = np.flatnonzero((town.people > 0) & (town.start <= latest))
    leaving = np.minimum(town.start[node] + prices.at(node, town.start[node]), PERSON)
    require(prices.origin[node] <= leaving, "no origin has a bargain")
