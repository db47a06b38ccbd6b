"""The window and the films. Run: python -m benchmarks.window [FOLDER OF REAL TOWNS]"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.report import Targets, run_command
from evacsim.app.console import Console
from evacsim.app.document import Document
from evacsim.app.session import Session
from evacsim.garbage import collect_seldom
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.watch import Watch
from evacsim.playback.view import View

os.environ.setdefault("SDL_VIDEODRIVER", "dummy")
import pygame

SCREEN = pygame.Surface((1920, 1080), 0, 32)

# Runs the real command, and reports on its first frame and on five paused seconds.
PROBE = """
import sys, threading, time, pygame
from evacsim.app.console import Console
from evacsim.cli import main
draw = Console.draw
def paused():
    time.sleep(4)
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.K_HOME, mod=0, unicode=""))
    time.sleep(1)
    before = time.process_time()
    time.sleep(5)
    print((time.process_time() - before) / 5)
    pygame.event.post(pygame.Event(pygame.QUIT))
def first(self, surface):
    Console.draw = draw
    canvas = draw(self, surface)
    print(time.time())
    threading.Thread(target=paused).start()
    return canvas
Console.draw = first
main(["play", sys.argv[1]])
"""


def settled(source: str | Path) -> Console:
    console = Console(Session(Document.open(source), View(Watch())))
    settle(console)
    return console


def settle(console: Console) -> None:
    console.tick(0)
    while console.session.working:
        time.sleep(0.002)
        console.tick(0)


def frame_times(console: Console, view: str, overlay: str) -> list[float]:
    """Milliseconds for each of 200 frames over the whole evacuation, the first included."""
    session, times = console.session, []
    model = "nearest" if view == "compare" else "link"
    session.look(mode=mode_for(view, model, "total", session.document.level), overlay=overlay)
    settle(console)
    for minute in np.linspace(0, session.playback.duration, 200).tolist():
        began = time.perf_counter()
        session.minute = minute
        console.tick(0)
        console.draw(SCREEN)
        times.append(1000 * (time.perf_counter() - began))
    return times


def edit_times(console: Console) -> list[float]:
    """Milliseconds from + to the finished frame of the new plan, for 30 shelters, crowds, roads."""
    times = []
    for key in ["Tab"] * 20 + ["Shift+Tab"] * 30:
        console.press(key)
        if key == "Tab" or console.session.view.selected.kind == "link":
            began = time.perf_counter()
            console.press("+")
            while not console.session.solutions.get(console.session.subject):
                time.sleep(0.001)
                console.tick(0)
            console.draw(SCREEN)
            times.append(1000 * (time.perf_counter() - began))
    return times


def held_key(console: Console) -> float:
    """The longest frame, in milliseconds, while + repeats for three seconds of playback."""
    console.press("Esc")
    console.press("Tab")
    console.session.minute, console.session.playing = 0, True
    clock, gaps = pygame.Clock(), []
    for frame in range(180):
        if frame % 4 == 0:
            console.press("+")
        gaps.append(clock.tick(60))
        console.tick(gaps[-1] / 1000)
        console.draw(SCREEN)
    return max(gaps)


def main(towns: Path) -> None:
    collect_seldom()  # as `evacsim play` does
    table = Targets()
    real = {name: towns / f"{name}.toml" for name in ("arahama", "seaside", "kochi")}
    levels = {"coastal-town": "coastal-town", **{k: v for k, v in real.items() if v.exists()}}
    for name, source in levels.items():
        console, most = settled(source), 16 if name == "coastal-town" else 33
        for view in ("map", "sten", "both", "compare"):
            slow = max(
                np.percentile(frame_times(console, view, o), 95) for o in ("none", "potentials")
            )
            table.under(f"{name}, {view}: 95th-percentile frame", slow, most, "ms")
        console.session.look(mode=Watch(), overlay="none")
        wait = np.median(edit_times(console))
        table.under(f"{name}: key to new plan, median", wait, 300 if name in real else 100, "ms")
        if name == "coastal-town":
            table.under(f"{name}: longest frame with + held", held_key(console), 100, "ms")
        console.session.close()

    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVACSIM_HOME"] = folder
        for name, source in levels.items():
            began = time.time()
            said = subprocess.check_output(
                [sys.executable, "-W", "ignore", "-c", PROBE, source], text=True
            )
            first, idle = map(float, said.split()[-2:])
            table.under(f"{name}: command to first frame", first - began, 1.5, "s")
            if name == "coastal-town":
                table.under("processor use while paused", 100 * idle, 3, "%")

        film = Path(folder, "a.gif")
        usual = run_command("export", "coastal-town", "-o", film)
        table.under("coastal-town GIF: time", usual.seconds, 15, "s")
        table.under("coastal-town GIF: memory", usual.megabytes, 400, "MB")
        table.under("coastal-town GIF: file", film.stat().st_size / 1e6, 5, "MB")
        long = run_command("export", "coastal-town", "-o", film, "--speed", 0.1)
        table.under(
            "memory of a film ten times as long", long.megabytes / usual.megabytes, 2, "times"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/levels"))
