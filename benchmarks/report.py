"""What the benchmarks share: a Markdown table of targets, and running a command."""

import subprocess
import sys
import time
from typing import NamedTuple


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


class Targets:
    """Prints each measurement beside its target."""

    def __init__(self) -> None:
        row("what", "measured", "target", "")
        row(*["---"] * 4)

    def add(self, what: str, measured: str, target: str, met: bool) -> None:
        row(what, measured, target, "met" if met else "**missed**")

    def under(self, what: str, value: float, most: float, unit: str) -> None:
        self.add(what, f"{value:.3g} {unit}", f"under {most} {unit}", value < most)


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    processor: float  # seconds, summed over the processes
    output: str


def run_command(*words: object) -> Cost:
    """Run evacsim in a new process. A small go-between starts it, since a child's peak memory
    counts its parent's."""
    starter = (
        "import resource, subprocess, sys;"
        "code = subprocess.run(sys.argv[1:]).returncode;"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print('\\n', used.ru_maxrss, used.ru_utime + used.ru_stime); sys.exit(code)"
    )
    command = [sys.executable, "-c", starter, sys.executable, "-m", "evacsim", *map(str, words)]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode:
        raise RuntimeError(done.stderr)
    output, _, used = done.stdout.rpartition("\n ")
    peak, processor = used.split()
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, int(peak) * unit / 1e6, float(processor), output)
