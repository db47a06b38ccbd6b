"""Levels with known answers: our own, and any outside ones beside the checkout."""

import json
from pathlib import Path

import pytest

import evacsim
from towns import SHARED, shared

CASES = [*sorted(Path(__file__).parent.glob("cases/*.toml")), *sorted(SHARED.glob("cases/*.toml"))]


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path, solver):
    answer = json.loads(path.with_name("answers.json").read_text())[path.stem]
    level = evacsim.load(path)
    for objective in ("quickest", "total"):
        plan = evacsim.solve(level, objective=objective, solver=solver)
        assert (plan.saved, plan.stranded) == (answer["saved"], answer["stranded"])
        assert plan.total_minutes == answer[objective]["total_minutes"]
        assert plan.finish_minute == answer[objective]["finish_minute"]
    assert {k: s.price for k, s in plan.shelters.items()} == answer["shelter_prices"]
    assert {k: o.price for k, o in plan.origins.items()} == answer["origin_prices"]


@pytest.mark.parametrize(
    ("name", "objective", "figures"),
    [
        ("arahama", "total", (2723, 26036.25, 21.5)),
        ("arahama", "quickest", (2723, 26273.25, 16.25)),
        ("seaside", "total", (4174, 184289, 59)),
        ("seaside", "quickest", (4174, 184414.5, 58.5)),
        ("kochi", "total", (35930, 224314, 20)),
    ],
)
def test_real_town(name, objective, figures):
    plan = evacsim.solve(evacsim.load(shared("levels", f"{name}.toml")), objective=objective)
    assert (plan.saved, plan.total_minutes, plan.finish_minute) == figures
