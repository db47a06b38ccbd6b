"""Which road to widen. The link delays name the candidates, and solving again ranks them."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from evacsim.analysis.sweep import sweep
from evacsim.choices import Solver
from evacsim.errors import EvacsimError
from evacsim.language import phrase
from evacsim.level.edits import scaled
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.prices import is_person
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent


@dataclass(frozen=True)
class RoadGain:
    """`level.links[link]`, and the town's figures were its `capacity` doubled to `widened`.
    Any `car_capacity` is doubled too.

    `predicted_minutes` is the fall in the total if every delay on the road held for all of the new
    room. It is None where a delay is a person and not minutes.
    """

    link: int
    capacity: float
    widened: float
    predicted_minutes: float | None
    saved: float
    total_minutes: float
    finish_minute: float | None


def rank_roads(
    level: Level,
    *,
    limit: int | None = None,
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> tuple[RoadGain, ...]:
    """Double each road that might lower the total, in turn. The best to double comes first.

    With a `limit`, only that many are tried: those for which the delays predict the most.

    >>> import evacsim
    >>> best = rank_roads(evacsim.load("shelter-on-the-way"))[0]
    >>> best.link, best.widened, best.total_minutes
    (0, 20.0, 590)
    """
    if limit is not None and limit < 0:
        raise EvacsimError("limit must be at least 0, not {limit}.", limit=limit)
    plan = solve(level, solver=solver, progress=progress, previous=previous)
    predicted = predictions(plan)
    links = sorted(predicted, key=lambda i: -predicted[i])[:limit]
    changes = [partial(scaled, index=i, factor=2) for i in links]
    stage = phrase("Doubling each road")
    outcomes = sweep(plan, changes, solver, executor, progress or silent, stage)
    town = plan.town
    return tuple(
        RoadGain(
            i,
            level.links[i].capacity,
            float(min(2 * level.links[i].capacity, MAX_PEOPLE)),
            None if is_person(predicted[i]) else town.minutes(predicted[i]),
            *outcome,
        )
        for i, outcome in sorted(
            zip(links, outcomes, strict=True), key=lambda pair: pair[1].rank("total")
        )
    )


def predictions(plan: Plan) -> dict[int, float]:
    """For each link worth trying, the sum of delay times new room over its arcs, in steps.

    Widening a road with no delay leaves the prices optimal, so it gains nothing. The exception is
    one that passes under one a step: it gets arcs at new steps, of which the prices say nothing.
    """
    town, prices, level = plan.town, plan.prices, plan.level
    assert prices is not None
    lane, step = prices.tolls.lane, prices.tolls.step
    wider = replace(town, rates=tuple(2 * rate for rate in town.rates))
    room = wider.capacity(lane, step) - town.capacity(lane, step)
    gain = np.bincount(town.link[lane], prices.tolls.delay * room, len(level.links))
    slow = (town.rate < 1) & (town.earliest[town.tail] <= town.last_entry)
    return {i: float(gain[i]) for i in np.union1d(town.link[lane], town.link[slow]).tolist()}
