"""The manual's examples run, and what it lists is what there is."""

import re
import runpy
import shlex
import shutil
import tomllib
from functools import cache

import pygame
import pytest

import evacsim
from evacsim.app import window
from evacsim.app.console import Console
from evacsim.level.reading import built_in
from evacsim.sten.limits import MAX_ARCS, MAX_STEPS
from importers.desk import Desk, areas, box, overpass
from towns import ROOT, shared

README, REFERENCE = ROOT / "README.md", ROOT / "docs" / "reference.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@cache
def text(page):
    return page.read_text(encoding="utf-8")


@pytest.fixture
def reader(tmp_path, run, mock, monkeypatch):
    """A reader's folder with a hazard map, a tiny Seaside to download, and a window that they
    close once it shows a plan."""
    monkeypatch.chdir(tmp_path)
    desk = Desk(tmp_path, run)
    desk.write("flood.geojson", areas(([box(-123.93, 45.98, -123.917, 46)], {}), crs=None))
    streets = [[(0, 0), (5, 0), (12, 0)], [(0, 0), (0, 3), (5, 3), (5, 0)]]
    town = overpass(*((street, {"highway": "residential"}) for street in streets))
    for node in (element for element in town["elements"] if element["type"] == "node"):
        node |= {"lon": node["lon"] - 135 - 123.92, "lat": node["lat"] - 33 + 45.99}
    place = {"display_name": "Seaside", "boundingbox": ["45.98", "46", "-123.93", "-123.9"]}
    mock.replies = [[place | {"osm_type": "relation", "category": "boundary"}], town]

    def draw_and_close(console, surface, draw=Console.draw):
        if console.session.playback.solved:
            pygame.event.post(pygame.Event(pygame.QUIT))
        return draw(console, surface)

    monkeypatch.setattr(Console, "draw", draw_and_close)
    monkeypatch.setattr(window, "compile_in_background", lambda: None)
    return desk


def obey(line, desk):
    """Run a command. Those that install, test or benchmark are only checked for what they name."""
    extras = re.findall(r"(?:--extra |\.\[)(\w+)", line)
    assert set(extras) <= set(PROJECT["optional-dependencies"])
    match shlex.split(re.sub(r"^uv run (--extra \w+ )*", "", line), comments=True):
        case ["evacsim", *words]:
            if words[:1] == ["import"] and "--place" not in words:
                folder = words[1].split("/")[0]
                shutil.copytree(shared("data", folder), desk.folder / folder, dirs_exist_ok=True)
            status, _, err = desk.run(*words)
            assert status == 0, f"{line}\n{err}"
            assert "-o" not in words or (desk.folder / words[words.index("-o") + 1]).exists()
        case ["python", "-m", module, *_]:
            assert (ROOT / f"{module.replace('.', '/')}.py").exists()
        case words:
            assert words[0] in ("pytest", "pip")


@pytest.mark.parametrize("page", [p for p in PAGES if "```" in text(p)], ids=lambda page: page.name)
def test_a_reader_can_follow_the_page(page, reader):
    names = {"__name__": "example"}
    for block in BLOCK.finditer(text(page)):
        language, body = block.groups()
        if language == "sh":
            for line in body.splitlines():
                obey(line, reader)
        elif language == "python":
            exec(body, names)
        else:  # a file for the commands that follow, under the name last given
            opening = text(page)[: block.start(2)] + body.splitlines()[0]
            reader.write(re.findall(rf"[\w-]+\.{language}", opening)[-1], body)
    if page.name == "your-coast.md":
        town = evacsim.load("town.toml")
        assert {node.name for node in town.nodes if node.shelter} > {"School", "Hill"}
        assert all(node.shelter for node in town.nodes if node.people and node.floods is None)
        assert {node.floods for node in town.nodes} == {25, None}


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", text(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#, ]*)#?([^) ]*)\)", text(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_reference_is_current():
    made = runpy.run_path(ROOT / "docs" / "reference.py")["reference"]()
    assert made == text(REFERENCE), "Run: python docs/reference.py"


def test_every_flag_in_the_prose_exists():
    pages = (page for page in PAGES if page.name != "benchmark.md")
    named = {flag for page in pages for flag in re.findall(r"`(--[a-z-]+)", text(page))}
    assert named <= set(re.findall(r"--[a-z-]+", text(REFERENCE)))


def test_the_readme_counts_right_and_lists_every_page_and_film():
    readme = " ".join(text(README).split())
    assert f"{len(built_in())} lessons" in readme
    assert f"{MAX_STEPS:,} steps" in readme and f"reach {MAX_ARCS // 10**6} million" in readme
    assert [page for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    shown = re.findall(r"\(\S*films/(.+?)\)", "".join(map(text, PAGES)))
    assert set(shown) == {film.name for film in (ROOT / "docs" / "films").iterdir()}


def test_the_architecture_lists_every_folder():
    listed = re.findall(r"^\| `(\w+)/`", text(ROOT / "docs" / "architecture.md"), re.M)
    assert set(listed) == {path.parent.name for path in ROOT.glob("evacsim/*/__init__.py")}
