"""When people become ready, and what a plan on a town's layers knows that its flat form does not."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from evacsim.arrays import Ints
from evacsim.errors import TooLargeError
from evacsim.plan.flattening import on_roads
from evacsim.plan.result import Plan
from evacsim.plan.trips import Trip
from evacsim.sten.layers import Layers, layered


class Starts(NamedTuple):
    """So many people become ready at each of these nodes and steps."""

    node: Ints
    step: Ints
    people: Ints


def starts_of(plan: Plan) -> Starts:
    """Everyone in the plan's level."""
    town = plan.town
    with suppress(TooLargeError):  # there is no plan, and the window says why
        town = town if isinstance(town, Layers) else layered(town)
    doors = town.origins
    return Starts(town.place[doors], town.start[doors], town.people[doors])


class Part(NamedTuple):
    """Those on a trip who become ready together, and the shelter or car park that takes them."""

    people: float
    ready: int
    door: int | None


class Parts:
    """The groups that were merged into each trip of a plan."""

    def __init__(self, plan: Plan) -> None:
        self._start = plan.town.start.tolist()
        self._parts: defaultdict[tuple[object, ...], list[Part]] = defaultdict(list)
        if isinstance(layers := plan.town, Layers):
            place, start, lanes = layers.place.tolist(), layers.start.tolist(), layers.flat.lanes
            for trip in plan.trips:
                key = place[trip.origin], on_roads(trip, lanes), trip.end, trip.shelter is None
                self._parts[key].append(Part(trip.people, start[trip.origin], trip.shelter))

    def of(self, trip: Trip) -> list[Part]:
        """A trip's groups. On a plain level it is one."""
        whole = Part(trip.people, self._start[trip.origin], trip.shelter)
        return self._parts.get((trip.origin, trip.legs, trip.end, trip.shelter is None), [whole])
