"""Which road to widen, and which the town could least afford to lose."""

import heapq
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from evacsim.analysis.rerouting import Rerouting
from evacsim.analysis.sweep import Outcome, Variants, optimum, sweep
from evacsim.arrays import Counts
from evacsim.choices import Solver
from evacsim.errors import EvacsimError, TooLargeError
from evacsim.language import phrase
from evacsim.level.edits import size_key
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.schema import Level
from evacsim.plan.prices import is_person
from evacsim.plan.result import Plan
from evacsim.progress import Progress, results, silent

_AT_ONCE = 8  # roads solved together, so that an executor's workers all have one
_LOSING = phrase("Losing each road")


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
    _check(limit)
    plan = optimum(level, solver, progress, previous)
    predicted = predictions(plan)
    links = sorted(predicted, key=lambda i: -predicted[i])[:limit]
    doubled = _scaling(plan, solver, executor, 2, links, progress or silent)
    return tuple(
        RoadGain(
            i,
            level.links[i].capacity,
            float(min(2 * level.links[i].capacity, MAX_PEOPLE)),
            None if is_person(predicted[i]) else plan.town.minutes(predicted[i]),
            *doubled[i],
        )
        for i in sorted(links, key=lambda i: doubled[i].rank("total"))
    )


def road_losses(
    level: Level,
    *,
    limit: int | None = None,
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> tuple[RoadLoss, ...]:
    """Lose each road that the plan uses, in turn. The worst to lose comes first.

    A `limit` gives just that many from the top of the same list, far sooner, and leaves out any
    whose loss does no harm.

    >>> import evacsim
    >>> [(r.link, r.saved_if_lost) for r in road_losses(evacsim.load("shelter-on-the-way"))]
    [(0, 0), (1, 40)]
    """
    _check(limit)
    progress = progress or silent
    plan = optimum(level, solver, progress, previous)
    scale, load, now = partial(_scaling, plan, solver, executor), loads(plan), Outcome.of(plan)
    links = np.flatnonzero(load).tolist()
    try:
        if limit is None or limit >= len(links):
            lost = scale(0, links, progress)
        else:
            lost = dict(suspects(plan, limit, solver, executor, progress)) if limit else {}
    except TooLargeError as error:
        raise TooLargeError("With one of its roads lost: {error}", error=error) from None
    links = sorted(sorted(lost), key=lambda i: lost[i].rank("total"), reverse=True)[:limit]
    doubled = scale(2, sorted(predictions(plan).keys() & links), progress)
    roads = (RoadLoss(i, int(load[i]), *lost[i], *doubled.get(i, now)) for i in links)
    return tuple(road for road in roads if limit is None or harms(road, plan))


def losses_together(
    plan: Plan,
    roads: Sequence[Sequence[int]],
    solver: Solver,
    executor: Executor | None,
    progress: Progress,
) -> list[RoadLoss]:
    """Lose, and then double, all the links of each road at once. Each result has its first link."""
    changes = [partial(scaled, links=road, factor=factor) for road in roads for factor in (0, 2)]
    outcomes, found = sweep(plan, changes, solver, executor, progress, _LOSING), []
    for road, lost, doubled in zip(roads, outcomes[::2], outcomes[1::2], strict=True):
        lanes = set(np.flatnonzero(np.isin(plan.town.link, road)).tolist())
        people = sum(trip.people for trip in plan.trips if not lanes.isdisjoint(trip.lanes))
        found.append(RoadLoss(road[0], people, *lost, *doubled))
    return found


def harms(road: RoadLoss, plan: Plan) -> bool:
    """Whether losing the road would strand more people, or raise the total."""
    return (-road.saved_if_lost, road.total_if_lost) > (-plan.saved, plan.total_minutes)


def loads(plan: Plan) -> Counts:
    """How many take each link. Losing one that nobody takes does no harm."""
    travel = plan.flat.movement.travel
    return np.bincount(plan.town.link[travel.where], travel.people, len(plan.level.links))


def predictions(plan: Plan) -> dict[int, float]:
    """For each link worth trying, the sum of delay times new room over its arcs, in steps.

    Widening a road with no delay leaves the prices optimal, so it gains nothing. The exception is
    one that passes under one a step: it gets arcs at new steps, of which the prices say nothing.
    """
    town, prices, level = plan.town.flat, plan.prices, plan.level
    assert prices is not None
    lane, step = prices.tolls.lane, prices.tolls.step
    wider = replace(town, rates=tuple(2 * rate for rate in town.rates))
    room = wider.capacity(lane, step) - town.capacity(lane, step)
    gain = np.bincount(town.link[lane], prices.tolls.delay * room, len(level.links))
    slow = (town.rate < 1) & (town.earliest[town.tail] <= town.last_entry)
    return {i: float(gain[i]) for i in np.union1d(town.link[lane], town.link[slow]).tolist()}


def suspects(
    plan: Plan, limit: int, solver: Solver, executor: Executor | None, progress: Progress
) -> Iterator[tuple[int, Outcome]]:
    """Each road that no bound keeps out of the worst `limit`, and the outcome of losing it.

    Take the road whose bound is worst, and improve that bound, or solve it once the bound is as
    good as it gets. Stop when enough of the solved roads do more harm than any other could.
    """
    rerouting, variants = Rerouting(plan), Variants(plan.level, solver, plan)
    links = np.flatnonzero(loads(plan)).tolist()
    bounds = {i: rerouting.bounds(i) for i in links}
    # A harm is the rise in the stranded, then in the total in steps. The heap holds its negative.
    heap, least = [(-math.inf, 0, i) for i in links], (0, 1)
    harm, done = [least] * limit, 0.0
    while True:
        waiting: list[int] = []
        while heap and (-heap[0][0], -heap[0][1]) >= least and len(waiting) < _AT_ONCE:
            if bound := next(bounds[i := heapq.heappop(heap)[2]], None):
                heapq.heappush(heap, (-bound[0], -bound[1], i))
            else:
                waiting.append(i)
            progress(_LOSING, done)
        if not waiting:
            return
        tasks = [partial(variants.outcome, partial(scaled, links=[i], factor=0)) for i in waiting]
        for i, outcome in zip(waiting, results(tasks, executor, lambda _: None), strict=True):
            steps = (outcome.total_minutes - plan.total_minutes) / plan.level.step
            harm.append((int(plan.saved - outcome.saved), round(steps)))
            least, solved = sorted(harm)[-limit], len(harm) - limit
            left = sum((-stranded, -steps) >= least for stranded, steps, _ in heap)
            yield i, outcome
            progress(_LOSING, done := max(done, solved / (solved + left + _AT_ONCE)))


def scaled(level: Level, links: Sequence[int], factor: int) -> Level:
    """Multiply these roads' capacities, on foot and by car. 0 cuts them."""
    roads = list(level.links)
    for i in links:
        keys = {"capacity", size_key(roads[i])}
        roads[i] = roads[i].replace(
            **{k: min(factor * getattr(roads[i], k), MAX_PEOPLE) for k in keys}
        )
    return level.replace(links=roads)


def _scaling(
    plan: Plan,
    solver: Solver,
    executor: Executor | None,
    factor: int,
    links: Sequence[int],
    progress: Progress,
) -> dict[int, Outcome]:
    changes = [partial(scaled, links=[i], factor=factor) for i in links]
    stage = phrase("Doubling each road") if factor else _LOSING
    return dict(zip(links, sweep(plan, changes, solver, executor, progress, stage), strict=True))


def _check(limit: int | None) -> None:
    if limit is not None and limit < 0:
        raise EvacsimError("limit must be at least 0, not {limit}.", limit=limit)
