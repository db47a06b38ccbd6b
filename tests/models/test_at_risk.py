"""Those who were never in the water's way are counted apart."""

import json

import pytest

import evacsim
from evacsim.plan.difference import difference
from hard_levels import hard_level
from towns import town

# Six leave the beach before it floods. The farm is dry, and so is the island, which has no road.
COAST = town(
    {
        "beach": {"people": 10, "floods": 3},
        "farm": {"people": 30},
        "island": {"people": 5},
        "hill": {"shelter": 99},
    },
    [("beach", "hill", 1, 2), ("farm", "hill", 1, 30)],
)


def test_solve_and_compare_lead_with_those_at_risk(run, tmp_path):
    evacsim.save(COAST, path := tmp_path / "coast.toml")
    answer = json.loads(run("solve", path, "--json")[1])
    keys = "people", "already_safe", "at_risk", "saved_at_risk", "saved", "stranded"
    assert [answer[key] for key in keys] == [45, 35, 10, 6, 36, 9]
    assert run("solve", path)[1].splitlines()[1:4] == [
        "Saved     6 of the 10 at risk",
        "Dry       35 more start where the water never comes; 5 of them reach no shelter",
        "In all    36 of 45 people reach a shelter",
    ]
    table = json.loads(run("compare", path, "--json")[1])
    assert (table["at_risk"], table["already_safe"]) == (10, 35)
    assert {row["saved_at_risk"] for row in table["with_capacities"]} == {6}
    lines = run("compare", path)[1].splitlines()
    assert "10 people at risk" in lines[0]
    assert ["link", "6", "36", "9"] in [line.split()[:4] for line in lines]


def test_with_no_water_in_the_level_everyone_is_at_risk():
    plan = evacsim.solve(COAST.with_node("beach", floods=None))
    assert (plan.already_safe, plan.at_risk, plan.saved_at_risk) == (0, 45, 40)
    assert "Saved     40 of 45 people" in repr(plan)


@pytest.mark.parametrize("seed", range(12))
def test_the_counts_agree_with_the_origins(seed):
    level = hard_level(seed).with_node("n0", floods=3)
    plan = evacsim.solve(level, "nearest")
    wet = [o for o in plan.origins.values() if level.node(o.id).floods is not None]
    assert plan.at_risk == sum(o.people for o in wet) == plan.people - plan.already_safe
    assert plan.saved_at_risk == sum(o.people - o.stranded for o in wet)


def test_totals_compare_only_over_as_many_people():
    plan = evacsim.solve(COAST)
    slower = evacsim.solve(COAST.with_node("farm", start=4))
    assert difference(plan, slower) == (0, 30 * 4, 2)
    fewer = difference(plan, evacsim.solve(COAST.with_node("beach", floods=2)))
    assert (fewer, fewer.comparable) == ((-2, None, None), False)
