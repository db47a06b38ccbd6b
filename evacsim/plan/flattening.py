"""Bring a plan on a town's layers back to the town as it is drawn."""

from collections import Counter
from dataclasses import replace

import numpy as np

from evacsim.arrays import Ints
from evacsim.plan.causes import causes
from evacsim.plan.movement import Cause, Movement, Tally, Trip
from evacsim.plan.prices import PERSON, Prices, Tolls
from evacsim.plan.result import Plan
from evacsim.sten.layers import Group, Layers


def flattened(plan: Plan, layers: Layers) -> Plan:
    """The plan by the level's own nodes and roads. Its prices are those of someone on foot."""
    town, place, movement = layers.original, layers.place.tolist(), plan.movement
    merged: Counter[Trip] = Counter()
    why: Counter[tuple[Trip, Cause]] = Counter()
    cause_at = causes(layers, movement)
    for trip in plan.trips:
        legs = tuple(leg for leg in trip.legs if leg[0] < town.lanes)
        shelter = None if trip.shelter is None else place[trip.shelter]
        flat = Trip(place[trip.origin], 0, legs, shelter, trip.end)
        merged[flat] += int(trip.people)
        if shelter is None:
            why[flat, movement.known_causes.get(trip, cause_at[trip.origin])] += int(trip.people)
    trips = {flat: flat._replace(people=people) for flat, people in merged.items()}
    on_roads = movement.travel.where < town.lanes
    flat_movement = Movement(
        Tally(*(column[on_roads] for column in movement.travel)),
        Tally.of(layers.place[movement.exits.where], *movement.exits[1:]),
        _by_place(layers, movement),
        tuple(trips.values()),
        {trips[flat]: cause for (flat, cause), _ in why.most_common()[::-1]},
    )
    prices = plan.prices and _on_foot(plan.prices, layers)
    return replace(plan, town=town, movement=flat_movement, prices=prices, layered=plan)


def _by_place(layers: Layers, movement: Movement) -> Ints:
    stranded = np.zeros_like(layers.original.people)
    np.add.at(stranded, layers.place, movement.stranded)
    return stranded


def _on_foot(prices: Prices, layers: Layers) -> Prices:
    """An origin's price is that of the person whom one fewer would take away: the last to be
    ready, of the walkers if there are any."""
    nodes, tolls, doors = layers.original.nodes, prices.tolls, layers.origins
    rank = np.argsort([Group.RIDERS, Group.UNSEATED, Group.SEATED, Group.WALKERS])
    doors = doors[np.lexsort((layers.start[doors], rank[layers.group[doors]]))]
    origin = np.full(nodes, PERSON)
    origin[layers.place[doors]] = prices.origin[doors]  # the last one written stands
    flat = Tolls(tolls.lane, tolls.step, tolls.delay, tolls.shelter[:nodes])
    return Prices(flat, prices.potential[:, :nodes].copy(), origin)
