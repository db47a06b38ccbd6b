"""The textbook solver, against an LP that shares no code with it."""

from itertools import accumulate

import networkx as nx
import numpy as np
import pytest

import evacsim
from evacsim.models.stepwise import flow_after
from evacsim.plan.residual import Residual
from evacsim.playback.augmenting import steps_table
from evacsim.sten.network import Kind, unroll
from hard_levels import HORIZON, hard_level
from models.mixed_lp import optimum
from towns import town


@pytest.mark.parametrize("seed", range(40))
def test_costs_never_fall_and_add_up_to_the_optimum(seed):
    level = hard_level(seed)
    plan, greedy = evacsim.solve(level, "successive"), evacsim.solve(level, "greedy")
    saved, total = optimum(level, HORIZON)[:2]
    for each in (plan, greedy):
        rows = steps_table(each)
        assert [row["cost"] for row in rows] == sorted(row["cost"] for row in rows)
        assert sum(row["count"] for row in rows) == each.saved
        assert sum(row["cost"] * row["count"] for row in rows) == pytest.approx(each.total_minutes)
    assert (plan.saved, plan.total_minutes) == pytest.approx((saved, total))
    assert (-greedy.saved, greedy.total_minutes) >= (-plan.saved, plan.total_minutes)
    assert not any(row["undoes"] for row in steps_table(greedy))


@pytest.mark.parametrize("seed", range(12))
def test_each_path_is_the_cheapest_however_long_the_horizon(seed):
    plan = evacsim.solve(hard_level(seed), "successive")
    sten, steps = unroll(plan.town, plan.sten.horizon + 20), plan.steps[:-1]
    graph = nx.MultiDiGraph()
    for arc in np.flatnonzero(~sten.of(Kind.STRAND)):
        room = min(int(sten.capacity[arc]), plan.people)
        graph.add_edge(sten.tail[arc], sten.head[arc], weight=int(sten.cost[arc]), capacity=room)
    for home in np.flatnonzero(sten.supply > 0):
        graph.add_edge("source", home, weight=0, capacity=int(sten.supply[home]))
    sent, paid = accumulate(s.people for s in steps), accumulate(s.people * s.cost for s in steps)
    for people, cost in list(zip(sent, paid, strict=True))[::3]:
        nx.set_node_attributes(graph, {"source": -people, sten.sink: people}, "demand")
        assert nx.min_cost_flow_cost(graph) == cost


@pytest.mark.parametrize("seed", range(12))
def test_potentials_only_rise_and_no_residual_arc_costs_less_than_their_fall(seed):
    plan = evacsim.solve(hard_level(seed), "successive")
    for i, step in enumerate(plan.steps):
        net = Residual.of(plan.sten, flow_after(plan.sten, plan.steps[:i]))
        real = plan.sten.kind[net.arc] != Kind.STRAND
        mu = step.potential
        assert (mu[net.tail] <= net.cost + mu[net.head])[real].all()
        assert (mu >= plan.steps[max(i - 1, 0)].potential).all()


def test_the_greedy_planner_waits_for_a_path_long_after_the_optimum_has_finished():
    nodes = {"near": {"people": 1}, "far": {"people": 1}, "s": {"shelter": 1}, "t": {"shelter": 1}}
    links = [("near", "s", 1, 1), ("near", "t", 2, 1), ("far", "s", 2, 1), ("far", "t", 50, 1)]
    assert evacsim.solve(town(nodes, links), "greedy").total_minutes == 1 + 50


def test_a_long_level_is_refused():
    level = town({"a": {"people": 1}, "s": {"shelter": 1}}, [("a", "s", 1, 1)] * 30)
    with pytest.raises(evacsim.TooLargeError, match="one path at a time"):
        evacsim.solve(level.with_node("a", people=60_000).with_node("s", shelter=60_000), "greedy")
