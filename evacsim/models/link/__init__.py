"""The link-based model: the best evacuation there is. docs/solver.md says why it is exact.

1. `solver` finds the least total and the least prices. It begins with `search`, which runs the
   simplex on the arcs that people use, and hands a large town to the compiled `primal_dual`.
2. `quickest`, for that objective, repeats that under tighter deadlines.
3. `tie_breaks` picks, among the optimal plans, the one that ends first and moves least.
4. `certificate` checks the result.
"""

from evacsim.language import phrase
from evacsim.models.job import Job
from evacsim.models.link.certificate import check_optimal
from evacsim.models.link.quickest import earliest_finish
from evacsim.models.link.solver import Solver, is_by_auction
from evacsim.models.link.warm_start import carry_over
from evacsim.plan.result import Plan
from evacsim.sten.limits import check_size
from evacsim.sten.network import count_arcs
from evacsim.sten.town import Town


def solve_link(town: Town, job: Job, horizon: int = 0) -> Plan:
    """The optimal plan. `horizon` is a floor on the automatic one, and never changes the plan."""
    check_size(town)
    objective, progress, previous, guess = job.objective, job.progress, job.previous, None
    solver = Solver(job.engine, job.compiled)
    if previous and previous.prices and not is_by_auction(previous.movement):
        guess = carry_over(previous.prices.tolls, previous.town, town)
    solved, solution = town, solver.least_total(town, progress, horizon, guess)
    if objective == "quickest":
        solved, solution = earliest_finish(town, solution, solver, progress)
    movement = solver.break_ties(solved, solution, progress)
    progress(phrase("Checking the certificate"), None)
    check_optimal(solved, movement, solution.prices)
    finish = movement.finish or 0
    prices = solution.prices.up_to(finish) if objective == "total" else None
    return Plan("link", objective, town, movement, count_arcs(town, finish), prices)
