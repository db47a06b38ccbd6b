"""Time `evacsim.solve` beside general solvers: `python -m benchmarks.solving [LEVEL ...]`.

docs/benchmark.md gives the method. Needs the `benchmark` extra, and Linux or macOS.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from benchmarks.measuring import Measured, edit_times, measure, peer_solve, whole_solve
from benchmarks.peers import PEERS
from benchmarks.report import Targets
from benchmarks.report import row as print_row
from benchmarks.towns import open_level
from evacsim import Level

# The seconds allowed for the first solve in a process.
LARGE = {
    "ishinomaki-cars": 5,
    "kochi-cars": 5,
    "kochi-cars-366": 10,
    "ishinomaki-drive": 10,
    "kochi-drive": 10,
    "queue-900": 3,
    "kochi-x10": 5,
    "grid-2500": 5,
}
LAYERED = {"seaside-curve": 3, "seaside-both": 3}
LEVELS = (
    *("grid-36", "coastal-town", "grid-100", "sioux-falls", "arahama", "seaside"),
    *("grid-400", "grid-900", "kochi", *LAYERED, *LARGE),
)
REAL = ("arahama", "seaside", "kochi")
WAYS = ("same job", "one solve")


@dataclass
class Row:
    """One level's measurements. A peer's is None if it ran out of time, and absent if not run."""

    name: str
    level: Level
    ours: Measured
    limits: dict[str, float]
    peers: dict[tuple[str, str], Measured | None] = field(default_factory=dict)

    def lead(self, way: str, among: Iterable[str] = PEERS) -> tuple[float, str]:
        """How many times faster we are than the fastest of these peers, and that in words."""
        runs = [self.peers[peer, way] for peer in among if (peer, way) in self.peers]
        if not runs:
            return 0, "not run"
        times = [run.seconds for run in runs if run]
        ratio = min(times, default=self.limits[way]) / self.ours.seconds
        return ratio, f"{'' if times else 'over '}{ratio:.1f}x"


def run(name: str, level: Level, peers: list[str], seconds: float) -> Row:
    """Measure one level, and check that every peer that finishes agrees with us."""
    ours = measure(whole_solve, level, limit=float("inf"))
    assert ours is not None
    answer = ours.result[0]
    # Long enough that running out of time settles the target.
    lead = 21 * ours.first if name in LARGE else 5.2 * ours.seconds
    limits = {"same job": lead, "one solve": 1.5 * ours.seconds}
    row = Row(name, level, ours, {way: max(limit, seconds) for way, limit in limits.items()})
    for peer in peers:
        for way, horizon in zip(WAYS, (None, answer.finish), strict=True):
            if name in LARGE and way == "one solve":
                continue
            print(f"{name}: {peer}, {way}", file=sys.stderr)
            found = measure(peer_solve, peer, level, horizon, limit=row.limits[way])
            if found and found.result != answer:
                raise AssertionError(f"{name}: {peer} found {found.result}, and we {answer}")
            row.peers[peer, way] = found
    return row


def timings(rows: list[Row], way: str, peers: list[str]) -> Iterator[list[str]]:
    yield ["level", "nodes", "STEN arcs", "evacsim", "first", *peers, "our lead"]
    for row in (row for row in rows if (peers[0], way) in row.peers):
        cells = [_cell(row.peers[peer, way], row.limits[way]) for peer in peers]
        sizes = f"{len(row.level.nodes):,}", f"{row.ours.result[1]:,}"
        yield [
            row.name,
            *sizes,
            _cell(row.ours, 0),
            _time(row.ours.first),
            *cells,
            row.lead(way)[1],
        ]


def targets(rows: list[Row]) -> Iterator[tuple[str, str, str, bool]]:
    """Each level, target, figure reached, and whether that meets it."""
    for row in rows:
        name, (seconds, megabytes, _, first) = row.name, row.ours
        if name in LARGE:
            words, met = f"{_time(first)}, {megabytes:.0f} MB", first < LARGE[name]
            yield name, f"under {LARGE[name]} s and 1 GB", words, met and megabytes < 1000
            ratio, words = row.lead("same job")
            yield name, "20x the fastest peer on the same job", words, ratio >= 20
        elif name not in ("grid-36", *LAYERED):  # grid-36 is smaller than coastal-town
            ratio, words = row.lead("same job")
            yield name, "5x the fastest peer on the same job", words, ratio >= 5
        if name in LAYERED:
            yield name, f"under {LAYERED[name]} s", _time(first), first < LAYERED[name]
        if name == "coastal-town":
            ratio, words = row.lead("one solve", ["HiGHS"])
            yield name, "5x HiGHS's one solve", words, ratio >= 5
            yield name, "under 0.25 s", _time(seconds), seconds < 0.25
        if name in ("arahama", "seaside"):
            yield name, "under 2 s and 400 MB", _cell(row.ours, 0), seconds < 2 and megabytes < 400
        if name == "kochi":
            ratio, words = row.lead("one solve")
            met = ratio > 1 and megabytes < 2000
            yield name, "beat every one solve, in under 2 GB", f"{words}, {megabytes:.0f} MB", met
        if name in REAL:
            print(f"{name}: edits", file=sys.stderr)
            cold, warm = map(median, zip(*edit_times(row.level), strict=True))
            words = f"{cold / warm:.1f}x ({_time(warm)} against {_time(cold)})"
            yield name, "median edit 3x faster than from cold", words, cold >= 3 * warm
            if name != "kochi":
                yield name, "median edit within 100 ms", _time(warm), warm <= 0.1


def _time(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def _cell(found: Measured | None, limit: float) -> str:
    return f"{_time(found.seconds)}, {found.megabytes:.0f} MB" if found else f"over {_time(limit)}"


def _print_table(title: str, header: list[str], *rows: list[str]) -> None:
    print(f"### {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print_row(*cells)
    print(flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("levels", nargs="*", default=LEVELS, help="grid-N, or a name or path")
    parser.add_argument("--data", type=Path, help="a folder with the real towns somewhere in it")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=list(PEERS))
    parser.add_argument("--limit", type=float, default=10, help="a peer's least time limit, in s")
    options = parser.parse_args()
    rows = []
    for name in options.levels:
        if (level := open_level(name, options.data)) is None:
            print(f"{name} is left out: name the folder that holds it with --data.\n")
        else:
            rows.append(run(name, level, options.peers, options.limit))
    for way in WAYS:
        _print_table(way.capitalize(), *timings(rows, way, options.peers))
    print("### Targets\n")
    table = Targets()
    for name, target, reached, met in targets(rows):
        table.add(name, reached, target, met)


if __name__ == "__main__":
    main()
