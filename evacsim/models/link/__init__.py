"""The link-based model: the best evacuation there is. docs/solver.md says why it is exact.

1. `forecast`, or `warm_start` after an edit, guesses which arcs people will use.
2. `search` solves on those, and adds more until the prices prove that no other arc would help.
   For that, `least_prices` replaces the solver's arbitrary duals with the least ones, `potentials`
   sweeps them back through the whole of time, and `routes` follows them forward.
3. `quickest`, for that objective, repeats the search under tighter deadlines.
4. `tie_breaks` picks, among the optimal plans, the one that ends first and moves least.
5. `certificate` checks the result.
"""

from evacsim.choices import Objective
from evacsim.language import phrase
from evacsim.models.engines import Engine
from evacsim.models.link.certificate import check_optimal
from evacsim.models.link.quickest import earliest_finish
from evacsim.models.link.search import least_total
from evacsim.models.link.tie_breaks import break_ties
from evacsim.models.link.warm_start import carry_over
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
from evacsim.sten.limits import check_size
from evacsim.sten.network import count_arcs
from evacsim.sten.town import Town


def solve_link(
    town: Town,
    objective: Objective,
    engine: Engine,
    progress: Progress = silent,
    horizon: int = 0,
    previous: Plan | None = None,
) -> Plan:
    """The optimal plan.

    `horizon` is a floor on the automatic one, and `previous` is the answer for a similar town.
    Neither changes the plan.
    """
    check_size(town)
    guess = None
    if previous is not None and previous.prices is not None:
        guess = carry_over(previous.prices.tolls, previous.town, town)
    solved, solution = town, least_total(town, engine, progress, horizon, guess)
    if objective == "quickest":
        solved, solution = earliest_finish(town, solution, engine, progress)
    progress(phrase("Breaking ties"), None)
    movement = break_ties(solved, *solution, engine)
    progress(phrase("Checking the certificate"), None)
    check_optimal(solved, movement, solution.prices)
    finish = movement.finish or 0
    prices = solution.prices.up_to(finish) if objective == "total" else None
    return Plan("link", objective, town, movement, count_arcs(town, finish), prices)
