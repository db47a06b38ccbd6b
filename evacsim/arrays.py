"""Names for the array types used throughout, and quick ways to order and number their values."""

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


def distinct(*arrays: Ints) -> Ints:
    """The values in any of the arrays, in order. `np.unique` takes several times as long."""
    values = np.concatenate(arrays)
    values.sort()
    new = np.ones(len(values), dtype=bool)
    new[1:] = values[1:] != values[:-1]
    return values[new]


def numbered(arrays: list[Ints], size: int) -> tuple[Ints, list[Ints]]:
    """The distinct values, all from 0 to below `size`, and each array as places among them.

    >>> numbered([np.array([7, 2]), np.array([7])], 9)
    (array([2, 7]), [array([1, 0]), array([1])])
    """
    if size > 30 * sum(map(len, arrays)):  # too sparse for a table
        values = distinct(*arrays)
        return values, [np.searchsorted(values, array) for array in arrays]
    used, place = np.zeros(size, dtype=bool), np.empty(size, dtype=np.int64)
    for array in arrays:
        used[array] = True
    values = np.flatnonzero(used)
    place[values] = np.arange(len(values))
    return values, [place[array] for array in arrays]


def look_up(where: Ints, step: Ints, values: Counts, at: Ints, when: Ints) -> Counts:
    """From values listed in order of step and then of place: those `at` and `when`, or else 0."""
    keys = np.append(step.astype(np.int64) << 32 | where, np.int64(2**62))
    wanted = np.asarray(when, dtype=np.int64) << 32 | at
    found = np.searchsorted(keys, wanted)
    return np.where(keys[found] == wanted, np.append(values, 0)[found], 0)
