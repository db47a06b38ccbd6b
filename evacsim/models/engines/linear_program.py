"""The link-based LP as the paper writes it, solved by HiGHS.

    minimise    sum over arcs a of  c[a] v[a]

    subject to  (flow out of i) - (flow into i) = q[i]      at every node copy and home i    (1)
                sum of v[a] over the exits into k <= J[k]   at every shelter k               (2)
                0 <= v[a] <= s[a]                           on every arc a                   (3)

v is the flow, c the time an arc takes, q the people who start at i, J a shelter's places and s an
arc's capacity. The dual variable of (1) is the node potential mu, of (2) the shelter price
theta, and of (3) the link delay lambda.

Here people leave the network by an exit arc, and a shelter's capacity is the side constraint (2).
The network simplex makes it an arc instead, which is why the two check each other.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, eye_array, vstack

from evacsim.arrays import Bools, Ints
from evacsim.models.engines.interface import Optimum
from evacsim.sten.network import Kind, Sten
from evacsim.sten.town import UNLIMITED

_INFEASIBLE = 2


def linear_program(sten: Sten, cost: Ints, least: Ints, most: Ints) -> Optimum | None:
    """Solve (1) to (3). Tie-breaking raises some lower bounds, `least`, above 0."""
    arcs, shelters = ~sten.of(Kind.SHELTER), sten.of(Kind.SHELTER)
    tail, head, c = sten.tail[arcs], sten.head[arcs], cost[arcs]
    places = sten.first_collector  # the node copies and homes
    if not len(c):
        return Optimum(np.zeros_like(cost), np.zeros_like(sten.supply))

    def ones(rows: Ints, where: Bools, height: int) -> csr_array:
        """A 1 in column a and row rows[a], for each chosen arc a."""
        columns = np.flatnonzero(where)
        return csr_array((np.ones(len(columns)), (rows[columns], columns)), shape=(height, len(c)))

    # (1) Conservation.
    out_minus_in = ones(tail, tail < places, places) - ones(head, head < places, places)
    q = sten.supply[:places]

    # (2) Shelter capacities. The second half holds a shelter full while ties are broken.
    # Those who enter a shelter's car park count in its row, and in the shelter's too.
    K, onward = len(sten.town.shelters), sten.head[shelters] - places
    inside = csr_array((np.ones(K), (onward, np.arange(K))), shape=(K + 1, K))[:K] + eye_array(K)
    exits = inside @ ones(head - places, sten.of(Kind.EXIT)[arcs], K)
    J = np.minimum(most[shelters], q.sum() + 1)

    # (3) Arc capacities.
    s = np.where(most[arcs] == UNLIMITED, np.inf, most[arcs])

    result = linprog(
        c,
        A_eq=out_minus_in,
        b_eq=q,
        A_ub=vstack([exits, -exits]),
        b_ub=np.concatenate([J, -least[shelters]]),
        bounds=np.column_stack([least[arcs], s]),
        method="highs-ds",  # the simplex ends at a corner, and every corner is in whole people
    )
    if result.status == _INFEASIBLE:
        return None
    if not result.success:
        raise RuntimeError(f"HiGHS failed: {result.message}")

    v, mu = result.x, result.eqlin.marginals
    at_most, at_least = np.split(result.ineqlin.marginals, 2)
    theta = inside.T @ (at_least - at_most)
    return Optimum(
        flow=np.concatenate([v, exits @ v]).round().astype(np.int64),
        potential=np.concatenate([mu, theta, [0]]).round().astype(np.int64),
    )
