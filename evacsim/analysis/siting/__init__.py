"""Where to build new shelters: the most people saved, then the least total.

1. `worth` says, from a plan's prices, the most that a new shelter could gain at each node.
2. `search` solves the level for the sites that this shortlists, until it rules out all others.
"""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass

from evacsim.analysis.clock import Clock
from evacsim.analysis.siting.search import Search
from evacsim.analysis.siting.trial import build
from evacsim.analysis.sweep import optimum
from evacsim.choices import Solver
from evacsim.errors import EvacsimError, LevelError
from evacsim.language import figure, phrase, tr
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.schema import Level, Node, anchors_of, require_free_choice
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent

TIME_LIMIT = 25.0


@dataclass(frozen=True)
class Siting:
    """The `sites` chosen, by id, the `level` with shelters there, and its figures.

    No choice saves more than `saved_bound`, and none that saves as many as this one has a total
    under `total_bound`. It is `proved` best when it meets both. If the choice was `among` so many
    listed plots, all this speaks of those alone.
    """

    sites: tuple[str, ...]
    arrivals: tuple[int, ...]  # at each site
    saved: float
    total_minutes: float
    finish_minute: float | None
    proved: bool
    saved_bound: float
    total_bound: float
    level: Level
    among: int | None = None

    @property
    def gap(self) -> float:
        """The most by which the total may be too high, as a fraction of it."""
        return 1 - self.total_bound / self.total_minutes if self.total_minutes else 0.0

    def verdict(self) -> str:
        """How good the choice is known to be, in words."""
        if self.proved and self.among:
            return tr("Proved best of the plots listed, {n} in all.", n=figure(self.among))
        if self.proved:
            return tr("Proved best: no other choice does better.")
        said = [tr("This is the best found in the time allowed.")]
        if more := self.saved_bound - self.saved:
            said.append(tr("Another choice could save at most {n} more.", n=figure(more)))
        if self.gap:
            n = figure(math.ceil(self.gap * 1e4) / 100)
            said.append(tr("One that saves as many could lower the total by at most {n}%.", n=n))
        return " ".join(said + [tr("Only the plots listed were considered.")] * bool(self.among))


def site(
    level: Level,
    towers: int,
    places: int,
    *,
    among: Iterable[str | int] | None = None,
    time_limit: float = TIME_LIMIT,
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> Siting:
    """The best nodes for so many new shelters, each of so many places.

    A node may be chosen if it has no places yet, and its `max_shelter` allows them. `among` narrows
    the choice to those ids. The search passes its `time_limit` by one solve at most, but always
    solves the level as it is, unless `previous` is its plan, and with one choice.

    >>> import evacsim
    >>> best = site(evacsim.load("shelter-on-the-way"), towers=1, places=60)
    >>> best.sites, best.total_minutes, best.proved
    (('harbour',), 140, True)
    """
    free, towers, places = candidates(level, towers, places, among), int(towers), int(places)
    if level.rounding == "route" and not anchors_of(level)[0]:
        level = level.replace(rounding="link")  # or each choice would round the roads its own way
    clock = Clock(time_limit, progress or silent, phrase("Searching for the best sites"))
    plan = optimum(level, solver, progress, previous)
    search = Search(plan, free, towers, places, solver, executor, clock)
    stranded, steps = search.run()
    best = search.best
    return Siting(
        tuple(level.nodes[i].id for i in best.sites),
        best.arrivals,
        *best.outcome,
        proved=(stranded, steps) == best.cost,
        saved_bound=plan.people - stranded,
        total_bound=plan.town.minutes(steps),
        level=build(level, best.sites, places),
        among=None if among is None else len(free),
    )


def candidates(
    level: Level, towers: int, places: int, among: Iterable[str | int] | None = None
) -> list[int]:
    """The nodes that could take a new shelter. Raises an error if they are too few."""
    for name, count in (("towers", towers), ("places", places)):
        if not (hasattr(count, "__index__") and 1 <= count <= MAX_PEOPLE):
            raise EvacsimError(
                "{name} must be a whole number from 1 to {limit:,}, not {count!r}.",
                name=name,
                limit=MAX_PEOPLE,
                count=count,
            )
    require_free_choice(level)
    listed = range(len(level.nodes)) if among is None else sorted(set(map(level.index, among)))
    free = [i for i in listed if can_take(level.nodes[i], places)]
    if len(free) < towers:
        raise LevelError(
            "only {count:,} of the nodes can take a new shelter, not {towers:,}. A node must have "
            "no places yet, and no max_shelter under {places:,}.",
            count=len(free),
            towers=towers,
            places=places,
        )
    return free


def can_take(node: Node, places: int) -> bool:
    """Whether a new shelter of so many places may be built here."""
    return not node.shelter and (node.max_shelter is None or node.max_shelter >= places)
