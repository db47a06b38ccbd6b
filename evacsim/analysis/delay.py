"""What each minute of delay costs: with the best plan, and with none."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from evacsim.analysis.sweep import Outcome, Variants
from evacsim.choices import Solver
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.progress import Progress, results, silent
from evacsim.round_numbers import round_up
from evacsim.sten.layers import layered
from evacsim.sten.rounding import exact
from evacsim.sten.town import FOREVER, Town

MOST_INTERVALS = 16
_HARMLESS = 10  # the minutes shown where no delay could strand anyone


@dataclass(frozen=True)
class DelayPoint:
    """The town's figures were its `delay` this many minutes.

    A delay is added to each node's `start`, so that people can set out between the minutes
    `first_start` and `last_start`. The last two fields count the saved among those at risk.
    """

    delay: float
    optimum: Outcome
    nearest: Outcome
    first_start: float
    last_start: float
    optimum_at_risk: float
    nearest_at_risk: float


def delay_curve(
    level: Level,
    *,
    delays: Iterable[float] | None = None,
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> tuple[DelayPoint, ...]:
    """People saved against minutes of delay, shortest first. Each replaces the level's own.

    >>> import evacsim
    >>> level = evacsim.load("shelter-on-the-way").replace(deadline=11)
    >>> [point.optimum.saved for point in delay_curve(level, delays=[0, 1, 20])]
    [100, 90, 0]
    """
    asked = usual_delays(level) if delays is None else delays
    minutes = sorted({Level(delay=delay).delay for delay in asked})
    report = partial(progress or silent, phrase("Trying each delay"))
    report(0)
    period, variants, alike = _period(level), Variants(level, solver), dict[Fraction, float]()
    first = [alike.setdefault(exact(m) % period, m) for m in minutes]
    tasks = [partial(_point, variants, m) for m in alike.values()]
    solved = dict(zip(alike.values(), results(tasks, executor, report), strict=True))
    return tuple(_later(solved[like], m) for like, m in zip(first, minutes, strict=True))


def usual_delays(level: Level) -> list[float]:
    """Round numbers from 0 to where every flood and closure has passed, and the level's own."""
    town = layered(Town.of(level.replace(delay=0)))
    ends = np.append(town.last_entry, town.last_copy)
    slack = ends[ends < FOREVER // 2].max(initial=-1) - town.start[town.origins].min(
        initial=FOREVER
    )
    last = town.minutes(slack + 1) if slack >= 0 else _HARMLESS
    gap = round_up(max(last / MOST_INTERVALS, level.step, 1))
    return sorted({*(gap * i for i in range(int(-(-last // gap)) + 1)), level.delay})


def _period(level: Level) -> Fraction:
    """The minutes after which the town is just as it was: never, if anything closes."""
    town = Town.of(level)
    if np.any(town.last_copy < FOREVER) or any(link.closes is not None for link in level.links):
        return Fraction(FOREVER)
    return town.step * math.lcm(*(rate.denominator for rate in town.rates))


def _later(point: DelayPoint, delay: float) -> DelayPoint:
    """The same evacuation, after a longer delay."""

    def moved(minutes: float, people: float = 1) -> float:
        later = exact(minutes) + (exact(delay) - exact(point.delay)) * exact(people)
        return int(later) if later.denominator == 1 else float(later)

    optimum, nearest = (
        Outcome(saved, moved(total, saved), None if finish is None else moved(finish))
        for saved, total, finish in (point.optimum, point.nearest)
    )
    starts = {name: moved(getattr(point, name)) for name in ("first_start", "last_start")}
    return replace(point, delay=delay, optimum=optimum, nearest=nearest, **starts)


def _point(variants: Variants, delay: float) -> DelayPoint:
    late = variants.level.replace(delay=delay)
    best, crowd = variants.solve(late), solve(late, "nearest")
    town = best.town
    starts = [town.minutes(step) for step in town.start[town.origins].tolist()] or [delay]
    outcomes = (Outcome.of(best), Outcome.of(crowd))
    at_risk = (best.saved_at_risk, crowd.saved_at_risk)
    return DelayPoint(delay, *outcomes, min(starts), max(starts), *at_risk)
