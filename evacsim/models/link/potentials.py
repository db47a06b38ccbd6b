"""Every copy's potential: its cheapest way to the sink at costs c + lambda + theta.

Where people pass, this equals the least dual. Elsewhere the least dual keeps falling, below zero,
whereas this stays what its name says: the time still to pay from here.
"""

import numpy as np

from evacsim.arrays import Floats
from evacsim.plan.prices import PERSON, Prices, Tolls
from evacsim.sten.limits import longest_horizon
from evacsim.sten.moves import Moves
from evacsim.sten.town import FOREVER, Town


def price_everywhere(town: Town, tolls: Tolls, horizon: int) -> Prices:
    """The potentials, exact up to `horizon`, allowing for routes that end after it.

    After the last toll and the last closure every step is like the next, and the last row stands
    for them all. That may be well before the horizon.
    """
    limit = max(horizon, longest_horizon(town))
    steady = max(_last_change(town), int(tolls.step.max(initial=0)))
    end = min(steady, 2 * horizon + 1, limit)
    while True:
        # After `end` there are no tolls on the roads, and free flow is a lower bound. Where that
        # may not be exact, half a step marks it and every potential that rests on it.
        mark = 0.0 if end == steady else 0.5
        potential = _sweep(town, tolls, end, _free_flow(town, tolls, end) + mark)
        whole = np.floor(potential)
        if end == limit or np.array_equal(whole[: horizon + 1], potential[: horizon + 1]):
            break
        end = min(steady, 2 * end + 1, limit)
    at_start = whole[np.minimum(town.start, end + 1), np.arange(town.nodes)]
    origin = np.where(town.start <= town.latest, np.minimum(town.start + at_start, PERSON), PERSON)
    return Prices(tolls, whole, origin)


def move_costs(town: Town, tolls: Tolls, later: int) -> Floats:
    """[t, move]: its time plus its delay; inf where it leads to no shelter.

    The last row, `later`, is the least that the move costs at that step or any after it.
    """
    moves, t = Moves.of(town), np.arange(later + 1)[:, None]
    usable, slow = t <= moves.last, np.flatnonzero(town.rate < 1)
    if len(slow):
        rates, which = np.unique(town.rate_index[slow], return_inverse=True)
        usable[:-1, slow] &= (town.room(rates, t[:-1]) > 0)[:, which]
    cost = np.where(usable, moves.tau.astype(float), np.inf)
    cost[tolls.step, tolls.lane] += tolls.delay
    return cost


def _last_change(town: Town) -> int:
    """The step after which every step is like the next."""
    lasts = np.concatenate([town.last_useful, town.last_copy])
    # A lane that passes less than one person a step keeps opening and closing.
    slow = town.last_useful[town.rate < 1]
    return int(max(lasts[lasts < FOREVER // 2].max(initial=0), slow.max(initial=0)))


def _free_flow(town: Town, tolls: Tolls, end: int) -> Floats:
    shelters = town.shelters[town.last_copy[town.shelters] > end]
    return town.steps_to(shelters, town.last_useful > end, tolls.shelter[shelters])


def _sweep(town: Town, tolls: Tolls, end: int, beyond: Floats) -> Floats:
    """Bellman's equation, one step at a time from `end` back to 0."""
    tail, head, tau, _ = Moves.of(town)
    cost = move_costs(town, tolls, end + 1)
    instant = np.flatnonzero(tau == 0)
    instant_tail, instant_head, instant_cost = tail[instant], head[instant], cost[:, instant]
    tau = np.minimum(tau, end + 1)
    t = np.arange(end + 2 + tau.max(initial=0))[:, None]
    potential = np.where(t <= town.last_copy, tolls.shelter, np.inf)
    potential[end + 1 :] = beyond
    ahead = tau * town.nodes + head
    for step in range(end, -1, -1):
        now = potential[step]
        np.minimum.at(now, tail, cost[step] + potential[step:].take(ahead))
        while len(instant):  # these end within the step, so repeat until nothing improves
            via = instant_cost[step] + now[instant_head]
            if not np.count_nonzero(via < now[instant_tail]):
                break
            np.minimum.at(now, instant_tail, via)
    return potential[: end + 2]
