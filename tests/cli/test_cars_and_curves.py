"""Every command, function and data file, on levels with a curve, with cars and with a delay."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import evacsim
from evacsim import solve
from evacsim.analysis.prediction import predicted_change
from evacsim.analysis.reach import Reach
from models.mixed_lp import mixed_level
from towns import town

PLAIN = town(
    {
        "a": {"x": 0, "y": 0, "people": 20, "floods": 12},
        "b": {"x": 1, "y": 0, "people": 10},
        "s": {"x": 2, "y": 0, "shelter": 12},
        "t": {"x": 1, "y": 1, "shelter": "unlimited"},
    },
    [("a", "b", 4, 2, {"two_way": True}), ("b", "s", 2, 5), ("b", "t", 6, 5)],
)
ROAD = {"car_time": 1, "car_capacity": 0.5}
CARS = (
    PLAIN.replace(per_car=2)
    .with_node("a", cars=6, riders=2)
    .with_node("b", parking="unlimited")
    .with_node("s", parking=2)
    .with_link(0, **ROAD, car_two_way=False)
)
LEVELS = {
    "curve": PLAIN.replace(ready=[[1, 0], [6, 1]]).with_node("b", ready=[[2, 1]]),
    "cars": CARS.replace(
        links=[*CARS.links, {"from": "s", "to": "b", **ROAD, "car_two_way": True}]
    ),
    "delay": PLAIN.replace(delay=3),
}
JOBS = []


def job(check):
    JOBS.append(check)


def figures(result, *suffixes):
    row = result if isinstance(result, dict) else result.to_dict()
    return tuple(row[key] for key in suffixes or ("saved", "total_minutes"))


def scaled(level, i, factor):
    link = level.links[i]
    cars = link.car_capacity and factor * link.car_capacity
    return level.with_link(i, capacity=factor * link.capacity, car_capacity=cars)


class Shell:
    """The command line, at work on one level."""

    def __init__(self, run):
        self.run = run

    def text(self, command, *words):
        status, out, err = self.run(command, "town.toml", *words)
        if status:
            assert (status, out, err.count("\n")) == (2, "", 1)
            raise evacsim.EvacsimError(err)
        return out

    def json(self, *words):
        assert self.text(*words)
        return json.loads(self.text(*words, "--json"))

    def file(self, name, *words):
        self.text("export", "-o", name, *words)
        return Path(name).read_text(encoding="utf-8-sig")

    def table(self, name):
        return list(csv.DictReader(self.file("t.csv", "--table", name).splitlines()))


@job
def solving(level, plan, shell):
    assert figures(shell.json("solve")) == figures(plan) != figures(solve(PLAIN))


@job
def path_model(level, plan, shell):
    assert shell.json("solve", "--model", "path-repaired")["saved"] == plan.saved


@job
def simple_plan(level, plan, shell):
    assert figures(shell.json("solve", "--model", "simple")["optimum"]) == figures(plan)


@job
def comparing(level, plan, shell):
    found = shell.json("compare")
    rows = {row["model"]: figures(row) for row in found["with_capacities"]}
    assert (rows["link"], rows["nearest"]) == (figures(plan), figures(solve(level, "nearest")))
    assert [figures(row) for row in found.get("policies", ())] == [
        figures(solve(level.replace(policy=p))) for p in ("walk", "drive", "mix") if level.per_car
    ]


@job
def delaying(level, plan, shell):
    rows = {row["delay"]: row for row in shell.json("delay")["delays"]}
    assert figures(rows[level.delay]["optimum"]) == figures(plan)
    assert figures(rows[5]["nearest"]) == figures(solve(level.replace(delay=5), "nearest"))
    assert rows[max(rows)]["optimum"]["saved"] == 10


@job
def doubling_shelters(level, plan, shell):
    bigger = figures(solve(level.with_node("s", shelter=24)))
    assert figures(shell.json("shelters")["shelters"][0]) == bigger
    (point,) = evacsim.shelter_curve(level, "s", sizes=[24])
    assert figures(vars(point)) == bigger


@job
def widening_roads(level, plan, shell):
    rows = {row["link"]: figures(row) for row in shell.json("shelters", "--roads")["roads"]}
    for i in range(len(level.links)):
        assert rows.get(i, figures(plan)) == figures(solve(scaled(level, i, 2)))


@job
def losing_roads(level, plan, shell):
    rows = shell.json("roads")["roads"]
    lost = {row["link"]: figures(row, "saved_if_lost", "total_if_lost") for row in rows}
    for i in range(len(level.links)):
        assert lost.get(i, figures(plan)) == figures(solve(scaled(level, i, 0)))
    assert evacsim.road_losses(level, limit=1)[0].link == rows[0]["link"]


@job
def siting(level, plan, shell):
    found = shell.json("site", "--places", 8)
    plans = [solve(level.with_node(id, shelter=8)) for id in "ab"]
    assert figures(found) == figures(min(plans, key=lambda p: (p.stranded, p.total_minutes)))


@job
def designing(level, plan, shell):
    deadline = 10 if level.per_car else 14
    assert shell.json("design", "--deadline", deadline)["saved"] == 30
    assert solve(level.replace(deadline=deadline)).stranded


@job
def billing(level, plan, shell):
    assert evacsim.spending(level, level.with_node("s", shelter=15)).cost == 3
    assert evacsim.spending(level, level.replace(delay=9)).forbidden == ()
    if not level.per_car:
        assert evacsim.spending(level, PLAIN).forbidden
    for cheat in (
        level.per_car
        and (
            level.replace(per_car=3),
            level.with_node("a", cars=7),
            level.with_node("a", riders=0),
            level.with_node("s", parking=3),
            level.with_link(0, car_capacity=1),
            level.with_link(0, car_two_way=True),
            level.with_link(1, **ROAD),
            level.with_link(3, capacity=9),
        )
    ) or ():
        assert len(evacsim.spending(level, cheat).forbidden) == 1


@job
def predicting(level, plan, shell):
    edits = [{"shelter": 13}] + [{"parking": 3}] * bool(level.per_car)
    for after in (solve(level.with_node("s", **edit)) for edit in edits):
        assert predicted_change(plan, after) == after.total_minutes - plan.total_minutes
    assert predicted_change(plan, solve(level.replace(delay=1))) is None


@job
def reaching(level, plan, shell):
    reach, start = Reach(plan), 6 if level.ready else level.delay
    assert (reach.empty.tolist(), reach.start[0], reach.latest[0]) == ([6, 2, 0, 0], start, 11)
    hurried = Reach(solve(level.replace(deadline=9)))
    assert hurried.pace[0] == pytest.approx(6 / (9 - start))
    assert (hurried.hopeless, hurried.latest[0]) == (12 if level.ready else 0, 3)


@job
def tables(level, plan, shell):
    rows, driving = shell.table("instructions"), sum(o.by_car for o in plan.origins.values())
    assert sum(int(row["count"]) for row in rows) == 30
    assert sum(int(row["count"]) for row in rows if row.get("by_car") == "yes") == driving
    assert {row["drive_to"] for row in rows if row.get("drive_to")} == set("bs" * bool(driving))
    assert [row.get("by_car") == "yes" for row in shell.table("flows")] == [
        flow.by_car for flow in plan.flows
    ]
    assert int(shell.table("shelters")[0].get("by_car", 0)) == plan.shelters["s"].by_car
    assert len(shell.table("streets")) == len(level.links)


@job
def geojson(level, plan, shell):
    features = json.loads(shell.file("t.geojson"))["features"]
    for road in (f["properties"] for f in features[: len(level.links)]):
        flows = [flow for flow in plan.flows if flow.link == road["link"]]
        assert (road["forward"], road["backward"], road.get("by_car", 0)) == (
            sum(flow.count for flow in flows if flow.to == road["to"]),
            sum(flow.count for flow in flows if flow.to != road["to"]),
            sum(flow.count for flow in flows if flow.by_car),
        )


@job
def graphs(level, plan, shell):
    assert evacsim.from_networkx(evacsim.to_networkx(level)) == level
    shell.file("t.graphml")
    assert shell.run("import", "t.graphml", "-o", "back.toml")[0] == 0
    assert evacsim.load("back.toml").replace(title="") == level
    assert nx.min_cost_flow_cost(evacsim.sten_graph(plan)) == plan.total_minutes


@job
def solver_files(level, plan, shell):
    """tests/export solves such files."""
    for name in "t.lp", "t.dimacs":
        text = shell.file(name)
        assert (f"total of {plan.total_minutes} min" in text, "doorstep" in text) == (
            True,
            not level.delay,
        )


@pytest.mark.parametrize("check", JOBS)
@pytest.mark.parametrize("name", LEVELS)
def test_it_is_right(name, check, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    evacsim.save(level := LEVELS[name], "town.toml")
    check(level, solve(level), Shell(run))


@pytest.mark.parametrize("seed", range(12))
def test_a_graph_keeps_the_whole_level(seed):
    level = mixed_level(seed)
    assert evacsim.from_networkx(evacsim.to_networkx(level)) == level


@pytest.mark.parametrize("seed", range(0, 40, 4))
def test_sites_for_late_leavers_match_brute_force(seed):
    level = mixed_level(seed).with_node("n0", shelter=None)
    plans = [solve(level.with_node(n.id, shelter=6)) for n in level.nodes if not n.shelter]
    best, found = min(plans, key=lambda p: (p.stranded, p.total_minutes)), evacsim.site(level, 1, 6)
    assert (found.saved, found.total_minutes, found.proved) == (*figures(best), True)


def test_solve_says_who_drives_and_what_parking_is_worth(run, tmp_path):
    nodes = {"a": {"people": 10, "cars": 5}, "s": {"shelter": "unlimited", "parking": 3}}
    road = {"car_time": 1, "car_capacity": 1}
    evacsim.save(town(nodes, [("a", "s", 9, 99, road)], per_car=2), tmp_path / "a.toml")
    lines = [line.split() for line in run("solve", tmp_path / "a.toml")[1].splitlines()]
    assert ["s", "3", "3", "6", "FULL", "5", "min"] in lines
    assert ["a", "10", "10", "0", "6"] in lines


def test_a_wrong_delay_is_named(run):
    status, _, err = run("delay", "one-road", "--delay", -1)
    assert (status, "--delay must be" in err) == (2, True)
