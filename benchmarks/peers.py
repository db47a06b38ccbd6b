"""General minimum-cost flow solvers, each doing the job as its user would."""

import time
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evacsim.arrays import Ints
from evacsim.level.schema import Level
from evacsim.sten.layers import layered
from evacsim.sten.limits import free_flow_finish
from evacsim.sten.network import Kind, unroll
from evacsim.sten.town import Town

Solve = Callable[[Ints, Ints, Ints, Ints, Ints], Ints]
"""From supply, tail, head, cost and capacity to the flow. Arcs come sorted by (tail, head)."""


class Answer(NamedTuple):
    """What every solver must agree on, in steps."""

    saved: int
    total: int
    finish: int


def highs() -> Solve:
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    def solve(supply: Ints, tail: Ints, head: Ints, cost: Ints, capacity: Ints) -> Ints:
        arcs = np.arange(len(cost))
        signs = np.repeat([1.0, -1.0], len(cost))
        matrix = csr_array((signs, (np.concatenate([tail, head]), np.tile(arcs, 2))))
        upper = np.where(capacity < -supply[-1], capacity, np.inf)
        bounds = np.column_stack([np.zeros(len(cost)), upper])
        options = {"presolve": False}  # several times faster on these networks
        return linprog(cost, A_eq=matrix, b_eq=supply, bounds=bounds, options=options).x.round()

    return solve


def or_tools() -> Solve:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    def solve(supply: Ints, tail: Ints, head: Ints, cost: Ints, capacity: Ints) -> Ints:
        problem = SimpleMinCostFlow()
        arcs = problem.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
        problem.set_nodes_supplies(np.arange(len(supply)), supply)
        if (status := problem.solve()) != problem.OPTIMAL:
            raise RuntimeError(status)
        return problem.flows(arcs)

    return solve


def lemon() -> Solve:
    import pylmcf

    def solve(supply: Ints, tail: Ints, head: Ints, cost: Ints, capacity: Ints) -> Ints:
        graph = pylmcf.Graph(len(supply), tail, head)
        graph.set_node_supply(supply)
        graph.set_edge_costs(cost)
        graph.set_edge_capacities(capacity)
        graph.solve()
        return graph.result()

    return solve


def networkx() -> Solve:
    import networkx as nx

    def solve(supply: Ints, tail: Ints, head: Ints, cost: Ints, capacity: Ints) -> Ints:
        graph = nx.MultiDiGraph()
        graph.add_nodes_from((v, {"demand": -q}) for v, q in enumerate(supply.tolist()))
        arcs = list(enumerate(np.column_stack([tail, head, cost, capacity]).tolist()))
        graph.add_edges_from((i, j, a, {"weight": c, "capacity": s}) for a, (i, j, c, s) in arcs)
        flow = nx.network_simplex(graph)[1]
        return np.array([flow[i][j][a] for a, (i, j, _, _) in arcs])

    return solve


PEERS = {"LEMON": lemon, "OR-Tools": or_tools, "HiGHS": highs, "networkx": networkx}


def town_for_peers(level: Level) -> Town:
    """The town as our own solver has it, with those who leave late as supply on the streets."""
    return layered(Town.of(level)).streets


class Peer:
    """One solver at work on one town. Only the time inside the solver's own calls is counted."""

    def __init__(self, name: str, town: Town, tick: Callable[[float, bool], None]) -> None:
        """`tick` hears the seconds so far, and whether the clock is now running."""
        self.solve, self.town, self.tick, self.seconds = PEERS[name](), town, tick, 0.0

    def one_solve(self, horizon: int) -> Answer:
        """The optimum on the pruned STEN up to this horizon."""
        sten = unroll(self.town, horizon)
        order = np.lexsort((sten.head, sten.tail))
        capacity = np.minimum(sten.capacity, self.town.people.sum())
        arrays = sten.supply, *(a[order] for a in (sten.tail, sten.head, sten.cost, capacity))
        self.tick(self.seconds, True)
        began = time.process_time()
        flow = self.solve(*arrays)
        self.seconds += time.process_time() - began
        self.tick(self.seconds, False)
        exits = sten.of(Kind.EXIT)[order] & (flow > 0)
        step, people = sten.time[order][exits], flow[exits]
        return Answer(int(people.sum()), int(step @ people), int(step.max(initial=0)))

    def same_job(self) -> Answer:
        """Double the horizon until the optimum stops changing, then bisect for the finish."""
        town = self.town
        origins, horizon = town.hopeful, max(free_flow_finish(town), 1)
        too_short, best = -1, self.one_solve(horizon)
        if best.saved == town.people[origins].sum():
            too_short = horizon - 1  # the farthest origin needs this long on empty roads
        while (longer := self.one_solve(2 * horizon))[:2] != best[:2]:
            too_short, horizon, best = horizon, 2 * horizon, longer
        trials = range(too_short + 1, min(best.finish, longer.finish))
        found = bisect_left(trials, True, key=lambda h: self.one_solve(h)[:2] == best[:2])
        return best._replace(finish=trials.start + found)
