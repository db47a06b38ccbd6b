"""The overlays and the simple plan. Run: python -m benchmarks.planning FOLDER_OF_REAL_TOWNS"""

import sys
import time
from functools import partial
from pathlib import Path
from timeit import timeit

import numpy as np

import evacsim
from benchmarks.report import Targets
from benchmarks.window import frame_times, settled
from evacsim.garbage import collect_seldom
from evacsim.playback.overlays import NAMES, shading
from evacsim.playback.playback import Playback

_RUNS = 3


def overlays(table: Targets, name: str, level: evacsim.Level) -> None:
    """Each overlay from a playback that has worked out none, against the solve beneath it."""
    solving = min(timeit(partial(evacsim.solve, level), number=1) for _ in range(_RUNS))
    plan = evacsim.solve(level)
    seconds = {
        overlay: min(
            timeit(partial(shading, Playback(plan), overlay), number=1) for _ in range(_RUNS)
        )
        for overlay in NAMES
    }
    slowest = max(NAMES, key=seconds.__getitem__)
    table.add(
        f"{name}: slowest overlay, `{slowest}`",
        f"{1000 * seconds[slowest]:.0f} ms",
        f"one solve: {1000 * solving:.0f} ms",
        seconds[slowest] <= solving,
    )


def simple_plan(table: Targets, name: str, level: evacsim.Level) -> None:
    began = time.perf_counter()
    plan = evacsim.solve(level, "simple")
    seconds, best = time.perf_counter() - began, plan.optimum
    assert best
    over, saved = plan.total_minutes / best.total_minutes - 1, plan.saved / best.saved
    table.add(
        f"{name}: simple plan",
        f"total {over:+.2%}, {saved:.2%} saved, {seconds:.1f} s",
        "+10%, 99%",
        over <= 0.1 and saved >= 0.99,
    )


def main(towns: Path) -> None:
    collect_seldom()  # as the commands do
    table, kochi = Targets(), evacsim.load(towns / "kochi.toml")
    overlays(table, "kochi", kochi)
    overlays(table, "kochi, deadline 17", kochi.replace(deadline=17))  # which `pace` must race
    console = settled(towns / "kochi.toml")
    slow = max(np.percentile(frame_times(console, "map", overlay), 95) for overlay in NAMES)
    table.under("kochi, any overlay: 95th-percentile frame", slow, 33, "ms")
    console.session.close()
    for name in ("arahama", "seaside", "kochi"):
        simple_plan(table, name, evacsim.load(towns / f"{name}.toml"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
