"""Measurements of solving, each in a fresh process so that its peak memory is its own."""

import multiprocessing
import random
import resource
import sys
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import evacsim
from benchmarks.peers import Answer, Peer, town_for_peers
from evacsim import Level, Plan

Tick = Callable[[float, bool], None]


class Measured(NamedTuple):
    """The best processor time of up to seven runs, and that of the first, which loads any compiled code."""

    seconds: float
    megabytes: float
    result: Any
    first: float


def measure(job: Callable[..., tuple[float, Any]], *args: Any, limit: float) -> Measured | None:
    """Run `job(tick, *args)`. None if the clock that it reports through `tick` passes `limit`."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(theirs, job, args), daemon=True)
    process.start()
    theirs.close()
    try:
        left = None
        while ours.poll(left):
            if isinstance(message := ours.recv(), Measured):
                return message
            seconds, running = message
            left = max(limit - seconds, 0) if running else None
        return None
    finally:
        process.kill()
        process.join()


def _work(pipe: Connection, job: Callable[..., tuple[float, Any]], args: tuple[Any, ...]) -> None:
    times: list[float] = []
    began = time.perf_counter()
    while len(times) < 7 and time.perf_counter() - began < 2:
        seconds, result = job(lambda *state: pipe.send(state), *args)
        times.append(seconds)
    pipe.send(Measured(min(times), _peak_megabytes(), result, times[0]))


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's peak too
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _timed(level: Level, **options: Any) -> tuple[float, Plan]:
    solve = evacsim.solve  # imported on first use
    began = time.process_time()
    plan = solve(level, **options)
    return time.process_time() - began, plan


def whole_solve(tick: Tick, level: Level) -> tuple[float, tuple[Answer, int]]:
    """`evacsim.solve`: its answer, and the arcs of the pruned STEN up to the finish."""
    seconds, plan = _timed(level)
    exits = plan.movement.exits
    answer = Answer(int(plan.saved), int(exits.step @ exits.people), int(exits.step[-1]))
    return seconds, (answer, plan.variables)


def peer_solve(tick: Tick, name: str, level: Level, horizon: int | None) -> tuple[float, Answer]:
    """A peer's one solve at this horizon, or with None its whole job."""
    peer = Peer(name, town_for_peers(level), tick)
    answer = peer.same_job() if horizon is None else peer.one_solve(horizon)
    return peer.seconds, answer


def edit_times(level: Level) -> list[tuple[float, float]]:
    """For each of 20 single edits: the seconds from cold, and from the plan before the edit."""
    before, times = evacsim.solve(level), []
    for edited in _edits(before):
        runs = [(_timed(edited), _timed(edited, previous=before)) for _ in range(2)]
        cold, warm = (min(pair, key=lambda run: run[0]) for pair in zip(*runs, strict=True))
        if warm[1].to_dict() != cold[1].to_dict():
            raise AssertionError(f"{level.title}: the previous plan changed the answer")
        times.append((cold[0], warm[0]))
    return times


def _edits(plan: Plan) -> Iterator[Level]:
    """Four each of five kinds of edit, always to a road, origin or shelter that the plan uses."""
    r, level = random.Random(0), plan.level
    roads = sorted({flow.link for flow in plan.flows})
    origins = [origin for origin in plan.origins.values() if not origin.stranded]
    shelters = [s for s in plan.shelters.values() if s.arrivals and s.capacity]
    for _ in range(4):
        road, origin, shelter = r.choice(roads), r.choice(origins), r.choice(shelters)
        yield level.with_link(road, capacity=2 * level.links[road].capacity)
        yield level.with_link(r.choice(roads), capacity=0)
        yield level.with_node(origin.id, people=origin.people + 50)
        yield level.with_node(shelter.id, shelter=round(1.2 * (shelter.capacity or 0)))
        yield level.with_node(r.choice(origins).id, shelter=200)
