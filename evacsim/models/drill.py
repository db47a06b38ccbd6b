"""The optimal plan meets real people: some obey it, the others go their own way, and some are slow."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from evacsim.level.schema import Level
from evacsim.models.job import Job
from evacsim.models.link import solve_link
from evacsim.models.queues import Group, follow_crowd
from evacsim.plan.result import Plan
from evacsim.sten.rounding import exact
from evacsim.sten.town import Town


def solve_drill(town: Town, job: Job) -> Plan:
    """Those who obey keep to their trips in the optimum, even if that is to stay at home."""
    level, optimum = town.level, _optimum(town, job)
    trips = sorted(optimum.trips, key=lambda trip: trip.origin) if level.obey else []
    groups, others = [], town.people.tolist()
    for trip, people in zip(trips, shares((int(t.people) for t in trips), level.obey), strict=True):
        if people:
            times = *(t for _, t in trip.legs), trip.end or 0
            groups.append(Group(trip.origin, people, trip.lanes, times, trip.shelter is None, True))
            others[trip.origin] -= people
    groups += [Group(origin, people) for origin, people in enumerate(others) if people]
    slow = list(shares((group.people for group in groups), level.slow))
    groups += [
        replace(group.part(people), pace=level.slow_pace)
        for group, people in zip(groups, slow, strict=True)
        if people
    ]
    movement = follow_crowd(town, (g for g in groups if g.people), level.others, job.progress)
    return Plan("drill", "total", town, movement, optimum=optimum)


def shares(sizes: Iterable[int], percent: float) -> Iterator[int]:
    """So much of each group, in whole people. What rounding leaves is carried on to the next.

    >>> list(shares([1, 1, 1, 1, 10], 25))
    [0, 1, 0, 0, 3]
    """
    (p, q), everyone, taken = (exact(percent) / 100).as_integer_ratio(), 0, 0
    for size in sizes:
        everyone += size
        before, taken = taken, (2 * everyone * p + q) // (2 * q)
        yield taken - before


def same_but(one: Level, other: Level, *keys: str) -> bool:
    """Whether two levels differ in nothing but these keys."""
    return all(value == getattr(other, key) for key, value in one if key not in keys)


def _optimum(town: Town, job: Job) -> Plan:
    """That of the `previous` plan, if it will do: a slider asks for many drills of one town."""
    known = job.previous and (job.previous.optimum or job.previous)
    if (
        known
        and known.prices
        and same_but(known.level, town.level, "obey", "others", "slow", "slow_pace")
    ):
        return known
    return solve_link(town, replace(job, objective="total"))
