"""What places and roads are called, in the current language."""

from functools import cached_property

import numpy as np

from evacsim.language import pick, tr
from evacsim.playback.pick import Pick
from evacsim.playback.roads import Roads
from evacsim.sten.town import Town

_NEAR = 0.1  # of the town's span: a street farther off would mislead


class Names:
    """A place with no name of its own is named after its streets."""

    def __init__(self, town: Town, roads: Roads) -> None:
        self._town, self._level, self._roads = town, town.level, roads

    def node(self, node: int) -> str:
        """A node's name. One with only a number is a numbered shelter, or a street corner."""
        label = self._level.nodes[node].label
        if not label.isdigit():
            return label
        if self._level.nodes[node].shelter is not None:
            return tr("Shelter {id}", id=label)
        streets = sorted(set(map(self.street, self._streets_at.get(node, ()))))
        if not streets and node in self._street_near:
            streets = [tr("{street} area", street=self.street(self._street_near[node]))]
        if len(streets) > 1 or (streets and len(label) > 5):  # a long number helps nobody
            return " / ".join(streets[:2])
        return " ".join([*streets, f"#{label}"])

    def street(self, link: int) -> str:
        """A link's own name, if it has one."""
        return pick(self._level.links[link].name, self._level.links[link].name_ja)

    def lane(self, lane: int) -> str:
        """One direction of a link."""
        return f"{self.node(self._town.tail[lane])} → {self.node(self._town.head[lane])}"

    def link(self, link: int) -> str:
        """A link by its own name, or else by its ends."""
        if street := self.street(link):
            return street
        name = self.lane(link)
        return name.replace(" → ", " ↔ ") if self._roads.two_way[link] else name

    @cached_property
    def _streets_at(self) -> dict[int, list[int]]:
        """The named links at each node."""
        found: dict[int, list[int]] = {}
        for i, link in enumerate(self._level.links):
            for end in (self._town.tail[i], self._town.head[i]) if link.name else ():
                found.setdefault(int(end), []).append(i)
        return found

    @cached_property
    def _street_near(self) -> dict[int, int]:
        """The nearest named link to each node."""
        if not (corners := list(self._streets_at)):
            return {}
        from scipy.spatial import KDTree

        nodes = self._roads.nodes
        gaps, nearest = KDTree(nodes[corners]).query(nodes)
        close = np.flatnonzero(gaps <= _NEAR * np.ptp(nodes, axis=0).max()).tolist()
        return {n: self._streets_at[corners[nearest[n]]][0] for n in close}

    def of(self, place: Pick) -> str:
        """The name of a node or a link, or of a travel arc's lane."""
        return {"link": self.link, "travel": self.lane}.get(place.kind, self.node)(place.ref)
