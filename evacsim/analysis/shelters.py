"""Which shelter to enlarge: the paper's Table 3, for any level.

A price speaks of one more place. What many more would do is found by solving again.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from operator import methodcaller

from evacsim.analysis.sweep import Outcome, optimum, sweep
from evacsim.choices import Objective, Solver
from evacsim.errors import LevelError
from evacsim.language import phrase
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.schema import Level, is_dry_ground
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent
from evacsim.round_numbers import round_up

CURVE_INTERVALS = 16


@dataclass(frozen=True)
class ShelterGain:
    """A shelter as it is (see `ShelterResult`), then the town's figures were it twice the size."""

    id: str
    price: float | None
    capacity: int | None
    arrivals: float
    saved: float
    total_minutes: float
    finish_minute: float | None


@dataclass(frozen=True)
class CurvePoint:
    """The town's figures with this many places at one shelter."""

    places: int
    saved: float
    total_minutes: float
    finish_minute: float | None


def rank_shelters(
    level: Level,
    *,
    objective: Objective = "total",
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> tuple[ShelterGain, ...]:
    """Double each shelter in turn. The best to double comes first.

    >>> import evacsim
    >>> best = rank_shelters(evacsim.load("shelter-on-the-way"))[0]
    >>> best.id, best.price, best.total_minutes
    ('school', 3, 710)
    """
    plan = optimum(level, solver, progress, previous, objective)
    changes = {
        k.id: methodcaller("with_node", k.id, shelter=min(2 * k.capacity, MAX_PEOPLE))
        for k in plan.shelters.values()
        if k.capacity
    }
    stage = phrase("Doubling each shelter")
    solved = sweep(plan, list(changes.values()), solver, executor, progress or silent, stage)
    outcomes = dict.fromkeys(plan.shelters, Outcome.of(plan))
    outcomes.update(zip(changes, solved, strict=True))
    ways_out_last = sorted(plan.shelters.values(), key=lambda k: is_dry_ground(level.node(k.id)))
    return tuple(
        ShelterGain(k.id, k.price, k.capacity, k.arrivals, *outcomes[k.id])
        for k in sorted(ways_out_last, key=lambda k: outcomes[k.id].rank(objective))
    )


def shelter_curve(
    level: Level,
    id: str,
    *,
    sizes: Iterable[int] | None = None,
    objective: Objective = "total",
    solver: Solver = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> tuple[CurvePoint, ...]:
    """The town's figures against one shelter's size, smallest first.

    By default the sizes are round numbers from 0 to where more places stop helping, and the
    present size.
    """
    check_shelter(level, id)
    node = level.node(id)
    roomy = level.with_node(id, shelter="unlimited")
    plan = solve(roomy, objective=objective, solver=solver, progress=progress, previous=previous)
    if sizes is None:
        present = 0 if node.shelter == "unlimited" else node.shelter or 0
        sizes = [present, *_round_sizes(max(int(plan.shelters[node.id].arrivals), present))]
    places = sorted({int(node.replace(shelter=size).shelter or 0) for size in sizes})
    changes = [methodcaller("with_node", id, shelter=size) for size in places]
    stage = phrase("Trying each size")
    outcomes = sweep(plan, changes, solver, executor, progress or silent, stage)
    return tuple(CurvePoint(size, *outcome) for size, outcome in zip(places, outcomes, strict=True))


def check_shelter(level: Level, id: str) -> None:
    """Raise `LevelError` unless this node is a shelter."""
    if level.node(id).shelter is None:
        raise LevelError('Node "{id}" has no shelter. A site for one has shelter = 0.', id=id)


def _round_sizes(most: int) -> range:
    """From 0 to just past `most`, so that the curve is seen to level off.

    >>> _round_sizes(100)
    range(0, 111, 10)
    """
    step = int(round_up(most // CURVE_INTERVALS + 1))
    return range(0, min(most + step, MAX_PEOPLE) + 1, step)
