"""CSV tables, and the three forms for other solvers."""

import csv
import json
from collections import Counter

import networkx as nx
import pytest

import evacsim
from evacsim.export.dimacs import write_dimacs
from evacsim.export.geojson import write_geojson
from evacsim.export.graph import sten_graph
from evacsim.export.graphml import write_graphml
from evacsim.export.lp_file import write_lp
from evacsim.export.tables import write_csv
from hard_levels import hard_level
from models.mixed_lp import mixed_level
from towns import random_level, town

SAFE = {"shelter": "unlimited"}
ON_THE_WAY = evacsim.load("shelter-on-the-way")
AWKWARD = ["港", "丘", "a b", "a-b", "a_b_2_", "=1+1", "e1", "End", "x\\ y: <= 3", "n" * 60]
LEVELS = {
    "on-the-way": ON_THE_WAY,
    "stranded": ON_THE_WAY.with_node("hill", shelter=25),
    "tenths": ON_THE_WAY.replace(step=0.1).with_node("harbour", start=0.3, people=9),
    "total-is-not-quickest": town(
        {"A": {"people": 1}, "B": {"people": 1}, "S1": {"shelter": 1}, "S2": {"shelter": 1}},
        [("A", "S1", 1, 1), ("A", "S2", 3, 1), ("B", "S1", 3, 1), ("B", "S2", 4, 1)],
    ),
    "awkward-names": town(
        {id: {"people": 2} for id in AWKWARD} | {"inf": SAFE},
        [(id, "inf", i, 1) for i, id in enumerate(AWKWARD)],
        title="two\u2028lines",
    ),
    "no-shelter": town({"a": {"people": 3}}),
    "nobody": town({"s": SAFE}),
    **{f"random-{seed}": random_level(seed) for seed in range(15)},
    **{f"mixed-{seed}": mixed_level(seed) for seed in range(8)},
}


@pytest.fixture(params=[(n, o) for n in LEVELS for o in ("total", "quickest")], ids="-".join)
def plan(request):
    name, objective = request.param
    return evacsim.solve(LEVELS[name], objective=objective)


def test_highs_reads_the_lp_and_gets_our_total(plan, tmp_path):
    highspy = pytest.importorskip("highspy")
    write_lp(plan, path := tmp_path / "town.lp")
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert highs.getObjectiveValue() == pytest.approx(plan.total_minutes)


def test_the_lp_reads_like_the_town(tmp_path):
    write_lp(evacsim.solve(ON_THE_WAY, "path"), path := tmp_path / "town.lp")
    text = path.read_text()
    assert "total of 830 min" in text  # the link-based problem, whatever the plan's model
    for part in (
        "+ 2 go.harbour.school.link0.t0",
        "go.school.hill.link1.t2 <= 10",
        "places.school",
    ):
        assert part in text
    assert max(map(len, text.splitlines())) <= 100


def test_the_dimacs_file_has_our_total(plan, tmp_path):
    write_dimacs(plan, path := tmp_path / "town.min")
    lines = [line.split() for line in path.read_text(encoding="utf-8").splitlines()]
    (p, kind, vertices, arcs), *rest = (line for line in lines if line[0] != "c")
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(1, int(vertices) + 1))
    for letter, *numbers in rest:
        if letter == "n":
            graph.nodes[int(numbers[0])]["demand"] = -int(numbers[1])
        else:
            tail, head, least, most, cost = map(int, numbers)
            assert (letter, least) == ("a", 0)
            graph.add_edge(tail, head, capacity=most, weight=cost)
    assert (p, kind, len(graph), graph.size()) == ("p", "min", int(vertices), int(arcs))
    assert nx.min_cost_flow_cost(graph) * plan.level.step == pytest.approx(plan.total_minutes)


def test_the_graph_has_our_total_and_our_flow(plan):
    graph = sten_graph(plan)
    assert float(nx.min_cost_flow_cost(graph)) == plan.total_minutes
    edges = [data for *_, data in graph.edges(data=True)]
    assert float(sum(edge["flow"] * edge["weight"] for edge in edges)) == plan.total_minutes
    assert all(0 <= edge["flow"] <= edge.get("capacity", plan.people) for edge in edges)
    for vertex, demand in graph.nodes(data="demand"):
        assert graph.in_degree(vertex, "flow") - graph.out_degree(vertex, "flow") == demand


def table(plan, name, tmp_path):
    write_csv(plan, path := tmp_path / "plan.csv", name)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def joined(rows):
    return [",".join(row.values()) for row in rows]


def test_flows_and_shelters(tmp_path):
    plan = evacsim.solve(ON_THE_WAY)
    flows = table(plan, "flows", tmp_path)
    assert (len(flows), joined(flows)[0]) == (16, "0,harbour,school,0,2,10,Harbour,School")
    assert [row["price"] for row in table(plan, "shelters", tmp_path)] == ["3", "0"]
    assert joined(table(evacsim.solve(ON_THE_WAY, "nearest"), "shelters", tmp_path)) == [
        "school,School,40,40,yes,,2,5",
        "hill,Hill park,unlimited,60,no,,9,14",
    ]


def test_instructions_merge_consecutive_departures(tmp_path):
    plan = evacsim.solve(ON_THE_WAY.with_link(0, name="Quay Road"), "nearest")
    assert joined(table(plan, "instructions", tmp_path)) == [
        "harbour,Harbour,40,0,3,Harbour > School,Quay Road,0,school,School,2,5,0,",
        "harbour,Harbour,60,4,9,Harbour > School > Hill park,Quay Road,0 > 1,hill,Hill park,9,14,0,",
    ]


def test_a_slow_road_is_one_instruction_and_the_stranded_another(tmp_path):
    level = town({"a": {"people": 5}, "s": {"shelter": 3}}, [("a", "s", 1, 0.5)])
    assert joined(table(evacsim.solve(level), "instructions", tmp_path)) == [
        "a,a,3,1,5,a > s,,0,s,s,2,6,0,",
        "a,a,2,,,a,,,,,,,,every shelter within reach is full",
    ]


def test_each_stranded_group_has_its_own_reason(tmp_path):
    level = town({"a": {"people": 9, "floods": 3}, "s": {"shelter": 1}}, [("a", "s", 1, 1)])
    rows = table(evacsim.solve(level, "nearest"), "instructions", tmp_path)
    assert {(row["count"], row["route"], row["stranded"]) for row in rows} == {
        ("1", "a > s", ""),
        ("2", "a > s", "every shelter within reach is full"),
        ("6", "a", "the water cuts them off once the shelters in reach are full"),
    }


@pytest.mark.parametrize("model", ["link", "path", "nearest"])
@pytest.mark.parametrize("seed", range(10))
def test_instructions_account_for_everyone(seed, model, tmp_path):
    plan = evacsim.solve(random_level(seed), model)
    left, housed = Counter(), Counter()
    for row in table(plan, "instructions", tmp_path):
        assert bool(row["shelter"]) != bool(row["stranded"])
        left[row["origin"]] += float(row["count"])
        housed[row["shelter"]] += float(row["count"])
    assert left == pytest.approx({id: origin.people for id, origin in plan.origins.items()})
    assert all(housed[id] == pytest.approx(s.arrivals) for id, s in plan.shelters.items())


@pytest.mark.parametrize("name", ["flows", "shelters", "instructions"])
@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "＝1+1"])
def test_names_stay_text(name, text, tmp_path):
    level = town(
        {"a": {"people": 1, "name": text}, text: {**SAFE, "name": '丘, "北"'}},
        [("a", text, 1, 1, {"name": text})],
    )
    (row,) = table(evacsim.solve(level), name, tmp_path)
    assert {f"'{text}", '丘, "北"'} <= set(row.values())
    assert not any(cell.startswith(text) for cell in row.values())


@pytest.mark.parametrize("write", [write_csv, write_lp, write_dimacs])
def test_a_missing_folder_is_one_clear_error(write, tmp_path):
    with pytest.raises(evacsim.EvacsimError, match="there is no folder"):
        write(evacsim.solve(ON_THE_WAY), tmp_path / "absent" / "file")


@pytest.mark.parametrize("seed", range(24))
def test_every_count_that_can_be_summed_adds_up(seed, tmp_path):
    level = hard_level(seed)
    level = level.replace(
        nodes=[*level.nodes, level.nodes[0].replace(id="island", people=9, shelter=None, parking=0)]
    )
    plan = evacsim.solve(level, ("link", "nearest")[seed % 2])
    write_geojson(plan, tmp_path / "a.geojson")
    write_graphml(plan, tmp_path / "a.graphml")
    rows = {
        name: table(plan, name, tmp_path)
        for name in ("flows", "shelters", "streets", "instructions")
    }
    for feature in json.loads((tmp_path / "a.geojson").read_text())["features"]:
        rows.setdefault(feature["properties"]["kind"], []).append(feature["properties"])
    graph = nx.read_graphml(tmp_path / "a.graphml")
    rows |= {"node": dict(graph.nodes).values(), "edge": [d for *_, d in graph.edges(data=True)]}
    joined = {end for link in level.links for end in (link.from_, link.to)}
    expected = {
        "streets.stranded origin.stranded node.stranded": plan.stranded,
        "road.stranded": sum(o.stranded for id, o in plan.origins.items() if id in joined),
        "shelters.arrivals shelter.arrivals node.arrivals": plan.saved,
        "instructions.count origin.people node.people": plan.people,
        "flows.count streets.count road.count edge.count": sum(f.count for f in plan.flows),
        "streets.by_car road.by_car": sum(f.count for f in plan.flows if f.by_car),
    }
    assert plan.stranded
    for columns, total in expected.items():
        for name, key in (column.split(".") for column in columns.split()):
            found = sum(float(row.get(key) or 0) for row in rows.get(name, ()))
            assert found == pytest.approx(total), (name, key)


def test_graphml_brings_back_any_id_and_name(run, tmp_path):
    ids = ["a\tb", "a\nb", "a b", " a ", "a\uffff", "a\ufffe", "<&>\u2028"]
    level = town(
        {id: {"people": 1, "name": id, "name_ja": id} for id in ids} | {"s": SAFE},
        [(id, "s", 1, 1, {"name": id}) for id in ids],
        title="\uffff",
    )
    write_graphml(evacsim.solve(level), tmp_path / "a.graphml")
    assert len(nx.read_graphml(tmp_path / "a.graphml")) == len(level.nodes)
    assert run("import", tmp_path / "a.graphml", "-o", tmp_path / "a.toml")[::2] == (0, "")
    back = evacsim.load(tmp_path / "a.toml")
    assert (back.title, back.nodes, back.links) == (level.title, level.nodes, level.links)
