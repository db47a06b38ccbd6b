"""The parts of a town, and what a plan comes to in each."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from evacsim.analysis.reach import Reach
from evacsim.arrays import Floats, Ints
from evacsim.errors import EvacsimError
from evacsim.language import current_language, in_each_language, phrase, pick, tr
from evacsim.level.layout import positions
from evacsim.level.schema import Level, is_dry_ground
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress
from evacsim.sten.town import Town

MOST_MADE = 8
_LEAST_SHARE = 0.03  # of those at risk, in a district that is made
_FEW_NODES = 30  # in so small a level, an id is a name that somebody chose
_UNNAMED = re.compile(r"(Shelter )?\d*")
_COMPASS = (
    *(phrase("East"), phrase("North-east"), phrase("North"), phrase("North-west")),
    *(phrase("West"), phrase("South-west"), phrase("South"), phrase("South-east")),
)


@dataclass(frozen=True, eq=False)
class Districts:
    """Every node's district, as an index into `names`. They are `given` by the level, or made."""

    by_language: dict[str, list[str]]
    of_node: Ints
    given: bool

    @property
    def names(self) -> list[str]:
        """In the current language."""
        return self.by_language[current_language()]

    def nodes(self, name: str) -> Ints:
        """The nodes of the district with this name, in any case or language."""
        for fold in (str, str.casefold):
            for names in self.by_language.values():
                if (key := fold(name.strip())) in (folded := list(map(fold, names))):
                    return np.flatnonzero(self.of_node == folded.index(key))
        listed = ", ".join(self.names[:30]) + "…" * (len(self.names) > 30)
        raise EvacsimError(
            'There is no district "{name}". The districts are: {names}.', name=name, names=listed
        )

    def carried(self, nearest: Ints) -> "Districts":
        """The same for another level, given the node of this one that stands for each of its own."""
        return replace(self, of_node=self.of_node[nearest])


class DistrictResult(NamedTuple):
    """A plan's figures, by the names that `Plan` gives them, for those who start in one district."""

    district: str
    people: int
    already_safe: int
    saved: float
    stranded: float
    finish_minute: float | None
    at_risk: int
    saved_at_risk: float


def districts_of(
    level: Level, simple: Plan | None = None, progress: Progress | None = None
) -> Districts:
    """The level's own districts, or else a few made from its `simple` plan.

    >>> import evacsim
    >>> districts_of(evacsim.load("one-road")).names
    ['Hill area']
    """
    return given_districts(level) or _made(simple or solve(level, "simple", progress=progress))


def given_districts(level: Level) -> Districts | None:
    """The nodes' own, if any has one. An empty junction without one lies in the nearest."""
    own = [node.district.strip() for node in level.nodes]
    if not any(own):
        return None
    told = np.flatnonzero(
        [bool(name or n.people) for name, n in zip(own, level.nodes, strict=True)]
    )
    names = sorted({own[n] for n in told}, key=lambda name: (not name, _natural(name)))
    index = {name: i for i, name in enumerate(names)}
    of_node = _spread(positions(level), told, np.array([index[own[n]] for n in told]))
    japanese = {
        n.district.strip(): n.district_ja for n in level.nodes if n.district and n.district_ja
    }

    def worded() -> list[str]:
        return [pick(name, japanese.get(name, "")) or tr("No district") for name in names]

    return Districts(in_each_language(worded), of_node, True)


def district_results(plan: Plan, districts: Districts) -> list[DistrictResult]:
    """A row for each district. The counts add up to the plan's."""
    town, stranded, count = plan.flat.town, plan.flat.movement.stranded, len(districts.names)
    last = np.full(count, -1)
    for trip in plan.flat.trips:
        if trip.shelter is not None:
            k = districts.of_node[trip.origin]
            last[k] = max(last[k], trip.end or 0)
    columns = town.people, town.people * town.dry, stranded, stranded * ~town.dry
    sums = zip(*(np.bincount(districts.of_node, c, count).tolist() for c in columns), strict=True)
    return [
        DistrictResult(
            name,
            people=round(people),
            already_safe=round(dry),
            saved=_tidy(people - lost),
            stranded=_tidy(lost),
            finish_minute=None if end < 0 else town.minutes(end),
            at_risk=round(people - dry),
            saved_at_risk=_tidy(people - dry - lost_at_risk),
        )
        for name, end, (people, dry, lost, lost_at_risk) in zip(
            districts.names, last.tolist(), sums, strict=True
        )
    ]


def _tidy(count: float) -> float:
    return int(count) if (count := round(float(count), 6)).is_integer() else count


def _natural(name: str) -> list[str]:
    return [
        part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())
    ] + [name]


def _spread(points: Floats, told: Ints, district: Ints) -> Ints:
    """Every node's district, from those of a few: that of the nearest."""
    from scipy.spatial import KDTree  # slow to load, and the window seldom needs it

    of_node = district[KDTree(points[told]).query(points)[1]]
    of_node[told] = district
    return of_node


def _made(simple: Plan) -> Districts:
    """Those who are sent to one shelter start together, and neighbouring shelters share a district."""
    town, points, shelter = simple.flat.town, positions(simple.level), Reach(simple).shelter
    homes = np.flatnonzero((town.people > 0) & ~town.dry & (shelter >= 0))
    if not len(homes):
        everywhere = np.zeros(town.nodes, dtype=np.int64)
        return Districts(in_each_language(lambda: [tr("Whole town")]), everywhere, False)
    shelters, catchment = np.unique(shelter[homes], return_inverse=True)
    people = np.bincount(catchment, town.people[homes]).astype(float)
    sums = [np.bincount(catchment, town.people[homes] * axis) for axis in points[homes].T]
    centres = np.column_stack(sums) / people[:, None]
    groups = _halved(centres, people, min(max(round(len(homes) ** 0.5 / 3), 2), MOST_MADE))
    groups.sort(key=lambda group: -centres[group, 1].mean())  # from north to south
    district = np.zeros(len(shelters), dtype=np.int64)
    for i, group in enumerate(groups):
        district[group] = i
    of_node = _in_one_piece(town, points, homes, district[catchment])
    middles = np.array([np.average(centres[group], 0, people[group]) for group in groups])
    offsets = list(middles - np.average(centres, 0, people))
    busiest = [int(shelters[group[people[group].argmax()]]) for group in groups]
    return Districts(
        in_each_language(partial(_names, simple, of_node, busiest, offsets)), of_node, False
    )


def _in_one_piece(town: Town, points: Floats, homes: Ints, district: Ints) -> Ints:
    """Every node's district, by the roads. Of a district in pieces, only the fullest stays."""
    ends = np.array([town.tail, town.head], dtype=np.int32)
    lengths, shape = np.hypot(*(points[ends[0]] - points[ends[1]]).T) + 1e-9, (town.nodes,) * 2

    def grown(seeds: Ints, labels: Ints) -> Ints:
        graph, of_node = csr_array((lengths, ends), shape), _spread(points, seeds, labels)
        nearest = dijkstra(graph, False, seeds, return_predecessors=True, min_only=True)[2]
        return np.where(nearest < 0, of_node, of_node[np.maximum(nearest, 0)])

    of_node = grown(homes, district)
    inner = of_node[ends[0]] == of_node[ends[1]]
    piece = connected_components(csr_array((lengths[inner], ends[:, inner]), shape), False)[1]
    people = np.bincount(piece[homes], town.people[homes])[piece[homes]]
    fullest = [piece[homes][(people * (district == i)).argmax()] for i in np.unique(district)]
    kept = np.isin(piece[homes], fullest)
    return grown(homes[kept], district[kept])


def _halved(centres: Floats, people: Floats, count: int) -> list[Ints]:
    """Cut the most populous group across its length, again and again, but cut off no handful."""
    groups, whole = [np.arange(len(people))], list[Ints]()
    while groups and len(groups) + len(whole) < count:
        groups.sort(key=lambda group: people[group].sum())
        group = groups.pop()
        group = group[np.argsort(centres[group, np.ptp(centres[group], axis=0).argmax()])]
        before = people[group].cumsum()
        smaller = np.minimum(before, before[-1] - before)
        if smaller.max() < _LEAST_SHARE * people.sum():
            whole.append(group)
        else:
            groups += np.split(group, [smaller.argmax() + 1])
    return whole + groups


def _names(simple: Plan, of_node: Ints, busiest: list[int], offsets: list[Floats]) -> list[str]:
    """After the busiest shelter, or else the street that most take, or else a point of the compass."""
    level, reach, names = simple.level, Reach(simple), list[str]()
    for i, (k, (east, north)) in enumerate(zip(busiest, offsets, strict=True)):
        streets = Counter[str]()
        for link in np.flatnonzero((of_node[reach.ends] == i).any(axis=1)).tolist():
            street = pick(level.links[link].name, level.links[link].name_ja)
            streets[street] += int(reach.users[link]) + 1
        node = level.nodes[k]
        named = (node.name or len(level.nodes) <= _FEW_NODES) and not is_dry_ground(node)
        marks = [node.label] if named and not _UNNAMED.fullmatch(node.name or node.id) else []
        marks += [street for street, _ in streets.most_common() if street]
        choices = [tr("{street} area", street=mark) for mark in marks]
        bearing = _COMPASS[round(np.arctan2(north, east) / np.pi * 4) % 8]
        central = np.hypot(east, north) <= 0.3 * np.hypot(*np.transpose(offsets)).max()
        fallback = tr("Centre") if central else tr(bearing)
        names.append(next((name for name in choices if name not in names), fallback))
    return [
        name if names.count(name) == 1 else f"{name} {names[: i + 1].count(name)}"
        for i, name in enumerate(names)
    ]
