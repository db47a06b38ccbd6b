"""Districts, their table, and several levels side by side."""

import csv
import json

import networkx as nx
import numpy as np
import pytest

import evacsim
from evacsim.analysis.districts import MOST_MADE, district_results, districts_of
from evacsim.choices import MODELS
from evacsim.errors import EvacsimError
from evacsim.export.tables import write_csv
from evacsim.language import speaking
from towns import random_level, town

# The road passes 5 a minute and takes 2, so Port's 30 leave at minutes 0 to 3 or not at all.
NIGHT = town(
    {
        "quay": {"x": 0, "y": 0, "people": 30, "floods": 4, "district": "Port"},
        "farm": {"x": 9, "y": 0, "people": 4, "floods": 30},
        "lane": {"x": 4, "y": 4},
        "hill": {"x": 5, "y": 5, "people": 7, "shelter": "unlimited", "district": "Ward 10"},
        "shop": {"x": 5, "y": 9, "district": "Ward 9"},
    },
    [("quay", "hill", 2, 5), ("farm", "hill", 3, 2)],
)


def test_the_table_has_the_figures_worked_out_on_paper(tmp_path):
    write_csv(evacsim.solve(NIGHT), path := tmp_path / "a.csv", "districts")
    with path.open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file)) == [
            ["district", "people", "already_safe", "saved", "stranded", "finish_minute"],
            ["Port", "30", "0", "20", "10", "5"],
            ["Ward 9", "0", "0", "0", "0", ""],
            ["Ward 10", "7", "7", "7", "0", "0"],
            ["No district", "4", "0", "4", "0", "4"],
        ]


def test_a_district_is_found_by_name_in_any_case_or_language():
    districts = districts_of(NIGHT)
    assert districts.nodes(" WARD 10").tolist() == [2, 3]  # the empty junction joins the nearest
    assert districts_of(NIGHT.with_node("quay", district_ja="港")).nodes("港").tolist() == [0]
    assert districts.nodes("地区なし").tolist() == [1]
    with pytest.raises(EvacsimError, match="Port, Ward 9, Ward 10"):
        districts.nodes("Harbour")


@pytest.mark.parametrize("name", [*range(6), "five-minutes-late", "who-should-drive"])
def test_the_counts_add_up_to_the_plans(name):
    """`test_every_model` puts the slow models through cars and curves."""
    level = evacsim.load(name) if isinstance(name, str) else random_level(name)
    districts = districts_of(level)
    for model in (m for m in MODELS if not (MODELS[m].slow and isinstance(name, str))):
        plan = evacsim.solve(level, model)
        rows = district_results(plan, districts)
        for key in ("people", "already_safe", "saved", "stranded", "at_risk", "saved_at_risk"):
            assert sum(getattr(r, key) for r in rows) == pytest.approx(getattr(plan, key), abs=1e-4)
        ends = [row.finish_minute for row in rows if row.finish_minute is not None]
        assert max(ends, default=None) == plan.finish_minute


def test_made_districts_are_connected_and_keep_most_of_a_shelters_people_together():
    level = evacsim.load("river-town")
    level = level.replace(nodes=[node.replace(district="") for node in level.nodes])
    simple = evacsim.solve(level, "simple")
    districts = districts_of(simple.level, simple)
    roads = nx.Graph((level.index(link.from_), level.index(link.to)) for link in level.links)
    assert all(nx.is_connected(roads.subgraph(districts.nodes(name))) for name in districts.names)
    sent = np.zeros((len(level.nodes), len(districts.names)))
    for trip in simple.trips:
        if trip.shelter is not None and not simple.town.dry[trip.origin]:
            sent[trip.shelter, districts.of_node[trip.origin]] += trip.people
    assert sent.max(axis=1).sum() > 0.9 * sent.sum()
    assert 2 <= len(set(districts.names)) == len(districts.names) <= MOST_MADE
    with speaking("ja"):
        assert all(name.endswith("付近") for name in districts.names)


def test_a_made_district_is_in_one_piece():
    """The far end of the street is sent past its neighbours to a's shelter, as theirs is full."""
    homes = {"a": 30, "b": 20, "c": 2}
    nodes = {id: {"x": x, "y": 0, "people": n} for x, (id, n) in enumerate(homes.items())}
    nodes |= {"s": {"x": 0, "y": 1, "shelter": 99}, "t": {"x": 1, "y": 1, "shelter": 20}}
    level = town(nodes, [(a, b, 1, 99) for a, b in ("cb", "ba", "as", "bt")])
    simple = evacsim.solve(level, "simple")
    assert {trip.shelter for trip in simple.trips if trip.origin == 2} == {3}
    assert districts_of(level, simple).nodes("t area").tolist() == [1, 2, 4]


def test_a_town_with_nobody_is_one_district():
    assert districts_of(evacsim.Level()).names == ["Whole town"]


@pytest.fixture
def night_and_day(tmp_path):
    """By day the quay is half as full, the ids are others, and the level names no districts."""
    nodes = [n.replace(id=n.id.upper(), district="") for n in NIGHT.nodes]
    links = [k.replace(from_=k.from_.upper(), to=k.to.upper()) for k in NIGHT.links]
    day = NIGHT.replace(nodes=nodes, links=links, step=0.5).with_node("QUAY", people=15)
    for name, level in (("night", NIGHT), ("day", day)):
        evacsim.save(level, tmp_path / f"{name}.toml")
    return tmp_path / "night.toml", tmp_path / "day.toml"


def test_scenarios_are_set_side_by_side_in_the_same_districts(run, night_and_day):
    status, out, err = run("compare", *night_and_day)
    rows = [line.split() for line in out.splitlines()]
    assert status == 0 and "steps differ (night 1, day 0.5 min)" in err
    assert ["night", "34", "24", "10", "7", "5", "1"] in rows
    port = rows.index(["Port", "night", "30", "20", "10", "0", "5"])
    assert rows[port + 1][:4] == ["day", "15", "15", "0"]


def test_one_step_for_all_ends_the_warning(run, night_and_day):
    _, out, err = run("compare", *night_and_day, "--step", 1, "--json")
    found = json.loads(out)
    assert (err, found["warnings"]) == ("", [])
    assert [(s["name"], s["stranded"], s["districts"][0]["saved"]) for s in found["scenarios"]] == [
        ("night", 10, 20),
        ("day", 0, 15),
    ]


def test_two_towns_get_a_warning(run):
    assert (
        "does not seem to be of the same town"
        in run("compare", "one-road", "shelter-on-the-way")[2]
    )
