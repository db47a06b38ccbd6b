"""The export for SUMO, run by SUMO's own programs where they are installed."""

import shutil
import zipfile

import pytest

import evacsim
from benchmarks.sumo import replay
from evacsim import load, solve
from evacsim.choices import MODELS
from evacsim.export.sumo import cars_of, write_sumo
from evacsim.models.queues import Order, follow_orders
from evacsim.plan.result import Plan
from evacsim.sten.town import Town
from hard_levels import hard_level
from towns import town

needs_sumo = pytest.mark.skipif(
    not (shutil.which("sumo") and shutil.which("netconvert")), reason="SUMO is not installed"
)


def arrivals(plan, folder):
    write_sumo(plan, folder / "town.sumo.zip")
    return replay(folder / "town.sumo.zip")


@needs_sumo
@pytest.mark.parametrize(("minutes", "capacity"), [(3, 10), (2, 60), (0.5, 100), (0, 10)])
def test_a_road_keeps_its_time_and_its_capacity(minutes, capacity, tmp_path):
    # Everyone rushes down a wide road, so only SUMO's headways hold them back on the next.
    nodes = {"a": {"people": 120}, "b": {}, "s": {"shelter": 120}}
    links = [("a", "b", 1, 200), ("b", "s", minutes, capacity)]
    plan = solve(town(nodes, links, unit="cars", step=0.05), "nearest")
    first, *_, last = sorted(arrivals(plan, tmp_path).values())
    assert first == pytest.approx(1 + minutes, abs=0.07)
    assert 119 / (last - first) == pytest.approx(capacity, rel=0.03)


@needs_sumo
def test_a_queue_in_sumo_holds_up_those_who_only_pass_it(tmp_path):
    # The crowd queues for a narrow lane. A late car shares its road, and then turns off.
    nodes = {
        "a": {"people": 60},
        "late": {"people": 1, "start": 2},
        "fork": {},
        "slow": {"shelter": 60},
        "quick": {"shelter": 1},
    }
    links = [
        ("late", "a", 0.2, 30),
        ("a", "fork", 0.2, 40),
        ("fork", "slow", 0.1, 5),
        ("fork", "quick", 0.2, 30),
    ]
    level = town(nodes, links, unit="cars", step=0.1)
    orders = [Order(0, (1, 2), 60), Order(1, (0, 1, 3), 1)]
    place = Town.of(level)
    plan = Plan("nearest", "total", place, follow_orders(place, orders))
    assert place.minutes(cars_of(plan)[-1].arrives) == 2.6
    assert arrivals(plan, tmp_path)["car60"] > 5  # its road holds 17 cars, and 5 a minute leave


@needs_sumo
@pytest.mark.parametrize(("seed", "model"), list(enumerate(MODELS, 1)))
def test_every_car_of_every_model_arrives_on_a_hard_level(seed, model, tmp_path):
    level = hard_level(seed, cars=seed % 2 == 0, people=20).replace(unit="cars")
    level = level.with_node("n0", name='<&"\uffff>').with_link(0, name="'\n]]>")
    plan = solve(level, model)
    assert len(arrivals(plan, tmp_path)) == len(cars_of(plan)) > 0


def test_people_share_cars_and_walkers_are_left_out():
    plan = solve(load("who-should-drive"))
    cars, lanes = cars_of(plan), {lane for car in cars_of(plan) for lane in car.lanes}
    assert 0 < plan.by_car < plan.people and len(cars) == plan.by_car / 2
    assert plan.town.by_car[list(lanes)].all()
    assert [car.leaves for car in cars] == sorted(car.leaves for car in cars)


def test_the_command_writes_a_zip_and_refuses_a_town_on_foot(run, tmp_path, monkeypatch):
    path = tmp_path / "town.sumo.zip"
    assert run("export", "who-should-drive", "-o", path)[0] == 0
    with zipfile.ZipFile(path) as files:
        assert {"town.netccfg", "town.sumocfg", "town.rou.xml"} < set(files.namelist())
    monkeypatch.setattr(evacsim.models, "solve", None)  # nothing may be solved
    status, _, error = run("export", "one-road", "-o", tmp_path / "foot.sumo.zip")
    assert status == 2 and "on foot" in error and list(tmp_path.glob("foot*")) == []
