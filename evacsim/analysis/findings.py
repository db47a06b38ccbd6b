"""What a report says of a town: the plans behind its answers, and two searches on a budget."""

from concurrent.futures import Executor
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from evacsim.analysis.clock import Clock
from evacsim.analysis.roads import loads, scaled, suspects
from evacsim.analysis.sweep import Outcome
from evacsim.errors import TooLargeError
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress
from evacsim.round_numbers import round_down
from evacsim.sten.rounding import exact

MINUTES = 5
OBEYING = 200 / 3
ROADS, STRETCHES = 5, 10
_TOWER = 500
_ALIKE = 0.7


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
    """The roads whose loss does most harm, each as its links. The worst of either comes first."""

    roads: list[list[int]]
    outcomes: dict[int, Outcome]  # of each link that was tried
    proved: bool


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
    """The exact ranking if it ends in time. Otherwise the worst so far, and of the busiest."""
    clock, lost = Clock(seconds, progress, phrase("Finding the roads that matter")), {}
    load, now, proved = loads(plan), Outcome.of(plan).rank("total")[:2], False

    def watch(stage: str, done: float | None) -> None:
        if not clock.running():
            raise _OutOfTime

    with suppress(_OutOfTime, TooLargeError):
        for link, outcome in suspects(plan, STRETCHES, "auto", executor, watch):
            lost[link] = outcome
        proved = True
    for link in () if proved else np.argsort(-load)[: min(ROADS, (load > 0).sum())].tolist():
        grace = not lost or clock.left > -seconds / 3
        if grace and len(lost) < ROADS and link not in lost:
            with suppress(TooLargeError):
                lost[link] = Outcome.of(solve(scaled(plan.level, [link], 0)))
    ranked = sorted(sorted(lost), key=lambda link: lost[link].rank("total"), reverse=True)
    worst = [link for link in ranked[:STRETCHES] if lost[link].rank("total")[:2] > now]
    return Losses(_joined(plan, worst)[:ROADS], lost, proved)


def _joined(plan: Plan, links: list[int]) -> list[list[int]]:
    """Links that meet are one road if they have one name, or much the same people take them."""
    load, roads = loads(plan), [[link] for link in links]
    for i, j in combinations(links, 2):
        a, b = plan.level.links[i], plan.level.links[j]
        alike = a.name == b.name != "" or min(load[[i, j]]) >= _ALIKE * max(load[[i, j]])
        if alike and {a.from_, a.to} & {b.from_, b.to}:
            first, *others = (road for road in roads if i in road or j in road)
            for other in others:
                roads.remove(other)
                first += other
    return roads


def tower_size(plan: Plan) -> int:
    """The places of a usual tower, or a round quarter of those at risk in a village."""
    return int(min(round_down(max(plan.at_risk / 4, 1)), _TOWER))
