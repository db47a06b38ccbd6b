"""What if a bridge falls: the harm of losing each road, beside the gain from widening it."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from evacsim.analysis.roads import predictions
from evacsim.analysis.sweep import Outcome, sweep
from evacsim.arrays import Counts
from evacsim.choices import Solver
from evacsim.errors import EvacsimError, TooLargeError
from evacsim.language import phrase
from evacsim.level.edits import scaled
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent


@dataclass(frozen=True)
class RoadLoss:
    """`level.links[link]`, the `people` on it, and the town's figures at no capacity or double."""

    link: int
    people: float
    saved_if_lost: float
    total_if_lost: float
    finish_if_lost: float | None
    saved_if_widened: float
    total_if_widened: float
    finish_if_widened: float | None


def road_losses(
    level: Level,
    *,
    limit: int | None = None,
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> tuple[RoadLoss, ...]:
    """Lose each road that the plan uses, in turn. The worst to lose comes first.

    With a `limit`, only that many are tried: those whose loss forces the longest detours.

    >>> import evacsim
    >>> [(r.link, r.saved_if_lost) for r in road_losses(evacsim.load("shelter-on-the-way"))]
    [(0, 0), (1, 40)]
    """
    if limit is not None and limit < 0:
        raise EvacsimError("limit must be at least 0, not {limit}.", limit=limit)
    progress = progress or silent
    plan = solve(level, solver=solver, progress=progress)
    load = loads(plan)
    links = np.flatnonzero(load).tolist()
    if limit is not None and limit < len(links):
        detours = _detours(plan, links, progress)
        links = sorted(sorted(links, key=lambda i: (-detours[i], -load[i]))[:limit])
    crowded = sorted(predictions(plan).keys() & links)
    edits = [(i, 0) for i in links] + [(i, 2) for i in crowded]
    changes = [partial(scaled, index=i, factor=factor) for i, factor in edits]
    try:
        outcomes = sweep(plan, changes, solver, executor, progress, phrase("Losing each road"))
    except TooLargeError as error:
        raise TooLargeError("With one of its roads lost: {error}", error=error) from None
    widened = dict(zip(crowded, outcomes[len(links) :], strict=True))
    lost = sorted(
        zip(links, outcomes, strict=False), key=lambda p: p[1].rank("total"), reverse=True
    )
    now = Outcome.of(plan)
    return tuple(RoadLoss(i, int(load[i]), *outcome, *widened.get(i, now)) for i, outcome in lost)


def loads(plan: Plan) -> Counts:
    """How many take each link. Losing one that nobody takes leaves the plan as it is."""
    travel = plan.movement.travel
    return np.bincount(plan.town.link[travel.where], travel.people, len(plan.level.links))


def _detours(plan: Plan, links: list[int], progress: Progress) -> dict[int, float]:
    """A guess at each loss: what everyone would pay on empty roads, at today's shelter prices."""
    plan = plan.layered or plan
    town, found = plan.town, {}
    assert plan.prices is not None
    far = 2 * (plan.movement.finish or 0) + 1  # stands for a place that is worth a person
    price = np.minimum(plan.prices.tolls.shelter[town.shelters], far)
    for done, link in enumerate(links):
        progress(phrase("Looking for detours"), done / len(links))
        steps = town.steps_to(town.shelters, (town.last_entry >= 0) & (town.link != link), price)
        found[link] = float(town.people @ np.minimum(steps, 10 * far))
    return found
