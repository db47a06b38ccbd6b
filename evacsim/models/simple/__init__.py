"""A plan that people could follow: one shelter and one route for each origin.

Everyone sets out at once, and queues first in, first out. Choosing the routes best is NP-hard, so
this is a heuristic, and the plan carries the optimum that it is to be judged against.
"""

from dataclasses import replace

import numpy as np

from evacsim.arrays import Floats
from evacsim.language import phrase
from evacsim.models.job import Job
from evacsim.models.link import solve_link
from evacsim.models.queues import follow_orders
from evacsim.models.simple.districts import assign
from evacsim.models.simple.routes import Parties, Routes
from evacsim.plan.movement import Movement
from evacsim.plan.result import Plan
from evacsim.progress import Progress
from evacsim.sten.shortest import Route
from evacsim.sten.town import Town

_ROUNDS = 8
_CLOSE_ENOUGH = 0.02  # of the optimal total
_EFFORT = 300_000  # the legs that may be followed while trying one origin at a time


def solve_simple(town: Town, job: Job) -> Plan:
    """Draw districts, follow the crowd, and draw them again with the queues that it met."""
    progress, optimum = job.progress, solve_link(town, replace(job, objective="total"))
    delay, trials = np.zeros(town.lanes), list[tuple[dict[int, Route], Movement]]()
    parties = Parties(optimum)
    sizes = dict(zip(parties.leaders.tolist(), parties.sizes.tolist(), strict=True))
    options: dict[int, dict[Route, None]] = {o: {} for o in sorted(sizes, key=lambda o: -sizes[o])}
    for round_ in range(_ROUNDS):
        progress(phrase("Drawing districts"), round_ / _ROUNDS)
        routes = Routes(town, parties, delay)
        districts = assign(town, parties.leaders, parties.sizes, routes.cost)
        chosen = {o: routes.route(o, k) for o, k in districts.items()}
        trials.append((chosen, movement := follow_orders(town, parties.orders(chosen))))
        for origin, route in chosen.items():
            options[origin][route] = None
        if _is_close(movement, optimum):
            break
        delay += (_queueing(town, movement) - delay) / (round_ + 2)
    chosen, movement = min(trials, key=lambda trial: _score(trial[1]))
    if not _is_close(movement, optimum):
        for origin, _, route in parties.used:
            options[origin][route] = None
        movement = _polished(town, parties, chosen, movement, options, progress)
    return Plan("simple", optimum.objective, town, movement, optimum=optimum)


def _score(movement: Movement) -> tuple[float, float]:
    return float(movement.stranded.sum()), float(movement.exits.step @ movement.exits.people)


def _is_close(movement: Movement, optimum: Plan) -> bool:
    (lost, total), (fewest, least) = _score(movement), _score(optimum.movement)
    return lost <= fewest and total <= least * (1 + _CLOSE_ENOUGH)


def _queueing(town: Town, movement: Movement) -> Floats:
    """The mean steps that people wait to enter each lane."""
    waited, tau = np.zeros(town.lanes), town.tau.tolist()
    for trip in movement.trips(town):
        since = int(town.start[trip.origin])
        for lane, t in trip.legs:
            waited[lane] += trip.people * (t - since)
            since = t + tau[lane]
    users = np.bincount(movement.travel.where, movement.travel.people, town.lanes)
    return waited / np.maximum(users, 1)


def _polished(
    town: Town,
    parties: Parties,
    chosen: dict[int, Route],
    movement: Movement,
    options: dict[int, dict[Route, None]],
    progress: Progress,
) -> Movement:
    """Try each origin's other routes, the largest origin first, and keep whichever helps."""
    moves = [(o, r) for o in options for r in options[o]]
    tries = _EFFORT // (sum(len(trip.legs) for trip in movement.trips(town)) + 500)
    untried = len(moves) if len(moves) <= tries else 0  # in a large town it would be a drop
    for i in range(tries):
        if not untried:
            break
        progress(phrase("Drawing districts"), i / tries)
        (origin, route), untried = moves[i % len(moves)], untried - 1
        if route != chosen.get(origin):
            trial = follow_orders(town, parties.orders(chosen | {origin: route}))
            if _score(trial) < _score(movement):
                chosen, movement, untried = chosen | {origin: route}, trial, len(moves)
    return movement
