"""Names for the array types used throughout, and a quick way to order one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Counts = NDArray[Any]
"""Numbers of people: integers, except in the path-based models, whose flows may be fractional."""


def stable_order(keys: Ints) -> Ints:
    """A stable `argsort` of keys from 0 up, several times quicker than numpy's own.

    >>> stable_order(np.array([5, 0, 5])).tolist()
    [1, 0, 2]
    """
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 62:
        return np.argsort(keys, kind="stable")
    return np.sort(keys.astype(np.int64) << bits | np.arange(len(keys))) & (1 << bits) - 1
