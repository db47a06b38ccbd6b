"""Refuse a STEN that would be too large, before any memory is taken for it."""

from bisect import bisect_left

import numpy as np

from evacsim.errors import Message, TooLargeError
from evacsim.language import figure
from evacsim.sten.accuracy import ROUND_STEPS, rounding_error
from evacsim.sten.static_flow import maximum_flow, room_until
from evacsim.sten.town import FOREVER, Town

MAX_STEPS = 10_000
MAX_ARCS = 20_000_000
"""The most that (nodes + directed links) * steps may come to."""


def longest_horizon(town: Town) -> int:
    """The most steps over which this town may be unrolled."""
    return min(MAX_STEPS, MAX_ARCS // max(town.nodes + town.lanes, 1))


def free_flow_finish(town: Town) -> int:
    """When the last person would arrive if nothing ever filled."""
    return int((town.start + town.to_shelter)[town.hopeful].max(initial=0))


def check_size(town: Town) -> None:
    """Raise `TooLargeError` if the roads plainly cannot clear the town within the limit."""
    if (steps := least_steps(town, longest_horizon(town))) > longest_horizon(town):
        raise too_large(town, steps)


def least_steps(town: Town, limit: int) -> int:
    """About the fewest steps that the town can take. Queues count only if they pass the limit."""
    return max(free_flow_finish(town), _queueing_past(town, limit))


def _queueing_past(town: Town, limit: int) -> int:
    """About how many steps the queues take to clear; or 0 if that is within the limit."""
    rates = town.rate[town.last_entry >= 0]
    if len(rates) == 0 or town.people.sum() <= rates.min() * limit:
        return 0
    everyone = _throughput(town, FOREVER)
    if _throughput(town, limit) >= everyone:
        return 0
    tries = [int(limit * 1.25**k) for k in range(1, 100)]
    return tries[bisect_left(tries, everyone, hi=98, key=lambda steps: _throughput(town, steps))]


def too_large(town: Town, steps: int | None = None) -> TooLargeError:
    """The refusal for an evacuation of about this many steps, or just known to pass the limit."""
    limit = longest_horizon(town)
    coarser = step_to_fit(town, steps or limit + 1, limit)
    if coarser is None:
        advice = Message("A coarser step would not help: check the people, times and capacities.")
    elif (error := rounding_error(town.flat, coarser)) < 0.5:
        advice = Message("Try a coarser step: --step {step}", step=coarser)
    else:
        advice = Message(
            "Check the people, times and capacities. A step of {step} min may fit, but would shift "
            "travel times by {error:.0%}.",
            step=coarser,
            error=error,
        )
    length = Message("over {n:,}", n=limit)
    if steps:
        length = Message("roughly {n}", n=figure(float(f"{steps:.2g}")))
    return TooLargeError(
        "The level is too large: its evacuation takes {length} steps of {step} min, and the limit "
        "for {nodes:,} nodes and {lanes:,} directed links is {limit:,} steps. {advice}",
        length=length,
        step=figure(town.level.step, 3),
        nodes=town.nodes,
        lanes=town.lanes,
        limit=limit,
        advice=advice,
    )


def step_to_fit(town: Town, steps: int, limit: int) -> float | None:
    """The finest round step that fits so many of the level's own into `limit`, with room to spare."""
    minutes = steps * town.level.step
    return next((step for step in ROUND_STEPS[::-1] if step * limit >= 1.5 * minutes), None)


def _throughput(town: Town, steps: int) -> int:
    """The most people whom the roads could bring to shelters in `steps`, were travel instant."""
    people = np.where(town.start <= town.latest, town.people, 0)
    return maximum_flow(town, people, room_until(town, steps))
