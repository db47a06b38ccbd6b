"""Check that a movement obeys the level. Every model's answer passes through here."""

from typing import NamedTuple

import numpy as np

from evacsim.arrays import Counts, Ints, stable_order
from evacsim.plan.movement import Movement
from evacsim.sten.town import Town


class CertificateError(RuntimeError):
    """An answer failed its own check. This is a fault in evacsim, never in the level."""


def require(holds: object, what: str) -> None:
    """Raise `CertificateError` unless `holds` is true throughout."""
    if not np.all(np.asarray(holds)):
        raise CertificateError(f"The plan failed its check that {what}.")


def entering(town: Town, lane: Ints, t: Ints) -> Counts:
    """How many may enter each lane at step t, worked out apart from `Town.capacity`."""
    ratios = [rate.as_integer_ratio() for rate in town.rates]
    fits = max(map(max, ratios), default=0) * (int(t.max(initial=0)) + 1) < 2**63
    kind = np.int64 if fits else object  # Python's integers never overflow
    p, q = np.array(ratios, dtype=kind).reshape(-1, 2)[town.rate_index[lane]].T
    step = t.astype(kind)
    return ((step + 1) * p // q - step * p // q) * (t <= town.last_entry[lane])


class Stays(NamedTuple):
    """So many wait at a node from one step until another, and will move again."""

    node: Ints
    since: Ints
    until: Ints
    people: Counts


def waiting(town: Town, movement: Movement, slack: float = 1e-3) -> Stays:
    """Who waits where, as follows from the comings and goings. They must add up."""
    travel, exits = movement.travel, movement.exits
    setting_out = town.people - movement.stranded
    cut_off = [t for t in movement.known_trips or () if t.shelter is None and t.legs]
    origin, lane, depart = (
        np.array([(t.origin, *t.legs[-1]) for t in cut_off], dtype=np.int64).reshape(-1, 3).T
    )
    lost = np.array([trip.people for trip in cut_off], dtype=setting_out.dtype)
    events = (
        (town.origins, town.start[town.origins], setting_out[town.origins]),
        (origin, town.start[origin], lost),
        (town.head[travel.where], travel.step + town.tau[travel.where], travel.people),
        (town.tail[travel.where], travel.step, -travel.people),
        (town.head[lane], depart + town.tau[lane], -lost),
        (exits.where, exits.step, -exits.people),
    )
    node, step, change = map(np.concatenate, zip(*events, strict=True))
    order = stable_order(node * (int(step.max(initial=0)) + 1) + step)
    node, step, stock = node[order], step[order], change[order].cumsum()
    first = np.diff(node, prepend=-1) > 0
    stock -= (stock - change[order])[first][first.cumsum() - 1]
    last = np.roll(first, -1)
    lasting = np.flatnonzero(last | (np.roll(step, -1) > step))
    require(stock[lasting] >= -slack, "nobody leaves a node before reaching it")
    require(stock[last] <= slack, "everyone who sets out arrives")
    stay = lasting[~last[lasting] & (stock[lasting] > 0)]
    return Stays(node[stay], step[stay], step[stay + 1], stock[stay])


def check_feasible(town: Town, movement: Movement) -> Stays:
    """Check conservation and bounds, and return `waiting`."""
    slack = 0 if movement.stranded.dtype.kind == "i" else 1e-3
    travel, exits, stranded = movement.travel, movement.exits, movement.stranded
    require((stranded >= -slack) & (stranded <= town.people + slack), "the stranded exist")
    require(
        travel.people <= entering(town, travel.where, travel.step) + slack, "roads hold their flow"
    )
    require(np.append(travel.people, exits.people) > 0, "nobody goes backward")
    require(movement.arrivals(town) <= town.places + slack, "shelters hold their arrivals")
    require(exits.step <= town.last_copy[exits.where], "arrivals are in time")
    return waiting(town, movement, slack)
