"""A plan as GraphML, which OSMnx, networkx and `evacsim import` can read."""

import json
import re
from pathlib import Path
from typing import Any

import networkx as nx

from evacsim.export.street_figures import road_results
from evacsim.files.atomic import replacing
from evacsim.importers.exchange import to_networkx
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import linestring, span
from evacsim.importers.report import Text
from evacsim.level.schema import Level
from evacsim.plan.result import Plan

_NOT_XML = re.compile("[\ufffe\uffff]")


def write_graphml(plan: Plan, path: Path) -> None:
    """Write the level with its results. OSMnx wants whole-number nodes, and every value as text."""
    level, town = plan.level, to_networkx(plan.level)
    metres = metres_of(level)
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
        way = "backward" if data["reversed"] else "forward"
        data["count"] = roads[i][way if level.links[i].two_way else "count"]
        if "x" in town.nodes[a]:
            start, end = ((town.nodes[id]["x"], town.nodes[id]["y"]) for id in (a, b))
            data["geometry"] = linestring([start, *shape, end])
            if metres:
                data["length"] = round(span([start, *shape, end]) * metres, 2)
        graph.add_edge(level.index(a), level.index(b), **_texts(data))
    with replacing(path) as scratch:
        nx.write_graphml_xml(graph, scratch)


def metres_of(level: Level) -> float | None:
    """Metres to a unit of x and y, if the level's `crs` says."""
    system = crs.standard(level.crs, Text("The level's crs"))
    return None if crs.is_geographic(system) else crs.metres_per_unit(system)


def _texts(data: dict[str, Any]) -> dict[str, str]:
    """Each value as text. One that XML cannot hold also goes as JSON, for `evacsim import`."""
    texts = {k: json.dumps(v) if isinstance(v, dict | tuple) else str(v) for k, v in data.items()}
    exact = {f"{k}.json": json.dumps(text) for k, text in texts.items() if _NOT_XML.search(text)}
    return {key: _NOT_XML.sub("\ufffd", text) for key, text in texts.items()} | exact
