"""Prove a plan optimal, trusting neither the solver nor the pruning nor the horizon.

A feasible plan is optimal if there are prices such that no arc of the whole STEN is a bargain,
every arc in use breaks even, and only full arcs and shelters have tolls. This reads only those of
the town's arrays that `check_town` holds to the level, and `latest`, which it proves.
"""

from dataclasses import replace

import numpy as np

from evacsim.plan.feasibility import check_feasible, entering, require
from evacsim.plan.movement import Movement
from evacsim.plan.prices import PERSON, Prices
from evacsim.sten.town import Town

_BLOCK = 50_000  # arcs checked at a time, to stay within the processor's cache


def check_optimal(town: Town, movement: Movement, prices: Prices) -> None:
    """Raise `CertificateError` unless the prices prove this plan optimal."""
    stays, streets = check_feasible(town, movement), town.streets
    _check_no_bargains(streets, prices)
    tolls, exits, (lane, t, people) = prices.tolls, movement.exits, movement.travel

    door = lane >= streets.lanes
    leaving = t[door] + prices.at(town.head[lane[door]], t[door])
    require(prices.origin[town.tail[lane[door]]] == leaving, "leaving home breaks even")
    lane, t, people = lane[~door], t[~door], people[~door]
    delay = tolls.delay_at(lane, t)
    full = (delay > 0) & (people == entering(town, lane, t))
    onward = town.tau[lane] + delay + prices.at(town.head[lane], t + town.tau[lane])
    require(prices.at(town.tail[lane], t) == onward, "roads in use break even")
    # No step of a wait is a bargain, so each breaks even if the whole wait does.
    node, since, until, _ = (column[stays.node < streets.nodes] for column in stays)
    require(since + prices.at(node, since) == until + prices.at(node, until), "waiting breaks even")
    require(prices.at(exits.where, exits.step) == tolls.shelter[exits.where], "exits break even")
    node = np.flatnonzero((movement.stranded < town.people)[: streets.nodes])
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
    _, first, like = np.unique(town.rate_index[slow], return_index=True, return_inverse=True)
    lasting = replace(town, last_entry=np.full(town.lanes, later))
    never = entering(lasting, slow[first], np.arange(later + 1)[:, None]) == 0  # [step, rate]
    require(tolls.step < later, "tolls end")
    require(np.diff(tolls.step) >= 0, "tolls are in order")
    for t in range(0, later + 1, rows := max(_BLOCK // max(town.lanes, 1), 1)):
        step = np.arange(t, min(t + rows, later + 1))[:, None]
        onward = town.tau + prices.at(town.head, step + town.tau)
        here = slice(*np.searchsorted(tolls.step, [t, t + rows]))
        onward[tolls.step[here] - t, tolls.lane[here]] += tolls.delay[here]
        shut = step > last
        if len(slow):
            shut[:, slow] |= never[t : t + rows, like] & (step < later)
        require((mu[t : t + rows, town.tail] <= onward) | shut, "no road is a bargain")
        mine, next_ = mu[t : t + rows], mu[np.minimum(step[:, 0] + 1, later)]
        require((mine <= 1 + next_) | (step >= latest), "no wait is a bargain")
        require((mine <= tolls.shelter) | (step > town.last_copy), "no exit is a bargain")
    require(tolls.shelter[town.shelters] < np.inf, "every shelter has a price")
    entry, node, start = town.entering_by(latest)
    leaving = np.minimum(start + prices.at(node, start), PERSON)
    require(prices.origin[town.entries.origin[entry]] <= leaving, "no origin has a bargain")
