"""Check that a movement obeys the level. Every model's answer passes through here."""

import numpy as np

from evacsim.arrays import Counts, Ints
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


def waiting(town: Town, movement: Movement) -> Counts:
    """[t, node]: those who stay at the node from step t to t + 1, and will move again."""
    travel, exits = movement.travel, movement.exits
    arrive = travel.step + town.tau[travel.where]
    steps = max(arrive.max(initial=0), exits.step.max(initial=0)) + 1
    change = np.zeros((steps, town.nodes), dtype=np.result_type(travel.people, movement.stranded))
    setting_out = town.people - movement.stranded
    for trip in movement.known_trips or ():
        if trip.shelter is None and trip.legs:  # stranded on the way
            lane, depart = trip.legs[-1]
            setting_out[trip.origin] += trip.people
            change[depart + town.tau[lane], town.head[lane]] -= trip.people
    origins = np.flatnonzero(np.abs(setting_out) > 1e-4)
    require(town.start[origins] < steps, "everyone who sets out arrives")
    change[town.start[origins], origins] += setting_out[origins]
    np.add.at(change, (arrive, town.head[travel.where]), travel.people)
    np.subtract.at(change, (travel.step, town.tail[travel.where]), travel.people)
    np.subtract.at(change, (exits.step, exits.where), exits.people)
    return change.cumsum(axis=0)


def check_feasible(town: Town, movement: Movement) -> Counts:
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
    stock = waiting(town, movement)
    require(stock >= -slack, "nobody leaves a node before reaching it")
    require(stock[-1] <= slack, "everyone who sets out arrives")
    return stock
