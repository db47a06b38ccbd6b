"""What every engine takes and gives."""

from typing import NamedTuple, Protocol

from evacsim.arrays import Ints
from evacsim.sten.network import Sten


class Optimum(NamedTuple):
    """A flow by arc, and potentials by vertex: cost >= mu[tail] - mu[head] unless an arc is full."""

    flow: Ints
    potential: Ints


class Engine(Protocol):
    """Takes a STEN and each arc's cost, least flow and most flow. None means infeasible."""

    def __call__(self, sten: Sten, cost: Ints, least: Ints, most: Ints) -> Optimum | None: ...
