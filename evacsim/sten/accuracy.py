"""How much rounding to whole steps distorts travel times, and which step would do better."""

from collections.abc import Iterable, Iterator

import numpy as np

from evacsim.arrays import Ints
from evacsim.sten.rounding import travel_steps
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

TOLERANCE = 0.05
ROUND_STEPS = (60, 30, 15, 10, 5, 2, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)


def rounding_error(town: Town, step: float) -> float:
    """The mean shift at this step in people's shortest times to a shelter, over their mean time."""
    return next(rounding_errors(town, step, [town.shelters]))


def rounding_errors(town: Town, step: float, goals: Iterable[Ints]) -> Iterator[float]:
    """The same for the ways to each of these sets of shelters, worked out as they are asked for."""
    layers = np.unique(town.by_car).tolist()
    steps = {car: travel_steps(town.level, step, car)[town.back * 1, town.link] for car in layers}
    for to in goals:
        yield max((_error(town, steps[car], step, to, car) for car in layers), default=0.0)


def _error(town: Town, steps: Ints, step: float, to: Ints, by_car: bool) -> float:
    lanes = (town.last_entry >= 0) & (town.by_car == by_car)
    true, rounded = (
        distances(town.nodes, town.head[lanes], town.tail[lanes], minutes[lanes], to)
        for minutes in (town.time, steps * step)
    )
    served = np.isfinite(true)
    people = town.people[served]
    total = float(people @ true[served])
    return float(people @ np.abs(rounded[served] - true[served])) / total if total else 0.0


def finer_step(town: Town, finest: float) -> float | None:
    """The coarsest round step below the level's own that keeps the error within tolerance, or
    else the last that is no finer than `finest`. None if there is none at all."""
    finer = [step for step in ROUND_STEPS if finest <= step < town.level.step]
    return next(
        (s for s in finer if rounding_error(town, s) <= TOLERANCE), min(finer, default=None)
    )
