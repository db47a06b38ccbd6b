"""A movement as a flow on the arcs of a STEN: the reverse of `Movement.from_flow`."""

from dataclasses import replace

import numpy as np

from evacsim.arrays import Counts, look_up
from evacsim.plan.feasibility import waiting
from evacsim.plan.movement import Movement, Tally
from evacsim.sten.network import Kind, Sten, spans


def arc_flow(sten: Sten, movement: Movement) -> Counts:
    """The people on each arc. The stranded must stay at home, and the rest arrive in time."""
    town, (lane, depart, people) = sten.town, movement.travel
    # In the STEN nobody waits at a doorstep.
    depart = np.where(lane < town.streets.lanes, depart, town.start[town.tail[lane]])
    travel = Tally.of(lane, depart, people)
    stays = waiting(town, replace(movement, travel=travel))
    stay, t = spans(stays.since, stays.until - 1)
    flow = np.zeros(len(sten.cost), dtype=stays.people.dtype)
    for kind, tally in (
        (Kind.TRAVEL, travel),
        (Kind.EXIT, movement.exits),
        (Kind.WAIT, Tally.of(stays.node[stay], t, stays.people[stay])),
    ):
        flow[sten.of(kind)] = look_up(*tally, *sten.pairs(kind))
    for kind, by_node in (
        (Kind.APPEAR, town.people - movement.stranded),
        (Kind.STRAND, movement.stranded),
        (Kind.SHELTER, movement.arrivals(town)),
    ):
        flow[sten.of(kind)] = by_node[sten.ref[sten.of(kind)]]
    return flow
