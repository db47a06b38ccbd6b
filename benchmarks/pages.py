"""The web page. Run: python -m benchmarks.pages [FOLDER OF REAL TOWNS]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.report import Targets, row, run_command
from tests import browsing

# The time of each animation frame, until the plan has played out.
FRAMES = """async () => {
  const times = [];
  while (document.querySelector("#play").ariaPressed === "true") {
    times.push(await new Promise(requestAnimationFrame));
  }
  return times;
}"""


def frame_rate(reader: browsing.Reader, *keys: str) -> float:
    """Frames a second, in the slowest second of the whole evacuation."""
    times = np.array(reader.press(*keys, "Home", "Space").page.evaluate(FRAMES))
    starts = times[times < times[-1] - 1000]
    return float((np.searchsorted(times, starts + 1000) - np.arange(len(starts))).min())


def city(table: Targets, level: Path, folder: Path) -> None:
    cost = run_command("export", level, "-o", page := folder / "city.html")
    table.under("kochi: page", page.stat().st_size / 1e6, 3, "MB")
    row("kochi: export", f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB", "", "")
    with browsing.browser() as browser:
        reader = browsing.Reader(browser, page, (1920, 1080), reduced_motion="no-preference")
        for what, keys in (("map", ()), ("potentials", ("p",))):
            rate = frame_rate(reader, *keys)
            table.add(f"kochi, {what}: slowest second", f"{rate:.0f} fps", "30 fps", rate >= 30)


def course(table: Targets, folder: Path) -> None:
    cost = run_command("course", "-o", folder / "course")
    for page in sorted(folder.glob("course/[0-9]*.html")):
        table.under(page.name, page.stat().st_size / 1e3, 300, "KB")
    row("the course: export", f"{cost.seconds:.0f} s", "", "")


def main(towns: Path) -> None:
    table = Targets()
    with tempfile.TemporaryDirectory() as folder:
        if (kochi := towns / "kochi.toml").exists():
            city(table, kochi, Path(folder))
        course(table, Path(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/levels"))
