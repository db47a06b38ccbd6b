"""The dual solution, in steps."""

from dataclasses import dataclass

import numpy as np

from evacsim.arrays import Floats, Ints, look_up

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
        return look_up(self.lane, self.step, self.delay, lane, step)


@dataclass(frozen=True, eq=False)
class Prices:
    """Tolls, and the potentials that follow from them.

    `potential[t, node]` is the cheapest way from that copy to the sink, tolls included, or inf
    if there is none. Its last row is a lower bound for that step and all later ones. A doorstep
    has no column, only a price as an origin.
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
