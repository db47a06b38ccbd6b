"""What the commands that answer a planner's questions share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from evacsim.choices import Objective, Solver
from evacsim.cli import options
from evacsim.cli.terminal import (
    interruptible,
    print_json,
    print_origins,
    print_table,
    progress_bar,
    warn,
)
from evacsim.language import figure
from evacsim.level.attempt import as_attempt, as_set
from evacsim.level.layout import positions
from evacsim.level.reading import find, load, read_source
from evacsim.level.saving import check_savable, save
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan import result
from evacsim.plan.result import COUNTS, Plan, reasons
from evacsim.playback.blocks import Table
from evacsim.playback.names import Names
from evacsim.playback.playback import Playback
from evacsim.playback.roads import Roads
from evacsim.progress import Progress
from evacsim.sten.town import Town


@contextmanager
def solved(
    source: str, level: Level, solver: Solver = "auto", objective: Objective = "total"
) -> Iterator[tuple[Plan, Progress]]:
    """The level's plan, and a progress bar for the work that follows."""
    with options.naming(source), progress_bar() as progress:
        with interruptible():
            plan = solve(level, objective=objective, solver=solver, progress=progress)
        yield plan, progress


def names_in(level: Level) -> Names:
    """What the level's places and roads are called."""
    town = Town.of(level)
    return Names(town, Roads(town, positions(level)))


def figures(plan: Plan) -> dict[str, Any]:
    """A plan's own figures, for JSON."""
    return {name: getattr(plan, name) for name in ("objective", *COUNTS)} | result.figures(plan)


def report(
    source: str, plan: Plan, json: dict[str, Any] | None, table: Callable[[Playback], Table]
) -> None:
    """Print the plan's figures, and then the rest of the `json` or else the `table`."""
    for warning in plan.warnings:
        warn(f"{source}: {warning}")
    if json is not None:
        print_json(figures(plan) | json)
        return
    note, header, rows, picks = table(Playback(plan))
    print(plan, *[note] * bool(note), sep="\n\n")
    if picks:  # names can repeat, and a level's file knows only these
        ids = [plan.level.nodes[p.ref].id if p.kind == "node" else str(p.ref) for p in picks]
        header = ("id" if picks[0].kind == "node" else "link", *header)
        rows = [(id, *row) for id, row in zip(ids, rows, strict=True)]
    if rows:
        print_table(header, rows, left=range(1 + bool(picks)))


def writer(source: str, output: Path | None, quiet: bool) -> Callable[[Level], None]:
    """What writes the improved level, if one is wanted. A bad `output` is refused at once."""
    if output is None:
        return lambda level: None
    check_savable(output)
    options.check_level_name(output)
    like, original = read_source(find(source)), as_set(load(source))

    def write(level: Level) -> None:
        save(as_attempt(level, original), output, like)
        if not quiet:
            print(f"\nWrote {output}")

    return write


def print_stranded(plan: Plan, names: Names | None = None) -> None:
    """Where the most are stranded, and why."""
    if not plan.stranded:
        return
    names = names or names_in(plan.level)
    why, nodes, stranded = reasons(plan), plan.level.nodes, plan.flat.movement.stranded
    rows = [
        (names.node(n), figure(nodes[n].people), figure(stranded[n]), str(why[n]))
        for n in sorted(why, key=lambda n: -stranded[n])
    ]
    print_origins(("origin", plan.level.unit, "stranded", "why"), rows, left=(0, 3))
    if "no_road" in dict(why.values()) and not all(link.two_way for link in plan.level.links):
        print('\nA link runs only from "from" to "to", unless it has two_way = true.')
