"""The link-based model: the best evacuation there is. docs/solver.md says why it is exact.

1. `solver` finds the least total and the least prices. It begins with `search`, which runs the
   simplex on the arcs that people use, and hands a large town to the compiled `primal_dual`.
2. `quickest`, for that objective, does that under the tightest deadline that strands no more.
3. `tie_breaks` picks, among the optimal plans, the one that ends first and moves least.
4. `certificate` checks the result.
"""

from contextlib import suppress

import numpy as np

from evacsim.language import phrase
from evacsim.models.job import Job
from evacsim.models.link.certificate import check_optimal
from evacsim.models.link.quickest import earliest_finish
from evacsim.models.link.solver import Solver, is_by_auction
from evacsim.plan.prices import Tolls
from evacsim.plan.result import Plan
from evacsim.sten.limits import check_size, out_of_memory
from evacsim.sten.network import count_arcs
from evacsim.sten.town import Town


def solve_link(town: Town, job: Job) -> Plan:
    """The optimal plan."""
    check_size(town)
    with suppress(MemoryError):
        return _solve(town, job)
    raise out_of_memory()


def _solve(town: Town, job: Job) -> Plan:
    objective, progress, solver = job.objective, job.progress, Solver(job.engine, job.compiled)
    guess = _guess(town, job.previous)
    if objective == "quickest":
        solved, solution = earliest_finish(town, solver, progress, guess)
    else:
        solved, solution = town, solver.least_total(town, progress, guess)
    movement = solver.break_ties(solved, solution, progress)
    progress(phrase("Checking the certificate"), None)
    check_optimal(solved, movement, solution.prices)
    finish = movement.finish or 0
    prices = solution.prices.up_to(finish) if objective == "total" else None
    return Plan("link", objective, town, movement, count_arcs(town, finish), prices)


def _guess(town: Town, before: Plan | None) -> Tolls | None:
    """The tolls of an earlier plan, unless the map differs or people would change shelters."""
    late = len(town.origins) > town.streets.nodes  # for these the forecast is the better guess
    if late or not (before and before.prices) or is_by_auction(before.movement):
        return None
    old, town, tolls = before.town.streets, town.streets, before.prices.tolls
    names = "step", "place", "shelters", "tail", "head"
    if not all(np.array_equal(getattr(old, name), getattr(town, name)) for name in names):
        return None
    return None if (town.places != old.places)[tolls.shelter > 0].any() else tolls
