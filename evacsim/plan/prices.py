"""The dual solution, in steps."""

from dataclasses import dataclass

import numpy as np

from evacsim.arrays import Floats, Ints

PERSON = float(2**44)
"""The price of one person stranded: more than any number of steps."""


def is_person(price: float) -> bool:
    """Whether this price stands for a person, and not for time. It must never be shown."""
    return price > PERSON / 2


@dataclass(frozen=True, eq=False)
class Tolls:
    """What crowding costs: a delay on some full travel arcs, and a price at each node's shelter."""

    lane: Ints  # these three list the arcs with a delay, in order of step
    step: Ints
    delay: Floats
    shelter: Floats  # by node; inf where there is no shelter

    def delay_at(self, lane: Ints, step: Ints) -> Floats:
        """The delay on each of these travel arcs."""
        keys = np.append(self.step.astype(np.int64) << 32 | self.lane, np.int64(2**62))
        wanted = np.asarray(step, dtype=np.int64) << 32 | lane
        found = np.searchsorted(keys, wanted)
        return np.where(keys[found] == wanted, np.append(self.delay, 0)[found], 0)


@dataclass(frozen=True, eq=False)
class Prices:
    """Tolls, and the potentials that follow from them.

    `potential[t, node]` is the cheapest way from that copy to the sink, tolls included, or inf
    if there is none. Its last row is a lower bound for that step and all later ones.
    """

    tolls: Tolls
    potential: Floats
    origin: Floats  # by node: start + potential, or PERSON if that is less

    def at(self, node: Ints, step: Ints) -> Floats:
        """The potential of each of these copies."""
        steps, nodes = self.potential.shape
        return self.potential.take(np.minimum(step, steps - 1) * nodes + node)

    def up_to(self, step: int) -> "Prices":
        """The same prices, with the last row repeated until it lies beyond this step."""
        if len(self.potential) > step + 1:
            return self
        rows = np.minimum(np.arange(step + 2), len(self.potential) - 1)
        return Prices(self.tolls, self.potential[rows], self.origin)
