"""The earliest finish that still saves the most, and the least total with that deadline."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from evacsim.language import phrase
from evacsim.models.link.search import Solution
from evacsim.models.link.solver import LOADING, Solver, is_by_auction
from evacsim.plan.prices import PERSON, Tolls
from evacsim.progress import Progress
from evacsim.sten.town import Town

_FINDING = phrase("Finding the earliest finish")


def earliest_finish(
    town: Town, solver: Solver, progress: Progress, guess: Tolls | None
) -> tuple[Town, Solution]:
    """The town with the tightest deadline, and its solution."""
    if best := solver.by_simplex(town, progress, guess):
        return _by_bisection(town, best, solver, progress)
    progress(LOADING, None)
    from evacsim.models.link.primal_dual import Auction

    town = _ending_at(town, Auction(town.streets, partial(progress, _FINDING), False).finish)
    return town, solver.least_total(town, progress)


def _by_bisection(
    town: Town, best: Solution, solver: Solver, progress: Progress
) -> tuple[Town, Solution]:
    """From the least-total solution, try ever tighter deadlines."""
    stranded, high = best.movement.stranded.sum(), best.movement.finish or 0
    # An origin priced in time, and not in people, is emptied by every plan that saves the most.
    emptied = town.origins[best.prices.origin[town.origins] < PERSON / 2]
    low = trial = int(town.streets.soonest[emptied].max(initial=0))
    span, done = high - low + 1, 0.0
    enough: dict[int, Solution] = {}

    def solve_by(deadline: int) -> Solution:
        def report(stage: str, _: float | None) -> None:
            progress(_FINDING, done)

        guess = None if is_by_auction(best.movement) else best.prices.tolls
        return solver.least_total(_ending_at(town, deadline), report, guess=guess)

    while low < high:  # bisect, but first try the lower bound, which roomy streets often reach
        solution = solve_by(trial)
        if solution.movement.stranded.sum() > stranded:
            low = trial + 1
        else:
            enough[trial] = best = solution
            high = solution.movement.finish or 0
        trial, done = (low + high) // 2, 1 - math.log(high - low + 1, span)
    # Always the prices for exactly this deadline, so that the trials leave no trace on the plan.
    return _ending_at(town, high), enough.get(high) or solve_by(high)


def _ending_at(town: Town, step: int) -> Town:
    """The town with a deadline at this step."""
    return replace(
        town,
        last_copy=np.minimum(town.last_copy, step),
        last_entry=np.minimum(town.last_entry, step - town.tau),
    )
