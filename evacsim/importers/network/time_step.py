"""Choose a time step: one that keeps travel times and the stranded true, if the town then fits."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import takewhile

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import TooLargeError
from evacsim.importers.network.approaches import delay_starts
from evacsim.importers.report import Report
from evacsim.importers.survey import Survey
from evacsim.language import figure
from evacsim.level.schema import Level, anchored, anchors_of, is_plain
from evacsim.models import solve
from evacsim.plan.causes import Reason
from evacsim.plan.result import stranded_by_reason
from evacsim.sten import limits
from evacsim.sten.accuracy import ROUND_STEPS, TOLERANCE, rounding_error, rounding_errors
from evacsim.sten.layers import layered
from evacsim.sten.shortest import distances
from evacsim.sten.static_flow import maximum_flow
from evacsim.sten.town import FOREVER, UNLIMITED, Town

_AIM = TOLERANCE / 2
"""For the ways to the nearest shelter. It puts about ten steps in a typical trip."""
_HEADROOM = 1.5
"""The estimate of the duration is rough, and the solver looks beyond the finish."""
_BRISK = 0.2
"""Of the size limit. A larger town takes too long to solve for a step that nobody asked for."""
_FEW = 0.002
"""Of the people. A change in the stranded this small is not worth a finer step."""
_FINEST = 0.1
_STAND_IN_SHELTERS = 5
_FAR_SHELTERS = 4


def in_steps(level: Level, given: float | None, survey: Survey, report: Report) -> Level:
    """The level with its step, and rounded by route unless it came finished."""
    if not survey.finished:
        level = anchored(level.replace(rounding="route"), anchors_of(level))

    def at(step: float) -> Level:
        return delay_starts(level.replace(step=step), survey)

    return at(_choose(level, at, given and level.replace(step=given).step, report))


def _choose(
    level: Level, at: Callable[[float], Level], given: float | None, report: Report
) -> float:
    """The coarsest round step, up to a minute, that is accurate; or else the finest that fits."""
    town = _with_stand_ins(Town.of(level.replace(step=ROUND_STEPS[-1])))
    waiting, moving = _duration(town)
    errors: dict[float, float] = {}

    @cache
    def fits(step: float, share: float = _BRISK) -> bool:
        """Whether the town stays within this share of the size limit."""
        try:
            solved = town if is_plain(level) else layered(Town.of(level.replace(step=step)))
        except TooLargeError:
            return False
        steps = (waiting + _HEADROOM * moving) / step
        size = solved.streets.nodes + solved.streets.lanes
        return steps <= min(limits.longest_horizon(solved), share * limits.MAX_ARCS / size)

    def is_accurate(step: float) -> bool:
        """Those whom a queue or a full shelter turns away go to another, so try those ways too."""
        far = town.shelters[:: max(len(town.shelters) // _FAR_SHELTERS, 1), None]
        each = rounding_errors(town, step, [town.shelters, *far])
        errors[step] = next(each)
        return errors[step] <= _AIM and sum(each) <= TOLERANCE * len(far)

    step = given
    if step is None:
        step = next((s for s in reversed(ROUND_STEPS) if s >= 1 and fits(s)), ROUND_STEPS[0])
        for finer in (s for s in ROUND_STEPS if s < 1 and fits(1)):
            if is_accurate(step) or not fits(finer):
                break
            step = finer
    if fits(step) and np.isin(town.latest, (-1, FOREVER), invert=True).any():  # time runs out
        with suppress(TooLargeError):
            step = _by_the_stranded(at, step, fits, given is None, report)
    error = errors[step] if step in errors else rounding_error(town, step)
    line = (
        f"a step of {figure(step, 3)} min shifts travel times by {figure(100 * error, 1)}% (--step)"
    )
    if error > TOLERANCE and given is None:
        line += "; a finer one would come near the size limit, unless the area is smaller or has more shelters"
    report.say("Check" if error > TOLERANCE else "Made", line)
    if not fits(step, 1):
        coarser = next((f" {s}" for s in reversed(ROUND_STEPS) if s > step and fits(s)), "")
        report.say(
            "Check",
            f"the evacuation takes roughly {figure(waiting + moving, 0)} min, which may be too many "
            f"steps to solve: check the people and capacities, or give a coarser --step{coarser}",
        )
    return step


def _by_the_stranded(
    at: Callable[[float], Level],
    step: float,
    fits: Callable[[float], bool],
    free: bool,
    report: Report,
) -> float:
    """The coarsest step, if `free` to choose, that strands as many as a fine one does, and why.

    The count drifts too slowly for the next step down to show it.
    """

    @cache
    def stranded(step: float) -> Counter[Reason]:
        return Counter(stranded_by_reason(solve(at(step))))

    finest = max(step / 10, min(_FINEST, step / 2))
    steps = [step, *takewhile(fits, (s for s in ROUND_STEPS if finest <= s < step))]
    few = max(_FEW * sum(node.people for node in at(step).nodes), 1)

    def is_true(step: float) -> bool:
        ours, fine = stranded(step), stranded(steps[-1])
        return (ours - fine).total() + (fine - ours).total() <= few

    if free:
        choices = [step, *(s for s in steps[1:] if s >= _FINEST)]
        step = next((s for s in choices if s == steps[-1] or is_true(s)), choices[-1])
    if step != steps[-1] and not is_true(step):
        report.say(
            "Check",
            f"the step matters: {stranded(step).total():,} are stranded at {figure(step, 3)} min, "
            f"and {stranded(steps[-1]).total():,} at {figure(steps[-1], 3)} (--step)",
        )
    return step


def _with_stand_ins(town: Town) -> Town:
    """The town with people and shelters here and there, if it is still without its own."""
    if not len(town.origins):
        town = replace(town, people=np.ones_like(town.people), origins=np.arange(town.nodes))
    if not len(town.shelters) and town.nodes:
        count = min(_STAND_IN_SHELTERS, max(town.nodes // 10, 1))
        shelters = np.unique(np.linspace(0, town.nodes - 1, count).astype(np.int64))
        places = np.zeros_like(town.places)
        places[shelters] = UNLIMITED
        town = replace(town, shelters=shelters, places=places)
    return town


def _duration(town: Town) -> tuple[float, float]:
    """Roughly, the minutes until the first people leave, plus the longest departure curve;
    and from then until the last arrive.

    Where there are cars, it is the walkers who take longest.
    """
    level, lanes = town.level, (town.last_entry >= 0) & ~town.by_car
    time = town.time[lanes]

    def minutes_to(shelters: list[int]) -> Floats:
        targets = np.array(shelters, dtype=np.int64)
        return distances(town.nodes, town.head[lanes], town.tail[lanes], time, targets)

    start = town.start[town.origins] * level.step
    nearest = minutes_to(town.shelters.tolist())[town.origins]
    served = np.isfinite(nearest)
    if not served.any():
        return 0, 0
    travel = float((start + nearest)[served].max() - start.min())
    if (town.places[town.shelters] < town.people.sum()).any():
        # Those whom a full shelter turns away may have to cross the town.
        across = minutes_to([int(town.shelters[town.places[town.shelters].argmax()])])[town.origins]
        travel = max(travel, 0.6 * float(across[np.isfinite(across)].max(initial=0)))

    def cleared(minutes: float) -> int:
        room = np.minimum(np.ceil(town.rate * lanes * minutes / level.step), town.people.sum())
        return maximum_flow(town, town.people, room.astype(np.int64))

    tries = [1.5**k for k in range(40)]
    queueing = tries[bisect_left(tries, cleared(tries[-1]), key=cleared)]
    curves = [level.ready, *(node.ready for node in level.nodes)]
    return float(start.min()) + max((c[-1][0] for c in curves if c), default=0), travel + queueing
