"""The STEN as a networkx graph."""

from typing import Any

import networkx as nx

from evacsim.export.problem import Problem
from evacsim.plan.arc_flow import arc_flow
from evacsim.plan.result import Plan
from evacsim.sten.network import Kind
from evacsim.sten.town import UNLIMITED


def sten_graph(plan: Plan) -> nx.MultiDiGraph:
    """The link-based problem in networkx's terms, with the optimal `flow` on each edge.

    A vertex is `(id, step)` for a node's copy, `(id, "home")` where an origin's people begin,
    `(id, "collector")` where a shelter's arrivals are counted, `"sink"` or `"stranded"`. Each has a
    `kind` and a `demand`, which is negative at a home.

    An edge's `kind` is travel, wait, exit, appear, strand, shelter or join. It has a `capacity`
    unless it is unlimited, and a travel edge has its `link`. Its cost is `steps`, and `weight` in
    minutes: a `Fraction` where not whole, since networkx's simplex is not reliable with floats.

    >>> import evacsim
    >>> graph = sten_graph(evacsim.solve(evacsim.load("shelter-on-the-way")))
    >>> nx.min_cost_flow_cost(graph), graph["harbour", 0]["school", 2][0]["flow"]
    (830, 10)
    """
    if not isinstance(plan, Plan):
        raise TypeError("sten_graph() takes a Plan: call evacsim.solve(level) first.")
    problem = Problem.of(plan)
    sten, level = problem.sten, plan.level
    town = sten.town
    graph = nx.MultiDiGraph(name=level.title, step=level.step)
    names: list[Any] = []
    nodes = problem.nodes()
    for (kind, node, t), supply in zip(problem.vertices(), problem.supply.tolist(), strict=True):
        names.append(kind if node is None else (*nodes[node], kind if t is None else t))
        graph.add_node(names[-1], kind=kind, demand=-supply)
    flow = arc_flow(sten, problem.plan.movement)
    columns = sten.kind, sten.ref, sten.tail, problem.head, problem.cost, sten.capacity, flow
    for arc, ref, tail, head, cost, most, people in zip(
        *(c.tolist() for c in columns), strict=True
    ):
        minutes = cost * town.step
        weight = int(minutes) if minutes.denominator == 1 else minutes
        data = {"kind": Kind(arc).name.lower(), "weight": weight, "steps": cost, "flow": people}
        if most != UNLIMITED:
            data["capacity"] = most
        if arc == Kind.TRAVEL and town.link[ref] < 0:
            data["kind"] = "join"
        elif arc == Kind.TRAVEL:
            data["link"] = int(town.link[ref])
        graph.add_edge(names[tail], names[head], **data)
    return graph
