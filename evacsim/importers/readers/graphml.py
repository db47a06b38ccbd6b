"""GraphML, as OSMnx, networkx and `evacsim export` write it."""

import json
import warnings
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from evacsim.errors import refusal
from evacsim.importers.conventions.notation import Cell
from evacsim.importers.layer import MAX_ROADS, Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.xml_file import xml_text
from evacsim.importers.report import Report, check_limit, printable


def read_graphml(path: Path, options: Options, report: Report) -> list[Layer]:
    """The first graph in the file."""
    import networkx as nx

    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(xml_text(path).lstrip(), force_multigraph=True)
        for *_, data in ([graph.graph], *graph.nodes(data=True), *graph.edges(data=True)):
            for key in [key for key in data if key.endswith(".json") and key[:-5] in data]:
                data[key[:-5]] = json.loads(data.pop(key))  # text that XML could not hold
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError) as error:
        raise refusal(
            path,
            "it is not valid GraphML ({cause}). Is it cut short?",
            cause=printable(str(error))[:120],
        ) from None
    return graph_layers(graph, str(path))


def graph_layers(graph: Any, name: str) -> list[Layer]:
    """A networkx graph's nodes and its edges."""
    if not len(graph):
        raise refusal(name, "it has no nodes.")
    check_limit(name, graph.number_of_edges() // 2, MAX_ROADS, "roads")
    nodes = Layer(name, "", ["id"], [[str(key)] for key in graph], role="nodes", dialect="graph")
    ends: list[list[Cell]] = [[str(u), str(v)] for u, v in graph.edges()]
    edges = Layer(name, "", ["from", "to"], ends, role="roads", dialect="graph")
    nodes.tags = [data for _, data in graph.nodes(data=True)]
    edges.tags = [data for _, _, data in graph.edges(data=True)]
    edges.settings, edges.directed = graph.graph, graph.is_directed()
    return [nodes, edges]
