"""Rounding by route: short links add up, and an edit moves no other road."""

import random

import numpy as np
import pytest

import evacsim
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town
from towns import shared, town

SAFE = {"shelter": "unlimited"}


def street(blocks=10, time=0.3, **settings):
    nodes = {"0": {"people": 1}} | {str(i): {} for i in range(1, blocks)} | {str(blocks): SAFE}
    return town(nodes, [(i, i + 1, time, 9, {"two_way": True}) for i in range(blocks)], **settings)


def short_roads(seed):
    r = random.Random(seed)
    nodes = {str(i): {"people": r.randint(0, 5)} for i in range(25)} | {"0": SAFE, "1": SAFE}
    links = [
        (*r.sample(range(25), 2), r.choice([r.randint(0, 90) / 100, 1, 1 / 3]), 9, {"two_way": way})
        for way in r.choices([True, False], k=50)
    ]
    return town(nodes, links, step=r.choice([1, 0.5, 0.1]), rounding="route")


def test_short_links_add_up():
    by_link, by_route = (evacsim.solve(street(rounding=r)) for r in ("link", "route"))
    assert (by_link.total_minutes, by_route.total_minutes) == (0, 3)
    assert evacsim.solve(street()).to_dict() == by_link.to_dict()
    assert by_route.rounding_error == 0 and not by_route.warnings


def test_the_plan_reports_the_time_that_rounding_hid_or_added():
    hid, added = (evacsim.solve(street(2, time)) for time in (1.25, 1.5))
    assert (hid.rounding_error, added.to_dict()["rounding_error"]) == (-0.25, 0.25)
    assert "hid road time worth 25% of the total" in str(hid)


def test_a_detour_that_rounds_badly_gets_a_warning():
    nodes = {"a": {"people": 2}, "near": {"shelter": 1}, "far": SAFE}
    plan = evacsim.solve(town(nodes, [("a", "near", 1, 9), ("a", "far", 2.4, 9)]))
    assert "shifts travel times by 13.3%" in plan.warnings[0]


@pytest.mark.parametrize("seed", range(30))
def test_every_quickest_way_is_its_true_time_rounded(seed):
    level = short_roads(seed)
    lanes = evacsim.solve(level).town
    true = distances(lanes.nodes, lanes.head, lanes.tail, lanes.time, lanes.shelters) / level.step
    served = np.isfinite(true)
    assert (abs(lanes.to_shelter[served] - true[served]) <= 0.5 + 1e-6).all()
    assert (abs(lanes.tau - lanes.time / level.step) < 1).all()  # one-way streets too


@pytest.mark.parametrize("seed", range(10))
def test_an_edit_moves_no_other_road_even_once_saved(seed, tmp_path):
    level, path = short_roads(seed), tmp_path / "town.toml"
    evacsim.save(level, path)
    shortcut = {"from": 7, "to": 0, "time": 0.01, "capacity": 5}
    for edited in (
        level.with_node(9, shelter=5).with_node(0, shelter=None),
        level.with_link(49, time=0.07),
        level.replace(links=[*level.links, shortcut]),
        level.replace(links=level.links[:49]),
    ):
        evacsim.save(edited, path)
        for version in (edited, evacsim.load(path)):
            assert Town.of(version).tau[:49].tolist() == Town.of(level).tau[:49].tolist()
    assert level.with_node(9, people=50).node(9).anchor is None


def test_a_real_town_by_car_keeps_its_times(run, tmp_path):
    source, path = shared("data", "kochi"), tmp_path / "b.toml"
    run("import", source, "--crs", "EPSG:32653", "--mode", "drive", "--per-car", 2, "-o", path)
    lanes = Town.of(level := evacsim.load(path))
    true = distances(lanes.nodes, lanes.head, lanes.tail, lanes.time, lanes.shelters)
    assert level.rounding == "route"
    assert lanes.people @ lanes.to_shelter * level.step == pytest.approx(lanes.people @ true, 0.02)
