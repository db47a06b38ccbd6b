"""Give each origin, whole, to one shelter.

If origins could be split, each would go where its time plus the shelter's price is least. Such
districts are connected, but where many origins tie, as all do who share one bridge. So that LP is solved first, and only the origins along the borders
are then chosen in whole numbers.
"""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csr_array, eye_array, hstack

from evacsim.arrays import Floats, Ints
from evacsim.sten.town import Town

_BORDER = 120  # choices left open beside the LP's own


def assign(town: Town, origins: Ints, sizes: Ints, time: Floats) -> dict[int, int]:
    """The shelter node of each origin that has one, given its size and `time[origin, shelter]`."""
    if not np.isfinite(time).any():
        return {}
    # A slightly concave cost settles ties: those who live by a shelter get it, and others go on.
    share = time / (time[np.isfinite(time)].max() + 1)
    lost = 2.0 * len(town.shelters)  # more than any chain of moves that would make room for one
    share = np.column_stack([share * (1 - 0.05 * np.minimum(share, 1)), np.full(len(time), lost)])
    origin, shelter = np.nonzero(np.isfinite(share))  # the last "shelter" is to stay at home

    # A variable for each choice, then one for the people whom each shelter turns away.
    unit = max(sizes.max() / 1e4, 1)
    people = sizes[origin] / unit
    places = np.minimum(town.places[town.shelters], town.people.sum()) / unit
    choices, each = len(origin), np.arange(len(origin))
    cost = np.append(people * share[origin, shelter], np.full(len(places), lost + 1))
    once = csr_array((np.ones(choices), (origin, each)), shape=(len(time), len(cost)))
    load = csr_array((people, (shelter, each)), shape=(len(places) + 1, choices))[:-1]
    # Those who park count against the shelter as well as its car park.
    load += csr_array(town.shelters[:, None] == town.within[town.shelters]) @ load
    load = hstack([load, -eye_array(len(places))], format="csr")
    split = linprog(cost, load, places, once, np.ones(len(time)))

    used = np.append(split.x[:choices] > 1e-9, np.ones(len(places), dtype=bool))
    regret = (split.lower.marginals[:choices] / people).round(12)
    border = np.argsort(np.where(used[:choices], np.inf, regret), kind="stable")[:_BORDER]
    # Each of those origins may also fall back on a shelter that has room to spare.
    spare = np.append(split.slack, 0)[shelter] >= people
    ways_out = np.flatnonzero(spare & np.isin(origin, origin[border]))
    ways_out = ways_out[np.argsort(regret[ways_out], kind="stable")]
    ways_out = ways_out[np.unique(origin[ways_out], return_index=True)[1]]
    kept = np.unique(np.concatenate([np.flatnonzero(used), border, ways_out]))
    is_choice = kept < choices
    whole = milp(  # its presolve gains nothing here, and may print
        cost[kept],
        constraints=[
            LinearConstraint(load[:, kept], ub=places),
            LinearConstraint(once[:, kept], 1, 1),
        ],
        integrality=is_choice,
        bounds=Bounds(0, np.where(is_choice, 1, np.inf)),
        options={"node_limit": 50, "mip_rel_gap": 2e-3, "presolve": False},
    )
    taken = kept[is_choice & (whole.x > 0.5)]
    return {
        int(origins[origin[i]]): int(town.shelters[shelter[i]])
        for i in taken[shelter[taken] < len(places)]
    }
