"""A plan on a town's layers, brought back to the town as it is drawn."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from evacsim.plan.causes import causes
from evacsim.plan.movement import Cause, Movement, Tally, Trip
from evacsim.plan.prices import PERSON, Prices, Tolls
from evacsim.sten.layers import Group, Layers
from evacsim.sten.town import Town


class Flat(NamedTuple):
    """A plan by the level's own nodes and roads. Its prices are those of someone on foot."""

    town: Town
    movement: Movement
    prices: Prices | None

    @property
    def trips(self) -> tuple[Trip, ...]:
        """Groups that each follow one route."""
        return self.movement.trips(self.town)


def flattened(layers: Town, movement: Movement, prices: Prices | None) -> Flat:
    """Groups that go the same way at the same time become one, whenever they were ready."""
    if not isinstance(layers, Layers):
        return Flat(layers, movement, prices)
    town, place = layers.original, layers.place.tolist()
    merged: defaultdict[Trip, float] = defaultdict(int)
    why: defaultdict[tuple[Trip, Cause], float] = defaultdict(int)
    cause_at = causes(layers, movement)
    for trip in movement.trips(layers):
        legs = on_roads(trip, town.lanes)
        shelter = None if trip.shelter is None else place[trip.shelter]
        flat = Trip(place[trip.origin], 0, legs, shelter, trip.end, trip.obeys, trip.pace)
        merged[flat] += trip.people
        if shelter is None:
            why[flat, movement.known_causes.get(trip, cause_at[trip.origin])] += trip.people
    trips = {flat: Trip(flat.origin, people, *flat[2:]) for flat, people in merged.items()}
    road = movement.travel.where < town.lanes
    stranded = np.zeros(town.nodes, dtype=movement.stranded.dtype)
    np.add.at(stranded, layers.place, movement.stranded)
    flat_movement = Movement(
        Tally(*(column[road] for column in movement.travel)),
        Tally.of(layers.place[movement.exits.where], *movement.exits[1:]),
        stranded,
        tuple(trips.values()),
        {trips[flat]: cause for flat, cause in sorted(why, key=lambda key: -why[key])[::-1]},
    )
    return Flat(town, flat_movement, prices and _on_foot(prices, layers))


def on_roads(trip: Trip, lanes: int) -> tuple[tuple[int, int], ...]:
    """A trip's legs, less those from its doorstep and between the layers."""
    return tuple([leg for leg in trip.legs if leg[0] < lanes])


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
