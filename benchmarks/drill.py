"""One drill, beyond the solve. Run: python -m benchmarks.drill [FOLDER]"""

import sys
import time
from pathlib import Path

import evacsim
from benchmarks.report import Targets, row
from benchmarks.towns import open_level
from evacsim.garbage import collect_seldom

SECONDS = {"coastal-town": 0.05, "iquique": 5, "kochi-cars": 5, "kochi-drive": 5}
CROWDS = ((0, "nearest"), (50, "nearest"), (50, "selfish"))


def seconds(level: evacsim.Level, best: evacsim.Plan) -> float:
    """The best of as many runs as fit in a second."""
    times: list[float] = []
    while sum(times) < 1:
        began = time.perf_counter()
        evacsim.solve(level, "drill", previous=best)
        times.append(time.perf_counter() - began)
    return min(times)


def main(folder: str = "") -> None:
    collect_seldom()  # as the command and the window do
    row("level", *(f"{obey}% obey, {others}" for obey, others in CROWDS))
    row(*["---"] * (1 + len(CROWDS)))
    slowest = {}
    for name in SECONDS:
        if level := open_level(name, Path(folder) if folder else None):
            best = evacsim.solve(level)
            times = [seconds(level.replace(obey=n, others=rule), best) for n, rule in CROWDS]
            row(name, *(f"{time:.3f} s" for time in times))
            slowest[name] = max(times)
    print()
    targets = Targets()
    for name, worst in slowest.items():
        targets.under(f"the slowest drill on {name}", worst, SECONDS[name], "s")


if __name__ == "__main__":
    main(*sys.argv[1:])
