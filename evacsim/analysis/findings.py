"""What a report says of a town: the plans behind its answers, and two searches on a budget."""

from concurrent.futures import Executor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.roads import loads, road_losses
from evacsim.analysis.sweep import Outcome
from evacsim.errors import TooLargeError
from evacsim.language import phrase
from evacsim.level.edits import scaled
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress
from evacsim.round_numbers import round_down
from evacsim.sten.rounding import exact

MINUTES = 5
OBEYING = 200 / 3
ROADS = 5
_TOWER = 500
_BUSIEST = 20


class Answers(NamedTuple):
    """The best plan, and how many of those at risk are saved if things go otherwise.

    A figure is None where its level is too large to solve.
    """

    plan: Plan
    sooner: float | None
    can_leave_sooner: bool  # or else `sooner` is for the water coming later, which is the same race
    later: float | None
    ignoring: float | None
    ignoring_finish: float | None


class Losses(NamedTuple):
    """Links whose loss does harm, the worst first. Unless `proved`, only the busiest were tried."""

    outcomes: dict[int, Outcome]
    proved: bool
    tried: int = 0


def answers(plan: Plan, progress: Progress) -> Answers:
    """Solve the level again with people sooner, later, and a third ignoring the plan."""
    level = plan.level

    def solved(stage: str, variant: Level, model: str = "link") -> Plan | None:
        def report(_: str, done: float | None) -> None:
            progress(stage, done)

        with suppress(TooLargeError):
            return solve(variant, model, progress=report, previous=plan)
        return None

    sooner: Plan | None = plan
    later: Plan | None = plan
    earlier = _leaving_sooner(plan)
    if is_race(level):
        if plan.saved_at_risk < plan.at_risk:
            sooner = solved(phrase("Leaving sooner"), earlier or _water_later(level))
        later = solved(phrase("Leaving later"), level.replace(delay=_plus(level.delay, MINUTES)))
    ignoring = solved(phrase("Ignoring the plan"), level.replace(obey=OBEYING), "drill")
    first, second, third = (p.saved_at_risk if p else None for p in (sooner, later, ignoring))
    finish = ignoring.finish_minute if ignoring else None
    return Answers(plan, first, earlier is not None, second, third, finish)


def is_race(level: Level) -> bool:
    """Whether time can run out."""
    ends = level.deadline, *(n.floods for n in level.nodes), *(k.closes for k in level.links)
    return any(end is not None for end in ends)


def _plus(minute: float, more: float) -> float:
    return float(exact(minute) + exact(more))


def _leaving_sooner(plan: Plan) -> Level | None:
    """None if some of those at risk would have to set out before minute 0."""
    level, town, change = plan.level, plan.town.flat, _plus(plan.level.delay, -MINUTES)
    if any(level.nodes[n].start + change < 0 for n in town.origins[~town.dry[town.origins]]):
        return None
    nodes = [n.replace(start=max(_plus(n.start, change), 0)) for n in level.nodes]
    return level.replace(nodes=nodes, delay=0)


def _water_later(level: Level) -> Level:
    def later(minute: float | None) -> float | None:
        return None if minute is None else _plus(minute, MINUTES)

    return level.replace(
        nodes=[node.replace(floods=later(node.floods)) for node in level.nodes],
        links=[link.replace(closes=later(link.closes)) for link in level.links],
        deadline=later(level.deadline),
    )


class _OutOfTime(Exception):
    pass


def worst_roads(
    plan: Plan, seconds: float, executor: Executor | None, progress: Progress
) -> Losses:
    """The exact ranking if it ends in time, and otherwise the worst of the busiest roads."""
    stage = phrase("Finding the roads that matter")
    clock = Clock(seconds, progress, stage)

    def watch(_: str, done: float | None) -> None:
        if not clock.running() or clock.left < seconds / 5:
            raise _OutOfTime

    with suppress(_OutOfTime, TooLargeError):
        roads = road_losses(plan.level, limit=ROADS, executor=executor, progress=watch)
        lost = {r.link: Outcome(r.saved_if_lost, r.total_if_lost, r.finish_if_lost) for r in roads}
        return Losses(lost, proved=True)
    lost, load, now = {}, loads(plan), Outcome.of(plan).rank("total")[:2]
    for link in np.argsort(-load, kind="stable")[: min(_BUSIEST, (load > 0).sum())].tolist():
        if not clock.running() and len(lost) >= ROADS:
            break
        with suppress(TooLargeError):
            lost[link] = Outcome.of(solve(scaled(plan.level, index=link, factor=0), previous=plan))
    worst = sorted(lost, key=lambda link: lost[link].rank("total"), reverse=True)[:ROADS]
    return Losses({i: lost[i] for i in worst if lost[i].rank("total")[:2] > now}, False, len(lost))


def tower_size(plan: Plan) -> int:
    """The places of a usual tower, or a round quarter of those at risk in a village."""
    return int(min(round_down(max(plan.at_risk / 4, 1)), _TOWER))
