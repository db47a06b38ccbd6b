"""Round numbers, for the ticks of an axis, the bands of a legend and the stops of a slider."""

import math


def round_up(least: float) -> float:
    """The first of ..., 0.5, 1, 2, 5, 10, 20, ... that is at least so much.

    >>> round_up(0.3), round_up(2), round_up(51)
    (0.5, 2, 100)
    """
    return next(value for value in _around(least) if value >= least * (1 - 1e-12))


def round_down(most: float) -> float:
    """The last of them that is at most so much.

    >>> round_down(0.3), round_down(2), round_down(51)
    (0.2, 2, 50)
    """
    return max(value for value in _around(most) if value <= most * (1 + 1e-12))


def _around(value: float) -> list[float]:
    power = math.floor(math.log10(value))
    return [digit * 10**power if power >= 0 else digit / 10**-power for digit in (1, 2, 5, 10)]


def ticks(span: float, per_label: float, multiple_of: float = 0) -> list[float]:
    """Round values from 0 to `span`, given how many labels would fit in one unit.

    >>> ticks(11, 0.3)
    [0, 5, 10]
    """
    gap = round_up(max(1 / max(per_label, 1e-12), multiple_of))
    return [i * gap for i in range(int(span / gap + 1e-9) + 1)]
