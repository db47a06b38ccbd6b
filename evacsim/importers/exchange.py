"""Levels to and from networkx."""

import logging
import warnings
from collections.abc import Mapping
from typing import Any, get_args

from evacsim.errors import EvacsimError
from evacsim.importers.flags import within
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.meaning.assembly import survey_of
from evacsim.importers.network.level import build
from evacsim.importers.options import Modes, Options, Places
from evacsim.importers.readers.graphml import graph_layers
from evacsim.importers.report import Report
from evacsim.level.fields import MAX_MINUTES, MAX_PEOPLE, MIN_STEP
from evacsim.level.schema import Level, Node, time_back


def to_networkx(level: Level) -> Any:
    """The level as a `networkx.MultiDiGraph`, with the level file's keys as attributes.

    A two-way link is two edges. `link` is each edge's index in `level.links`, and `reversed`
    marks the one that runs against it. That one's `time` is the link's `back_time`, and it has
    the cars' keys only if cars may take it.

    >>> import evacsim
    >>> to_networkx(evacsim.load("shelter-on-the-way")).edges["hill", "school", 0]
    {'time': 3.0, 'capacity': 10.0, 'link': 1, 'reversed': True}
    """
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.graph |= level.model_dump(exclude={"nodes", "links"}, exclude_defaults=True)
    graph.graph["step"] = level.step
    for node in level.nodes:
        graph.add_node(node.id, **node.model_dump(exclude={"id"}, exclude_defaults=True))
    for i, link in enumerate(level.links):
        data = link.model_dump(exclude={"from_", "to", "two_way"}, exclude_defaults=True)
        if link.two_way and link.back_time != link.time:
            data.pop("back_time", None)
        graph.add_edge(link.from_, link.to, **data, link=i, reversed=False)
        if link.two_way:
            if link.car_two_way is False:
                data = {key: value for key, value in data.items() if not key.startswith("car_")}
            data |= {"shape": link.shape[::-1]} if link.shape else {}
            data |= {"time": time_back(link)} if link.back_time is not None else {}
            graph.add_edge(link.to, link.from_, **data, link=i, reversed=True)
    return graph


def from_networkx(
    graph: Any,
    *,
    mode: Modes | None = None,
    people: int | None = None,
    shelters: Mapping[Any, Places] | None = None,
    step: float | None = None,
) -> Level:
    """A level from a networkx graph, such as one of OSMnx's.

    If every edge has a `time` and a `capacity`, the graph is taken as it is. Otherwise it is
    streets, and is treated as `evacsim import` treats them. `shelters` gives the places at each
    node or (x, y). What is dropped raises a warning; the "evacsim" logger gets the whole report.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"time": 2, "capacity": 10})])
    >>> graph.nodes["a"]["people"] = 30
    >>> from_networkx(graph, shelters={"b": 50}).node("b").shelter
    50
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise TypeError(f"from_networkx() takes a networkx graph, not {type(graph).__name__}.")
    if mode not in (None, *get_args(Modes)):
        raise EvacsimError("mode must be walk, drive or both, not {mode!r}.", mode=mode)
    within("people", people, 0, MAX_PEOPLE)
    within("step", step, MIN_STEP, MAX_MINUTES)
    sites = tuple(
        (_site(graph, at), Node(id="shelter", shelter=places).shelter)
        for at, places in (shelters or {}).items()
    )
    options, report = Options(mode=mode, people=people, shelters=sites, step=step), Report()
    level = build(survey_of(graph_layers(graph, "the graph"), options, report), options, report)
    logging.getLogger("evacsim").info("%s", report)
    for line in report.lines("Dropped"):
        warnings.warn(f"Dropped {line}", stacklevel=2)
    return level


def _site(graph: Any, at: Any) -> str | Point:
    if at in graph:
        return str(graph.nodes[at].get("node_id", at))
    return (float(at[0]), float(at[1])) if isinstance(at, tuple) and len(at) == 2 else str(at)
