"""Why a path-based plan strands people, worked out from its paths and its result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evacsim.language import figure
from evacsim.plan.movement import Trip
from evacsim.plan.result import Plan
from evacsim.sten.shortest import distances, tree
from evacsim.sten.town import Town

_NAMED = 12


@dataclass(frozen=True)
class Diagnosis:
    """Shelters are indices in `level.nodes`, and links in `level.links`."""

    overflowing: tuple[int, ...]  # full, and one more place might let a stranded person in
    unreached: tuple[int, ...]  # with room and a road, but at the end of no path
    unused_links: tuple[int, ...]
    missing_links: tuple[int, ...]  # the unused links that lead on to the unreached shelters
    stranded: float


def diagnose(plan: Plan) -> Diagnosis | None:
    """None, unless a path-based plan strands people whom the link-based model saves."""
    town, record = plan.town, plan.paths
    if record is None or plan.saved > record.savable - 1e-3:
        return None
    lanes = list(record.lanes)
    used, place = {-1, *town.link[lanes].tolist()}, town.place.tolist()  # -1 is no road
    full = plan.movement.arrivals(town) > town.places - 1e-3
    overflowing = {
        place[k] for k in _contested(town, record.ends, plan.trips) if full[k] or full[place[k]]
    }
    ends = {place[shelter] for _, shelter in record.ends}
    roomy = ~full & ~full[town.place] & (town.earliest <= town.last_copy)
    unreached = [k for k in np.flatnonzero(roomy).tolist() if place[k] not in ends]
    visited = {origin for origin, _ in record.ends} | set(town.head[lanes].tolist())
    return Diagnosis(
        overflowing=tuple(sorted(overflowing)),
        unreached=tuple(sorted({place[k] for k in unreached})),
        unused_links=tuple(i for i in range(len(plan.level.links)) if i not in used),
        missing_links=tuple(sorted(_ways_on(town, visited, unreached) - used)),
        stranded=plan.stranded,
    )


def in_words(plan: Plan, diagnosis: Diagnosis) -> list[str]:
    """The diagnosis in full, for the command line."""
    level = plan.level

    def listed(names: list[str]) -> str:
        more = [f"and {len(names) - _NAMED} more"] if len(names) > _NAMED else []
        return ", ".join(names[:_NAMED] + more)

    def shelters(nodes: tuple[int, ...]) -> str:
        return listed([level.nodes[k].label for k in nodes])

    assert plan.paths
    fewer = plan.people - plan.paths.savable
    lines = [
        f"The paths strand {figure(diagnosis.stranded)}. The link-based plan strands {figure(fewer)}."
    ]
    if diagnosis.overflowing:
        lines.append(f"Shelters that overflow: {shelters(diagnosis.overflowing)}.")
    if diagnosis.unreached:
        lines.append(f"Shelters with room that lie on no path: {shelters(diagnosis.unreached)}.")
    else:
        lines.append("Every shelter with room is on a path, but those paths carry too few.")
    if diagnosis.unused_links:
        lines.append(
            f"Links that no path uses: {len(diagnosis.unused_links)} of {len(level.links)}."
        )
    if diagnosis.missing_links:
        links = [level.links[i] for i in diagnosis.missing_links]
        names = listed([f"{level.node(k.from_).label} - {level.node(k.to).label}" for k in links])
        lines.append(f"Those that lead on to the empty shelters: {names}.")
    return lines


def _contested(town: Town, ends: Sequence[tuple[int, int]], trips: Sequence[Trip]) -> list[int]:
    """The shelters open to the stranded, or to someone who could give up a place to them."""
    n, place = town.nodes, town.place.tolist()  # origins come first, and shelters are n more
    arcs = [(origin, n + k) for origin, k in ends] + [(n + k, n + place[k]) for _, k in ends]
    for trip in trips:
        if trip.shelter is not None:
            arcs += [(n + k, trip.origin) for k in (trip.shelter, place[trip.shelter])]
    tail, head = np.array(arcs, dtype=np.int64).reshape(-1, 2).T
    stranded = np.array([trip.origin for trip in trips if trip.shelter is None], dtype=np.int64)
    return np.flatnonzero(
        np.isfinite(distances(2 * n, tail, head, 0 * tail, stranded))[n:]
    ).tolist()


def _ways_on(town: Town, visited: set[int], shelters: list[int]) -> set[int]:
    """The links on the quickest way to each shelter from wherever the paths do go."""
    lanes = np.flatnonzero(town.earliest[town.tail] <= town.last_entry)
    roots = np.array(sorted(visited), dtype=np.int64)
    back = tree(town.nodes, town.head, town.tail, town.tau, lanes, roots)
    return {int(town.link[lane]) for k in shelters for lane in back.route(k)}
