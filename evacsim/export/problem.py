"""The minimum-cost flow problem that the solver files share.

Its optimum is the plan's total, with no big-M to subtract. The stranded leave, at no cost, by a
vertex of their own, whose demand is the least number that can be stranded. The horizon is the
plan's finish, which for the quickest objective is just the constraint that it adds.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from evacsim.arrays import Ints
from evacsim.files.atomic import replacing
from evacsim.language import phrase
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress
from evacsim.sten.layers import Group, Layers
from evacsim.sten.network import Kind, Sten, unroll

_BLOCK = 20_000
_LAYERS = (
    'After a node, "car" is its copy in the car layer, and a name such as "seated12" is the doorstep',
    "of a group that is ready at step 12. Cars are counted in people.",
)


@dataclass(frozen=True, eq=False)
class Problem:
    """A STEN with one more vertex, for the stranded, after its sink.

    With cars or departure curves, it and the `plan` are those of the town's `Layers`.
    """

    plan: Plan
    sten: Sten
    head: Ints
    cost: Ints  # in steps
    supply: Ints

    @classmethod
    def of(cls, plan: Plan) -> Self:
        """The link-based problem of this plan's level. Another model's plan is no optimum of it."""
        if plan.model != "link":
            plan = solve(plan.level, "link", plan.objective)
        sten = unroll(plan.town, plan.movement.finish or 0)
        strands = sten.of(Kind.STRAND)
        supply = np.append(sten.supply[:-1], [-int(plan.saved), -int(plan.stranded)])
        head = np.where(strands, sten.sink + 1, sten.head)
        return cls(plan, sten, head, np.where(strands, 0, sten.cost), supply)

    def nodes(self) -> list[tuple[str, ...]]:
        """Each node's id in the level; then "car", or a doorstep's group and step, if it is one."""
        town, ids = self.sten.town, [node.id for node in self.plan.level.nodes]
        names: list[tuple[str, ...]] = [(id,) for id in ids]
        if isinstance(town, Layers):
            added = (c[len(ids) :].tolist() for c in (town.place, town.group, town.start))
            for place, group, t in zip(*added, strict=True):
                names.append(
                    (ids[place], "car" if group < 0 else f"{Group(group).name.lower()}{t}")
                )
        return names

    def vertices(self) -> Iterator[tuple[str, int | None, int | None]]:
        """Each vertex's kind, and its node and step where it has them."""
        sten, town = self.sten, self.sten.town
        yield from (("copy", node, t) for node, t in rows(sten.copy_node, sten.copy_time))
        yield from (("home", node, None) for node in town.origins.tolist())
        yield from (("collector", node, None) for node in town.shelters.tolist())
        yield from (("sink", None, None), ("stranded", None, None))

    def preamble(self) -> list[str]:
        """The comment that opens a file."""
        plan = self.plan
        return [
            f"The link-based evacuation problem of {quoted(plan.level.title)}, from evacsim.",
            f"Steps 0 to {self.sten.horizon}, of {plan.level.step:g} min each; "
            f"{plan.objective} objective.",
            f"{plan.saved} saved and {plan.stranded} stranded, for a total of "
            f"{plan.total_minutes} min.",
            *(_LAYERS if isinstance(plan.town, Layers) else ()),
        ]


def rows(*columns: Ints, which: Ints | None = None) -> Iterator[tuple[int, ...]]:
    """The rows of these columns, or only some. A city's are too many to hold as Python's numbers."""
    for first in range(0, len(columns[0] if which is None else which), _BLOCK):
        block = slice(first, first + _BLOCK) if which is None else which[first : first + _BLOCK]
        yield from zip(*(column[block].tolist() for column in columns), strict=True)


def write_lines(path: Path, lines: Iterable[str], about: int, progress: Progress) -> None:
    """Write the lines as they come. There are `about` so many."""
    lines, written = iter(lines), 0
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        while block := list(islice(lines, _BLOCK)):
            progress(phrase("Writing the problem"), min(written / max(about, 1), 1))
            file.write("\n".join(block) + "\n")
            written += len(block)


def quoted(text: str) -> str:
    """A user's text, short and on one line, so that it cannot escape from a comment."""
    return json.dumps("".join(c if c.isprintable() else " " for c in text[:50]), ensure_ascii=False)
