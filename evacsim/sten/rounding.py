"""The rules that round minutes to whole steps, in exact arithmetic."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from evacsim.arrays import Ints
from evacsim.level.anchors import TICKS
from evacsim.level.schema import Level, anchors_of, time_back

FOREVER = 2**50
"""The last step of something that never closes."""


@lru_cache(maxsize=8192)
def exact(number: float) -> Fraction:
    """The decimal that the user typed, so that 0.1 * 30 is 3."""
    return Fraction(repr(float(number)))


def in_steps(
    minutes: Sequence[float | None], step: float, rule: Callable[[int, int], int], later: float = 0
) -> Ints:
    """Round by a rule, which gets the exact steps, so much `later`, as a ratio p / q. None means never."""
    steps: dict[float | None, int] = {None: FOREVER}
    up, down = exact(step).as_integer_ratio()
    for minute in set(minutes) - {None}:
        p, q = (exact(minute) + exact(later) if later else exact(minute)).as_integer_ratio()
        steps[minute] = rule(p * down, q * up)
    return np.fromiter(map(steps.__getitem__, minutes), np.int64, len(minutes))


def nearest(p: int, q: int) -> int:
    """For a time on the road. A half rounds up."""
    return (2 * p + q) // (2 * q)


def first_from(p: int, q: int) -> int:
    """For the minute at which people can leave."""
    return -(-p // q)


def last_before(p: int, q: int) -> int:
    """For the minute at which the water comes."""
    return first_from(p, q) - 1


def travel_steps(level: Level, step: float, by_car: bool = False) -> Ints:
    """[back, link]: the steps that each link takes each way in one layer, by the level's kind of `rounding`.

    By route, a link takes the steps that pass between its nearer end's time to safety and that
    time plus its own, so that short links add up along everyone's quickest way. A link off those
    ways leans toward rounding up, by its detour or a quarter of a step: otherwise the best plan
    would string together the ones that happen to round down.

    >>> chain = [{"from": i, "to": i + 1, "time": 0.4, "capacity": 1} for i in range(5)]
    >>> level = Level(nodes=[*({"id": i} for i in range(5)), {"id": 5, "shelter": 9}], links=chain)
    >>> travel_steps(level, 1)[0], travel_steps(level.replace(rounding="route"), 1)[0]
    (array([0, 0, 0, 0, 0]), array([0, 1, 0, 1, 0]))
    """
    times = [(link.car_time or 0) if by_car else link.time for link in level.links]
    times += times if by_car else map(time_back, level.links)
    if level.rounding == "link":
        return in_steps(times, step, nearest).reshape(2, -1)
    anchors, unit = anchors_of(level)[by_car], round(step * TICKS)
    ends = [(anchors.get(link.from_, np.nan), anchors.get(link.to, np.nan)) for link in level.links]
    a, b = np.tile(np.reshape(ends, (-1, 2)).T, 2)
    time, near, gap = (
        np.rint(np.nan_to_num(minutes, nan=absent) * TICKS).astype(np.int64)
        for minutes, absent in ((times, 0), (np.fmin(a, b), 0), (abs(a - b), max(times, default=0)))
    )
    far = near + time + np.clip(time - gap, 0, unit // 4)
    steps = (2 * far + unit) // (2 * unit) - (2 * near + unit) // (2 * unit)
    return np.minimum(steps, -(-time // unit)).reshape(2, -1)
