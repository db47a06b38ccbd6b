"""A selection, and the size that + and - change in it."""

from typing import Any, Literal, NamedTuple

from evacsim.language import phrase
from evacsim.level.edits import change_node, size_key
from evacsim.level.schema import Level, Link, Node

SIZES = {
    "capacity": phrase("Capacity per minute"),
    "car_capacity": phrase("Cars per minute"),
    "people": phrase("People"),
    "shelter": phrase("Shelter places"),
}


class Pick(NamedTuple):
    """A node or link of the town, or an arc of the STEN."""

    kind: Literal["node", "link", "travel", "wait", "exit"]
    ref: int  # the index of the node or link; for a travel arc, of the lane
    step: int = 0

    def thing(self, level: Level) -> Node | Link:
        """The node or the link itself."""
        return level.nodes[self.ref] if self.kind == "node" else level.links[self.ref]

    def size(self, level: Level) -> tuple[str, Any]:
        """The key that holds the size of a road, shelter or crowd, and its value."""
        if isinstance(thing := self.thing(level), Link):
            return (key := size_key(thing)), getattr(thing, key)
        return ("people", thing.people) if thing.shelter is None else ("shelter", thing.shelter)

    def changed(self, level: Level, **values: Any) -> Level:
        """The level with these values of the node or link changed."""
        if self.kind == "node":
            return change_node(level, level.nodes[self.ref].id, **values)
        return level.with_link(self.ref, **values)
