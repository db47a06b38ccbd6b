"""The plans that a page carries: those that its lesson speaks of, and those that it cannot solve."""

from typing import Any

import numpy as np

from evacsim.export.web.town import Changes
from evacsim.plan.result import Plan

SOLVED_THERE = ("link", "nearest", "drill", "successive", "greedy")
"""The models that the script has."""
MOST_WORK = 25_000_000
"""The most that (nodes + directed links) × steps × steps may come to, for a page to solve a town."""
_MOST_SIZE = 3000


def is_solvable(plan: Plan) -> bool:
    """Whether a browser would solve this plan's town again within a few seconds."""
    size, steps = plan.town.nodes + plan.town.lanes, plan.movement.finish or 0
    return size <= _MOST_SIZE and size * steps**2 <= MOST_WORK


def plan_data(plan: Plan, changes: Changes) -> dict[str, Any]:
    """Its trips and tolls, on the town's layers. The script works out everything else from them.

    A trip is its origin, people, shelter, end and whether it obeys, and then each lane with the
    steps since the last departure. -1 stands for none.
    """
    trips, causes, known = [], {}, plan.movement.known_causes
    for i, trip in enumerate(plan.trips):
        ends = (-1 if value is None else value for value in (trip.shelter, trip.end))
        row, before = [trip.origin, round(trip.people, 6), *ends, int(trip.obeys)], 0
        for lane, step in trip.legs:
            row += lane, step - before
            before = step
        trips.append(row)
        if trip.shelter is None and trip in known:
            causes[i] = known[trip]
    tolls = plan.prices and plan.prices.tolls
    priced = tolls and {
        "shelters": tolls.shelter[plan.town.shelters].astype(np.int64).tolist(),
        "delays": np.column_stack([tolls.lane, tolls.step, tolls.delay]).astype(np.int64).tolist(),
    }
    asked = {"changes": changes, "model": plan.model, "objective": plan.objective}
    return asked | {"trips": trips, "causes": causes, "tolls": priced}
