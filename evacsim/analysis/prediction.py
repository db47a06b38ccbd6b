"""What a plan's prices predict that an edit will do."""

from functools import lru_cache

import numpy as np

from evacsim.plan.prices import PERSON
from evacsim.plan.result import Plan
from evacsim.sten.town import UNLIMITED


@lru_cache(maxsize=1)
def predicted_change(before: Plan, after: Plan) -> float | None:
    """The change in total, in minutes, if every price held for the whole edit.

    None unless only places, parking, people and road capacities changed, all have prices in minutes, and as
    many are stranded as before.
    """
    if before.stranded != after.stranded:
        return None
    old, new, prices = before.town, after.town, before.prices
    fixed = ("step", "start", "last_copy", "shelters", "tail", "head", "tau")
    if prices is None or not all(np.array_equal(getattr(old, f), getattr(new, f)) for f in fixed):
        return None
    if [k.closes for k in before.level.links] != [k.closes for k in after.level.links]:
        return None
    tolls, shelters = prices.tolls, old.shelters
    room = new.capacity(tolls.lane, tolls.step) - old.capacity(tolls.lane, tolls.step)
    more = np.concatenate([new.people - old.people, (old.places - new.places)[shelters], -room])
    own = tolls.shelter[shelters] - old.outer(tolls.shelter, 0)[shelters]
    price = np.concatenate([prices.origin, own, tolls.delay])[more != 0]
    if (price > PERSON / 2).any() or (np.abs(more) > UNLIMITED / 2).any():
        return None
    return old.minutes(more[more != 0] @ price)
