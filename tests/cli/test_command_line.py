"""`evacsim levels` and `evacsim solve`, and the package as it is installed."""

import json
import subprocess
import sys
import zipfile

import pytest

import evacsim
from evacsim.level.attempt import as_attempt
from evacsim.level.reading import built_in
from towns import ROOT


def python(*words, **options):
    options.setdefault("cwd", ROOT)
    return subprocess.run(
        [sys.executable, *map(str, words)], capture_output=True, text=True, **options
    )


def test_levels_lists_every_level(run):
    status, out, _ = run("levels")
    assert status == 0
    assert all(name in out for name in built_in())


def test_solve_prints_a_summary(run):
    status, out, err = run("solve", "shelter-on-the-way", "--deadline", 8)
    assert (status, err) == (0, "")
    assert "70 of 100 people" in out
    assert "Stranded  30: they cannot arrive by the deadline" in out
    assert ["School", "40", "40", "FULL", "3", "min"] in [line.split() for line in out.splitlines()]


def test_solve_json(run):
    answer = json.loads(run("solve", "shelter-on-the-way", "--json")[1])
    keys = "model objective people saved stranded total_minutes finish_minute"
    assert [answer[key] for key in keys.split()] == ["link", "total", 100, 100, 0, 830, 11]
    assert answer["shelters"] == [
        {"id": "school", "capacity": 40, "arrivals": 40, "full": True, "price": 3},
        {"id": "hill", "capacity": None, "arrivals": 60, "full": False, "price": 0},
    ]
    assert answer["origins"] == [
        {"id": "harbour", "people": 100, "stranded": 0, "price": 14, "cause": None}
    ]
    assert answer["flows"][0] == {
        "link": 0,
        "from": "harbour",
        "to": "school",
        "depart": 0,
        "arrive": 2,
        "count": 10,
    }
    assert {"shelter": "school", "minute": 11, "count": 10} in answer["arrivals"]


def test_solving_loads_no_pygame():
    code = "import evacsim, sys; evacsim.solve(evacsim.load('one-road')); print('pygame' in sys.modules)"
    assert python("-c", code).stdout == "False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_window_says_so():
    result = python("-m", "evacsim", env={})
    assert (result.returncode, result.stdout) == (2, "")
    assert "Cannot open a window" in result.stderr


def test_the_wheel_works_outside_the_checkout(tmp_path):
    pytest.importorskip("hatchling")
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    assert python("-c", "import evacsim; print(evacsim.__file__)", cwd=tmp_path).stdout.startswith(
        str(tmp_path)
    )
    result = python(
        "-m", "evacsim", "export", "one-road", "-o", "a.png", "--lang", "ja", cwd=tmp_path
    )
    assert (result.returncode, result.stdout, result.stderr) == (0, "a.png\n", "")


def test_a_level_is_never_written_over_another_kind_of_file(run, tmp_path):
    (table := tmp_path / "roads.csv").write_text("mine")
    status, _, err = run("design", "budget-challenge", "-o", table)
    assert (status, table.read_text()) == (2, "mine")
    assert "must end in .toml" in err


def test_a_designed_challenge_carries_its_bill(run, tmp_path):
    assert run("design", "budget-challenge", "-o", tmp_path / "best.toml")[0] == 0
    assert "52 of 55 credits spent. Goal met!" in run("solve", tmp_path / "best.toml")[1]


def test_a_console_with_no_dash_gets_a_hyphen(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp932")
    assert "Crossing - Hill" in python("-m", "evacsim", "design", "budget-challenge").stdout


def test_a_link_typed_backwards_gets_a_hint(run, tmp_path):
    nodes = 'nodes = [{ id = "a", people = 1 }, { id = "s", shelter = 1 }]'
    link = '[{ from = "s", to = "a", time = 1, capacity = 1 }]'
    (path := tmp_path / "town.toml").write_text(f"format = 1\n{nodes}\nlinks = {link}")
    assert "two_way = true" in run("solve", path)[1]
    path.write_text(f"format = 1\n{nodes}\nedges = {link}")
    assert 'Did you mean "links"?' in run("solve", path)[2]


def test_the_window_opens_without_the_slow_libraries():
    loaded = python("-c", "import sys, evacsim.app.window; print(*sys.modules)").stdout.split()
    assert "pygame" in loaded
    assert not {"networkx", "scipy.optimize", "scipy.spatial", "openpyxl"} & set(loaded)


def test_a_design_for_an_attempt_starts_from_the_town_as_set(run, tmp_path):
    level, path = evacsim.load("budget-challenge"), tmp_path / "attempt.toml"
    evacsim.save(as_attempt(level.with_node("tower", shelter=70), level), path)
    _, out, err = run("design", path, "--json")
    assert json.loads(out)["cost"] == 52
    assert "as set" in err
