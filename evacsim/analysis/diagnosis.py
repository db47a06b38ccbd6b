"""Why a path-based plan strands people, worked out from its paths and its result."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from evacsim.language import figure
from evacsim.plan.movement import Trip
from evacsim.plan.result import Plan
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
    used = set(town.link[lanes].tolist())
    full = plan.movement.arrivals(town) > town.places - 1e-3
    ends = {shelter for _, shelter in record.ends}
    in_time = town.earliest <= town.last_copy
    unreached = [k for k in np.flatnonzero(~full & in_time).tolist() if k not in ends]
    visited = {origin for origin, _ in record.ends} | set(town.head[lanes].tolist())
    return Diagnosis(
        overflowing=tuple(k for k in _contested(record.ends, plan.trips) if full[k]),
        unreached=tuple(unreached),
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


def _contested(ends: tuple[tuple[int, int], ...], trips: tuple[Trip, ...]) -> list[int]:
    """The shelters open to the stranded, or to someone who could give up a place to them."""
    import networkx as nx  # too slow to load while the window opens

    graph = nx.DiGraph()
    graph.add_edges_from((("origin", origin), ("shelter", k)) for origin, k in ends)
    # The stranded are the trips to no shelter, so the search starts from there.
    graph.add_edges_from((("shelter", trip.shelter), ("origin", trip.origin)) for trip in trips)
    return sorted(k for kind, k in nx.descendants(graph, ("shelter", None)) if kind == "shelter")


def _ways_on(town: Town, visited: set[int], shelters: list[int]) -> set[int]:
    """The links on the quickest way to each shelter from wherever the paths do go."""
    if not visited:
        return set()
    import networkx as nx  # too slow to load while the window opens

    lanes: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for lane in np.flatnonzero(town.earliest[town.tail] <= town.last_entry).tolist():
        lanes[int(town.tail[lane]), int(town.head[lane])].append(lane)
    graph = nx.DiGraph()
    graph.add_nodes_from(range(town.nodes))
    for ends, parallel in lanes.items():
        lane = min(parallel, key=lambda lane: town.tau[lane])
        graph.add_edge(*ends, weight=int(town.tau[lane]), link=int(town.link[lane]))
    ways = nx.multi_source_dijkstra_path(graph, sorted(visited))
    return {
        graph.edges[ends]["link"] for k in shelters for ends in nx.utils.pairwise(ways.get(k, ()))
    }
