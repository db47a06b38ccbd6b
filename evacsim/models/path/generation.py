"""Step 1: one origin's paths, found as if nobody else were on the roads."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from evacsim.arrays import Counts, Floats, Ints
from evacsim.models.compiling import compiled
from evacsim.models.path import packing, search
from evacsim.models.path.packing import add_path, clear, no_paths
from evacsim.models.path.search import Way, soonest
from evacsim.plan.paths import Arc, PathStep
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

LARGE = 600
"""Above this many searches * steps, loading the compiled search takes less time than it saves."""


class Paths(NamedTuple):
    """Arrays by path, and by leg. Lane k at step t is arc t * lanes + k."""

    shelter: Counts
    arrive: Counts
    first: Counts  # where each path's legs begin in `arc`; there is one more at the end
    arc: Counts


def as_legs(arcs: Iterable[int], lanes: int) -> tuple[Arc, ...]:
    """Each arc's lane and step."""
    return tuple((arc % lanes, arc // lanes) for arc in arcs)


def path_ends(town: Town) -> Ints:
    """Where a path stops: at any shelter, but in a car only at one that has parking."""
    return town.shelters[((town.within < 0) | (town.places > 0))[town.shelters]]


class Generator:
    """Runs the `searches`: each an origin, and in the repair the one shelter to head for."""

    def __init__(self, town: Town, searches: list[tuple[int, int | None]], horizon: int) -> None:
        self.town, self.searches, self.horizon = town, searches, horizon
        self._ahead: dict[int | None, Floats] = {}

    def __reduce__(self) -> Any:  # the arrays are quicker to make than to send
        return Generator, (self.town, self.searches, self.horizon)

    @cached_property
    def capacity(self) -> Floats:
        """By arc."""
        lanes, t = np.arange(self.town.lanes), np.arange(self.horizon + 1)[:, None]
        return self.town.capacity(lanes, t).astype(float).ravel()

    def paths(self, indices: list[int]) -> list[Paths]:
        """What each of these searches finds."""
        scratch = self._scratch()
        found = (self._run(index, scratch) for index in indices)
        return [Paths(*(column.astype(np.int32) for column in arrays[:4])) for arrays in found]

    def steps(self, index: int) -> list[PathStep]:
        """One search again, step by step, on the town as drawn. A city has too many to keep."""
        shelters, arrivals, first, arcs, flipped, flips = (
            column.tolist() for column in self._run(index, self._scratch())
        )
        steps, full, town, place = [], set[int](), self.town, self.town.place.tolist()
        origin, target = self.searches[index]
        ends = place[origin], None if target is None else place[target]

        def roads(arcs: Iterable[int]) -> tuple[Arc, ...]:
            return tuple(arc for arc in as_legs(arcs, town.lanes) if arc[0] < town.flat.lanes)

        for i, (shelter, arrive) in enumerate(zip(shelters, arrivals, strict=True)):
            changed = {
                arc for arc, n in Counter(flips[flipped[i] : flipped[i + 1]]).items() if n % 2
            }
            full ^= changed
            parts = changed & full, changed - full
            blocked, freed = (tuple(sorted(roads(part))) for part in parts)
            legs = roads(arcs[first[i] : first[i + 1]])
            steps.append(PathStep(*ends, legs, place[shelter], arrive, blocked, freed))
        return [*steps, PathStep(*ends, (), None, self.horizon, (), ())]

    def _run(self, index: int, scratch: tuple[Any, ...]) -> tuple[Ints, ...]:
        town, (origin, target) = self.town, self.searches[index]
        lanes = town.last_entry >= 0
        shelters = path_ends(town) if target is None else np.array([target])
        if target not in self._ahead:
            self._ahead[target] = town.steps_to(shelters, lanes)
        roads = town.tail[lanes], town.head[lanes], town.tau[lanes]
        behind = distances(town.nodes, *roads, np.array([origin]))
        work: Any = _generate
        if len(self.searches) * self.horizon > LARGE:
            work = compiled(_generate, packing, search)
        ends = origin, shelters, behind, self._ahead[target]
        return work(
            *scratch, self.capacity, town.last_copy, *ends, town.start[origin], self.horizon
        )

    def _scratch(self) -> tuple[Way, Way, Floats, Ints]:
        town, end = self.town, self.horizon
        last, arc = np.minimum(town.last_entry, end - town.tau), np.arange(town.lanes)

        def way(tail: Ints, head: Ints, opens: Ints, closes: Ints, arc: Ints, stride: int) -> Way:
            order = np.argsort(tail, kind="stable")
            first = np.searchsorted(tail[order], np.arange(town.nodes + 1))
            to, tau, opens, closes, arc = (a[order] for a in (head, town.tau, opens, closes, arc))
            notes = np.zeros((3, town.nodes), dtype=np.int64)
            return Way(first, to, tau, opens, closes, arc, stride, notes[0], notes[1], notes[2])

        mirror = end - town.tau  # entering at step t is, backwards, entering at this - t
        return (
            way(town.tail, town.head, np.zeros_like(last), last, arc, town.lanes),
            way(
                town.head, town.tail, mirror - last, mirror, arc + mirror * town.lanes, -town.lanes
            ),
            self.capacity.copy(),
            np.full(len(self.capacity), -1),
        )


def _generate(
    out: Way,
    back: Way,
    room: Floats,
    last_leg: Ints,
    capacity: Floats,
    last_copy: Ints,
    origin: int,
    shelters: Ints,
    behind: Floats,
    ahead: Floats,
    start: int,
    horizon: int,
) -> tuple[Ints, ...]:
    """Add shortest paths until none is left. Gives `Paths`, then the flips in the same form."""
    is_shelter, is_origin = last_copy.copy(), last_copy.copy()
    is_shelter[:], is_origin[:], is_origin[origin] = 0, 0, 1
    for k in shelters:
        is_shelter[k] = 1
    found = no_paths(room, last_leg)
    ends, arrivals, flipped = [0][:0], [0][:0], [0]
    arrive, length = start, 0
    while start <= min(last_copy[origin], horizon):
        node = soonest(out, room, [origin], start, is_shelter, ahead, arrive, horizon)
        if node < 0:
            break
        # Of the paths that arrive then, take the one that leaves last: people wait at home.
        arrive = out.best[node]
        now, dry = horizon - arrive, [k for k in shelters if arrive <= last_copy[k]]
        node = soonest(back, room, dry, now, is_origin, behind, now + length, horizon - start)
        length, arcs = back.best[node] - now, [0][:0]
        while back.came_from[node] >= 0:
            arcs.append(back.came_by[node])
            node = back.came_from[node]
        add_path(found, arcs)
        ends.append(node)
        arrivals.append(arrive)
        flipped.append(len(found.flips))
        if not arcs:  # a path of no roads never fills, and none is shorter
            break
    clear(found, capacity)
    return (
        np.array(ends),
        np.array(arrivals),
        np.array(found.first),
        np.array(found.arc),
        np.array(flipped),
        np.array(found.flips),
    )
