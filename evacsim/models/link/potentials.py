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

_BLOCK = 500_000  # arcs costed at a time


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
        if end == limit or not np.any(
            potential[: horizon + 1] > np.floor(potential[: horizon + 1])
        ):
            break
        end = min(steady, 2 * end + 1, limit)
    np.floor(potential, out=potential)
    entry, node, start = town.entering_by(town.latest)
    paid = town.least_by_origin(entry, start + potential[np.minimum(start, end + 1), node])
    return Prices(tolls, potential, np.minimum(paid, PERSON))


def move_costs(town: Town, tolls: Tolls, later: int, steps: range) -> Floats:
    """[t - steps.start, move]: its time plus its delay; inf where it leads to no shelter.

    The row for the step `later` is the least that the move costs at that step or any after it.
    """
    moves, t = Moves.of(town), np.arange(steps.start, steps.stop)[:, None]
    usable, slow = t <= moves.last, np.flatnonzero(town.rate < 1)
    if len(slow):
        rates, which = np.unique(town.rate_index[slow], return_inverse=True)
        usable[:, slow] &= ((town.room(rates, t) > 0) | (t == later))[:, which]
    cost = np.where(usable, moves.tau.astype(float), np.inf)
    here = slice(*np.searchsorted(tolls.step, [steps.start, steps.stop]))
    cost[tolls.step[here] - steps.start, tolls.lane[here]] += tolls.delay[here]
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
    instant = np.flatnonzero(tau == 0)
    instant_tail, instant_head = tail[instant], head[instant]
    tau = np.minimum(tau, end + 1)
    t = np.arange(end + 2 + tau.max(initial=0))[:, None]
    potential = np.where(t <= town.last_copy, tolls.shelter, np.inf)
    potential[end + 1 :] = beyond
    ahead, rows = tau * town.nodes + head, _BLOCK // max(len(tail), 1) + 1
    for first in range(0, end + 1, rows)[::-1]:
        steps = range(first, min(first + rows, end + 1))
        costs = move_costs(town, tolls, end + 1, steps)
        for step, cost, at_once in zip(steps[::-1], costs[::-1], costs[::-1, instant], strict=True):
            now = potential[step]
            np.minimum.at(now, tail, cost + potential[step:].take(ahead))
            while len(instant):  # these end within the step, so repeat until nothing improves
                via = at_once + now[instant_head]
                if not np.count_nonzero(via < now[instant_tail]):
                    break
                np.minimum.at(now, instant_tail, via)
    return potential[: end + 2]
