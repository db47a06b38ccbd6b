"""The simple plan: one shelter and one route for each origin."""

import json
from collections import defaultdict

import networkx as nx
import pytest

import evacsim
from towns import random_level, shared


def orders(plan):
    """Each origin's different routes to safety."""
    found = defaultdict(set)
    for trip in plan.trips:
        if trip.shelter is not None:
            found[trip.origin].add((trip.shelter, *(lane for lane, _ in trip.legs)))
    return found


def test_a_crowd_too_large_for_the_near_shelter_goes_on_whole(run):
    """Ten a minute reach the hill from minute 5 to 14."""
    answer = json.loads(run("solve", "shelter-on-the-way", "--model", "simple", "--json")[1])
    assert (answer["total_minutes"], answer["optimum"]["total_minutes"]) == (950, 830)
    assert [shelter["arrivals"] for shelter in answer["shelters"]] == [0, 100]
    assert "+14.46%" in run("solve", "shelter-on-the-way", "--model", "simple")[1]


def test_a_crowd_takes_the_longer_road_to_leave_the_short_one_clear():
    level = evacsim.Level(
        nodes=[{"id": "a", "people": 40}, {"id": "b", "people": 40}, {"id": "s", "shelter": 80}],
        links=[
            {"from": "a", "to": "s", "time": 1, "capacity": 10},
            {"from": "b", "to": "a", "time": 1, "capacity": 40},
            {"from": "b", "to": "s", "time": 3, "capacity": 40},
        ],
    )
    assert evacsim.solve(level, "simple").total_minutes == 10 * (1 + 2 + 3 + 4) + 40 * 3


def test_the_route_goes_round_what_floods_first():
    level = evacsim.Level(
        nodes=[
            {"id": "a", "people": 5, "start": 2},
            {"id": "early", "people": 1},
            {"id": "ford", "floods": 3},
            {"id": "s", "shelter": 9},
        ],
        links=[
            {"from": a, "to": b, "time": time, "capacity": 9}
            for a, b, time in (("a", "ford", 1), ("early", "a", 0), ("ford", "s", 1), ("a", "s", 5))
        ],
    )
    assert evacsim.solve(level, "simple").total_minutes == 2 + 5 * 7


@pytest.mark.parametrize("seed", range(25))
def test_each_origin_has_one_route_and_the_optimum_is_never_beaten(seed):
    plan = evacsim.solve(random_level(seed), "simple")
    assert all(len(routes) == 1 for routes in orders(plan).values())
    best = evacsim.solve(plan.level)
    assert (-plan.saved, plan.total_minutes) >= (-best.saved, best.total_minutes)
    assert plan.optimum.total_minutes == best.total_minutes


@pytest.mark.parametrize("seed", range(25))
def test_routes_to_one_shelter_never_part_once_they_have_met(seed):
    """That is what lets one sign at each corner serve a whole district."""
    level = random_level(seed, hazards=False)
    links = [link.replace(capacity=500) for link in level.links]  # no queue is worth going round
    plan, onward = evacsim.solve(level.replace(links=links), "simple"), defaultdict(set)
    for ((shelter, *lanes),) in orders(plan).values():
        for lane in lanes:
            onward[shelter, plan.town.tail[lane]].add(lane)
    assert [lanes for lanes in onward.values() if len(lanes) > 1] == []


@pytest.mark.parametrize(("name", "whole"), [("arahama", 2649), ("seaside", 3534)])
def test_a_real_town_is_near_the_optimum_and_keeps_its_districts(name, whole):
    """`whole` people live in the largest piece of their district, as in the released plan."""
    plan = evacsim.solve(evacsim.load(shared("levels", f"{name}.toml")), "simple")
    assert plan.saved >= 0.99 * plan.optimum.saved
    assert plan.total_minutes <= 1.1 * plan.optimum.total_minutes
    town, goes = plan.town, {origin: route[0] for origin, (route,) in orders(plan).items()}
    streets, together = nx.Graph(zip(town.tail.tolist(), town.head.tolist(), strict=True)), 0
    for shelter in set(goes.values()):
        district = streets.subgraph(n for n in streets if goes.get(n, shelter) == shelter)
        pieces = nx.connected_components(district)
        together += max(sum(town.people[n] for n in piece if n in goes) for piece in pieces)
    assert together == whole
