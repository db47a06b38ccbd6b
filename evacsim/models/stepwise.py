"""Two models whose every step can be watched: successive shortest paths, with undoing and without."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from evacsim.arrays import Ints
from evacsim.choices import Model
from evacsim.errors import TooLargeError
from evacsim.language import phrase
from evacsim.models.job import Job
from evacsim.models.link import solve_link
from evacsim.models.successive_paths import Augmentation, augmentations, cheapest
from evacsim.plan.arc_flow import arc_flow
from evacsim.plan.movement import Movement
from evacsim.plan.residual import Residual, push
from evacsim.plan.result import Plan
from evacsim.sten.limits import free_flow_finish, longest_horizon
from evacsim.sten.network import Kind, Sten, count_arcs, unroll
from evacsim.sten.town import Town

MAX_ARCS = 40_000
MAX_PATHS = 3_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SteppedPlan(Plan):
    """A plan, and the augmentations that made it. The last of them has no path."""

    sten: Sten
    steps: tuple[Augmentation, ...]


def flow_after(sten: Sten, steps: Sequence[Augmentation]) -> Ints:
    """The flow on each arc after these augmentations. Those not yet sent count as stranded."""
    flow, unsent = np.zeros_like(sten.cost), sten.town.people.copy()
    for step in (step for step in steps if step.path):
        push(flow, step.path, step.people)
        unsent[step.origin] -= step.people
    flow[sten.of(Kind.STRAND)] = unsent[sten.town.origins]
    return flow


def solve_successive(town: Town, job: Job) -> SteppedPlan:
    """The least total, as the link model finds it, but one path at a time."""
    return _solve("successive", town, job)


def solve_greedy(town: Town, job: Job) -> SteppedPlan:
    """Always book the earliest arrival that is still free, and never take a booking back (CCRP)."""
    return _solve("greedy", town, job)


def _solve(model: Model, town: Town, job: Job) -> SteppedPlan:
    """The optimum says how far to unroll at first. The horizon grows until no later path matters."""
    _check(arcs=count_arcs(town, free_flow_finish(town)))
    optimum = solve_link(town, replace(job, objective="total"))
    assert optimum.prices
    _check(paths=len(optimum.trips))  # about as many as will be found
    prices = optimum.prices.origin[town.origins]
    horizon, needed = -1, int(prices[prices < MAX_ARCS].max(initial=optimum.movement.finish or 0))
    # Steps to spare, so that a student may try any road from any copy on show.
    spare = int(town.tau.max(initial=0))
    while horizon < needed:
        horizon, steps, sent = needed, list[Augmentation](), 0
        _check(arcs=count_arcs(town, horizon + spare))
        for step in augmentations(sten := unroll(town, horizon + spare), undoing=model != "greedy"):
            steps.append(step._replace(potential=step.potential.astype(np.float32)))
            sent += step.people
            job.progress(phrase("Finding the cheapest paths"), sent / max(optimum.people, 1))
            _check(paths=len(steps))
        # A path that goes past a step costs at least that step.
        needed = max(step.cost for step in steps)
        movement = Movement.from_flow(sten, flow_after(sten, steps))
        if sent < optimum.saved and next_greedy(town, movement).path:
            needed = horizon + horizon // 2 + 1
    paths = len(steps) - 1
    return SteppedPlan(
        model, "total", town, movement, paths, optimum=optimum, sten=sten, steps=tuple(steps)
    )


def next_greedy(town: Town, movement: Movement) -> Augmentation:
    """The cheapest path for those left at home that undoes nothing, however late it must end."""
    open_, slowest = town.last_entry >= 0, np.zeros(town.nodes)
    np.maximum.at(slowest, town.tail[open_], town.tau[open_] + np.ceil(1 / town.rate[open_]))
    empty_from = max(movement.finish or 0, int(town.start[town.origins].max())) + 1
    sten = unroll(town, min(empty_from + int(slowest.sum()), longest_horizon(town)))
    unsent = np.zeros_like(sten.supply)
    unsent[sten.copies : sten.first_collector] = movement.stranded[town.origins]
    net = Residual.of(sten, arc_flow(sten, movement))
    return cheapest(net, unsent, np.zeros(len(unsent)), undoing=False)


def _check(arcs: int = 0, paths: int = 0) -> None:
    if arcs > MAX_ARCS or paths > MAX_PATHS:
        raise TooLargeError(
            "The level is too large to solve one path at a time: the limit is {arcs:,} arcs and "
            "{paths:,} paths. The link model takes it whole.",
            arcs=MAX_ARCS,
            paths=MAX_PATHS,
        )
