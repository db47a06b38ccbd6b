"""A plan as GraphML, which OSMnx, networkx and `evacsim import` can read."""

import json
from pathlib import Path
from typing import Any

import networkx as nx

from evacsim.export.geojson import road_results
from evacsim.files.atomic import replacing
from evacsim.importers.exchange import to_networkx
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import linestring, span
from evacsim.plan.result import Plan


def write_graphml(plan: Plan, path: Path) -> list[Path]:
    """Write the level with its results. OSMnx wants whole-number nodes, and every value as text."""
    level, town = plan.level, to_networkx(plan.level)
    system = crs.standard(level.crs, "The level's crs")
    metres = None if crs.is_geographic(system) else crs.metres_per_unit(system)
    graph = nx.MultiDiGraph()
    graph.graph |= _texts(town.graph | {"simplified": True})
    for i, (id, data) in enumerate(town.nodes(data=True)):
        results = {"arrivals": plan.shelters[id].arrivals} if id in plan.shelters else {}
        results |= {"stranded": plan.origins[id].stranded} if id in plan.origins else {}
        graph.add_node(i, **_texts({"node_id": id, **data, **results}))
    roads = road_results(plan)
    for a, b, data in town.edges(data=True):
        i, shape = data["link"], data.pop("shape", ())
        minutes = data["time"] or data.get("car_time", 0)
        data |= {"osmid": i, "oneway": not level.links[i].two_way, "travel_time": 60 * minutes}
        data["count"] = roads[i]["backward" if data["reversed"] else "forward"]
        if "x" in town.nodes[a]:
            start, end = ((town.nodes[id]["x"], town.nodes[id]["y"]) for id in (a, b))
            data["geometry"] = linestring([start, *shape, end])
            if metres:
                data["length"] = round(span([start, *shape, end]) * metres, 2)
        graph.add_edge(level.index(a), level.index(b), **_texts(data))
    with replacing(path) as scratch:
        nx.write_graphml_xml(graph, scratch)
    return [path]


def _texts(data: dict[str, Any]) -> dict[str, str]:
    return {
        key: json.dumps(value) if isinstance(value, dict | tuple) else str(value)
        for key, value in data.items()
    }
