"""The web page. Run: python -m benchmarks.pages [FOLDER OF REAL TOWNS]

Exports are timed by the processor, and so is an edit: by the time of Chromium's main thread.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.report import Targets, row, run_command
from tests import browsing

# The time of each animation frame, until the plan has played out.
FRAMES = """async () => {
  const times = [];
  app.toggle();
  while (app.playing) times.push(await new Promise(requestAnimationFrame));
  return times;
}"""
EDIT = """([key, share]) => {
  const [, kind, i, field] = /(.)(\\d+)\\.(.*)/.exec(key), level = app.plans.base;
  const value = Math.round((kind === "n" ? level.nodes : level.links)[i][field] * share);
  app.act({edits: {[key]: value}});
  app.stage.draw();
  return app.state.edits[key] === value;
}"""
# A shelter, a crowd or a road of each kind, by its key: the fullest, the largest and the busiest.
KEYS = """() => {
  const {town, trips, arrivals} = app.scene.plan, {nodes, links} = town.level, users = links.map(() => 0);
  for (const {legs, people} of trips) for (const [lane] of legs) users[town.lanes[lane].link] += people;
  const top = values => values.indexOf(Math.max(...values));
  const full = arrivals.map((n, k) => (n === nodes[k].shelter ? n : 0));
  return [`n${top(full)}.shelter`, `n${top(town.people)}.people`, `l${top(users)}.capacity`];
}"""


def processor_seconds(*words: object) -> float:
    before = os.times()
    run_command(*words)
    return sum(os.times()[2:4]) - sum(before[2:4])


def edits(table: Targets, reader: browsing.Reader, name: str, most: int, folder: Path) -> None:
    run_command("export", name, "--select", "town-hall", "-o", page := folder / f"{name}.html")
    session = reader.open(page).page.context.new_cdp_session(reader.page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clock() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

    times = []
    for key in reader.page.evaluate(KEYS):
        for share in (1.2, 0.8, 1.5, 0.5, 2):
            began = clock()
            assert reader.page.evaluate(EDIT, [key, share])
            times.append(1000 * (clock() - began))
    table.under(f"{name}: an edit to its plan, median of 15", median(times), most, "ms")
    row(f"{name}: the first edit; the slowest", f"{times[0]:.0f} ms; {max(times):.0f} ms", "", "")


def export(table: Targets, level: Path, folder: Path) -> Path:
    solve = processor_seconds("solve", level)
    cost = processor_seconds("export", level, "-o", page := folder / f"{level.stem}.html")
    measured = f"{cost:.1f} s, {cost / solve:.1f} × solve, {page.stat().st_size / 1e6:.2f} MB"
    table.add(f"{level.stem}: export", measured, "under 4 × solve", cost < 4 * solve)
    return page


def frames(table: Targets, reader: browsing.Reader, page: Path) -> None:
    for overlay in ("none", "potentials"):
        times = np.array(reader.open(page, f"#overlay={overlay}").page.evaluate(FRAMES))
        starts = times[times < times[-1] - 1000]
        rate = (np.searchsorted(times, starts + 1000) - np.arange(len(starts))).min()
        table.add(
            f"{page.stem}, overlay {overlay}: slowest second", f"{rate} fps", "30 fps", rate >= 30
        )


def main(towns: Path) -> None:
    table = Targets()
    with tempfile.TemporaryDirectory() as scratch, browsing.browser() as browser:
        folder, reader = Path(scratch), browsing.Reader(browser, (1280, 720))
        edits(table, reader, "coastal-town", 100, folder)
        edits(table, reader, "river-town", 1000, folder)
        table.under("the course: export", processor_seconds("course", "-o", folder), 20, "s")
        largest = max(page.stat().st_size for page in folder.glob("[0-9]*.html"))
        table.under("the largest lesson's page", largest / 1e3, 300, "KB")
        for name in ("kochi", "kochi-cars", "iquique"):
            if (level := towns / f"{name}.toml").exists():
                page = export(table, level, folder)
                if name == "kochi":
                    frames(table, reader, page)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/levels"))
