"""The link-based LP as a text file in CPLEX's LP format."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from evacsim.arrays import Counts, Ints, stable_order
from evacsim.export.problem import Problem, quoted, rows, write_lines
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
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
_WORDS = "wait", "shelter", "depart", "stranded"  # by `Kind`, after travel
_LAST_TIMED = int(Kind.EXIT)
_NOTHING = ("0 nobody",)  # the format has no empty sum
_WIDTH = 100
_LINES_AN_ARC = 1.6  # roughly


def write_lp(plan: Plan, path: Path, progress: Progress = silent) -> None:
    """Write the LP whose optimum is the link-based total, in minutes."""
    problem = Problem.of(plan)
    write_lines(path, _lines(problem), int(_LINES_AN_ARC * len(problem.cost)), progress)


def _lines(problem: Problem) -> Iterator[str]:
    sten, level = problem.sten, problem.plan.level
    town, plain = sten.town, _node_names(level)
    names = [".".join([plain[level.index(id)], *part]) for id, *part in problem.nodes()]
    yield from (f"\\ {line}".rstrip() for line in (*problem.preamble(), *_KEY.split("\n")))
    for name, id in zip(plain, (node.id for node in level.nodes), strict=True):
        if name != id:
            yield f"\\ {name} is the node {quoted(id)}"

    roads = [
        f"join.{names[tail]}.{names[head]}"
        if link < 0
        else f"go.{names[tail]}.{names[head]}.link{link}"
        for tail, head, link in rows(town.tail, town.head, town.link)
    ]
    stems = [roads, *([f"{word}.{name}" for name in names] for word in _WORDS)]

    def variables(arcs: Ints) -> Iterator[str]:
        for kind, ref, t in rows(sten.kind, sten.ref, sten.time, which=arcs):
            yield f"{stems[kind][ref]}.t{t}" if kind <= _LAST_TIMED else stems[kind][ref]

    # A shelter's places are a side constraint, as in the paper, so its arc is no variable.
    arcs = np.flatnonzero(~sten.of(Kind.SHELTER))
    costly = arcs[problem.cost[arcs] != 0]
    minutes = {cost: town.minutes(cost) for cost in np.unique(problem.cost).tolist()}
    costs = zip(rows(problem.cost, which=costly), variables(costly), strict=True)
    yield "Minimize"
    total = (f"+ {minutes[cost]} {name}" for (cost,), name in costs)
    yield from _wrapped("total_minutes", total if len(costly) else _NOTHING)

    yield "Subject To"
    sizes, arc, into = _terms(problem, arcs)
    signs = ("- " if inward else "+ " for (inward,) in rows(into))
    terms = map(str.__add__, signs, variables(arc))
    for (kind, node, t), (size, supply) in zip(
        problem.vertices(), rows(sizes, problem.supply), strict=True
    ):
        row = list(islice(terms, size))
        if kind == "stranded":
            yield from _wrapped("least_stranded", [*(row or _NOTHING), f"= {-supply}"])
        elif node is None or not row:
            continue
        elif kind == "copy":
            yield from _wrapped(f"at.{names[node]}.t{t}", [*row, "= 0"])
        elif kind == "home":
            yield from _wrapped(f"people.{names[node]}", [*row, f"= {supply}"])
        elif town.places[node] != UNLIMITED:
            yield from _wrapped(f"places.{names[node]}", [*row, f"<= {town.places[node]}"])

    yield "Bounds"
    bounded = np.flatnonzero(sten.of(Kind.TRAVEL))
    bounded = bounded[town.link[sten.ref[bounded]] >= 0]
    for name, (most,) in zip(variables(bounded), rows(sten.capacity, which=bounded), strict=True):
        yield f" {name} <= {most}"
    yield "End"


def _terms(problem: Problem, arcs: Ints) -> tuple[Ints, Ints, Counts]:
    """How many terms each vertex's row has; and row by row, each one's arc and whether it is taken away."""
    sten = problem.sten
    exits = np.flatnonzero(sten.of(Kind.EXIT))
    outer = sten.head[sten.of(Kind.SHELTER)][sten.head[exits] - sten.first_collector]
    parked = outer != sten.sink  # those who park take a place as well
    vertex = np.concatenate([sten.tail[arcs], problem.head[arcs], outer[parked]])
    sizes, order = np.bincount(vertex, minlength=len(problem.supply)), stable_order(vertex)
    into = (order >= len(arcs)) & (vertex < sten.copies)[order]
    return sizes, np.concatenate([arcs, arcs, exits[parked]])[order], into


def _node_names(level: Level) -> list[str]:
    """Each id in the characters that the format allows, numbered where that is not enough."""
    plain = [re.sub(r"[^A-Za-z0-9]+", "_", node.id)[:24].strip("_") for node in level.nodes]
    uses = Counter(plain)
    return [name if name and uses[name] == 1 else f"{name}_{i}_" for i, name in enumerate(plain)]


def _wrapped(name: str, terms: Iterable[str]) -> Iterator[str]:
    """A row in short lines, since some solvers refuse long ones."""
    line = f" {name}:"
    for term in terms:
        if len(line) + len(term) >= _WIDTH:
            yield line
            line = "  "
        line += f" {term}"
    yield line
