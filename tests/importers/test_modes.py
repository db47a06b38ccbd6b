"""Import with departure curves, and with walkers and cars together."""

import math

import networkx as nx
import pytest

import evacsim
from evacsim.sten import limits
from evacsim.sten.town import Town
from importers.desk import overpass
from towns import shared

STREET = {"highway": "residential"}
BOTH = ("--mode", "both")


def test_the_seaside_curve_is_a_delayed_rayleigh(desk):
    curve = desk.level(*desk.tables(), "--ready", "seaside").ready
    assert (curve[0], curve[-1]) == ((10, 0), (14.95, 1))
    for minute, share in curve[:-1]:
        assert share == pytest.approx(1 - math.exp(-((minute - 10) ** 2) / 5.445), abs=1e-4)
    assert desk.level(*desk.tables(), "--ready", "Rayleigh:10, 1.65").ready == curve
    assert desk.level(*desk.tables(), "--ready", "1:0.5,3:1").ready == ((1, 0.5), (3, 1))


def test_each_layer_has_its_own_figures(desk):
    flags = ("--car-speed", 36, "--lanes", 2, "--seats", 50, "--riders", 10, "--per-car", 5)
    level = desk.level(*desk.tables(), *BOTH, *flags)
    assert [(k.time, k.capacity, k.car_time, k.car_capacity) for k in level.links] == [
        (2, 2.5 * 78, 0.2, 20),
        (1.5, 2 * 78, 0.15, 20),
    ]
    assert [(n.people, n.cars, n.riders, n.shelter, n.parking) for n in level.nodes] == [
        (100, 10, 10, None, 0),
        (20, 2, 2, None, 0),
        (0, 0, 0, 500, 50),
    ]
    assert (level.per_car, level.unit) == (5, "people")
    assert desk.level(*desk.tables(), *BOTH, "--parking", 7).node("c").parking == 7


def test_stated_times_go_to_the_mode_that_they_suit(desk):
    links = "from,to,length,time,lanes,capacity\na,b,120,0.2,2,30\nb,c,90,0.15,2,30\n"
    link = desk.level(*desk.tables(links=links), *BOTH).links[0]
    assert (link.time, link.capacity, link.car_time, link.car_capacity) == (2, 3 * 78, 0.2, 30)


def test_cars_stop_where_the_steps_begin(desk):
    ways = (
        ([(0, 0), (1, 0), (2, 0)], STREET),
        ([(2, 0), (3, 0)], STREET),
        ([(3, 0), (4, 0)], {"highway": "steps"}),
        ([(0, 0), (1, 1), (3, 0)], {"highway": "motorway"}),
    )
    source = desk.write("town.json", overpass(*ways))
    level = desk.level(source, *BOTH, "--people", 60, "--riders", 50, "--shelter", "135.004,33")
    kinds = {(bool(k.capacity), bool(k.car_capacity), k.two_way) for k in level.links}
    assert kinds == {(True, True, True), (True, False, True), (False, True, False)}
    (steps,) = (link for link in level.links if link.car_time is None)
    assert [node.id for node in level.nodes if node.parking] == [steps.from_]
    plan = evacsim.solve(level)
    assert (plan.saved, plan.shelters[steps.to].by_car) == (60, 0)
    assert "no road for cars reaches 1 shelter" in desk.report


@pytest.mark.parametrize("way", [1, -1])
def test_one_way_streets_bind_only_the_cars(desk, way):
    line = [(0, 0), (1, 0), (2, 0), (6, 0)][::way]
    parts = [(line[i : i + 2], STREET | {"oneway": "yes"}) for i in (1, 0, 2)]
    source = desk.write("town.json", overpass(*parts))
    level = desk.level(source, *BOTH, "--people", 30, "--shelter", "135.006,33")
    east = {level.node(k.to).x > level.node(k.from_).x for k in level.links}
    assert (east, {(k.two_way, k.car_two_way) for k in level.links}) == ({way > 0}, {(True, False)})
    assert sum(k.car_time for k in level.links) == pytest.approx(
        sum(k.time for k in level.links) * 3.6 / 15, abs=1e-3
    )
    plan = evacsim.solve(level)
    assert (plan.saved, any(flow.by_car for flow in plan.flows)) == (30, way > 0)


def test_a_bollard_stops_only_the_cars(desk):
    data = overpass(([(0, 0), (1, 0), (2, 0), (3, 0)], STREET))
    data["elements"][1]["tags"] = {"barrier": "bollard"}
    level = desk.level(desk.write("t.json", data), *BOTH, "--people", 9, "--shelter", "135.003,33")
    for key, parts in (("capacity", 1), ("car_capacity", 2)):
        graph = nx.Graph((k.from_, k.to) for k in level.links if getattr(k, key))
        assert nx.number_connected_components(graph) == parts
    assert evacsim.solve(level).saved == 9


def test_the_step_fits_the_limit_once_layered(desk, monkeypatch):
    flags = (*desk.tables(), *BOTH, "--ready", "rayleigh:0,3")
    fine = desk.level(*flags)
    monkeypatch.setattr(limits, "MAX_ARCS", 4000)
    coarse = desk.level(*flags)
    assert coarse.step > fine.step and evacsim.solve(coarse).saved == 120


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ready soon", "give seaside, rayleigh:DELAY,SIGMA"),
        ("--ready rayleigh:10", "give seaside, rayleigh:DELAY,SIGMA"),
        ("--ready rayleigh:10,nan", "sigma from 0.01"),
        ("--ready 5:0,9:0.5", "share must be 1"),
        ("--ready 5:0,9:50,12:100", "point 2 must have a share from 0 to 1"),
        ("--mode both --seats 0.8", "give a percentage"),
        ("--riders 0", "--riders has no effect with --mode walk"),
        ("--mode drive --car-speed 9", "--car-speed has no effect with --mode drive"),
        ("--mode both --per-car 1.5", "whole number"),
        ("--mode both --seats 101", "from 0 to 100"),
        ("--mode both --parking lots", "--parking lots"),
    ],
)
def test_a_wrong_flag_is_named(desk, flags, message):
    assert message in desk.refusal(*desk.tables(), *flags.split())


def test_importing_again_keeps_the_level_that_was_there(desk):
    desk.level(*desk.tables())
    desk.level(*desk.tables())
    assert not (desk.folder / "town.toml.bak").exists()
    desk.write("town.toml", "an afternoon's edits")
    desk.level(*desk.tables())
    assert (desk.folder / "town.toml.bak").read_text() == "an afternoon's edits"
    assert "town.toml.bak" in desk.report


def test_a_real_town_has_the_same_streets_as_for_each_mode_alone(desk):
    source = shared("data", "osm", "West-Oakland.osm.bz2")
    both, walk, drive = (
        desk.level(source, "--mode", mode, "--keep-nodes") for mode in ("both", "walk", "drive")
    )

    def minutes(level, by_car):
        town = Town.of(level)
        return town.time[town.by_car == by_car].sum()

    assert minutes(both, by_car=False) == pytest.approx(minutes(walk, by_car=False), rel=1e-4)
    assert minutes(both, by_car=True) == pytest.approx(minutes(drive, by_car=False), rel=1e-4)


@pytest.mark.parametrize(("mode", "offered"), [("walk", False), ("drive", True), ("both", True)])
def test_only_cars_have_contraflow(desk, mode, offered):
    assert desk.level(*desk.tables(), "--mode", mode).contraflow is offered
