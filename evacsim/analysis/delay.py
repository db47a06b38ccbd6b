"""What each minute of delay costs: with the best plan, and with none."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from evacsim.analysis.sweep import Outcome
from evacsim.choices import Solver
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.progress import Progress, results, silent
from evacsim.round_numbers import round_up
from evacsim.sten.layers import layered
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
    return tuple(results([partial(_point, level, m, solver) for m in minutes], executor, report))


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


def _point(level: Level, delay: float, solver: Solver) -> DelayPoint:
    late = level.replace(delay=delay)
    best, crowd = solve(late, solver=solver), solve(late, "nearest")
    town = best.town
    starts = [town.minutes(step) for step in town.start[town.origins].tolist()] or [delay]
    outcomes = (Outcome.of(best), Outcome.of(crowd))
    at_risk = (best.saved_at_risk, crowd.saved_at_risk)
    return DelayPoint(delay, *outcomes, min(starts), max(starts), *at_risk)
