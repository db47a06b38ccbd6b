"""The cheapest works that get everyone safe by a deadline.

1. `menu` writes the works on offer as the variables of a mixed-integer `program`.
2. `search` solves it by turns: the `master` proposes, a `flow` tests, and `cuts` say what is
   still too narrow.
3. The improved level is solved like any other, as a check on all of that.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.design.flow import MAX_PEOPLE, Flow
from evacsim.analysis.design.heuristics import top_up, trim
from evacsim.analysis.design.menu import Menu
from evacsim.analysis.design.program import Program
from evacsim.analysis.design.search import Search
from evacsim.analysis.works import Work, carry_out, total_cost
from evacsim.arrays import Ints
from evacsim.errors import EvacsimError, LevelError, TooLargeError
from evacsim.language import phrase
from evacsim.level.schema import Level, require_free_choice
from evacsim.models import solve
from evacsim.plan.feasibility import require
from evacsim.progress import Progress, silent

TIME_LIMIT = 25.0


@dataclass(frozen=True)
class Design:
    """The `works`, their `cost`, and the `level` after them, which has the deadline set.

    No design costs less than `cost * (1 - gap)`. If no works can save everyone, `feasible` is
    false, `unreachable` counts those left at each origin, and the works save all the others.
    """

    feasible: bool
    cost: float
    gap: float
    works: tuple[Work, ...]
    level: Level
    unreachable: Mapping[str, int]


def design(
    level: Level,
    deadline: float,
    *,
    time_limit: float = TIME_LIMIT,
    gap: float = 0,
    progress: Progress | None = None,
) -> Design:
    """Search until the design is proved within `gap` of the cheapest, or for `time_limit` seconds.

    >>> import evacsim
    >>> fix = design(evacsim.load("shelter-on-the-way"), 10)
    >>> fix.cost, fix.gap, [(work.kind, work.link, work.amount) for work in fix.works]
    (8, 0.0, [('widen', 0, 2)])
    """
    require_free_choice(level)
    if not 0 <= gap <= 1:
        raise EvacsimError("the gap must be a fraction from 0 to 1, not {gap}.", gap=gap)
    if deadline is None:
        raise LevelError("a design needs a deadline.")
    progress = progress or silent
    clock = Clock(time_limit, progress, phrase("Searching for the cheapest works"))
    level = level.replace(deadline=deadline)
    plan = solve(level, progress=progress)
    if not plan.stranded:
        return Design(True, 0, 0.0, (), level, {})
    if plan.people > MAX_PEOPLE:
        raise TooLargeError(
            "A design is limited to {limit:,} people, not {people:,}.",
            limit=MAX_PEOPLE,
            people=plan.people,
        )

    menu = Menu(level)
    program = menu.program
    flow = Flow(program)
    search = Search(program, flow, program.cost, _saving_most(program, flow, clock), clock)
    search.run(gap)
    # Nothing in the search holds back works that are free.
    free = np.flatnonzero((program.cost == 0) & (search.best > 0) & ~program.stranded)
    x = trim(
        program,
        flow,
        search.best,
        free[np.argsort(program.switch[free], kind="stable")],
        clock.running,
    )

    progress(phrase("Checking the design"), None)
    works = menu.works(x)
    improved = carry_out(level, works)
    plan = solve(improved, previous=plan)
    require(plan.stranded == x[program.stranded].sum(), "the design saves whom it says")
    unreachable = {o.id: int(o.stranded) for o in plan.origins.values() if o.stranded}
    return Design(not unreachable, total_cost(works), search.gap, works, improved, unreachable)


def _saving_most(program: Program, flow: Flow, clock: Clock) -> Ints:
    """A design that saves all who can be saved, whatever it costs.

    That takes a search only where roads have limits, and contraflows compete for them.
    """
    start = top_up(program, flow, np.zeros_like(program.most))
    if start[program.stranded].sum() == program.least.sum():
        return start
    search = Search(program, flow, program.stranded.astype(float), start, clock)
    lossless = replace(program, gain=program.gain.maximum(0))
    search.bound = Flow(lossless).short(np.where(program.stranded, 0, program.most))
    search.run(0)
    if search.gap:
        raise EvacsimError(
            "the time limit passed before it was known how many can be saved. Allow longer."
        )
    return search.best
