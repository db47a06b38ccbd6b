"""Fewer links for the same town: pair opposite directions, and merge pass-through nodes."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from evacsim.importers.geometry.shapes import Point
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Road, Survey


def pair_directions(survey: Survey, on_foot: bool, report: Report) -> None:
    """Make one two-way road of each equal and opposite pair. On foot, no road is one-way."""
    waiting: defaultdict[tuple[Any, ...], list[Road]] = defaultdict(list)
    kept, lone = [], []
    for road in survey.roads:
        if not road.two_way and survey.no_through.isdisjoint((road.a, road.b)):
            twins = waiting[road.b, road.a, road.shape[::-1], road.link]
            twin = next((twin for twin in twins[:8] if _alike(twin, road)), None)
            if twin is not None:
                twin.two_way = True
                if road.time != twin.time:
                    twin.back_time = road.time
                twins.remove(twin)
                continue
            waiting[road.a, road.b, road.shape, road.link].append(road)
        kept.append(road)
    survey.roads = kept
    if on_foot:
        # Opposite roads that differ, as up and down a hill do, already serve both directions.
        served = {(r.a, r.b, r.shape) for r in kept if r.walkable and not r.two_way}
        lone = [r for r in kept if not r.two_way and (r.b, r.a, r.shape[::-1]) not in served]
        lone = [road for road in lone if road.walkable]
    for road in lone:
        road.two_way, road.car_way = True, int(road.car_time is not None)
    if lone:
        report.say("Assumed", f"walkers go both ways on {counted(len(lone), 'one-way road')}")


def _alike(one: Road, other: Road) -> bool:
    keys = ["capacity", "closes"] + ["time", "car_time", "car_capacity"] * (one.link is None)
    return all(getattr(one, key) == getattr(other, key) for key in keys)


def merge_pass_through(survey: Survey, report: Report) -> None:
    """Join two like roads wherever nothing else meets them. Their shape stays."""
    roads = survey.roads
    at: defaultdict[str, list[int]] = defaultdict(list)
    for i, road in enumerate(roads):
        at[road.a].append(i)
        at[road.b].append(i)
    zones = set(survey.zones)
    passing = {
        id
        for id, pair in at.items()
        if len(pair) == 2
        and not (survey.junctions[id].matters or id in zones)
        and _continues(roads[pair[0]], roads[pair[1]], id)
        and roads[pair[0]].bridge == roads[pair[1]].bridge
        and not (survey.heights and roads[pair[0]].tunnel != roads[pair[1]].tunnel)
    }
    done: set[int] = set()

    def onward(i: int, id: str) -> list[Road]:
        """The roads that follow road i beyond junction `id`, each facing away from it."""
        chain = []
        while id in passing and (i := sum(at[id]) - i) not in done:
            done.add(i)
            chain.append(roads[i] if roads[i].a == id else roads[i].turned())
            id = chain[-1].b
        return chain

    merged = []
    for i, road in enumerate(roads):
        if i not in done:
            done.add(i)
            behind = [part.turned() for part in onward(i, road.a)[::-1]]
            chain = [*behind, road, *onward(i, road.b)]
            half = len(chain) // 2 if chain[0].a == chain[-1].b else 0  # a ring needs two links
            merged += [_joined(survey, part) for part in (chain[:half], chain[half:]) if part]
    survey.roads = merged
    survey.drop_bare_junctions()
    if gone := len(roads) - len(merged):
        report.say("Made", f"{counted(gone, 'pass-through node')} merged away (--keep-nodes)")


def _continues(one: Road, other: Road, id: str) -> bool:
    if (one.capacity, one.two_way, one.closes) != (other.capacity, other.two_way, other.closes):
        return False
    inward = one if one.b == id else one.turned()
    outward = other if other.a == id else other.turned()
    if (inward.car_capacity, inward.car_way) != (outward.car_capacity, outward.car_way):
        return False
    # A longer road must be left sooner, so one that closes is never lengthened.
    return one.closes is None and (one.two_way or (one.b == id) != (other.b == id))


def _joined(survey: Survey, chain: list[Road]) -> Road:
    if len(chain) == 1:
        return chain[0]
    shape: list[Point] = []
    for road in chain:
        point = survey.junctions[road.b].point
        shape += [*road.shape, point] if point else []
    longest = max(chain, key=lambda road: (bool(road.name), road.time or 0))
    lengths = [road.length for road in chain if road.length is not None]
    return replace(
        longest,
        a=chain[0].a,
        b=chain[-1].b,
        shape=tuple(shape[:-1]),
        time=math.fsum(road.time or 0 for road in chain),
        car_time=None if longest.car_time is None else math.fsum(r.car_time or 0 for r in chain),
        length=sum(lengths) if len(lengths) == len(chain) else None,
    )
