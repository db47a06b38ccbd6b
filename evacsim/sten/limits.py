"""Refuse a STEN that would be too large, before any memory is taken for it."""

from bisect import bisect_left
from contextlib import suppress
from pathlib import Path

import numpy as np

from evacsim.errors import Message, TooLargeError
from evacsim.language import figure
from evacsim.sten.accuracy import ROUND_STEPS, rounding_error
from evacsim.sten.layers import Streets
from evacsim.sten.readiness import MAX_GROUPS
from evacsim.sten.static_flow import maximum_flow, room_until
from evacsim.sten.town import FOREVER, UNLIMITED, Town

MAX_STEPS = 10_000
MAX_ARCS = 100_000_000
"""The most that (nodes + directed links) * steps may come to. Both count twice with cars as well."""
_BYTES = 20  # that a solve needs for each of those
_MARGIN = 1.5  # by which an evacuation may outlast its estimate


def longest_horizon(town: Town) -> int:
    """The most steps over which this town may be unrolled."""
    return min(MAX_STEPS, MAX_ARCS // _width(town))


def free_flow_finish(town: Town) -> int:
    """When the last person would arrive if nothing ever filled."""
    return int(town.streets.soonest[town.streets.hopeful].max(initial=0))


def check_size(town: Town) -> None:
    """Raise `TooLargeError` if the roads plainly cannot clear the town within the limit."""
    if (steps := least_steps(town, longest_horizon(town))) > longest_horizon(town):
        raise too_large(town, steps)
    check_memory(bytes_to_solve(town, steps))


def bytes_to_solve(town: Town, steps: int) -> int:
    """About how much memory a solve over so many steps takes."""
    return _BYTES * _width(town) * steps


def check_memory(needed: int) -> None:
    """Raise `TooLargeError` unless so many bytes are free."""
    if needed > 10**8 and needed > free_memory():
        raise out_of_memory()


def out_of_memory() -> TooLargeError:
    """The refusal for a level that is within the limits, but not within this computer's."""
    return TooLargeError(
        "The level is too large for the memory that is free. Close other programs, or try a "
        "coarser --step."
    )


def free_memory() -> float:
    """Bytes that may still be taken. Linux would kill a process for taking more, so it is asked;
    other systems raise `MemoryError`."""
    free = np.inf
    with suppress(OSError, ValueError, IndexError):
        free = 1024 * int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0])
        container = Path("/sys/fs/cgroup")
        used = int((container / "memory.stat").read_text().split("anon ")[1].split()[0])
        free = min(free, int((container / "memory.max").read_text()) - used)
    return free


def least_steps(town: Town, limit: int) -> int:
    """About the fewest steps that the town can take. Queues count only if they pass the limit."""
    return max(free_flow_finish(town), _queueing_past(town, limit))


def too_large(town: Town, steps: int | None = None) -> TooLargeError:
    """The refusal for an evacuation of about this many steps, or just known to pass the limit."""
    limit = longest_horizon(town)
    coarser = step_to_fit(town, max(steps or limit + 1, _most_steps(town, limit)), limit)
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
        nodes=town.flat.nodes,
        lanes=town.flat.lanes,
        limit=limit,
        advice=advice,
    )


def step_to_fit(town: Town, steps: int, limit: int) -> float | None:
    """The finest round step that fits so many of the level's own into `limit`, with room to spare."""
    minutes = steps * town.level.step
    return next((step for step in ROUND_STEPS[::-1] if step * limit >= _MARGIN * minutes), None)


def finest_step(town: Town, finish: int, limit: int) -> float:
    """No finer step than this is sure to fit, for a town that clears by `finish` at its own."""
    finest = step_to_fit(town, max(finish, int(town.start.max(initial=0))), limit) or np.inf
    if town.people.sum() > MAX_GROUPS and town.flat is not town:  # they would form more groups
        return max(finest, _MARGIN * town.level.step * len(town.origins) / MAX_GROUPS)
    return finest


def _width(town: Town) -> int:
    return max(town.streets.nodes + town.streets.lanes, 1)


def _most_steps(town: Town, limit: int) -> int:
    """A generous estimate of the steps that the town takes: the longest trip, and the queues."""
    streets, trip = town.streets, free_flow_finish(town)
    shelters, lanes = streets.shelters, streets.last_entry >= 0
    if np.any((streets.places < UNLIMITED)[shelters] | (streets.last_copy < FOREVER)[shelters]):
        # Anyone might have to go to the farthest shelter. A few of them stand for the rest.
        _, node, start = streets.entering_by(streets.latest)
        for shelter in shelters[:: len(shelters) // 16 + 1, None]:
            arrival = start + streets.steps_to(shelter, lanes)[node]
            trip = max(trip, int(arrival[np.isfinite(arrival)].max(initial=0)))
    return trip + _queueing_past(town, limit // 4 + 1)


def _queueing_past(town: Town, limit: int) -> int:
    """About how many steps the queues take to clear; or 0 if that is within the limit."""
    rates = town.rate[town.last_entry >= 0]
    if len(rates) == 0 or town.people.sum() <= rates.min() * limit:
        return 0
    if (soon := _throughput(town, limit)) == town.people[town.hopeful].sum():
        return 0
    if soon >= (everyone := _throughput(town, FOREVER)):
        return 0
    tries = [int(limit * 1.25**k) for k in range(1, 100)]
    return tries[bisect_left(tries, everyone, hi=98, key=lambda steps: _throughput(town, steps))]


def _throughput(town: Town, steps: int) -> int:
    """The most people whom the roads could bring to shelters in `steps`, were travel instant."""
    town = town.layers if isinstance(town, Streets) else town
    people = np.where(town.start <= town.latest, town.people, 0)
    return maximum_flow(town, people, room_until(town, steps))
