"""The level: nodes, links and settings. docs/levels.md describes every key."""

from functools import cached_property
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from evacsim.errors import LevelError
from evacsim.language import pick
from evacsim.level.anchors import minutes_to
from evacsim.level.fields import (
    Amount,
    Coordinate,
    Count,
    Flag,
    Id,
    Minutes,
    Places,
    Point,
    Step,
    Table,
    Text,
)
from evacsim.level.lesson import LessonStep
from evacsim.level.problems import Place, Problem, suggestion

FORMAT = 1
L = TypeVar("L", bound="Level")


class Node(Table):
    """A junction. With `people` it is an origin, with `shelter` a shelter; it may be both."""

    id: Id
    x: Coordinate | None = None
    y: Coordinate | None = None
    name: Text = ""
    name_ja: Text = ""
    people: Count = 0
    start: Minutes = 0
    shelter: Places | None = None
    floods: Minutes | None = None
    place_cost: Amount | None = None
    max_shelter: Count | None = None
    anchor: Minutes | None = None

    @property
    def label(self) -> str:
        """What to call it on screen."""
        return pick(self.name, self.name_ja) or self.id


class Link(Table):
    """A road. `from_` is the file's `from`."""

    from_: Id = Field(alias="from")
    to: Id
    time: Minutes
    capacity: Amount
    two_way: Flag = False
    closes: Minutes | None = None
    name: Text = ""
    name_ja: Text = ""
    shape: tuple[Point, ...] = ()
    widen_cost: Amount | None = None
    max_capacity: Amount | None = None
    contraflow_cost: Amount | None = None


class Scenery(Table):
    """Something drawn under the roads. It has no effect on the plan."""

    kind: Literal["sea", "river", "hill", "wood", "town"]
    points: tuple[Point, ...] = Field(min_length=2)


class Backdrop(Table):
    """A picture under the map. With no `bounds`, a world file or GeoTIFF's tags place it."""

    file: Text = Field(min_length=1)
    bounds: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None  # W, S, E, N
    crs: Text = ""  # if it is not the level's


class Costs(Table):
    """What works cost, in credits, where a node or link does not say."""

    place: Amount = 1
    widen: Amount = 2
    contraflow: Amount = 20


class Original(Table):
    """A challenge's town as it was set, before the edits in this file."""

    step: Step = 1
    deadline: Minutes | None = None
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()


class Challenge(Table):
    """A goal: everyone safe by `deadline`, for at most `budget` credits."""

    deadline: Minutes
    budget: Amount
    original: Original | None = None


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
    credit: Text = ""
    credit_ja: Text = ""
    crs: Text = ""
    metres: Amount | None = Field(default=None, gt=0)
    step: Step = 1
    rounding: Literal["link", "route"] = "link"
    unit: Text = "people"
    unit_ja: Text = ""
    deadline: Minutes | None = None
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    scenery: tuple[Scenery, ...] = ()
    backdrop: Backdrop | None = None
    costs: Costs = Costs()
    challenge: Challenge | None = None
    lesson: tuple[LessonStep, ...] = ()

    @model_validator(mode="after")
    def _check_references(self) -> Self:
        self._check_town(self, ())
        if self.challenge and self.challenge.original:
            self._check_town(self.challenge.original, ("challenge", "original"))
        return self

    def _check_town(self, town: "Level | Original", at: Place) -> None:
        seen: dict[str, int] = {}
        placed = any(node.x is not None or node.y is not None for node in town.nodes)
        for i, node in enumerate(town.nodes):
            if seen.setdefault(node.id, i) != i:
                cause = f"is already that of node {seen[node.id] + 1}"
                raise Problem((*at, "nodes", i, "id"), cause)
            if placed and (node.x is None or node.y is None):
                raise Problem(
                    (*at, "nodes", i, "x" if node.x is None else "y"),
                    "is missing. Give every node x and y, or leave all out for an automatic layout",
                )
        for i, link in enumerate(town.links):
            if link.from_ not in seen or link.to not in seen:
                key, end = ("to", link.to) if link.from_ in seen else ("from", link.from_)
                raise Problem(
                    (*at, "links", i, key),
                    f'names "{end}", which is not a node{suggestion(end, seen)}',
                )
        roads = {(link.from_, link.to) for link in town.links} if self.lesson else set()
        for i, step in enumerate(self.lesson):
            step.check_names(("lesson", i), seen, roads)

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {node.id: i for i, node in enumerate(self.nodes)}

    @cached_property
    def _anchors(self) -> dict[str, float]:
        if given := {node.id: node.anchor for node in self.nodes if node.anchor is not None}:
            return given
        lanes = [(link.from_, link.to, link.time) for link in self.links]
        lanes += [(link.to, link.from_, link.time) for link in self.links if link.two_way]
        return minutes_to((node.id for node in self.nodes if node.shelter is not None), lanes)

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. The roads that it leaves alone keep their rounding."""
        edited = super().replace(**changes)
        by_route = self.rounding == edited.rounding == "route"
        if by_route and all(node.anchor is None for node in edited.nodes) and self._anchors:
            return edited if edited._anchors == self._anchors else anchored(edited, self._anchors)
        return edited

    def index(self, id: str | int) -> int:
        """The position in `nodes` of the node with this id."""
        name = str(id)
        if name not in self._indices:
            hint = suggestion(name, self._indices) or "."
            raise LevelError(f'There is no node "{name}"{hint}')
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
        if not (hasattr(index, "__index__") and 0 <= index < len(self.links)):
            raise LevelError(
                f"There is no link {index!s}: the level has {len(self.links)}, numbered from 0."
            )
        links = list(self.links)
        links[index] = links[index].replace(**changes)
        return self.replace(links=links)

    def with_unlimited_shelters(self) -> Self:
        """A copy in which no shelter ever fills."""
        return self.replace(
            nodes=[n if n.shelter is None else n.replace(shelter="unlimited") for n in self.nodes]
        )

    def __repr__(self) -> str:
        return f"<Level {self.title!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    __str__ = __repr__


def anchors_of(level: Level) -> dict[str, float]:
    """By id, the minutes from which rounding by route counts: the nodes' own, if any gives one."""
    return level._anchors


def anchored(level: L, anchors: dict[str, float]) -> L:
    """The level with these anchors written into its nodes."""
    nodes = [node.model_copy(update={"anchor": anchors.get(node.id)}) for node in level.nodes]
    return type(level)(**{**dict(level), "nodes": nodes})
