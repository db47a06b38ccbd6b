"""A plan that people could follow: one shelter and one route for each origin.

Everyone sets out at once, and queues first in, first out. Choosing the routes best is NP-hard, so
this is a heuristic, and the plan carries the optimum that it is to be judged against.
"""

import numpy as np

from evacsim.arrays import Floats
from evacsim.language import phrase
from evacsim.models.nearest import follow_crowd
from evacsim.models.simple.districts import assign
from evacsim.models.simple.routes import Route, Routes, route_of
from evacsim.plan.movement import Movement
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
from evacsim.sten.town import Town

_ROUNDS = 8
_CLOSE_ENOUGH = 0.02  # of the optimal total
_EFFORT = 300_000  # the legs that may be followed while trying one origin at a time


def solve_simple(optimum: Plan, progress: Progress = silent) -> Plan:
    """Draw districts, follow the crowd, and draw them again with the queues that it met."""
    town = optimum.town
    delay, trials = np.zeros(town.lanes), list[tuple[dict[int, Route], Movement]]()
    options: dict[int, dict[Route, None]] = {origin: {} for origin in town.origins.tolist()}
    for round_ in range(_ROUNDS):
        progress(phrase("Drawing districts"), round_ / _ROUNDS)
        routes = Routes(optimum, delay)
        chosen = {o: routes.route(o, k) for o, k in assign(town, routes.cost).items()}
        trials.append((chosen, movement := follow_crowd(town, routes=chosen)))
        for origin, route in chosen.items():
            options[origin][route] = None
        if _is_close(movement, optimum):
            break
        delay += (_queueing(town, movement) - delay) / (round_ + 2)
    chosen, movement = min(trials, key=lambda trial: _score(trial[1]))
    if not _is_close(movement, optimum):
        for trip in optimum.trips:
            if trip.shelter is not None:
                options[trip.origin][route_of(trip)] = None
        movement = _polished(town, chosen, movement, options, progress)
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
    chosen: dict[int, Route],
    movement: Movement,
    options: dict[int, dict[Route, None]],
    progress: Progress,
) -> Movement:
    """Try each origin's other routes, the largest origin first, and keep whichever helps."""
    moves = [(o, r) for o in sorted(options, key=lambda o: -town.people[o]) for r in options[o]]
    tries = _EFFORT // (sum(len(trip.legs) for trip in movement.trips(town)) + 500)
    untried = len(moves) if len(moves) <= tries else 0  # in a large town it would be a drop
    for i in range(tries):
        if not untried:
            break
        progress(phrase("Drawing districts"), i / tries)
        (origin, route), untried = moves[i % len(moves)], untried - 1
        if route != chosen.get(origin):
            trial = follow_crowd(town, routes=chosen | {origin: route})
            if _score(trial) < _score(movement):
                chosen, movement, untried = chosen | {origin: route}, trial, len(moves)
    return movement
