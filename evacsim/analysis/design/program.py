"""The design problem, as arrays:

minimise    cost @ x                                    over whole numbers least <= x <= most

subject to  rules @ x <= limits                         the works can be built together
            a flow takes everyone to the sink within    capacity = base + gain @ x
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from evacsim.arrays import Bools, Counts, Floats, Ints
from evacsim.sten.network import Sten


@dataclass(frozen=True, eq=False)
class Program:
    """The arrays above, on a STEN that has every arc which any works could open."""

    sten: Sten
    base: Ints
    gain: csr_array
    rules: csr_array
    limits: Floats
    # By variable.
    cost: Floats
    least: Ints  # those with no way to a shelter in time must be stranded
    most: Ints
    switch: Bools  # turns a contraflow on
    smooth: Bools  # each unit adds the same to its arcs; no two in use share an arc or a rule
    stranded: Bools  # counts the people left at one origin

    @cached_property
    def columns(self) -> csc_array:
        """`gain`, stored by variable."""
        return self.gain.tocsc()

    def capacity(self, x: Counts) -> Counts:
        """Each arc's capacity after the works x."""
        built = np.flatnonzero(x)
        return self.base + self.columns[:, built] @ x[built]

    def allows(self, x: Ints) -> bool:
        """Whether x keeps to the rules."""
        return bool(np.all(self.rules @ x <= self.limits))


class Column(NamedTuple):
    """One variable: its cost, its upper bound, and what one unit of it adds to which arcs."""

    cost: float
    most: int
    arcs: Ints
    gain: Ints
