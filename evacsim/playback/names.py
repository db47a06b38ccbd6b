"""What places and roads are called, in the current language."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError
from evacsim.importers.geometry import crs
from evacsim.language import current_language, pick, tr
from evacsim.level.schema import is_dry_ground
from evacsim.playback.pick import Pick
from evacsim.playback.roads import SKETCH, Roads
from evacsim.sten.town import Town

_NEAR = 6  # typical links: a street farther off would mislead
_SERIAL = re.compile(r"[a-z]?[\d_.:-]+")
_A_BRIDGE = re.compile(r"bridge|puente|橋$", re.IGNORECASE)
_MADE_UP = re.compile(r"Shelter \d+\|避難所\d+|Dry ground.*\|浸水域外.*")  # by earlier importers


class Names:
    """A place with no name is called by its street corner, its district and its coordinates.

    Each name says as little as tells it from every other.
    """

    def __init__(self, town: Town, roads: Roads) -> None:
        self._town, self._level, self._roads = town, town.level, roads
        self._known: dict[tuple[str, str], list[str]] = {}
        self._sketch = town.nodes <= SKETCH or self._level.nodes[0].x is None

    def node(self, node: int) -> str:
        """A node's name, which no other node has."""
        return self._all("node", self._town.nodes, self._node_names)[node]

    def brief(self, node: int) -> str:
        """For a narrow column: only its coordinates, if they are what tells it from others."""
        found = re.search(r" \((-?[\d.]+, -?[\d.]+)\)$", name := self.node(node))
        return found[1] if found else name

    def link(self, link: int) -> str:
        """A link's name, which no other link has."""
        return self._all("link", len(self._level.links), self._link_names)[link]

    def lane(self, lane: int) -> str:
        """One direction of a link."""
        return f"{self.node(self._town.tail[lane])} → {self.node(self._town.head[lane])}"

    def of(self, place: Pick) -> str:
        """The name of a node or a link, or of a travel arc's lane."""
        return {"link": self.link, "travel": self.lane}.get(place.kind, self.node)(place.ref)

    def own(self, n: int) -> str:
        """The name that the level gives a node, if any. In a sketch, a short number is one."""
        node = self._level.nodes[n]
        if self._sketch and node.label.isdigit() and len(node.label) <= 5:
            if node.shelter is not None:
                return tr("Shelter {id}", id=node.label)
            return "" if self.corner(n) else tr("Node {id}", id=node.label)
        unnamed = _SERIAL.fullmatch(node.label) or _MADE_UP.fullmatch(f"{node.name}|{node.name_ja}")
        return "" if node.label.isdigit() or (unnamed and not self._sketch) else node.label

    def roughly(self, node: int) -> str:
        """Where a node is, in words that its neighbours may share; nothing if there are none."""
        return self.own(node) or self.corner(node) or self.district(node)

    def district(self, node: int) -> str:
        """The district that the level puts a node in, if any."""
        return pick(self._level.nodes[node].district, self._level.nodes[node].district_ja)

    def street(self, link: int) -> str:
        """A link's own name, if it has one."""
        return pick(self._level.links[link].name, self._level.links[link].name_ja)

    def bridge(self, link: int) -> str:
        """A bridge's own name, or else that of the street that it carries, if any."""
        street, shared = self.street(link), self._level.links[link].name in self._on_land
        plain = street and shared and not _A_BRIDGE.search(street)
        return tr("{street} bridge", street=street) if plain else street

    def _all(self, kind: str, count: int, choices: Callable[[int], Iterator[str]]) -> list[str]:
        if (key := (kind, current_language())) not in self._known:
            self._known[key] = _distinct([choices(i) for i in range(count)])
        return self._known[key]

    def _node_names(self, n: int) -> Iterator[str]:
        node, kind = self._level.nodes[n], tr("Corner")
        if node.shelter is not None:
            kind = tr("Safe ground") if is_dry_ground(node) else tr("Shelter")
        words, told = self.own(n) or self.corner(n), node.shelter is not None and not self.own(n)
        return self._ever_closer(kind, told, words, self.district(n), n)

    def _link_names(self, i: int) -> Iterator[str]:
        link, ends = self._level.links[i], (int(self._town.tail[i]), int(self._town.head[i]))
        name = self.bridge(i) if link.bridge else self.street(i)
        if name:
            yield name
            crossing = filter(
                None, (self.own(n) or self._crossing(n, self.street(i)) for n in ends)
            )
            between = list(dict.fromkeys(crossing))
            form = tr("{street}, {place}") if between[1:] else tr("{street} at {place}")
            words = form.format(street=name, place=" – ".join(between)) if between else name
        elif self._sketch or all(map(self.own, ends)):
            yield self.lane(i).replace(" → ", " ↔ " if self._roads.two_way[i] else " → ")
            return
        else:
            words = self._area(ends[0]) or self._area(ends[1])
        kind, district = (
            tr("Bridge") if link.bridge else tr("Road"),
            self.district(ends[0]),
        )
        yield from self._ever_closer(kind, not name, words, district, self._town.nodes + i)

    def _ever_closer(
        self, kind: str, told: bool, words: str, district: str, point: int
    ) -> Iterator[str]:
        """Ever more exact ways to say where something is, after its `kind` if that is `told`."""
        opening, comma = [kind] * told, tr(", ")
        if words:
            yield comma.join([*opening, words])
        if district:
            yield comma.join([*opening, *filter(None, [words]), district])
        start = comma.join(filter(None, [*opening, words or district])) or kind
        if self._level.nodes[0].x is None:
            yield start
            return
        (a, b), digits = self._coordinates[0][point], self._coordinates[1]
        for more in (digits, digits + 1):
            yield f"{start} ({a:.{more}f}, {b:.{more}f})"

    def corner(self, node: int) -> str:
        """The streets that meet at a node, or else one near it, if any has a name."""
        if streets := sorted(set(map(self.street, self._streets_at.get(node, ())))):
            return " / ".join(streets[:2])
        return self._area(node)

    def _area(self, node: int) -> str:
        near = self._street_near.get(node)
        return "" if near is None else tr("{street} area", street=self.street(near))

    def _crossing(self, node: int, street: str) -> str:
        return min(set(map(self.street, self._streets_at.get(node, ()))) - {street}, default="")

    @cached_property
    def _on_land(self) -> set[str]:
        return {link.name for link in self._level.links if not link.bridge}

    @cached_property
    def _streets_at(self) -> dict[int, list[int]]:
        """The named links at each node."""
        found: defaultdict[int, list[int]] = defaultdict(list)
        for i, link in enumerate(self._level.links):
            for end in (self._town.tail[i], self._town.head[i]) if link.name else ():
                found[int(end)].append(i)
        return dict(found)

    @cached_property
    def _street_near(self) -> dict[int, int]:
        """The nearest named link to each node."""
        if not (corners := list(self._streets_at)):
            return {}
        from scipy.spatial import KDTree

        gaps, nearest = KDTree(self._roads.nodes[corners]).query(self._roads.nodes)
        reach = min(_NEAR * self._roads.typical, 0.1 * np.ptp(self._roads.nodes, axis=0).max())
        close = np.flatnonzero(gaps <= reach).tolist()
        return {n: self._streets_at[corners[nearest[n]]][0] for n in close}

    @cached_property
    def _coordinates(self) -> tuple[list[list[float]], int]:
        """Of each node and then each link's middle, and the decimals that tell corners apart.

        They are latitude and longitude where the level says where on Earth it is.
        """
        links = np.arange(len(self._level.links))
        points = np.vstack(
            [self._roads.nodes, self._roads.along(links, np.full(len(links), 0.5))[0]]
        )
        if (degrees := _degrees(points, self._level.crs)) is not None:
            return degrees[:, ::-1].tolist(), 4
        return points.tolist(), max(1 - int(np.floor(np.log10(self._roads.typical or 1))), 0)


def _degrees(points: Floats, system: str) -> Floats | None:
    try:
        system = crs.standard(system, "")
        degrees = crs.convert(points, system, crs.WGS84) if system else None
    except EvacsimError:  # the crs matters only to an export, which reports it
        return None
    return degrees if degrees is not None and np.isfinite(degrees).all() else None


def _distinct(choices: list[Iterator[str]]) -> list[str]:
    """Those that share a name each take their next. Any that run out are numbered.

    >>> _distinct([iter("ab"), iter("ac"), iter("dz"), iter("e"), iter("e")])
    ['b', 'c', 'd', 'e', 'e (2)']
    """
    names, changed = [next(each, "") for each in choices], True
    while changed:
        counts, changed = Counter(names), False
        for i, name in enumerate(names):
            if counts[name] > 1 and (better := next(choices[i], None)):
                names[i], changed = better, True
    seen: set[str] = set()
    for i, name in enumerate(names):
        number = 1
        while names[i] in seen or (number > 1 and names[i] in counts):
            names[i] = f"{name} ({(number := number + 1)})"
        seen.add(names[i])
    return names
