"""The path-based model from start to finish."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from evacsim.choices import Model
from evacsim.language import phrase
from evacsim.models.job import Job
from evacsim.models.link import solve_link
from evacsim.models.path.assignment import SLACK, Assignment
from evacsim.models.path.generation import Generator, Paths, path_ends
from evacsim.models.path.limits import OVERRUN, check_legs, most_steps, too_large
from evacsim.plan.causes import needlessly_stranded
from evacsim.plan.movement import Movement
from evacsim.plan.paths import PathRecord, Steps
from evacsim.plan.result import Plan
from evacsim.progress import Progress, results
from evacsim.sten.limits import free_flow_finish, least_steps
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

GENEROUS = 1.5
"""The horizon over the link-based finish, so that a failure is the paths' and not the clock's."""
_BATCHES = 64


def solve_repaired(town: Town, job: Job) -> Plan:
    """The path-based plan, with a search for each origin and shelter."""
    return solve_path(town, job, repaired=True)


def solve_path(town: Town, job: Job, repaired: bool = False) -> Plan:
    """The path-based plan. The link-based one only says how far ahead to look."""
    progress, executor = job.progress, job.executor
    origins = town.origins.tolist()
    targets = np.flatnonzero(town.places).tolist() if repaired else [None]
    searches = len(origins) * len(targets)
    limit = most_steps(town, searches)
    last_arrival = int(town.last_copy[town.shelters].max(initial=0))

    def generous(finish: int) -> int:
        return min(math.ceil(GENEROUS * finish), last_arrival)

    if (least := generous(free_flow_finish(town))) <= limit:  # queues take longer to measure
        least = generous(least_steps(town, math.floor(limit / GENEROUS)))
    if least > limit:
        raise too_large(town, repaired, searches, least)
    progress(phrase("Choosing a horizon"), None)
    best = solve_link(town, Job(job.engine, job.compiled))
    savable = int(best.saved)
    horizon = generous(best.movement.finish or 0)
    if horizon > limit:
        raise too_large(town, repaired, searches, horizon)

    pairs: list[tuple[int, int | None]] = [(origin, k) for origin in origins for k in targets]
    found: dict[int, Paths] = {}

    def attempt(steps: int, searches: Iterable[int]) -> tuple[Assignment, float]:
        """Run these searches up to a horizon. Gives the LP over all paths, and the most it saves."""
        generator = Generator(town, pairs, steps)
        found.update(_generate(generator, sorted(searches), executor, progress))
        sharing = partial(progress, phrase("Sharing people among the paths"), None)
        lp = Assignment(generator, list(found.values()), best.prices, sharing)
        return lp, lp.most_saved(steps, savable)

    lp, saved = attempt(horizon, range(searches))
    while saved < savable - SLACK and horizon < last_arrival:
        longer = max(math.ceil(GENEROUS * horizon), horizon + _crossing(town, repaired))
        longer = min(longer, last_arrival, most_steps(town, searches, OVERRUN))
        if longer == horizon:
            raise too_large(town, repaired, searches, horizon + 1)
        # The LP's prices show most origins to have no use for more time.
        trial, more, left = lp, saved, set(range(searches))
        while more < saved + SLACK:
            contested = trial.contested()
            if not (hopeful := {i for i in left if pairs[i][0] in contested}):
                break
            (trial, more), left = attempt(longer, hopeful), left - hopeful
        if more < saved + SLACK:
            break
        horizon, (lp, saved) = longer, attempt(longer, left) if left else (trial, more)

    failed = saved < savable - SLACK
    last = horizon if failed else lp.drop_longest(saved)
    movement = Movement.from_trips(town, lp.trips(last))
    if failed:
        blamed = set(needlessly_stranded(town, movement, horizon))
        lost = [t for t in movement.trips(town) if t.shelter is None and t.origin in blamed]
        movement = replace(movement, known_causes=dict.fromkeys(lost, "no_path"))
    model: Model = "path-repaired" if repaired else "path"
    steps = Steps(lp.counts, Generator(town, pairs, horizon).steps)
    record = PathRecord(steps, horizon, savable, lp.lanes(), lp.ends(), limit)
    return Plan(model, "total", town, movement, len(lp.c), paths=record)


def _generate(
    generator: Generator, searches: list[int], executor: Executor | None, progress: Progress
) -> dict[int, Paths]:
    """Run these searches."""
    size = len(searches) // _BATCHES + 1
    batches = [searches[i : i + size] for i in range(0, len(searches), size)]
    stage, found, legs = phrase("Generating paths"), [], 0
    progress(stage, 0)
    tasks = [partial(generator.paths, batch) for batch in batches]
    for batch in results(tasks, executor, partial(progress, stage)):
        found += batch
        legs += sum(len(paths.arc) for paths in batch)
        check_legs(legs)
    return dict(zip(searches, found, strict=True))


def _crossing(town: Town, repaired: bool) -> int:
    """Steps enough for anyone to reach any shelter that a path could, once the roads are empty."""
    lanes = town.last_entry >= 0
    if not repaired:
        lanes &= ~np.isin(town.tail, path_ends(town))
    slowest = town.tau[lanes] + np.ceil(1 / town.rate[lanes]) - 1  # with a wait for a gap
    longest = 0
    for k in town.shelters:
        steps = distances(town.nodes, town.head[lanes], town.tail[lanes], slowest, np.array([k]))
        steps = (town.start + steps)[town.origins]
        longest = max(longest, int(steps[np.isfinite(steps)].max(initial=0)))
    return longest + 1
