"""Sets of steps as bits, and a heap, in arrays that are given: the searches may not allocate."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from evacsim.arrays import Ints
from evacsim.models.link.primal_dual.residual import NEVER


def next_bit(bits: Ints, column: int, first: int, last: int) -> int:
    """The first step in this range whose bit is set, or NEVER."""
    step = NEVER
    while first <= last:
        word = bits[first >> 6, column] >> (first & 63)
        if word:
            step = first + trailing_zeros(word)
            break
        first = (first | 63) + 1
    return step if step <= last else NEVER


def previous_bit(bits: Ints, column: int, last: int, first: int) -> int:
    """The last step in this range whose bit is set, or -1."""
    step = -1
    while first <= last:
        word = bits[last >> 6, column] << (63 - (last & 63))
        if word:
            step = last - leading_zeros(word)
            break
        last = (last & ~63) - 1
    return step if step >= first else -1


def set_bit(bits: Ints, column: int, step: int, on: bool) -> None:
    """Set or clear a step's bit."""
    word = bits[step >> 6, column] & ~(1 << (step & 63))
    bits[step >> 6, column] = word | np.int64(on) << (step & 63)


def sift_up(heap: Ints, hole: int, key: int) -> None:
    """Fill a hole in a binary heap."""
    while hole and heap[(hole - 1) // 2] > key:
        heap[hole], hole = heap[(hole - 1) // 2], (hole - 1) // 2
    heap[hole] = key


def pop(heap: Ints, last: int) -> None:
    """Drop the least key of a heap that ends at `last`."""
    hole = 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1 + (2 * hole + 2 < last and heap[2 * hole + 2] < heap[2 * hole + 1])
        heap[hole], hole = heap[child], child
    sift_up(heap, hole, heap[last])
