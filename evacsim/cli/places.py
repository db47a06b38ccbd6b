"""Find the nodes and roads that a user names."""

import unicodedata
from collections import defaultdict

from evacsim.errors import EvacsimError, Message
from evacsim.importers.conventions import notation
from evacsim.importers.report import quoted, some
from evacsim.level.problems import suggestion
from evacsim.level.schema import Level
from evacsim.playback.names import Names


class NodeNames:
    """All that a level's nodes are called."""

    def __init__(self, level: Level, names: Names) -> None:
        self.names = [names.node(i) for i in range(len(level.nodes))]
        self._nodes = defaultdict[str, set[int]](set)
        for i, node in enumerate(level.nodes):
            for name in filter(None, (node.name, node.name_ja, self.names[i])):
                self._nodes[_key(name)].add(i)
        for spelt in (_key, str):
            self._nodes.update({spelt(node.id): {i} for i, node in enumerate(level.nodes)})

    def nodes(self, cell: notation.Cell) -> set[int]:
        """Those with this id, or else this name."""
        return self._nodes.get(text := notation.text(cell)) or self._nodes.get(_key(text), set())


def road_named(level: Level, names: Names, name: str) -> list[int]:
    """Every link of the street or bridge of this name, or the one link of this name or number."""
    links = range(len(level.links))
    streets = ((link.name, link.name_ja) for link in level.links)
    bridges = ((names.bridge(i),) * level.links[i].bridge for i in links)
    single = (
        (names.link(i).replace("↔", "<->").replace("→", "->"), names.link(i), str(i)) for i in links
    )
    for each in streets, bridges, single:
        if found := [i for i, own in enumerate(each) if _key(name) in map(_key, filter(None, own))]:
            return found if each is streets or name.isdecimal() else _whole_bridge(level, found)
    known = {names.street(i) for i in links} | {
        names.bridge(i) for i in links if level.links[i].bridge
    }
    hint = suggestion(name, known - {""}) or Message(".")
    if within := sorted(quoted(each) for each in known if _key(name) and _key(name) in _key(each)):
        hint = Message(". Did you mean {names}?", names=some(within, most=6))
    elif not any(known):
        hint = Message(". This level's roads have no names, so give a link's number.")
    raise EvacsimError("--road: no road is called {name}{hint}", name=quoted(name), hint=hint)


def _whole_bridge(level: Level, found: list[int]) -> list[int]:
    """These links and, if they are of a bridge, those that continue it under the same name."""
    first = level.links[found[0]]
    spans = {
        i: {k.from_, k.to} for i, k in enumerate(level.links) if k.bridge and k.name == first.name
    }
    while first.bridge:
        ends = {end for i in found for end in spans.get(i, ())}
        if not (more := [i for i in spans if i not in found and spans[i] & ends]):
            break
        found = found + more
    return sorted(found)


def _key(name: str) -> str:
    """A name without its letter case, accents and spacing."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in letters if not (c.isspace() or "\u0300" <= c <= "\u036f"))
