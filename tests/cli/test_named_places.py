"""Plots from a planner's file, and roads by their names."""

import json
import re

import numpy as np
import pytest

import evacsim
from evacsim.importers.geometry import crs
from towns import town

X, Y = 368_000, 3_714_000
NODES = {
    "1": {"x": X, "y": Y, "people": 10, "name": "Plaza Prat"},
    "2": {"x": X + 900, "y": Y, "name": "Escuela México"},
    "3": {"x": X + 1800, "y": Y, "name": "Depot"},
    "4": {"x": X + 2700, "y": Y, "shelter": "unlimited", "name": "Hill"},
}
LINKS = [
    ("1", "2", 1, 99, {"name": "Calle Ñuble"}),
    ("2", "3", 2, 99, {"name": "Calle Ñuble", "bridge": True}),
    ("3", "4", 4, 99, {"name": "Upper Road"}),
    ("1", "3", 9, 99),
    ("2", "3", 3, 99, {"name": "Calle Ñuble"}),
]
LON, LAT = crs.convert(np.array([[X + 930.0, Y + 40]]), "EPSG:32653", crs.WGS84)[0].round(6)
POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [LON, LAT]}}


@pytest.fixture
def level(tmp_path):
    evacsim.save(town(NODES, LINKS, crs="EPSG:32653"), tmp_path / "town.toml")
    return tmp_path / "town.toml"


def site(run, level, name, text, *more):
    (path := level.parent / name).write_text(text, encoding="utf-8")
    return run("site", level, "--places", 10, "--among", path, *more)


@pytest.mark.parametrize(
    ("name", "text", "plots"),
    [
        ("bare.txt", "2\n3\n", 2),
        ("one.txt", "2\n", 1),
        ("names.txt", "escuela mexico\nDEPOT\n", 2),
        ("ids.csv", "Plots for a tower\n\nID;Owner\n3;town\n2;church\n", 2),
        ("counted.csv", "No.,Place\n1,Depot\n2,Escuela México\n", 2),
        ("nodes.csv", "id,name,node\n1,Old market,2\n", 1),
        ("degrees.csv", f"id,name,lat,lon\n1,Old market,{LAT},{LON}\n", 1),
        ("metres.csv", f"x,y\n{X + 880},{Y}\n{X + 1800},{Y}\n", 2),
        ("a.geojson", json.dumps({"type": "FeatureCollection", "features": [POINT]}), 1),
    ],
)
def test_only_the_plots_listed_are_chosen(run, level, name, text, plots):
    found = json.loads(site(run, level, name, text, "--json")[1])
    assert (found["sites"], found["total_minutes"], found["among"]) == (["2"], 10, plots)


def test_the_proof_speaks_of_the_list_and_a_shelter_is_left_out(run, level):
    text = "Plot,node,places\nOld market,3,\nSummit,4,\nYard,2,10\nAnnex,2,\nKiosk,1,9\n"
    _, out, err = site(run, level, "a.csv", text)
    assert "Proved best of the plots listed, 2 in all." in out
    assert "Summit is left out" in err and "Kiosk is left out" in err and "count as one" in err
    assert re.search(r"Yard / Annex +\S+ +10 +1\s+Old market +\S+ +30 +3", out)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("node\n2\nDepott\n", 'row 3: no node is called "Depott". Did you mean "Depot"?'),
        ("plot,lat,lon\nA,10,10\nB,,\n", 'over 500 m from every node: 2 "A", 3 "B".'),
        ("node\nx\n2\n3\n1\ny\n", "these rows too: 6."),
        ("a,b\n2,3\n3,2\n", "no one column gives the plots"),
        ("node\n", "lists no plots"),
        ("node\n4\n", "only 0 of its plots"),
    ],
)
def test_a_bad_list_is_refused(run, level, text, said):
    code, out, err = site(run, level, "a.csv", text)
    assert (code, out) == (2, "") and "a.csv" in err and said in err


def test_a_street_is_lost_whole_and_its_bridge_alone(run, level):
    asked = "calle nuble", "Calle Ñuble bridge", "upper road", "3"
    words = [word for name in asked for word in ("--road", name)]
    found = json.loads(run("roads", level, *words, "--json")[1])["roads"]
    assert [(r["links"], r["people"], r["saved_if_lost"], r["total_if_lost"]) for r in found] == [
        ([0, 1, 4], 10, 10, 130),
        ([1], 10, 10, 80),
        ([2], 10, 0, 0),
        ([3], 0, 10, 70),
    ]
    assert "calle nuble (3 links)" in run("roads", level, *words)[1]
    code, _, err = run("roads", level, "--road", "upper")
    assert code == 2 and 'Did you mean "Upper Road"?' in err


@pytest.mark.parametrize("command", ["solve", "shelters"])
def test_the_ways_out_are_one_row(run, tmp_path, command):
    dry = {"shelter": "unlimited", "dry_ground": True}
    nodes = {"a": {"people": 700}, "b": {"people": 77}, "east": dry, "west": dry}
    level = town(nodes, [("a", "east", 1, 999), ("b", "west", 1, 99)])
    evacsim.save(level, tmp_path / "a.toml")
    (row,) = [x for x in run(command, tmp_path / "a.toml")[1].splitlines() if "unlimited" in x]
    assert "Safe ground" in row and "777" in row
