"""The link-based LP as a text file in CPLEX's LP format."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from evacsim.export.problem import Problem, quoted
from evacsim.files.atomic import write_text
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.sten.network import Kind
from evacsim.sten.town import UNLIMITED

_KEY = """
go.A.B.linkL.tT   people who leave A for B along link L at step T
wait.A.tT         people who stay at A from step T to the next
shelter.A.tT      people who enter the shelter at A at step T
depart.A          people of A who set out, now or later
stranded.A        people of A who do not

at.A.tT           conservation at A at step T
people.A          everyone at A sets out or is stranded; a late start is the cost of depart.A
places.A          the shelter's capacity
least_stranded    the number stranded, fixed at the least possible
"""
_WIDTH = 100


def write_lp(plan: Plan, path: Path) -> None:
    """Write the LP whose optimum is the link-based total, in minutes."""
    write_text(path, "".join(f"{line}\n" for line in _lines(Problem.of(plan))))


def _lines(problem: Problem) -> Iterator[str]:
    sten, level = problem.sten, problem.plan.level
    town, plain = sten.town, _node_names(level)
    names = [".".join([plain[level.index(id)], *part]) for id, *part in problem.nodes()]
    yield from (f"\\ {line}".rstrip() for line in (*problem.preamble(), *_KEY.split("\n")))
    for name, id in zip(plain, (node.id for node in level.nodes), strict=True):
        if name != id:
            yield f"\\ {name} is the node {quoted(id)}"

    # A shelter's places are a side constraint, as in the paper, so its arc is no variable.
    arcs = ~sten.of(Kind.SHELTER)
    columns = sten.kind, sten.ref, sten.time, sten.tail, problem.head, problem.cost, sten.capacity
    minutes = {cost: town.minutes(cost) for cost in set(problem.cost.tolist())}
    total, bounds = [], []
    terms: list[list[str]] = [[] for _ in problem.supply]
    for kind, ref, t, tail, head, cost, most in zip(
        *(c[arcs].tolist() for c in columns), strict=True
    ):
        if kind == Kind.TRAVEL and town.link[ref] < 0:
            name = f"join.{names[town.tail[ref]]}.{names[town.head[ref]]}.t{t}"
        elif kind == Kind.TRAVEL:
            name = f"go.{names[town.tail[ref]]}.{names[town.head[ref]]}.link{town.link[ref]}.t{t}"
            bounds.append(f" {name} <= {most}")
        elif kind in (Kind.WAIT, Kind.EXIT):
            name = f"{'wait' if kind == Kind.WAIT else 'shelter'}.{names[ref]}.t{t}"
        else:
            name = f"{'depart' if kind == Kind.APPEAR else 'stranded'}.{names[ref]}"
        if cost:
            total.append(f"+ {minutes[cost]} {name}")
        terms[tail].append(f"+ {name}")
        terms[head].append(f"{'-' if head < sten.copies else '+'} {name}")
    for park, shelter in zip(sten.tail[~arcs].tolist(), sten.head[~arcs].tolist(), strict=True):
        if shelter != sten.sink:  # those who park take a place as well
            terms[shelter] += terms[park]

    nothing = ["0 nobody"]  # the format has no empty sum
    yield "Minimize"
    yield from _wrapped("total_minutes", total or nothing)
    yield "Subject To"
    for (kind, node, t), row, supply in zip(problem.vertices(), terms, problem.supply, strict=True):
        if kind == "stranded":
            yield from _wrapped("least_stranded", [*(row or nothing), f"= {-supply}"])
        elif node is None or not row:
            continue
        elif kind == "copy":
            yield from _wrapped(f"at.{names[node]}.t{t}", [*row, "= 0"])
        elif kind == "home":
            yield from _wrapped(f"people.{names[node]}", [*row, f"= {supply}"])
        elif town.places[node] != UNLIMITED:
            yield from _wrapped(f"places.{names[node]}", [*row, f"<= {town.places[node]}"])
    yield "Bounds"
    yield from bounds
    yield "End"


def _node_names(level: Level) -> list[str]:
    """Each id in the characters that the format allows, numbered where that is not enough."""
    plain = [re.sub(r"[^A-Za-z0-9]+", "_", node.id)[:24].strip("_") for node in level.nodes]
    uses = Counter(plain)
    return [name if name and uses[name] == 1 else f"{name}_{i}_" for i, name in enumerate(plain)]


def _wrapped(name: str, terms: list[str]) -> Iterator[str]:
    """A row in short lines, since some solvers refuse long ones."""
    line = f" {name}:"
    for term in terms:
        if len(line) + len(term) >= _WIDTH:
            yield line
            line = "  "
        line += f" {term}"
    yield line
