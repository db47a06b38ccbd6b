"""A question and its model answer, as plain values that each output lays out in its own way."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from evacsim.language import figure, tr
from evacsim.level.schema import Level, Link, Node


class Grid(NamedTuple):
    """A table. Its last column holds numbers, and the others text."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


Part = str | Grid
"""A paragraph of plain text, or a table."""


@dataclass(frozen=True)
class Question:
    """What is `asked` about a level, or `about` one of its nodes, and the `working` to the answer."""

    level: Level
    asked: tuple[Part, ...]
    answer: float
    working: tuple[Part, ...]
    about: str | None = None

    @property
    def givens(self) -> str:
        """The picture's numbers, in words."""
        level = self.level
        things = [(node.label, node_facts(node)) for node in level.nodes]
        things += [(road_name(level, link), link_facts(link)) for link in level.links]
        return " ".join(
            tr("{name}: {facts}.", name=name, facts=tr(", ").join(facts))
            for name, facts in things
            if facts
        )

    @property
    def rules(self) -> str:
        """What someone who has not seen the model needs to know of it."""
        return " ".join(_rules(self.level))


class Exercise(NamedTuple):
    """One question of a quiz, in all its variants."""

    kind: str
    title: str
    variants: list[Question]
    seed: int


def node_facts(node: Node) -> list[str]:
    """A few words for each of its numbers."""
    facts = [
        node.people and tr("{n} people", n=figure(node.people)),
        node.people and node.start and tr("ready at {n}", n=figure(node.start)),
        node.shelter == "unlimited" and tr("room for all"),
        isinstance(node.shelter, int) and tr("{n} places", n=figure(node.shelter)),
        node.floods is not None and tr("floods at {n}", n=figure(node.floods)),
    ]
    return [fact for fact in facts if isinstance(fact, str)]


def link_facts(link: Link) -> list[str]:
    """The same for a road."""
    facts = [tr("{n} min", n=figure(link.time)), tr("{n}/min", n=figure(link.capacity))]
    if link.closes is not None:
        facts.append(tr("closes at {n}", n=figure(link.closes)))
    return facts


def road_name(level: Level, link: Link) -> str:
    """A road, by its ends."""
    arrow = "↔" if link.two_way else "→"
    return f"{level.node(link.from_).label} {arrow} {level.node(link.to).label}"


def plain_text(parts: tuple[Part, ...]) -> str:
    """A line for each paragraph, and for each row of a table."""
    lines = (
        [part] if isinstance(part, str) else map(" | ".join, [part.header, *part.rows])
        for part in parts
    )
    return "\n".join(line for some in lines for line in some)


def _rules(level: Level) -> Iterator[str]:
    yield tr(
        "Each road shows the minutes that it takes, and how many may start along it at each whole minute, from minute 0. People may wait anywhere."
    )
    if sum(node.shelter is not None for node in level.nodes) > 1:
        yield tr("They may also pass a shelter by.")
    if any(node.floods is not None for node in level.nodes):
        yield tr("Nobody can be at a place at the minute that it floods, or later.")
    if any(link.closes is not None for link in level.links):
        yield tr("People must be off a road before the minute that it closes.")
    if level.deadline is not None:
        yield tr("Nobody may arrive after minute {n}.", n=figure(level.deadline))
