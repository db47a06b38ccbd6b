"""Our plans, replayed by SUMO. Run: python -m benchmarks.sumo FOLDER [TOWN...]"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import evacsim
from benchmarks.report import row
from benchmarks.towns import open_level
from evacsim.export.sumo import cars_of, write_sumo
from evacsim.language import figure

TOWNS = ("ishinomaki-drive", "kochi-drive")


def replay(archive: Path) -> dict[str, float]:
    """Run the two programs on an export. Gives the minute at which each car arrives."""
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(archive) as files:
        files.extractall(folder)
        for command in ("netconvert -c town.netccfg", "sumo -c town.sumocfg"):
            subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
        trips = ElementTree.parse(Path(folder, "tripinfo.xml")).iter("tripinfo")
        return {trip.attrib["id"]: float(trip.attrib["arrival"]) / 60 for trip in trips}


def main(folder: str, *towns: str) -> None:
    row("town", "model", "cars", "total", "in SUMO", "difference", "finish", "in SUMO", "stuck")
    row(*["---"] * 9)
    for name in towns or TOWNS:
        level = open_level(name, Path(folder))
        for model in ("link", "nearest") if level else ():
            plan = evacsim.solve(level, model)
            with tempfile.TemporaryDirectory() as scratch:
                write_sumo(plan, archive := Path(scratch, "town.sumo.zip"))
                theirs = [minute for id, minute in replay(archive).items() if id.startswith("car")]
            ours = [plan.town.minutes(car.arrives) for car in cars_of(plan) if car.saved]
            totals = [figure(n, 0) for n in (len(ours), sum(ours), sum(theirs))]
            finishes = [figure(max(minutes), 1) for minutes in (ours, theirs)]
            difference = f"{sum(theirs) / sum(ours) - 1:+.1%}"
            row(name, model, *totals, difference, *finishes, len(ours) - len(theirs))


if __name__ == "__main__":
    main(*sys.argv[1:])
