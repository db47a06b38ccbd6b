"""Whole commands on a city. Run: python -m benchmarks.commands FOLDER [WORD ...]

The folder has the real towns and their sources somewhere in it. Words choose the jobs that hold one.
"""

import sys
import tempfile
from pathlib import Path

import evacsim
from benchmarks.report import row, run_command
from benchmarks.towns import FILES, open_level

# A command, whose second word is a level of `towns`, and the seconds and megabytes allowed.
JOBS = {
    "solve kochi": (None, None),
    "solve kochi-curve": (4, None),
    "solve kochi-curve --step 0.25": (10, None),
    "solve kochi-both": (8, None),
    "solve grid-2500 --objective quickest": (12, None),
    "roads kochi --limit 10": (30, None),
    "roads iquique --limit 10": (30, None),
    "site kochi-cars --places 300": (15, None),
    "site kochi-cars --places 300 --time-limit 5": (None, None),
    "site iquique --places 1000": (None, None),
    "delay kochi-cars": (10, None),
    "delay iquique": (None, None),
    "export kochi-cars -o k.lp": (None, 600),
    "solve kochi-cars --step 0.0045": (60, 4000),
    "solve kochi-cars-tiled --step 0.04": (60, 4000),
}


def main(data: Path, *wanted: str) -> None:
    row("command", "seconds", "processor seconds", "MB", "target", "")
    row(*["---"] * 6)
    with tempfile.TemporaryDirectory() as folder:
        # The compiled code is made once on each machine, and is not what is measured.
        run_command("solve", town := _file("ishinomaki-cars", data, folder))
        run_command("site", town, "--places", 9, "--time-limit", 5)
        for job, (seconds, megabytes) in JOBS.items():
            if wanted and not any(word in job for word in wanted):
                continue
            command, name, *flags = job.split()
            flags = [Path(folder, flag) if flag.endswith(".lp") else flag for flag in flags]
            cost = run_command(command, _file(name, data, folder), *flags)
            targets = [
                f"{most:,} {unit}" for most, unit in ((seconds, "s"), (megabytes, "MB")) if most
            ]
            missed = cost.seconds > (seconds or 1e9) or cost.megabytes > (megabytes or 1e9)
            notes = ["**missed**"] * missed + ["proved best"] * ("Proved best" in cost.output)
            figures = f"{cost.seconds:.1f}", f"{cost.processor:.1f}", f"{cost.megabytes:,.0f}"
            row(f"`{job}`", *figures, ", ".join(targets), ", ".join(notes))


def _file(name: str, data: Path, folder: str) -> Path:
    if name in FILES:
        return next(data.rglob(f"{name}.toml"))
    level = open_level(name, data)
    assert level is not None, f"{data} lacks the sources of {name}"
    evacsim.save(level, path := Path(folder, f"{name}.toml"))
    return path


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
