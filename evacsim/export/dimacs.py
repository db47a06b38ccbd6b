"""The STEN as a DIMACS minimum-cost flow file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from evacsim.export.problem import Problem, quoted, rows, write_lines
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent


def write_dimacs(plan: Plan, path: Path, progress: Progress = silent) -> None:
    """Write the problem. The format takes whole numbers, so its optimum is the total in steps."""
    problem = Problem.of(plan)
    write_lines(path, _lines(problem), len(problem.supply) + len(problem.cost), progress)


def _lines(problem: Problem) -> Iterator[str]:
    sten, plan = problem.sten, problem.plan
    yield from (f"c {line}" for line in problem.preamble())
    yield f"c Costs are in steps: multiply the optimum by {plan.level.step!r} for minutes."
    ids = [" ".join([quoted(id), *part]) for id, *part in problem.nodes()]
    for number, (kind, node, t) in enumerate(problem.vertices(), 1):
        where = "" if node is None else f" of {ids[node]}"
        yield f"c vertex {number}: {kind}{where}{'' if t is None else f' at step {t}'}"
    yield f"p min {len(problem.supply)} {len(problem.cost)}"
    for vertex in np.flatnonzero(problem.supply).tolist():
        yield f"n {vertex + 1} {problem.supply[vertex]}"
    most = np.minimum(sten.capacity, plan.people)  # the format has no infinity
    for tail, head, capacity, cost in rows(sten.tail, problem.head, most, problem.cost):
        yield f"a {tail + 1} {head + 1} 0 {capacity} {cost}"
