"""A town as its sources describe it, on the way to being a level."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import refusal
from evacsim.importers.geometry.areas import Shape, Zones
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.options import Mode, Places
from evacsim.importers.report import quoted


@dataclass(slots=True)
class Junction:
    """A node to be. `extra` holds the level's keys that no step looks at."""

    point: Point | None = None
    name: str = ""
    district: str = ""
    people: float = 0
    start: float = 0
    walk: float = 0  # the mean minutes that its people take to reach it
    shelter: Places | None = None
    floods: float | None = None
    extra: dict[str, Any] = field(default_factory=dict)

    @property
    def matters(self) -> bool:
        """Whether it is more than a place where roads meet."""
        return bool(self.people or self.name or self.shelter is not None or self.floods is not None)

    def name_as_shelter(self, number: int | str) -> None:
        """Call it a shelter, in both languages."""
        self.name, self.extra["name_ja"] = f"Shelter {number}", f"避難所{number}"


@dataclass(eq=False)
class Source:
    """A table of roads, and the units that its columns were read in; "?" where it is any."""

    name: str
    units: dict[str, str] = field(default_factory=dict)
    guessed: dict[str, str] = field(default_factory=dict)  # the titles that nothing gives a unit
    is_model: bool = False  # a traffic model's, which knows more than a copy for drawing


@dataclass(slots=True)
class Road:
    """A link to be, from junction `a` to `b`. None is whatever the source does not say."""

    a: str
    b: str
    place: str  # where in the sources it is
    shape: tuple[Point, ...] = ()  # between its ends
    two_way: bool = True
    name: str = ""
    kind: str = ""  # its class
    length: float | None = None  # metres
    width: float | None = None  # metres
    lanes: float | None = None  # in each direction
    speed: float | None = None  # km/h by car
    time: float | None = None  # minutes
    back_time: float | None = None  # from b to a, where a slope makes that differ
    capacity: float | None = None  # a minute, in each direction
    # With both modes these are the cars', and the walkers' are 0 where nobody may walk.
    car_time: float | None = None
    car_capacity: float | None = None
    car_way: int = 0  # 1 if cars may go only from a to b though the road is two-way; -1 from b to a
    closes: float | None = None
    bridge: bool = False
    tunnel: bool = False
    walkable: bool | None = None
    drivable: bool | None = None
    source: Source | None = None
    link: int | None = None  # its index in the level that it came from
    extra: dict[str, Any] | None = None

    def turned(self) -> Self:
        """The same road from its other end."""
        road = replace(self, a=self.b, b=self.a, shape=self.shape[::-1], car_way=-self.car_way)
        if self.back_time is not None:
            road.time, road.back_time = self.back_time, self.time
        return road

    def piece(self, a: str, b: str, shape: tuple[Point, ...], share: float) -> Self:
        """Part of the road, with this share of its length and time."""
        part = type(self)(*_ROAD_FIELDS(self))  # several times quicker than `replace`
        part.a, part.b, part.shape = a, b, shape
        wholes = self.length, self.time, self.back_time, self.car_time
        part.length, part.time, part.back_time, part.car_time = (x and x * share for x in wholes)
        return part


_ROAD_FIELDS = attrgetter(*(each.name for each in fields(Road)))


@dataclass(slots=True)
class Spot:
    """People or a shelter that is not on the roads yet."""

    at: str | Point  # a junction's id, or coordinates
    source: str
    place: str
    crs: str = ""
    name: str = ""
    district: str = ""
    people: float = 0
    start: float | None = None
    is_shelter: bool = False
    places: Places | None = None
    bars: tuple[Mode, ...] = ()  # whom it stops, if it is a barrier
    area: Geometry | None = None  # that its people live in
    incidental: bool = False  # it came with the roads, and nobody asked for it


class Field(NamedTuple):
    """The water's greatest depth in metres, the minute of its arrival (inf if never), 1 where it
    stands before the wave, or else the height of the ground in metres.
    """

    source: str
    holds: Literal["depth", "arrival", "standing", "height"]
    crs: str
    cover: Grid | Zones  # with nan where the map does not say
    first: float | None = None  # the first moment of a series


class Boundaries(NamedTuple):
    """Areas of a census, or of districts."""

    source: str
    shapes: Shape
    districts: list[str]  # of each; "" if it has none
    crs: str
    is_land: bool = False  # its edges follow the shore, as a census's do and a mesh's do not


@dataclass
class Survey:
    """Everything that was read. The steps of `network` change it in place."""

    source: str = ""  # of the roads, for messages
    junctions: dict[str, Junction] = field(default_factory=dict)
    roads: list[Road] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    scenery: list[tuple[str, list[Point]]] = field(default_factory=list)
    sea: Shape = None
    land: Shape = None
    floods: list[tuple[float, Shape]] = field(default_factory=list)  # all that is wet by a minute
    boundaries: list[Boundaries] = field(default_factory=list)
    barriers: list[Spot] = field(default_factory=list)
    rejected: list[Spot] = field(default_factory=list)  # shelters that are not for a tsunami
    water: list[Field] = field(default_factory=list)
    heights: list[Field] = field(default_factory=list)
    credits: list[str] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)  # keys of the level
    crs: str = ""
    metres: float | None = None  # in one unit of x and y; None for a sketch, or not yet known
    for_cars: bool = False  # its times and capacities are those of cars
    drawn: bool = False  # its roads are lines, which meet only where they touch
    finished: bool = False  # it is a level already, and needs no tidying
    zones: list[str] = field(default_factory=list)  # where a traffic model's trips start
    no_through: set[str] = field(default_factory=set)  # junctions that nobody may pass through

    @property
    def placed(self) -> bool:
        """Whether the junctions have coordinates. All do, or none."""
        return any(junction.point for junction in self.junctions.values())

    @property
    def points(self) -> Floats:
        """Where the junctions are."""
        return np.array([j.point for j in self.junctions.values() if j.point], float).reshape(-1, 2)

    def line(self, road: Road) -> list[Point]:
        """The road from end to end."""
        start, end = self.junctions[road.a].point, self.junctions[road.b].point
        assert start is not None and end is not None
        return [start, *road.shape, end]

    def add_junction(self, point: Point | None, prefix: str = "n") -> str:
        """Add a junction under an id of its own."""
        number = len(self.junctions) + 1
        while f"{prefix}{number}" in self.junctions:
            number *= 10
        self.junctions[f"{prefix}{number}"] = Junction(point)
        return f"{prefix}{number}"

    def drop_bare_junctions(self) -> None:
        """Forget the junctions that have no road and do not matter."""
        ends = {end for road in self.roads for end in (road.a, road.b)}
        self.junctions = {id: j for id, j in self.junctions.items() if id in ends or j.matters}


class Lookup:
    """Ids match exactly, or else apart from letter case and leading zeros if that leaves one."""

    def __init__(self, ids: Collection[str]) -> None:
        self._ids = ids

    def require(self, id: str, place: str, among: str) -> str:
        """The junction's own id, or an error at this place."""
        near = [id] if id in self._ids else self._loose.get(loosely(id), [])
        if len(near) != 1:
            raise refusal(place, "there is no node {id} in {among}.", id=quoted(id), among=among)
        return near[0]

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        loose: dict[str, list[str]] = {}
        for id in self._ids:
            loose.setdefault(loosely(id), []).append(id)
        return loose


def loosely(id: str) -> str:
    """An id without its letter case and leading zeros."""
    return id.casefold().lstrip("0")
