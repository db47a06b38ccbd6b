"""The least optimal duals: the ones that re-solving with one more place would confirm."""

import numpy as np

from evacsim.arrays import Floats
from evacsim.models.engines.interface import Optimum
from evacsim.plan.feasibility import require
from evacsim.plan.prices import PERSON, Tolls
from evacsim.sten.network import Kind, Sten
from evacsim.sten.shortest import distances


def least_tolls(sten: Sten, optimum: Optimum) -> tuple[Tolls, Floats]:
    """The link delays and shelter prices, and each origin's price.

    The least potential of a vertex is minus its distance from the sink in the residual network.
    The solver's own potentials make every residual cost non-negative, so Dijkstra finds it.
    """
    flow, mu = optimum
    reduced = sten.cost - mu[sten.tail] + mu[sten.head]
    ahead, back = flow < sten.capacity, flow > 0
    cost = np.concatenate([reduced[ahead], -reduced[back]])
    require(cost >= 0, "the solver's answer is optimal")
    least = mu - distances(
        sten.sink + 1,
        np.concatenate([sten.tail[ahead], sten.head[back]]),
        np.concatenate([sten.head[ahead], sten.tail[back]]),
        cost,
        np.array([sten.sink]),
    )
    least[least > sten.penalty / 2] += PERSON - sten.penalty

    full = np.flatnonzero(sten.of(Kind.TRAVEL) & back & ~ahead)
    full = full[np.lexsort((sten.ref[full], sten.time[full]))]
    delay = least[sten.tail[full]] - least[sten.head[full]] - sten.cost[full]
    full, delay = full[delay > 0], delay[delay > 0]
    shelter = np.full(sten.town.nodes, np.inf)
    shelter[sten.town.shelters] = np.maximum(least[sten.first_collector : sten.sink], 0)
    shelter = np.maximum(shelter, sten.town.outer(shelter, 0))
    tolls = Tolls(sten.ref[full], sten.time[full], delay, shelter)
    return tolls, least[sten.copies : sten.first_collector]
