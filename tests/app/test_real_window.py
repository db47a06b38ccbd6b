"""The real window on an X server of its own: real keyboard layouts, and real kills."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import evacsim
from towns import ROOT

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not all(map(shutil.which, ("Xvfb", "xdotool", "setxkbmap"))),
    reason="needs Xvfb, xdotool and setxkbmap",
)

# X's codes for physical keys, so that the layout decides what each one types.
SHIFT, CTRL, TAB, ENTER, S = 50, 37, 23, 36, 39
LAYOUTS = {
    "us": {"+": f"{SHIFT}+21", "-": "20", "Z": "52"},
    "jp": {"+": f"{SHIFT}+47", "-": "20", "Z": "52"},
    "fr": {"+": f"{SHIFT}+21", "-": "15", "Z": "25"},
    "de": {"+": "35", "-": "61", "Z": "29"},
    "ru": {"+": f"{SHIFT}+21", "-": "20", "Z": "52"},
}


def eventually(holds):
    deadline = time.monotonic() + 90
    while not (found := holds()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def x(*words):
    return subprocess.run(list(map(str, words)), capture_output=True, text=True).stdout


@pytest.fixture
def level(tmp_path, monkeypatch):
    """A level file, and a display to open it on."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x900x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
        monkeypatch.setenv("SDL_VIDEODRIVER", "x11")
        evacsim.save(evacsim.load("shelter-on-the-way"), tmp_path / "town.toml")
        yield tmp_path / "town.toml"
        server.terminate()


PLAY = """
import pathlib, sys, pygame
from evacsim.app.console import Console
from evacsim.cli import main

def handle(console, event, density, handle=Console.handle):
    if event.type == pygame.KEYUP and console.session.playback.solved:
        pathlib.Path(sys.argv[2]).touch()
    handle(console, event, density)

Console.handle = handle
main(["play", sys.argv[1]])
"""


@contextmanager
def window(level):
    """A window that has been seen to take keys: SDL drops those that come as it opens."""
    (ready := level.with_name("ready")).unlink(missing_ok=True)
    with subprocess.Popen([sys.executable, "-c", PLAY, level, ready], cwd=ROOT) as process:
        try:
            own = ("search", "--onlyvisible", "--pid", process.pid)
            eventually(
                lambda: (
                    x("xdotool", *own, "windowfocus", "key", "--window", 0, SHIFT) or ready.exists()
                )
            )
            yield process
        finally:
            process.kill()


def places(level):
    return evacsim.load(level).node("school").shelter


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split(") ")[1][0] != "Z"
    except OSError:
        return False


def test_the_keys_work_in_every_layout(level):
    with window(level):
        x("xdotool", "key", TAB)
        for name, keys in LAYOUTS.items():
            before = places(level)
            subprocess.run(["setxkbmap", name], check=True)
            more, less, undo = keys["+"], keys["-"], f"{CTRL}+{keys['Z']}"
            x("xdotool", "key", more, more, more, undo, less, f"{CTRL}+{S}")
            eventually(lambda before=before: places(level) != before)
            assert (name, places(level)) == (name, before + 5)


@pytest.mark.parametrize("ending", ["SIGKILL", "SIGHUP"])
def test_a_killed_window_loses_nothing_and_leaves_no_process(level, tmp_path, ending):
    with window(level) as process:
        x("xdotool", "key", TAB, LAYOUTS["us"]["+"])
        eventually(lambda: list(tmp_path.rglob("recovery-*.json")))
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(process.pid, getattr(signal, ending))
        assert children
        eventually(lambda: not any(map(running, children)))
    assert places(level) == 40
    with window(level):
        x("xdotool", "key", ENTER, f"{CTRL}+{S}")
        eventually(lambda: places(level) == 45)
        eventually(lambda: not list(tmp_path.rglob("recovery-*")))
