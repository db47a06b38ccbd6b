"""Departure curves: how many of each group become ready at each step, in exact arithmetic."""

import math
from bisect import bisect_right
from fractions import Fraction
from functools import lru_cache

import numpy as np

from evacsim.arrays import Ints
from evacsim.errors import TooLargeError
from evacsim.level.fields import Curve
from evacsim.level.schema import Level
from evacsim.sten.rounding import exact

MAX_SPAN = 10_000
MAX_GROUPS = 500_000


def ready_groups(level: Level, sizes: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """From [kind, node] counts: the kind, node, step and size of each group, in order of node,
    kind and step. floor(people * share) are ready by a step, of each kind on its own."""
    step, rows = exact(level.step), []
    for n, kind in np.argwhere(sizes.T).tolist():
        node = level.nodes[n]
        whole, part = divmod(exact(node.start) + exact(level.delay), step)
        curve = node.ready or level.ready or ((0, 1),)
        rows += [
            (kind, n, whole + t, more) for t, more in _rises(curve, part, step, int(sizes[kind, n]))
        ]
        if len(rows) > MAX_GROUPS:
            raise TooLargeError(
                "The level is too large: its people become ready in over {limit:,} groups. Try a "
                "coarser --step.",
                limit=MAX_GROUPS,
            )
    kinds, nodes, steps, people = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    return kinds, nodes, steps, people


@lru_cache(maxsize=4096)
def _rises(curve: Curve, start: Fraction, step: Fraction, people: int) -> list[tuple[int, int]]:
    """Each step at which more of the people are ready, and how many more."""
    rises, before = [], 0
    for t, p, q in _shares(curve, start, step):
        if (ready := people * p // q) > before:
            rises.append((t, ready - before))
            before = ready
    return rises


@lru_cache(maxsize=1024)
def _shares(curve: Curve, start: Fraction, step: Fraction) -> list[tuple[int, int, int]]:
    """The share that is ready by each step of the curve, as a ratio."""
    steps = [(start + exact(minute)) / step for minute, _ in curve]
    shares = [exact(share) for _, share in curve]
    first, last = math.ceil(steps[0]), math.ceil(steps[shares.index(Fraction(1))])
    if last - first > MAX_SPAN:
        raise TooLargeError(
            "The level is too large: a departure curve lasts over {limit:,} steps. Try a coarser "
            "--step.",
            limit=MAX_SPAN,
        )
    found = []
    for t in range(first, last):
        i = bisect_right(steps, t)
        slope = (shares[i] - shares[i - 1]) / (steps[i] - steps[i - 1])
        found.append((t, *(shares[i - 1] + slope * (t - steps[i - 1])).as_integer_ratio()))
    return [*found, (last, 1, 1)]
