"""Walkers and cars together, and people who leave late."""

import json
from dataclasses import replace

import pytest

import evacsim
from evacsim.models.link import solver
from evacsim.plan.feasibility import CertificateError
from evacsim.sten.layers import Layers
from evacsim.sten.town import Town
from models.mixed_lp import mixed_level, optimum
from towns import shared, town

SAFE = {"shelter": "unlimited"}
ROAD = {"car_time": 1, "car_capacity": 1}


def figures(plan):
    prices = [(s.price, s.parking_price) for s in plan.shelters.values()]
    return (
        plan.saved,
        plan.total_minutes,
        plan.finish_minute,
        prices,
        [o.price for o in plan.origins.values()],
    )


def commute(home=(), hill=(), **settings):
    """Nine minutes on foot, or one by car for one car a minute."""
    nodes = {
        "a": {"people": 10, "cars": 5, **dict(home)},
        "s": {**SAFE, "parking": 9, **dict(hill)},
    }
    return town(nodes, [("a", "s", 9, 99, ROAD)], per_car=2, **settings)


def test_those_ready_after_the_water_are_too_late():
    # One is ready at each of minutes 1 to 10, and the water comes at 6.
    level = town(
        {"a": {"people": 10, "floods": 6}, "s": SAFE}, [("a", "s", 2, 9)], ready=[[0, 0], [10, 1]]
    )
    plan = evacsim.solve(level)
    assert (plan.saved, plan.total_minutes, plan.origins["a"].cause) == (
        5,
        3 + 4 + 5 + 6 + 7,
        "too_late",
    )
    assert evacsim.solve(level.replace(delay=2)).saved == 3
    assert evacsim.solve(level.with_node("a", floods=None)).origins["a"].price == 12
    assert evacsim.solve(level.with_node("a", ready=[[1, 1]])).total_minutes == 9 * 3 + 4


def test_parking_decides_who_drives():
    plan = evacsim.solve(commute(hill={"parking": 3}))
    assert (plan.total_minutes, plan.origins["a"].by_car) == (2 * (1 + 2 + 3) + 4 * 9, 6)
    assert (plan.shelters["s"].by_car, plan.shelters["s"].parking_price) == (6, 9 - 4)
    assert [flow["count"] for flow in plan.to_dict()["flows"] if flow["by_car"]] == [2, 2, 2]


def test_the_mix_beats_both_policies():
    level = commute({"people": 30, "cars": 15}, {"parking": 99}, deadline=10)
    level = level.with_link(0, capacity=6)
    saved = [evacsim.solve(level.replace(policy=p)).saved for p in ("walk", "drive", "mix")]
    assert saved == [12, 20, 30]


@pytest.mark.parametrize("model", ["link", "nearest"])
@pytest.mark.parametrize(
    ("home", "hill", "saved", "cause"),
    [({"cars": 1, "riders": 5}, {}, 7, "no_seat"), ({"riders": 10}, {"parking": 2}, 4, None)],
)
def test_riders_need_a_seat_and_somewhere_to_park(home, hill, saved, cause, model):
    plan = evacsim.solve(commute(home, hill), model)
    assert (plan.saved, plan.origins["a"].cause) == (saved, cause or "no_parking")


def test_people_park_and_walk_on():
    nodes = {"a": {"people": 2, "cars": 1}, "kerb": {"parking": "unlimited"}, "s": SAFE}
    plan = evacsim.solve(town(nodes, [("a", "kerb", 9, 9, ROAD), ("kerb", "s", 2, 9)], per_car=2))
    assert [(f.link, f.by_car) for f in plan.flows] == [(0, True), (1, False)]
    assert (plan.total_minutes, plan.origins["a"].by_car, plan.shelters["s"].by_car) == (6, 2, 0)


def test_short_roads_add_up_in_each_layer():
    nodes = {"0": {"people": 2, "cars": 1}} | {str(i): {} for i in range(1, 10)}
    links = [(i, i + 1, 0.4, 9, {"car_time": 0.1, "car_capacity": 9}) for i in range(10)]
    level = town(nodes | {"10": {**SAFE, "parking": 1}}, links, per_car=1, rounding="route")
    assert evacsim.solve(level).total_minutes == 1 + 4


@pytest.mark.parametrize("seed", range(40))
def test_an_lp_written_apart_agrees(seed):
    plan = evacsim.solve(level := mixed_level(seed))
    horizon = (plan.movement.finish or 0) + 40
    assert (plan.saved, plan.total_minutes) == optimum(level, horizon)
    crowd = evacsim.solve(level, "nearest")
    assert (crowd.stranded, crowd.total_minutes) >= (plan.stranded, plan.total_minutes)


@pytest.mark.parametrize("seed", range(40))
def test_every_engine_agrees(seed, monkeypatch):
    level, objective = mixed_level(seed), "total" if seed % 5 else "quickest"
    plans = [evacsim.solve(level, objective=objective, solver=s) for s in ("auto", "highs")]
    monkeypatch.setattr(solver, "LARGE", -1)
    assert (
        figures(plans[0]) == figures(plans[1]) == figures(evacsim.solve(level, objective=objective))
    )


@pytest.mark.parametrize("seed", range(0, 90, 3))
def test_prices_match_re_solving(seed):
    plan = evacsim.solve(level := mixed_level(seed))

    def gain(id, **changes):
        other = evacsim.solve(level.with_node(id, **changes))
        return plan.total_minutes - other.total_minutes if other.stranded == plan.stranded else None

    for id, shelter in plan.shelters.items():
        if shelter.capacity is not None:
            assert shelter.price == gain(id, shelter=shelter.capacity + 1)
        if level.per_car == 1 and not shelter.full and level.node(id).parking != "unlimited":
            assert shelter.parking_price == gain(id, parking=level.node(id).parking + 1)
    for id, origin in plan.origins.items() if level.per_car else ():
        riders = min(level.node(id).riders, origin.people - 1)
        assert origin.price == gain(id, people=origin.people - 1, riders=riders)


def test_the_shared_cases():
    for name, answer in json.loads(shared("cases", "mixed", "answers.json").read_text()).items():
        plan = evacsim.solve(evacsim.load(shared("cases", "mixed", f"{name}.toml"))).to_dict()
        assert {key: plan[key] for key in answer} == answer


@pytest.mark.parametrize("seed", range(8))
def test_it_is_saved_whole(seed, tmp_path):
    evacsim.save(level := mixed_level(seed), tmp_path / "a.toml")
    assert evacsim.load(tmp_path / "a.toml") == level


@pytest.mark.parametrize(
    ("field", "by"), [("people", 1), ("start", 1), ("start", -1), ("places", 1)]
)
def test_a_fault_in_the_layers_is_caught(field, by, monkeypatch):
    level = commute(ready=[[1, 0], [6, 1]])
    good = Layers.over(Town.of(level))
    wrong = getattr(good, field).copy()
    wrong[good.shelters[-1] if field == "places" else good.origins[1]] += by
    monkeypatch.setattr(Layers, "over", lambda _: replace(good, **{field: wrong}))
    with pytest.raises(CertificateError):
        evacsim.solve(level)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda x: x.replace(per_car=None), "node 1: cars needs per_car"),
        (lambda x: x.with_node("a", parking=3), "parking can be a number only at a shelter"),
        (lambda x: x.with_node("a", riders=11), "no more than the node's people"),
        (lambda x: x.with_link(0, car_capacity=None), "car_capacity is missing"),
        (lambda x: x.replace(ready=[[2, 0], [2, 1]]), "ready point 2 must have a later minute"),
        (lambda x: x.replace(ready=[[1, 0.5], [2, 0.4], [3, 1]]), "lower share"),
        (lambda x: x.replace(ready=[[1, 0.5]]), "share must be 1"),
        (lambda x: evacsim.solve(x.replace(ready=[[0, 0], [10**6, 1]])), "too large"),
    ],
)
def test_what_is_wrong_is_named(edit, message):
    with pytest.raises(evacsim.EvacsimError, match=message):
        edit(commute())
