"""Folding a network changes neither its optimum nor its prices."""

from functools import partial

import pytest

import evacsim
from evacsim.models.engines.folding import by_folding
from hard_levels import hard_level

simplex = pytest.importorskip("evacsim.models.engines.network_simplex")


def figures(plan):
    moving = sum((flow.arrive - flow.depart) * flow.count for flow in plan.flows)
    prices = [each.price for each in (*plan.shelters.values(), *plan.origins.values())]
    return plan.saved, plan.total_minutes, plan.finish_minute, moving, prices


@pytest.mark.parametrize("seed", range(40))
def test_a_folded_network_gives_the_same_answer(seed, monkeypatch):
    level = hard_level(seed, people=(2, 4, 9)[seed % 3])
    plain, solve = evacsim.solve(level), partial(simplex._solve, "block_search")
    monkeypatch.setattr(simplex, "_solve", lambda _, *problem: by_folding(solve, *problem))
    assert figures(evacsim.solve(level)) == figures(plain)
