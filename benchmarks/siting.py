"""Where to build, and what if a road is lost. Run: python -m benchmarks.siting FOLDER"""

import sys
import time
from pathlib import Path

import evacsim
from benchmarks.report import Targets, run_command

SECONDS = 30


def main(folder: str) -> None:
    targets = Targets()
    for name, places in (("seaside", 100), ("seaside", 500), ("arahama", 300)):
        level, began = evacsim.load(Path(folder, f"{name}.toml")), time.perf_counter()
        best = evacsim.site(level, 3, places)
        seconds = time.perf_counter() - began
        proof = "proved best" if best.proved else f"gap {best.gap:.2%}"
        met = best.proved and seconds < SECONDS
        what = f"`site`, 3 towers of {places:,} on {name}"
        targets.add(what, f"{seconds:.1f} s, {proof}", f"under {SECONDS} s", met)
    whole = run_command("roads", Path(folder, "seaside.toml"), "--json")
    targets.under("`roads` on seaside, the whole command", whole.seconds, 20, "s")


if __name__ == "__main__":
    main(*sys.argv[1:])
