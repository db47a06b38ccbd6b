"""The games and the mathematics. Run: python -m benchmarks.games [FOLDER OF REAL TOWNS]"""

import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.report import row
from benchmarks.window import SCREEN, settle, settled
from evacsim.garbage import collect_seldom
from evacsim.playback.modes.mathematics import Mathematics
from evacsim.playback.modes.play import Play

ROUTES, TOLLS, MATHS = "Q Enter Enter Enter Enter Enter", "Q Down Enter", "Shift+Q Tab"


def measure(source: str | Path, keys: str, moves: str) -> tuple[float, float]:
    """The 95th percentile of 200 frames, and the median from a move to its frame, in ms."""
    console = settled(source)
    session = console.session

    def frame(key: str = "") -> float:
        began = time.perf_counter()
        console.press(key)
        console.tick(0)
        console.draw(SCREEN)
        return 1000 * (time.perf_counter() - began)

    for key in keys.split():
        frame(key)
        settle(console)
    assert isinstance(session.mode, Play | Mathematics)
    frames = []
    for minute in np.linspace(0, session.scene.duration, 200).tolist():
        session.minute = minute
        frames.append(frame())
    answers = [frame(key) for key in moves.split() * 4]
    session.close()
    return float(np.percentile(frames, 95)), float(np.median(answers))


def main() -> None:
    collect_seldom()
    cases: list[tuple[str, str | Path, str, str]] = [
        ("routes", "beat-the-optimum", ROUTES, "- +"),
        ("a cycle", "beat-the-optimum", f"{ROUTES} W", "W"),
        ("tolls", "toll-keeper", TOLLS, "+"),
        ("tolls", "coastal-town", TOLLS, "+"),
        ("maths", "racing-the-wave", MATHS, "Tab"),
        ("maths", "coastal-town", MATHS, "Tab"),
    ]
    for folder in sys.argv[1:]:
        cases += [
            ("maths", Path(folder, f"{name}.toml"), MATHS, "Tab") for name in ("arahama", "kochi")
        ]
    row("mode", "level", "frame", "move to frame")
    for mode, source, keys, moves in cases:
        row(mode, Path(source).stem, *(f"{ms:.0f} ms" for ms in measure(source, keys, moves)))


if __name__ == "__main__":
    main()
