"""Install evacsim in each way that a user might, outside the checkout, and try it out.

Needs uv and git, and runs on any system: python .ci/installs.py
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UV = (sys.executable, "-m", "uv", "--quiet")
TOWN = """<osm version="0.6">
<node id="1" lat="38.2" lon="141.0"/><node id="2" lat="38.201" lon="141.0"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
</osm>"""
WINDOW = """
import pygame
from evacsim.app.console import Console
from evacsim.cli import main

def draw(console, surface, draw=Console.draw):
    if console.session.playback.solved:
        pygame.event.post(pygame.Event(pygame.QUIT))
    return draw(console, surface)

Console.draw = draw
main(["play", "one-road"])
"""


def run(*words):
    done = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, check=True, timeout=600)
    return done.stdout


def install(name, *requirements):
    """A new environment; gives the folder of its programs."""
    print(f"Installing: {name}", flush=True)
    run(*UV, "venv", "--python", sys.executable, name)
    for words in requirements:
        run(*UV, "pip", "install", "--python", name, *words)
    return Path(name, "Scripts" if os.name == "nt" else "bin").resolve()


def try_out(programs, extras=False):
    evacsim = programs / "evacsim"
    assert b"coastal-town" in run(evacsim, "levels")
    assert b"--objective" in run(evacsim, "solve", "--help")
    for solver in ("auto", "highs"):
        plan = json.loads(run(evacsim, "solve", "shelter-on-the-way", "--json", "--solver", solver))
        assert plan["total_minutes"] == 830
    for kind in ("png", "svg", "pdf", "html", "csv", *(("gif", "webp", "mp4") if extras else ())):
        quick = ("--speed", 50) if kind in ("gif", "webp", "mp4") else ()
        run(evacsim, "export", "one-road", "--lang", "ja", *quick, "-o", f"{programs}.{kind}")
        assert Path(f"{programs}.{kind}").stat().st_size
    run(programs / "python", "-c", WINDOW)
    if extras:
        assert json.loads(run(evacsim, "design", "budget-challenge", "--json"))["cost"] == 52
        run(evacsim, "compare", "shelter-on-the-way")
        run(evacsim, "report", "racing-the-wave", "-o", "report.pdf")
        run(evacsim, "quiz", "one-road", "--variants", 1, "-o", "quiz.html")
        Path("港.osm").write_text(TOWN)
        run(evacsim, "import", "*.osm", "--people", 9, "--shelter", "141,38.201", "-o", "港.toml")
        assert json.loads(run(evacsim, "solve", "港.toml", "--json"))["saved"] == 9
        run(programs / "python", "-c", "import pyogrio.raw, pyproj, shapely")


def main():
    os.environ.pop("PYTHONPATH", None)
    os.environ.update(SDL_VIDEODRIVER="dummy", EVACSIM_HOME=str(Path("home").resolve()))
    run(*UV, "build", "--wheel", "--out-dir", "dist", ROOT)
    wheel = next(Path("dist").glob("*.whl"))
    try_out(install("wheel", [wheel]))

    lowest = ["--resolution", "lowest-direct", "-r", ROOT / "pyproject.toml"]
    lowest += ["--extra", "gis", "--extra", "mp4"]
    try_out(install("lowest", lowest, ["--no-deps", wheel]), extras=True)

    git = ("git", "--git-dir", "repository", "--work-tree", ROOT)  # the tree as it is now
    run("git", "init", "--quiet", "--bare", "repository")
    run(*git, "add", "--all")
    run(*git, "-c", "user.name=CI", "-c", "user.email=ci@example.org", "commit", "-m", "Try")
    programs = install("git", [f"git+{Path('repository').resolve().as_uri()}"])
    run(programs / "evacsim", "export", "one-road", "--lang", "ja", "-o", "git.png")
    print("Every install works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        main()
        os.chdir(ROOT)
