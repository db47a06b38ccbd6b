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
from evacsim.models.link.solver import warm_up

LARGE = (
    *("ishinomaki-cars", "kochi-cars", "kochi-cars-366", "ishinomaki-drive", "kochi-drive"),
    *("queue-900", "kochi-x10", "grid-2500"),
)
MADE_UP = (
    "grid-36",
    "coastal-town",
    "grid-100",
    "sioux-falls",
    "grid-400",
    "queue-900",
    "grid-2500",
)
LEVELS = (
    *("grid-36", "coastal-town", "grid-100", "sioux-falls", "arahama", "seaside", "grid-400"),
    *("kochi", "kochi-curve", "iquique", "seaside-curve", "seaside-both", *LARGE),
)
EDITED = ("arahama", "seaside", "kochi")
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
    limits = {"same job": 21 * ours.first, "one solve": 1.5 * ours.seconds}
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
        (ratio, words), least = row.lead("same job"), 1 if row.name in MADE_UP else 20
        yield row.name, f"{least}x the fastest peer on the same job", words, ratio > least
        if row.name in EDITED:
            print(f"{row.name}: edits", file=sys.stderr)
            cold, warm = map(median, zip(*edit_times(row.level), strict=True))
            words = f"{cold / warm:.1f}x ({_time(warm)} against {_time(cold)})"
            yield row.name, "an edit faster than from cold", words, cold > warm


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
    warm_up()  # so that no first solve includes compiling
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
