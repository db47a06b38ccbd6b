import json

from evacsim.level.writing import dumps
from towns import town


def test_both_tables_and_the_diagnosis(run):
    status, out, err = run("compare", "shelter-on-the-way")
    without, with_ = out.split("With shelter capacities")
    rows = [[line.split()[:4] for line in table.splitlines()] for table in (without, with_)]
    assert (status, err) == (0, "")
    assert ["path", "100", "0", "650"] in rows[0]
    assert ["path", "40", "60", "140"] in rows[1] and ["link", "100", "0", "830"] in rows[1]
    assert "140 for 40" in with_
    assert "fails" not in without
    for words in ("overflow: School", "no path: Hill park", "School - Hill park", "strand 60"):
        assert words in with_


def test_json(run):
    data = json.loads(run("compare", "shelter-on-the-way", "--json")[1])
    rows = {row["model"]: row for row in data["with_capacities"]}
    assert {model: row["saved"] for model, row in rows.items()} == {
        "link": 100,
        "path": 40,
        "path-repaired": 100,
        "nearest": 100,
    }
    assert rows["path"]["diagnosis"] == {
        "overflowing": ["school"],
        "unreached": ["hill"],
        "unused_links": [1],
        "missing_links": [1],
    }
    assert (rows["path"]["variables"], rows["nearest"]["variables"]) == (16, None)
    assert [row["total_minutes"] for row in data["without_capacities"]] == [650] * 4


def test_one_model_and_a_deadline(run):
    out = run("compare", "shelter-on-the-way", "--model", "nearest", "--deadline", 11, "--json")[1]
    rows = json.loads(out)["with_capacities"]
    assert [(row["model"], row["saved"]) for row in rows] == [("link", 100), ("nearest", 70)]


def test_a_refused_model_gets_a_row(run, tmp_path):
    nodes = {f"n{i}": {"people": 1} for i in range(200)} | {"s": {"shelter": 200}}
    path = tmp_path / "wide.toml"
    path.write_text(dumps(town(nodes, [(f"n{i}", "s", 6000, 5) for i in range(200)])))
    status, out, err = run("compare", path)
    assert (status, out.count("too large"), err.count("too large for")) == (0, 4, 2)
    link, refused, *_ = json.loads(run("compare", path, "--json")[1])["with_capacities"]
    assert link.keys() == refused.keys()
    assert (link["saved"], link["too_large"], refused["saved"]) == (200, None, None)
    assert "limit" in refused["too_large"]


def test_a_level_that_every_model_refuses_is_an_error(run, tmp_path):
    path = tmp_path / "slow.toml"
    level = town({"a": {"people": 10**6}, "s": {"shelter": "unlimited"}}, [("a", "s", 1, 1)])
    path.write_text(dumps(level))
    status, out, err = run("compare", path)
    assert (status, out) == (2, "")
    assert "slow.toml: The level is too large" in err


def test_a_large_town_prints_the_quick_models_before_it_starts_on_the_slow(run, tmp_path):
    nodes = {f"n{i}": {"people": 1} for i in range(120)} | {"s": {"shelter": "unlimited"}}
    path = tmp_path / "wide.toml"
    path.write_text(dumps(town(nodes, [(f"n{i}", "s", 2, 5) for i in range(120)])))
    quick, slow = run("compare", path)[1].split("Still to come")

    def models(text):
        return [line.split()[0] for line in text.splitlines() if " 240 " in line]

    assert models(quick)[:2] == ["link", "nearest"] and "path" not in quick
    assert models(slow) == ["link", "path", "link", "path-repaired"]
