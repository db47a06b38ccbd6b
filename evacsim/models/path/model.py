"""The path-based model from start to finish."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from evacsim.choices import Model
from evacsim.language import phrase
from evacsim.models.engines import Engine
from evacsim.models.link import solve_link
from evacsim.models.path.assignment import SLACK, Assignment
from evacsim.models.path.generation import Generator
from evacsim.models.path.limits import OVERRUN, most_steps, too_large
from evacsim.models.path.search import Roads
from evacsim.plan.causes import needlessly_stranded
from evacsim.plan.movement import Movement
from evacsim.plan.paths import PathRecord, PathStep
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

GENEROUS = 1.5
"""The horizon over the link-based finish, so that a failure is the paths' and not the clock's."""


def solve_path(
    town: Town, engine: Engine, progress: Progress = silent, *, repaired: bool = False
) -> Plan:
    """The path-based plan. The link-based one, by `engine`, only says how far ahead to look."""
    origins, shelters = town.origins.tolist(), town.shelters.tolist()
    targets = np.flatnonzero(town.places).tolist()
    searches = len(origins) * (len(targets) if repaired else 1)
    limit = most_steps(town, searches)
    # Free flow shows most large levels to be so before anything is solved.
    able = town.origins[town.start[town.origins] <= town.latest[town.origins]]
    if (free_flow := int((town.start + town.to_shelter)[able].max(initial=0))) > limit:
        raise too_large(town, repaired, searches, free_flow)
    progress(phrase("Choosing a horizon"), None)
    best = solve_link(town, "total", engine).movement
    savable = int(best.exits.people.sum())
    last_arrival = int(town.last_copy[town.shelters].max(initial=0))
    horizon = min(math.ceil(GENEROUS * (best.finish or 0)), last_arrival)
    if horizon > limit:
        raise too_large(town, repaired, searches, horizon)

    if repaired:
        generators = [Generator(origin, [k], k) for origin in origins for k in targets]
    else:
        generators = [Generator(origin, shelters) for origin in origins]
    steps, lp, saved = _generate(town, generators, horizon, progress)
    while saved < savable - SLACK and horizon < last_arrival:
        longer = max(math.ceil(GENEROUS * horizon), horizon + _crossing(town, repaired))
        longer = min(longer, last_arrival, most_steps(town, searches, OVERRUN))
        if longer == horizon:
            raise too_large(town, repaired, searches, horizon + 1)
        attempt = _generate(town, generators, longer, progress)
        if attempt[2] < saved + SLACK:
            break
        horizon, (steps, lp, saved) = longer, attempt

    failed = saved < savable - SLACK
    kept = len(lp.paths) if failed else lp.drop_longest(saved, progress)
    progress(phrase("Solving for the least total"), None)
    movement = Movement.from_trips(town, lp.least_total(kept))
    if failed:
        blamed = needlessly_stranded(town, movement, horizon)
        left = [t for t in movement.trips(town) if t.shelter is None and t.origin in blamed]
        movement = replace(movement, known_causes=dict.fromkeys(left, "no_path"))
    model: Model = "path-repaired" if repaired else "path"
    record = PathRecord(steps, horizon, savable)
    return Plan(model, "total", town, movement, len(lp.paths), paths=record)


def _generate(
    town: Town, generators: list[Generator], horizon: int, progress: Progress
) -> tuple[tuple[PathStep, ...], Assignment, float]:
    """Every search up to the horizon, the LP over the paths, and the most that it can save."""
    roads = Roads(town, horizon)
    steps: list[PathStep] = []

    def report(finished: int, part: float) -> None:
        progress(phrase("Generating paths"), (finished + part) / len(generators))

    for i, generator in enumerate(generators):
        report(i, 0)
        steps += generator.run(roads, partial(report, i))
    progress(phrase("Sharing people among the paths"), None)
    lp = Assignment(town, steps)
    return tuple(steps), lp, lp.most_saved(len(lp.paths))


def _crossing(town: Town, repaired: bool) -> int:
    """Steps enough for anyone to reach any shelter that a path could, once the roads are empty."""
    lanes = town.last_entry >= 0
    if not repaired:
        lanes &= ~np.isin(town.tail, town.shelters)
    slowest = town.tau[lanes] + np.ceil(1 / town.rate[lanes]) - 1  # with a wait for a gap
    longest = 0
    for k in town.shelters:
        steps = distances(town.nodes, town.head[lanes], town.tail[lanes], slowest, np.array([k]))
        steps = (town.start + steps)[town.origins]
        longest = max(longest, int(steps[np.isfinite(steps)].max(initial=0)))
    return longest + 1
