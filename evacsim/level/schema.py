"""The level: nodes, links and settings.

The text under a key, or under a run of keys, is its entry in docs/reference.md.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from evacsim.choices import Others, Policy
from evacsim.errors import EvacsimError, LevelError, Message
from evacsim.language import phrase, pick
from evacsim.level.anchors import minutes_to
from evacsim.level.fields import (
    Amount,
    Coordinate,
    Count,
    Curve,
    Flag,
    Id,
    Minutes,
    Percent,
    Places,
    Point,
    Step,
    Table,
    Text,
)
from evacsim.level.lesson import LessonStep
from evacsim.level.problems import Place, Problem, no_such_node, suggestion

FORMAT = 1
L = TypeVar("L", bound="Level")


class Node(Table):
    """A junction. With `people` it is an origin, with `shelter` a shelter; it may be both."""

    id: Id
    """Text or a whole number. Results give it as text."""
    x: Coordinate | None = None
    y: Coordinate | None = None
    """East and north, in any unit. Leave them out of every node for an automatic layout."""
    name: Text = ""
    name_ja: Text = ""
    """Shown in place of the id."""
    district: Text = ""
    district_ja: Text = ""
    """The part of town that it lies in, for the tables, the maps and the report."""
    people: Count = 0
    """How many start here."""
    start: Minutes = 0
    """The minute from which they can leave."""
    shelter: Places | None = None
    """Its places, or "unlimited". 0 is a closed shelter, which still has a price."""
    dry_ground: Flag = False
    """Whether its `shelter` stands for safe ground, not a place to go to. For drawing only."""
    floods: Minutes | None = None
    """The minute from which nobody can be here."""
    place_cost: Amount | None = None
    """Credits for each added place, instead of `costs.place`."""
    max_shelter: Count | None = None
    """The most places that it may be given. 0 keeps `site` from building here."""
    ready: Curve = ()
    """Its own departure curve, instead of the level's, in minutes from its `start`."""
    cars: Count = 0
    """Cars at home."""
    riders: Count = 0
    """How many of its people cannot walk."""
    parking: Places = 0
    """Cars that can be left here, or "unlimited". A number needs a shelter."""
    anchor: Minutes | None = None
    car_anchor: Minutes | None = None
    """Written by evacsim: the minutes to safety from which rounding by route counts."""

    @property
    def label(self) -> str:
        """What to call it on screen."""
        return pick(self.name, self.name_ja) or self.id


def is_dry_ground(node: Node) -> bool:
    """Whether a node's shelter is only safe ground. Older imports said so by its name alone."""
    named = node.name.startswith("Dry ground") and node.name_ja.startswith("浸水域外")
    return node.shelter == "unlimited" and (node.dry_ground or named)


class Link(Table):
    """A road. In Python, `from_` is the file's `from`."""

    from_: Id = Field(alias="from")
    to: Id
    """Node ids. Several links may join the same two nodes."""
    time: Minutes
    """Minutes to travel it."""
    capacity: Amount
    """How many may enter it a minute, each way. It may be fractional; 0 cuts the road."""
    two_way: Flag = False
    """Whether it also runs from `to` to `from`."""
    back_time: Minutes | None = None
    """Minutes from `to` to `from`, where a slope makes that differ from `time`."""
    bridge: Flag = False
    """Whether it is a bridge. For drawing and naming only."""
    closes: Minutes | None = None
    """The minute before which people must be off it."""
    name: Text = ""
    name_ja: Text = ""
    """Shown in the inspector, and on zooming in."""
    shape: tuple[Point, ...] = ()
    """The points between its ends, as `[[x, y], ...]`. For drawing only."""
    widen_cost: Amount | None = None
    """Instead of `costs.widen`."""
    max_capacity: Amount | None = None
    """The most that it may be widened to, before any contraflow."""
    contraflow_cost: Amount | None = None
    """Instead of `costs.contraflow`."""
    car_time: Minutes | None = None
    car_capacity: Amount | None = None
    """The same by car, in cars a minute. Leave out `time` and `capacity` where nobody may walk."""
    car_two_way: Flag | None = None
    """For cars, if it differs from `two_way`."""

    @model_validator(mode="before")
    @classmethod
    def _close_to_walkers(cls, values: Any) -> Any:
        """A road for cars alone leaves out its time and capacity. It holds them as 0."""
        if isinstance(values, Mapping) and not ("time" in values and "capacity" in values):
            keys = {str(key).lower() for key in values}
            if keys & {"car_time", "car_capacity"} and not keys & {"time", "capacity"}:
                return {**values, "time": 0, "capacity": 0}
        return values


def time_back(link: Link) -> float:
    """The minutes from a link's `to` to its `from`, other than by car."""
    return link.time if link.back_time is None else link.back_time


def ways(link: Link, by_car: bool) -> tuple[float, float, bool] | None:
    """A link's time, capacity and whether it runs both ways, in one layer; None if it is not in it."""
    if not by_car:
        cars_only = link.car_time is not None and link.time == link.capacity == 0
        return None if cars_only else (link.time, link.capacity, link.two_way)
    if link.car_time is None or link.car_capacity is None:
        return None
    both = link.two_way if link.car_two_way is None else link.car_two_way
    return link.car_time, link.car_capacity, both


class Scenery(Table):
    """Something drawn under the roads, in order. It has no effect on the plan."""

    kind: Literal["sea", "river", "hill", "wood", "town"]
    """A river is a line, and the rest are areas. Each hill is shaded higher than the one before."""
    points: tuple[Point, ...] = Field(min_length=2)
    """`[[x, y], ...]`. An outline of fewer than 60 points is smoothed."""


class Area(Table):
    """Ground as the maps have it, drawn as it is. It has no effect on the plan."""

    kind: Literal["land", "sea", "flood"]
    """The flood lies over the land, and the sea over both. What none covers is left plain."""
    minute: Minutes | None = None
    """For a flood: all of it is under water by then. The last is the whole flood's outline."""
    rings: tuple[Annotated[tuple[Point, ...], Field(min_length=3)], ...] = Field(min_length=1)
    """Its outlines and holes, each `[[x, y], ...]`. It is what lies within an odd number of them."""


class Backdrop(Table):
    """A picture under the map. With no `bounds`, a world file or GeoTIFF's tags place it."""

    file: Text = Field(min_length=1)
    """A PNG, JPEG or TIFF, named from the level's folder. One that cannot be drawn is a warning."""
    bounds: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None
    """`[west, south, east, north]`."""
    crs: Text = ""
    """Its coordinate system, if that is not the level's."""


class Costs(Table):
    """What works cost, in credits, where a node or link does not say."""

    place: Amount = 1
    """For each place added to a shelter."""
    widen: Amount = 2
    """For each unit of capacity, both ways, times the road's `time` (at least 0.1)."""
    contraflow: Amount = 20
    """For giving one direction's capacity to the other."""


class Original(Table):
    """A challenge's town as it was set, before the edits in this file."""

    step: Step = 1
    deadline: Minutes | None = None
    delay: Minutes = 0
    ready: Curve = ()
    per_car: Count | None = Field(default=None, ge=1, le=1000)
    policy: Policy = "mix"
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()


class Challenge(Table):
    """A goal for the student's edits."""

    deadline: Minutes
    """Everyone must be safe by this minute."""
    budget: Amount
    """The most credits that may be spent."""
    original: Original | None = None
    """Written on saving an attempt: the town as set. Delete it to set the edited town instead."""


class Level(Table):
    """A town to evacuate. Immutable: each edit returns a new level.

    >>> town = Level(nodes=[{"id": "a", "people": 5}, {"id": "s", "shelter": 3}])
    >>> town.with_node("s", shelter=5).node("s").shelter, town.node("s").shelter
    (5, 3)
    """

    title: Text = ""
    title_ja: Text = ""
    description: Text = ""
    description_ja: Text = ""
    """Shown in the window and its list of levels. Each `_ja` key is the same in Japanese."""
    credit: Text = ""
    credit_ja: Text = ""
    """Whose data it is. Shown under the map and in films."""
    crs: Text = ""
    """The coordinate system of x and y, such as "EPSG:32654"."""
    metres: Amount | None = Field(default=None, gt=0)
    """Metres to one unit of x and y. With neither this nor `crs`, the scale bar is in minutes."""
    step: Step = 1
    """Minutes to a step, from 0.001."""
    rounding: Literal["link", "route"] = "link"
    """Whether travel times are rounded to steps one by one, or along the way to safety."""
    unit: Text = "people"
    """What is counted, such as "cars"."""
    unit_ja: Text = ""
    """The same in Japanese."""
    deadline: Minutes | None = None
    """No arrivals after this minute."""
    delay: Minutes = 0
    """Minutes added to every node's `start`."""
    ready: Curve = ()
    """A departure curve: `[[minute, share ready by then], ...]`, ending at a share of 1."""
    per_car: Count | None = Field(default=None, ge=1, le=1000)
    """People to a car. It gives the level a second layer, by car."""
    policy: Policy = "mix"
    """Those with a seat walk where they can, or drive where they can, or the plan mixes them."""
    obey: Percent = 50
    """For the drill model: the percentage who keep to the optimal plan."""
    others: Others = "nearest"
    """What the rest do: head for the nearest shelter, or take the way that is quickest now."""
    slow: Percent = 0
    """The percentage who are slow."""
    slow_pace: Annotated[float, Field(strict=True, ge=0.1, le=1)] = 0.5
    """The pace of the slow, as a share of everyone else's."""
    contraflow: Flag = True
    """Whether contraflow is among the works on offer. It is false for a town on foot."""
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    scenery: tuple[Scenery, ...] = ()
    areas: tuple[Area, ...] = ()
    backdrop: Backdrop | None = None
    costs: Costs = Costs()
    challenge: Challenge | None = None
    lesson: tuple[LessonStep, ...] = ()
    """The tables below."""

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        self._check_town(self, ())
        if self.challenge and self.challenge.original:
            self._check_town(self.challenge.original, ("challenge", "original"))
        return self

    @staticmethod
    def _check_cars(town: "Level | Original", at: Place) -> None:
        needs = phrase("needs per_car, the people to a car, at the top of the level.")
        if town.policy != "mix" and not town.per_car:
            raise Problem((*at, "policy"), needs)
        for i, node in enumerate(town.nodes):
            if not (node.cars or node.riders or node.parking):
                continue
            if not town.per_car:
                key = "cars" if node.cars else "riders" if node.riders else "parking"
                raise Problem((*at, "nodes", i, key), needs)
            if node.riders > node.people:
                raise Problem(
                    (*at, "nodes", i, "riders"), "must be no more than the node's people."
                )
            if node.shelter is None and node.parking not in (0, "unlimited"):
                cause = phrase(
                    'can be a number only at a shelter. Elsewhere it is "unlimited", or 0.'
                )
                raise Problem((*at, "nodes", i, "parking"), cause)
        for i, link in enumerate(town.links):
            if (link.car_time is None) != (link.car_capacity is None):
                key = "car_time" if link.car_time is None else "car_capacity"
                raise Problem((*at, "links", i, key), "is missing.")
            if link.car_time is not None and not town.per_car:
                raise Problem((*at, "links", i, "car_time"), needs)

    def _check_town(self, town: "Level | Original", at: Place) -> None:
        seen: dict[str, int] = {}
        placed = any(node.x is not None or node.y is not None for node in town.nodes)
        for i, node in enumerate(town.nodes):
            if seen.setdefault(node.id, i) != i:
                cause = phrase("is already that of node {n}.")
                raise Problem((*at, "nodes", i, "id"), cause, n=seen[node.id] + 1)
            if placed and (node.x is None or node.y is None):
                raise Problem(
                    (*at, "nodes", i, "x" if node.x is None else "y"),
                    "is missing. Give every node x and y, or leave all out for an automatic layout.",
                )
        for i, link in enumerate(town.links):
            if link.from_ not in seen or link.to not in seen:
                key, end = ("to", link.to) if link.from_ in seen else ("from", link.from_)
                raise no_such_node((*at, "links", i, key), end, seen)
        roads = {(link.from_, link.to) for link in town.links} if self.lesson else set()
        for i, step in enumerate(self.lesson):
            step.check_names(("lesson", i), seen, roads)
        self._check_cars(town, at)

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {node.id: i for i, node in enumerate(self.nodes)}

    @cached_property
    def _anchors(self) -> tuple[dict[str, float], dict[str, float]]:
        def lanes(by_car: bool) -> Iterator[tuple[str, str, float]]:
            for link in self.links:
                if way := ways(link, by_car):
                    yield link.from_, link.to, way[0]
                    yield from [(link.to, link.from_, way[0] if by_car else time_back(link))] * way[
                        2
                    ]

        foot = {node.id: node.anchor for node in self.nodes if node.anchor is not None}
        car = {node.id: node.car_anchor for node in self.nodes if node.car_anchor is not None}
        if foot or car:
            return foot, car
        goals = {node.id: 0.0 for node in self.nodes if node.shelter is not None}
        foot = minutes_to(goals, lanes(False))
        goals |= {node.id: foot[node.id] for node in self.nodes if node.parking and node.id in foot}
        return foot, minutes_to(goals, lanes(True)) if self.per_car else {}

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. The roads that it leaves alone keep their rounding."""
        edited = super().replace(**changes)
        by_route = self.rounding == edited.rounding == "route"
        if by_route and all(node.anchor is None for node in edited.nodes) and self._anchors[0]:
            return edited if edited._anchors == self._anchors else anchored(edited, self._anchors)
        return edited

    def index(self, id: str | int) -> int:
        """The position in `nodes` of the node with this id."""
        name = str(id)
        if name not in self._indices:
            hint = suggestion(name, self._indices) or Message(".")
            raise LevelError('There is no node "{name}"{hint}', name=name, hint=hint)
        return self._indices[name]

    def node(self, id: str | int) -> Node:
        """The node with this id."""
        return self.nodes[self.index(id)]

    def with_node(self, id: str | int, /, **changes: Any) -> Self:
        """A copy with one node's fields changed."""
        nodes, i = list(self.nodes), self.index(id)
        nodes[i] = nodes[i].replace(**changes)
        return self.replace(nodes=nodes)

    def with_link(self, index: int, /, **changes: Any) -> Self:
        """A copy with the fields of `links[index]` changed."""
        links = list(self.links)
        links[index] = link_at(self, index).replace(**changes)
        return self.replace(links=links)

    def with_unlimited_shelters(self) -> Self:
        """A copy in which no shelter ever fills."""
        return self.replace(
            nodes=[n if n.shelter is None else n.replace(shelter="unlimited") for n in self.nodes]
        )

    def __repr__(self) -> str:
        return f"<Level {self.title!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    __str__ = __repr__


def link_at(level: Level, index: int) -> Link:
    """`level.links[index]`, or an error that says which indices there are."""
    if not (hasattr(index, "__index__") and 0 <= index < len(level.links)):
        raise LevelError(
            "There is no link {index!s}: the level has {count}, numbered from 0.",
            index=index,
            count=len(level.links),
        )
    return level.links[index]


def is_plain(level: Level) -> bool:
    """Whether the level has one layer, and each node's people are ready together."""
    return not (level.per_car or level.ready or any(node.ready for node in level.nodes))


def require_plain(level: Level, job: object) -> None:
    """Refuse a job that knows neither cars nor departure curves."""
    if level.per_car:
        raise EvacsimError("{job} does not cover levels with both walkers and cars.", job=job)
    if not is_plain(level):
        raise EvacsimError("{job} does not cover levels with departure curves.", job=job)


def require_free_choice(level: Level) -> None:
    """Refuse to search for works under a policy, since building can change whom it binds."""
    if level.per_car and level.policy != "mix":
        raise LevelError('the search needs policy = "mix", not "{policy}".', policy=level.policy)


def anchors_of(level: Level) -> tuple[dict[str, float], dict[str, float]]:
    """By id, on foot and by car, the minutes from which rounding by route counts. They are the
    nodes' own, if any gives one."""
    return level._anchors


def anchored(level: L, anchors: tuple[dict[str, float], dict[str, float]]) -> L:
    """The level with these anchors written into its nodes."""
    foot, car = anchors
    nodes = [
        node.model_copy(update={"anchor": foot.get(node.id), "car_anchor": car.get(node.id)})
        for node in level.nodes
    ]
    return type(level)(**{**dict(level), "nodes": nodes})
