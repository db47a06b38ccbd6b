"""Designs for the coastal town, and Kochi. Run: python -m benchmarks.design [FOLDER]"""

import sys
import time
from pathlib import Path

import evacsim
from benchmarks.report import Targets
from evacsim.analysis.design import design
from evacsim.cli.output import native_output_dropped
from evacsim.language import figure

DEADLINES = (40, 35, 30, 28, 25, 22, 20, 15, 10)
GAP, SECONDS = 0.01, 30


def city(folder: str, targets: Targets) -> None:
    """On foot Kochi needs no works at all, so it is also tried with half the places, and by car."""
    kochi, cars = (evacsim.load(Path(folder, f"{name}.toml")) for name in ("kochi", "kochi-cars"))
    halved = [n.replace(shelter=n.shelter // 2) if n.shelter else n for n in kochi.nodes]
    levels = {"Kochi": kochi, "with half the places": kochi.replace(nodes=halved), "by car": cars}
    for name, level in levels.items():
        began = time.perf_counter()
        with native_output_dropped():
            fix = design(level, 17, time_limit=55, gap=0.05)
        seconds = time.perf_counter() - began
        measured = f"{figure(fix.cost)} credits, gap {fix.gap:.2%}, {seconds:.1f} s"
        met = fix.gap <= 0.05 and seconds < 60
        targets.add(f"{name}, by minute 17", measured, "within 5% in under 60 s", met)


def main(folder: str = "") -> None:
    level = evacsim.load("coastal-town")
    targets = Targets()
    if folder:
        city(folder, targets)
    for deadline in DEADLINES:
        began = time.perf_counter()
        with native_output_dropped():
            fix = design(level, deadline, time_limit=SECONDS, gap=GAP)
        seconds = time.perf_counter() - began
        plan = evacsim.solve(fix.level.replace(deadline=None), objective="quickest")
        in_time = not plan.stranded and plan.finish_minute <= deadline
        met = in_time and fix.gap <= GAP and seconds < SECONDS
        targets.add(
            f"by minute {deadline}",
            f"{figure(fix.cost)} credits, gap {fix.gap:.2%}, {seconds:.1f} s",
            f"within {GAP:.0%} in under {SECONDS} s",
            met,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
