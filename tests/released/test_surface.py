"""Everything that a release made public still works, and its levels keep their figures.

A release's folder holds its `surface.txt`, its levels and courses, and the figures that it gave.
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
from evacsim.level.course import load_course
from importers.desk import overpass

HERE = Path(__file__).parent
LATEST = HERE / "963580f"
SURFACE = sorted(
    {line for path in HERE.glob("*/surface.txt") for line in path.read_text("utf-8").splitlines()}
)
FIGURES = {
    f"{path.parent.name}/levels/{name}.toml": figures
    for path in sorted(HERE.glob("*/figures.json"))
    for name, figures in json.loads(path.read_text(encoding="utf-8")).items()
}
KINDS = {
    "name": r"([\w.]+)",
    "argument": r"(\w+)\((?:(\d):)?(\w+)\)",
    "flag": r"(\w+) (--[\w-]+)",
    "value": r"(\w+) (--[\w-]+) ([\w-]+)",
    "key": r"(\w+) json\.(.+)",
    "level": r"level ([\w-]+)",
}


def listed(kind):
    return [found.groups() for line in SURFACE if (found := re.fullmatch(KINDS[kind], line))]


def old(name):
    return next(LATEST.glob(f"levels/*-{name}.toml"))


def test_every_line_is_of_a_kind_that_is_tested():
    assert sum(len(listed(kind)) for kind in KINDS) == len(SURFACE)


@pytest.mark.parametrize("name", FIGURES)
def test_a_released_level_keeps_its_figures(name):
    level, then = evacsim.load(HERE / name), FIGURES[name]
    assert [len(level.nodes), len(level.links), len(level.lesson)] == then["sizes"]
    for how, figures in then["plans"].items():
        plan = evacsim.solve(level, *how.split())
        assert [plan.saved, plan.total_minutes, plan.finish_minute] == figures, how
    plan = evacsim.solve(level)
    assert [r.price for r in (*plan.shelters.values(), *plan.origins.values())] == then["prices"]


def test_every_level_is_still_built_in():
    assert all(evacsim.load(name).nodes for (name,) in listed("level"))


def test_a_released_course_opens_whole():
    course = load_course(LATEST / "course.toml")
    assert (course.title, course.title_ja) == ("Week 3", "第3週")
    assert [evacsim.load(path) for path in course.lessons] == [
        evacsim.load(source) for source in ("one-road", "beat-the-optimum", old("toll-keeper"))
    ]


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
        "loss": evacsim.road_losses(level)[0],
        "siting": evacsim.site(level, 1, 20),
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
        "towers": 1,
        "places": 20,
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
    "roads": [old("bottleneck")],
    "delay": [TOWN],
    "site": [TOWN, "--places", "20"],
    "design": [BUDGET],
    "course": ["week.toml", "-o", "out"],
    "play": [TOWN, "--size", "800x600"],
    "export": [TOWN, "--size", "640x400", "-o", "out.png"],
    "import": ["nodes.csv", "links.csv", "-o", "out.toml"],
}


@pytest.mark.parametrize("name", sorted({name for name, _ in listed("key")}))
def test_every_json_key_is_printed(name, run):
    def inside(values, key):
        rows = [row for value in values for row in (value if isinstance(value, list) else [value])]
        return [row[key] for row in rows if key in row]

    with_cars = [[old("who-should-drive")]] if name in ("solve", "compare") else []
    printed = [json.loads(run(name, *words, "--json")[1]) for words in (PLAIN[name], *with_cars)]
    keys = [key for command, key in listed("key") if command == name]
    assert [key for key in keys if not reduce(inside, key.split("."), printed)] == []


HALL = {"type": "node", "id": 99, "lon": 135, "lat": 33.01, "tags": {"emergency": "assembly_point"}}
STREETS = overpass(([(0, 0), (0, 10)], {"highway": "residential"}), others=[HALL])
PLACE = {
    "osm_type": "relation",
    "category": "boundary",
    "display_name": "Brinewick",
    "boundingbox": ["33.0", "33.01", "134.99", "135.01"],
}
REPLIES = {"--place": [[PLACE], STREETS], "--bbox": [STREETS]}
GRID = "ncols 2\nnrows 2\nxllcorner -10\nyllcorner -10\ncellsize 70\n0 0\n{} 0\n"
FILES = {
    "nodes.csv": "id,x,y,people,shelter\na,0,0,100,\nb,120,0,20,\nc,120,90,0,500\nd,60,0,0,\n",
    "links.csv": "from,to,length,far\na,d,60,70\nd,b,60,70\nb,c,90,99\n",
    "more.csv": "id,x,y,people\ne,5,5,7\n",
    "halls.csv": "name,x,y\nHall,125,30\nFar,160,30\n",
    "two.csv": "name,x,y,capacity\nHall,125,30,20/40\n",
    "commas.csv": "name;x;y;capacity\nHall;125;30;1.000\n",
    "t_60.asc": GRID.format(0.5),
    "wet.asc": GRID.format(2),
    "streets.json": json.dumps(STREETS),
    "week.toml": 'lessons = ["short.toml"]',
    "short.toml": 'nodes = [{id = "a", people = 5}, {id = "b", shelter = 5}]\n'
    'links = [{from = "a", to = "b", time = 1, capacity = 5}]\nlesson = [{caption = "Go."}]',
}
FILM, BOTH, WET = "-o out.gif --speed 40 | ", "--mode both | ", "--flood wet.asc --arrival 9 | "
FLAGS = {
    # What a flag needs beside it, then | and its value.
    **dict.fromkeys(["--", "--help", "--json", "--roads", "--lesson", "--keep-nodes"], ""),
    "--arrival": "--flood wet.asc | 5",
    "--at": "1",
    "--bbox": "134.99,33,135.01,33.01",
    "--car-flow": BOTH + "7",
    "--car-speed": BOTH + "5",
    "--column": "length=far",
    "--credit": "Us",
    "--crs": "EPSG:32654",
    "--curve": "school",
    "--deadline": "8",
    "--decimal": "--shelters commas.csv |",
    "--delay": "3",
    "--depth": "t_60.asc --unit grids=s | 1",
    "--dry-ground": WET,
    "--flood": "--arrival 9 | wet.asc",
    "--flow": "20",
    "--from": FILM + "5",
    "--lanes": "--mode drive | 2",
    "--limit": "1",
    "--nodes": "more.csv",
    "--osm-shelters": "--no-osm-shelters |",
    "--output": "other.toml",
    "--page": "",
    "--parking": BOTH + "3",
    "--people": "240",
    "--per-car": "--mode drive | 2",
    "--pick": "--shelters two.csv |",
    "--place": "Brinewick",
    "--places": "--shelter b | 7",
    "--preview": "out.png",
    "--ready": "1:0,5:1",
    "--riders": BOTH + "30",
    "--seats": BOTH + "30",
    "--select": "school",
    "--shelter": "b=5",
    "--shelters": "halls.csv",
    "--size": "900x600",
    "--snap": "--shelters halls.csv | 10",
    "--speed": "2",
    "--start": "3",
    "--step": "0.5",
    "--table": "-o out.csv |",
    "--time-limit": "30",
    "--title": "Ours",
    "--to": FILM + "5",
    "--towers": "2",
    "--unit": "xy=m",
    "--what-if": "-o out.html | school=50",
    "--width": "1",
    "compare --objective": "--json |",
    "course --output": "other",
    "design --deadline": "10",
    "export --lesson": "-o out.gif --speed 1000 |",
    "export --output": "other.png",
    "export --speed": FILM + "20",
    "import --step": "0.125",
    "site --places": "7",
}
OWN_INPUT = {
    "site --towers": [old("nearest-shelter"), "--places", "20"],
    "export --what-if": [TOWN],
    "import --bbox": ["-o", "out.toml", "--people", "9"],
    "import --place": ["-o", "out.toml", "--people", "9"],
    "import --osm-shelters": ["streets.json", "-o", "out.toml", "--people", "9", "--shelter", "135,33"],
}  # fmt: skip
SAME_ANSWER = ("--solver", "--time-limit")
NO_FLAG = "--"  # the control: with nothing changed, a command repeats itself
CHOICES = {}
for name, flag, value in listed("value"):
    CHOICES.setdefault((name, flag), []).append(value)
OUTCOMES = {}


@pytest.fixture
def outcome(run, tmp_path, monkeypatch):
    """All that a command prints and writes. For `play`, that is one frame of the window."""

    def one_frame(window, console):
        while console.tick(0) or console.session.working:
            pass
        console.session.minute, surface = 3, window._window.get_surface()
        console.draw(surface)
        pygame.image.save(surface, "out.bmp")

    def outcome(name, *words):
        if (name, *words) not in OUTCOMES:
            status, out, err = run(name, *words)
            paths = [p for p in (*tmp_path.glob("o*"), *tmp_path.glob("o*/*")) if p.is_file()]
            written = [(p.name, p.parent.name[:1], hash(p.read_bytes())) for p in sorted(paths)]
            for path in paths:
                path.unlink()
            timeless = re.sub(r"[ ─]|\d+\.\d+(e-\d+)?", "", out) if name == "compare" else out
            OUTCOMES[name, *words] = status, err, timeless, *written
        return OUTCOMES[name, *words]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Window, "_loop", one_frame)
    monkeypatch.setattr("evacsim.app.window.Session", partial(Session, new_worker=InlineWorker))
    for file, text in FILES.items():
        Path(file).write_text(text)
    return outcome


def words_for(name, flag):
    """The command without the flag, and the flag's value."""
    beside, _, value = FLAGS.get(f"{name} {flag}", FLAGS.get(flag, "")).rpartition("|")
    return [name, *OWN_INPUT.get(f"{name} {flag}", PLAIN[name]), *beside.split()], value.split()


@pytest.mark.parametrize(
    ("name", "flag"),
    [*(pair for pair in listed("flag") if pair not in CHOICES), *((n, NO_FLAG) for n in PLAIN)],
)
def test_every_flag_has_its_effect(name, flag, outcome, request):
    words, value = words_for(name, flag)
    if flag in REPLIES:
        request.getfixturevalue("mock").replies = list(REPLIES[flag])
    without, with_it = outcome(*words), outcome(*words, flag, *value)
    assert with_it[0] == 0, with_it[1]
    if flag not in SAME_ANSWER:
        assert (with_it == without) == (flag == NO_FLAG)


@pytest.mark.parametrize(("name", "flag"), CHOICES)
def test_every_value_of_a_flag_has_an_effect_of_its_own(name, flag, outcome):
    words, _ = words_for(name, flag)
    values = {}
    for value in CHOICES[name, flag]:
        result = outcome(*words, flag, value)
        assert result[0] == 0, (value, result[1])
        values.setdefault(result, []).append(value)
    if flag not in SAME_ANSWER:
        assert [alike for alike in values.values() if alike[1:]] == []
