"""Several levels of one town, such as by night and by day, in the same districts."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from evacsim.analysis.districts import (
    DistrictResult,
    Districts,
    district_results,
    districts_of,
    given_districts,
)
from evacsim.arrays import Ints
from evacsim.language import figure, tr
from evacsim.level.layout import positions
from evacsim.level.schema import Level
from evacsim.plan.result import COUNTS, Plan, figures
from evacsim.progress import Progress

_NEAR = 0.02  # of the town's span


class Scenario(NamedTuple):
    """One level's plan. It is a `stranger` if it seems to be of another town than the first."""

    name: str
    plan: Plan
    districts: Districts
    stranger: bool = False

    def by_district(self) -> dict[str, DistrictResult]:
        """Its figures, by the district's name."""
        return {row.district: row for row in district_results(self.plan, self.districts)}

    def to_dict(self) -> dict[str, Any]:
        """What `evacsim compare --json` prints of it."""
        level = self.plan.level
        return {
            "name": self.name,
            "title": level.title,
            "step": level.step,
            **{name: getattr(self.plan, name) for name in COUNTS},
            **figures(self.plan),
            "districts": [row._asdict() for row in self.by_district().values()],
        }


def names_for(sources: Sequence[str]) -> list[str]:
    """The shortest names that tell the files apart.

    >>> names_for(["a/night.toml", "a/day.toml"]), names_for(["a/x.toml", "b/x.toml"])
    (['night', 'day'], ['a/x', 'b/x'])
    """
    parts = [PurePath(source.removesuffix(".toml")).parts for source in sources]
    for depth in range(1, max(map(len, parts)) + 1):
        if len(set(names := ["/".join(path[-depth:]) for path in parts])) == len(names):
            return names
    return [f"{''.join(path[-1:])} ({i})" for i, path in enumerate(parts, 1)]


def scenarios(
    names: Sequence[str],
    plans: Sequence[Plan],
    simple: Plan | None = None,
    progress: Progress | None = None,
) -> list[Scenario]:
    """A level with no districts takes those of the first that has some.

    If none has, they are made from the first level's `simple` plan.
    """
    levels = [plan.level for plan in plans]
    own = list(map(given_districts, levels))
    source = next((i for i, districts in enumerate(own) if districts), 0)
    own[source] = shared = own[source] or districts_of(levels[0], simple, progress)
    found: list[Scenario] = []
    for name, plan, districts in zip(names, plans, own, strict=True):
        if not districts and (nearest := _counterparts(plan.level, levels[source])) is not None:
            districts = shared.carried(nearest)
        districts = districts or districts_of(plan.level, progress=progress)
        stranger = bool(found) and _counterparts(plan.level, levels[0]) is None
        found.append(Scenario(name, plan, districts, stranger))
    return found


def district_names(scenarios: Sequence[Scenario]) -> list[str]:
    """The districts of them all."""
    return list(dict.fromkeys(name for each in scenarios for name in each.districts.names))


def cautions(scenarios: Sequence[Scenario]) -> list[str]:
    """Why their figures may not compare."""
    levels = {each.name: each.plan.level for each in scenarios}
    said = []
    if len({level.step for level in levels.values()}) > 1:
        said.append(
            tr(
                "The levels' steps differ ({steps} min), so some of the difference between them is only rounding.",
                steps=", ".join(
                    f"{name} {figure(level.step, 3)}" for name, level in levels.items()
                ),
            )
        )
    if len(units := dict.fromkeys(level.unit for level in levels.values())) > 1:
        said.append(tr("The levels count different things: {units}.", units=", ".join(units)))
    return said + [
        tr(
            "{name} does not seem to be of the same town as {first}.",
            name=each.name,
            first=scenarios[0].name,
        )
        for each in scenarios
        if each.stranger
    ]


def _counterparts(level: Level, other: Level) -> Ints | None:
    """The other's node that stands for each of the level's; None if they are of different towns."""
    if not (level.nodes and other.nodes):
        return None
    here, there = positions(level), positions(other)
    gaps, nearest = KDTree(there).query(here)
    near, reach = np.zeros(len(here), dtype=bool), _NEAR * np.ptp(there, axis=0).max()
    placed = level.nodes[0].x is not None and other.nodes[0].x is not None
    index = {node.id: i for i, node in enumerate(other.nodes)}
    for i, node in enumerate(level.nodes):
        twin = index.get(node.id)
        if twin is not None and (not placed or np.array_equal(here[i], there[twin])):
            nearest[i], near[i] = twin, True
    return nearest if (near | (placed & (gaps <= reach))).mean() >= 0.5 else None
