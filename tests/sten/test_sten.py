"""Rounding rules, pruning and size limits."""

import re

import numpy as np
import pytest

import evacsim
from evacsim.level.edits import reverse_link
from evacsim.sten import limits
from evacsim.sten.network import Kind, count_arcs, unroll
from evacsim.sten.town import Town
from hard_levels import hard_level
from towns import random_level, town


def road(time=3, capacity=10, people=25, home=(), safe=(), **settings):
    nodes = {"a": {"people": people, **dict(home)}, "s": {"shelter": "unlimited", **dict(safe)}}
    return town(nodes, [("a", "s", time, capacity)], **settings)


@pytest.mark.parametrize(
    ("time", "step", "tau"), [(0.25, 0.1, 3), (2.5, 1, 3), (0.49, 1, 0), (0.35, 0.1, 4)]
)
def test_travel_time_rounds_half_up(time, step, tau):
    assert Town.of(road(time, step=step)).tau.tolist() == [tau]


@pytest.mark.parametrize(
    ("capacity", "step", "passed"),
    [
        (0.5, 1, [0, 1, 0, 1]),
        (30, 0.1, [3, 3, 3, 3]),
        (2.5, 1, [2, 3, 2, 3]),
        (1 / 3, 10 / 3, [1, 1, 1, 1]),
    ],
)
def test_capacity_carries_its_fraction(capacity, step, passed):
    lanes = Town.of(road(capacity=capacity, step=step))
    assert lanes.capacity(np.zeros(4, dtype=int), np.arange(4)).tolist() == passed


def test_useless_copies_are_dropped():
    sten = unroll(Town.of(road(home={"start": 1})), 6)
    copies = set(zip(sten.copy_node.tolist(), sten.copy_time.tolist(), strict=True))
    assert copies == {(0, 1), (0, 2), (0, 3), (1, 4), (1, 5), (1, 6)}
    assert sten.of(Kind.TRAVEL).sum() == 3


@pytest.mark.parametrize("seed", range(40))
def test_arcs_are_counted_without_unrolling(seed):
    lanes = Town.of(random_level(seed))
    assert count_arcs(lanes, seed) == len(unroll(lanes, seed).cost)


def test_a_coarse_step_gets_a_warning_with_a_better_one():
    assert evacsim.solve(road(time=1.5)).warnings == (
        "Rounding to steps of 1 min shifts travel times by 33.3%. Try step 0.5.",
    )
    assert evacsim.solve(road(time=1.5, step=0.5)).warnings == ()


@pytest.mark.parametrize(
    ("level", "advice"),
    [
        (road(people=10**9), "would not help"),
        (road(people=10**12, capacity=0.001), "would not help"),
        (road(people=2000, step=0.01), "--step 0.05"),
        (road(time=10**5), "--step 15"),
        (road(home={"start": 10**6}), "would not help"),
    ],
)
def test_too_large_is_refused(level, advice):
    with pytest.raises(evacsim.TooLargeError, match=advice):
        evacsim.solve(level)


def test_a_refusal_claims_only_the_length_that_it_knows():
    level = town({"a": {"people": 2, "shelter": 1}, "s": {"shelter": 1}}, [("a", "s", 12_000, 1)])
    with pytest.raises(evacsim.TooLargeError, match=r"takes over 10,000 steps .* --step 2$"):
        evacsim.solve(level)
    assert evacsim.solve(level.replace(step=2)).finish_minute == 12_000


@pytest.mark.parametrize(
    ("limit", "saved"),
    [({"deadline": 5}, 30), ({"home": {"floods": 4}}, 40), ({"safe": {"shelter": 25}}, 25)],
)
def test_a_vast_crowd_is_fine_when_few_can_leave(limit, saved):
    assert evacsim.solve(road(people=10**9, **limit)).saved == saved


@pytest.mark.parametrize("rounding", ["link", "route"])
def test_a_slope_has_a_time_each_way(rounding):
    nodes = {"low": {"people": 1}, "high": {"shelter": 1}}
    slope = town(nodes, [("high", "low", 2, 1, {"two_way": True, "back_time": 5})])
    for level in (slope, reverse_link(slope, 0)):
        assert evacsim.solve(level.replace(rounding=rounding)).total_minutes == 5


@pytest.mark.parametrize("seed", range(24))
def test_advice_about_the_step_is_never_refused(seed, monkeypatch):
    level = hard_level(seed, people=200).replace(step=(0.05, 1)[seed % 3 > 0])
    monkeypatch.setattr(limits, "MAX_STEPS", 100)
    try:
        said = " ".join(evacsim.solve(level).warnings)
    except evacsim.TooLargeError as error:
        said = str(error)
        assert f"for {len(level.nodes)} nodes" in said
    for step in re.findall(r"(?:--step|Try step|A step of) (\d+(?:\.\d+)?)", said):
        assert evacsim.solve(level.replace(step=float(step))).people


def test_groups_that_leave_late_do_not_count_towards_the_limit(monkeypatch):
    nodes = {"a": {"people": 50}, "s": {"shelter": 50}}
    level = town(nodes, [("a", "s", 1, 9)], ready=[[0, 0], [50, 1]])
    monkeypatch.setattr(limits, "MAX_ARCS", 3 * 51)
    assert evacsim.solve(level).finish_minute == 51
