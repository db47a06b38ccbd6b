"""What delay costs, and who should drive."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from evacsim.analysis.delay import delay_curve, usual_delays
from evacsim.analysis.policies import compare_policies
from hard_levels import hard_level
from towns import town

SAFE = {"shelter": "unlimited"}


def fork(**settings):
    """Two a minute pass each road until minute 5. With no plan, all take the short one."""
    nodes = {"a": {"people": 16, "floods": 5}, "near": SAFE, "far": SAFE}
    return town(nodes, [("a", "near", 1, 2), ("a", "far", 2, 2)], **settings)


def commute():
    """By minute 10, twelve can walk and twenty can drive."""
    nodes = {"a": {"people": 30, "cars": 15}, "s": {**SAFE, "parking": 99}}
    road = {"car_time": 1, "car_capacity": 1}
    return town(nodes, [("a", "s", 9, 6, road)], per_car=2, deadline=10)


def test_each_minute_of_delay_costs_a_minute_of_road():
    with ThreadPoolExecutor(2) as pool:
        points = delay_curve(fork(), executor=pool)
    assert [p.delay for p in points] == [0, 1, 2, 3, 4, 5]
    assert [p.optimum.saved for p in points] == [16, 16, 12, 8, 4, 0]
    assert [p.nearest.saved for p in points] == [10, 8, 6, 4, 2, 0]


def test_the_delays_tried_suit_the_level():
    assert usual_delays(fork(delay=1.5, ready=[[2, 1]])) == [0, 1, 1.5, 2, 3]
    assert usual_delays(fork().with_node("a", floods=60)) == list(range(0, 61, 5))
    assert usual_delays(fork().with_node("a", floods=None)) == list(range(11))
    assert usual_delays(town({})) == list(range(11))


def test_three_policies():
    rows = compare_policies(commute())
    assert [(r.policy, r.saved, r.by_car) for r in rows] == [
        ("walk", 12, 0),
        ("drive", 20, 20),
        ("mix", 30, 20),  # a tie at minute 10 goes to the shorter trip
    ]
    assert compare_policies(fork()) == ()


@pytest.mark.parametrize("seed", range(12))
def test_a_town_that_never_changes_needs_few_solves_for_the_same_figures(seed):
    level = hard_level(seed)
    level = level.replace(
        deadline=None,
        nodes=[node.replace(floods=None) for node in level.nodes],
        links=[link.replace(closes=None) for link in level.links],
    )
    delays = (0.3, 1, 20.3, 41)
    alone = [delay_curve(level, delays=[delay])[0] for delay in delays]
    assert list(delay_curve(level, delays=delays)) == alone
