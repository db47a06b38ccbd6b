"""Everything that a release made public still works, and its levels keep their figures.

A release's folder holds its `surface.txt`, its levels, and the figures that it gave for them.
"""

import inspect
import json
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial, reduce
from pathlib import Path

import pygame
import pytest

import evacsim
from driver import InlineWorker
from evacsim.app.session import Session
from evacsim.app.window import Window

RELEASE = Path(__file__).parent / "7f91477"
SURFACE = (RELEASE / "surface.txt").read_text(encoding="utf-8").splitlines()
FIGURES = {
    f"{path.parent.name}/levels/{name}.toml": figures
    for path in sorted(RELEASE.parent.glob("*/figures.json"))
    for name, figures in json.loads(path.read_text(encoding="utf-8")).items()
}
KINDS = {
    "name": r"([\w.]+)",
    "argument": r"(\w+)\((?:(\d):)?(\w+)\)",
    "flag": r"(\w+) (--[\w-]+)",
    "key": r"(\w+) json\.(.+)",
    "level": r"level ([\w-]+)",
}


def listed(kind):
    return [found.groups() for line in SURFACE if (found := re.fullmatch(KINDS[kind], line))]


def old(name):
    return next(RELEASE.glob(f"levels/*-{name}.toml"))


def test_every_line_is_of_a_kind_that_is_tested():
    assert sum(len(listed(kind)) for kind in KINDS) == len(SURFACE)


@pytest.mark.parametrize("name", FIGURES)
def test_a_released_level_keeps_its_figures(name):
    level, then = evacsim.load(RELEASE.parent / name), FIGURES[name]
    assert [len(level.nodes), len(level.links), len(level.lesson)] == then["sizes"]
    for how, figures in then["plans"].items():
        plan = evacsim.solve(level, *how.split())
        assert [plan.saved, plan.total_minutes, plan.finish_minute] == figures, how
    plan = evacsim.solve(level)
    assert [r.price for r in (*plan.shelters.values(), *plan.origins.values())] == then["prices"]


def test_every_level_is_still_built_in():
    assert all(evacsim.load(name).nodes for (name,) in listed("level"))


@cache
def examples():
    """One of each thing that the list names."""
    level, budget = evacsim.load(old("shelter-on-the-way")), evacsim.load(old("budget-challenge"))
    plan, fix = evacsim.solve(level), evacsim.design(budget, 9)
    return {
        **{name: getattr(evacsim, name) for name in evacsim.__all__},
        "Level": level,
        "Node": level.nodes[0],
        "Link": level.links[0],
        "plan": plan,
        "arrival": plan.arrivals[0],
        "flow": plan.flows[0],
        "origin": plan.origins["harbour"],
        "shelter": plan.shelters["school"],
        "ranked": evacsim.rank_shelters(level)[0],
        "road": evacsim.rank_roads(level)[0],
        "fix": fix,
        "bill": evacsim.spending(budget, fix.level),
    }


def test_every_name_is_there():
    paths = [name.split(".") for (name,) in listed("name")]
    assert [
        p
        for p in paths
        if not (hasattr(examples()[p[0]], p[1]) if p[1:] else p[0] in evacsim.__all__)
    ] == []


@pytest.mark.parametrize("name", sorted({name for name, _, _ in listed("argument")}))
def test_a_function_takes_every_argument_by_name_and_by_place(name, tmp_path):
    level, plan = examples()["Level"], examples()["plan"]
    values = {
        "level": evacsim.load(old("budget-challenge")) if name == "design" else level,
        "source": old("one-road"),
        "path": tmp_path / "town.toml",
        "like": old("shelter-on-the-way").read_text(encoding="utf-8"),
        "graph": evacsim.to_networkx(level),
        "original": level,
        "edited": level.with_node("school", shelter=50),
        "plan": plan,
        "previous": plan,
        "progress": lambda stage, done: None,
        "executor": ThreadPoolExecutor(1),
        "model": "link",
        "objective": "total",
        "solver": "highs",
        "mode": "walk",
        "deadline": 9,
        "gap": 0.01,
        "time_limit": 30,
        "limit": 2,
        "step": 1,
        "id": "school",
        "sizes": [10, 40],
        "people": 50,
        "shelters": {"hill": 9},
    }
    function, own = getattr(evacsim, name), [a[1:] for a in listed("argument") if a[0] == name]
    places = [word for place, word in sorted(a for a in own if a[0])]
    assert list(inspect.signature(function).parameters)[: len(places)] == places
    named = {word: values[word] for place, word in own if not place}
    result = function(*map(values.get, places), **named)
    assert evacsim.load(values["path"]) == level if name == "save" else result is not None


TOWN, BUDGET = old("shelter-on-the-way"), old("budget-challenge")
PLAIN = {
    "levels": [],
    "solve": [TOWN],
    "compare": [TOWN],
    "shelters": [TOWN],
    "design": [BUDGET],
    "play": [TOWN, "--size", "800x600"],
    "export": [TOWN, "--size", "640x400", "-o", "out.png"],
    "import": ["nodes.csv", "links.csv", "-o", "out.toml"],
}


@pytest.mark.parametrize("name", sorted({name for name, _ in listed("key")}))
def test_every_json_key_is_printed(name, run):
    def inside(values, key):
        rows = [row for value in values for row in (value if isinstance(value, list) else [value])]
        return [row[key] for row in rows if key in row]

    printed = [json.loads(run(name, *PLAIN[name], "--json")[1])]
    keys = [key for command, key in listed("key") if command == name]
    assert [key for key in keys if not reduce(inside, key.split("."), printed)] == []


FILES = {
    "nodes.csv": "id,x,y,people,shelter\na,0,0,100,\nb,120,0,20,\nc,120,90,0,500\nd,60,0,0,\n",
    "links.csv": "from,to,length,far\na,d,60,70\nd,b,60,70\nb,c,90,99\n",
    "more.csv": "id,x,y,people\ne,5,5,7\n",
    "halls.csv": "name,x,y\nHall,125,30\nFar,160,30\n",
    "two.csv": "name,x,y,capacity\nHall,125,30,20/40\n",
    "commas.csv": "name;x;y;capacity\nHall;125;30;1.000\n",
    "t_60.asc": "ncols 2\nnrows 2\nxllcorner -10\nyllcorner -10\ncellsize 70\n0 0\n0.5 0\n",
}
FILM = "-o out.gif --speed 40 | "
VALUES = {
    # What a flag needs beside it, then | and its value.
    **dict.fromkeys(["--", "--help", "--json", "--roads", "--lesson", "--keep-nodes"], ""),
    "--at": "1",
    "--colour": "shelter",
    "--column": "length=far",
    "--credit": "Us",
    "--crs": "EPSG:32654",
    "--curve": "school",
    "--deadline": "8",
    "--decimal": "--shelters commas.csv | comma",
    "--depth": "t_60.asc --unit grids=s | 1",
    "--flow": "20",
    "--from": FILM + "5",
    "--lanes": "--mode drive | 2",
    "--lang": "ja",
    "--mode": "drive",
    "--model": "nearest",
    "--nodes": "more.csv",
    "--objective": "quickest",
    "--output": "other.toml",
    "--overlay": "potentials",
    "--people": "240",
    "--per-car": "--mode drive | 2",
    "--pick": "--shelters two.csv | last",
    "--places": "--shelter b | 7",
    "--select": "school",
    "--shelter": "b=5",
    "--shelters": "halls.csv",
    "--size": "900x600",
    "--snap": "--shelters halls.csv | 10",
    "--solver": "highs",
    "--speed": "2",
    "--start": "3",
    "--step": "0.5",
    "--table": "-o out.csv | shelters",
    "--theme": "dark",
    "--time-limit": "30",
    "--title": "Ours",
    "--to": FILM + "5",
    "--unit": "xy=m",
    "--view": "sten",
    "--width": "1",
    "export --lesson": "-o out.gif --speed 1000 |",
    "export --output": "other.png",
    "export --speed": FILM + "20",
    "compare --objective": "--json | quickest",
    "import --step": "0.125",
    "design --deadline": "10",
}
SAME_ANSWER = ("--solver", "--time-limit")
NO_FLAG = "--"  # the control: with nothing changed, a command repeats itself
WITHOUT = {}


@pytest.mark.parametrize(("name", "flag"), [*listed("flag"), *((n, NO_FLAG) for n in PLAIN)])
def test_every_flag_has_its_effect(name, flag, run, tmp_path, monkeypatch):
    def one_frame(window, console):
        while console.tick(0) or console.session.working:
            pass
        console.session.minute, surface = 3, window._window.get_surface()
        console.draw(surface)
        pygame.image.save(surface, "out.bmp")

    def outcome(*words):
        for path in tmp_path.glob("o*.*"):
            path.unlink()
        status, out, err = run(name, *PLAIN[name], *words)
        written = {path.name: path.read_bytes() for path in tmp_path.glob("o*.*")}
        timeless = re.sub(r"[ ─]|\d+\.\d+", "", out) if name == "compare" else out
        return status, err, timeless, written

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Window, "_loop", one_frame)
    monkeypatch.setattr("evacsim.app.window.Session", partial(Session, new_worker=InlineWorker))
    for file, text in FILES.items():
        Path(file).write_text(text)
    beside, _, value = VALUES.get(f"{name} {flag}", VALUES[flag]).rpartition("|")
    if (name, beside) not in WITHOUT:
        WITHOUT[name, beside] = outcome(*beside.split())
    with_it = outcome(*beside.split(), flag, *value.split())
    assert with_it[0] == 0, with_it[1]
    if flag not in SAME_ANSWER:
        assert (with_it == WITHOUT[name, beside]) == (flag == NO_FLAG)
