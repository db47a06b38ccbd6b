"""How many people there are, and where when the data does not say."""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, compress

import numpy as np
import shapely

from evacsim.arrays import Bools, Ints
from evacsim.errors import EvacsimError
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.areas import converted
from evacsim.importers.network.cuts import shorten
from evacsim.importers.network.snapping import has_frontage
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Survey
from evacsim.language import figure
from evacsim.sten.shortest import distances


def populate(survey: Survey, mode: Mode, spacing: float, options: Options, report: Report) -> None:
    """Apply `--people`, `--per-car`, `--start` and `--ready`, and leave whole numbers at each junction."""
    weights = {id: j.people for id, j in survey.junctions.items() if j.people}
    total = stated = sum(weights.values())
    if options.people is not None:
        total = options.people
        if weights:
            report.say("Assumed", f"the data's {figure(stated, 0)} are scaled to {total:,}")
        elif total:
            weights = _spread(survey, spacing, total, options, report)
    elif any(people != int(people) for people in weights.values()):
        report.say("Assumed", "parts of a person are carried on to the next node")
    if options.per_car and mode == "drive":
        total /= options.per_car
        for junction in survey.junctions.values():
            if isinstance(junction.shelter, int):
                junction.shelter = int(junction.shelter / options.per_car + 1e-9)
        report.say("Made", f"people and places are counted in cars of {figure(options.per_car)}")
    elif mode == "drive" and total and not survey.finished:
        report.say("Assumed", "each one counted is a car (--per-car)")
    if total != stated or any(people != int(people) for people in weights.values()):
        ids = sorted(weights, key=lambda id: survey.junctions[id].district)  # each keeps its sum
        weights = dict(zip(ids, apportion([weights[id] for id in ids], round(total)), strict=True))
    for id, people in weights.items():
        junction = survey.junctions[id]
        junction.people = int(people)
        if options.start is not None:
            junction.start = options.start if people else 0
    if options.ready:
        survey.settings["ready"] = options.ready
        first, last = (figure(options.ready[i][0]) for i in (0, -1))
        report.say(
            "Made",
            f"people become ready from {first} to {last} min after their start; as only whole "
            "people count, the last at each node waits until the end",
        )
    timed = options.start is not None or survey.settings.get("ready")
    if total and not timed and not any(j.start for j in survey.junctions.values()):
        report.say("Assumed", "everyone can leave at minute 0 (--start, --ready)")


def apportion(weights: list[float], total: int) -> list[int]:
    """Whole numbers in proportion to the weights, which add up to `total`.

    Rounding the running sum spreads a few people over the whole town, where rounding each
    share would give them all to the longest streets.

    >>> apportion([1, 1, 1, 1], 2), apportion([1, 3], 100)
    ([1, 0, 1, 0], [25, 75])
    """
    sums = list(accumulate(weights))
    marks = [0, *(int(part / sums[-1] * total + 0.5) for part in sums)]
    return [marks[i + 1] - marks[i] for i in range(len(sums))]


def cut_off(survey: Survey) -> set[str]:
    """The junctions with no road to any shelter; none if there is no shelter."""
    shelters = np.array([j.shelter is not None for j in survey.junctions.values()], dtype=bool)
    served = leads_to(shelters, lanes_of(survey))
    return set(compress(survey.junctions, ~served)) if shelters.any() else set()


def lanes_of(survey: Survey, by_car: bool = False) -> Ints:
    """The tails and the heads of the directions that are open, on foot or by car."""
    index, ends = {id: i for i, id in enumerate(survey.junctions)}, []
    for road in survey.roads:
        if road.car_capacity if by_car else road.capacity:
            a, b, way = index[road.a], index[road.b], road.car_way * by_car
            ends += [(a, b)] * (way >= 0) + [(b, a)] * (road.two_way and way <= 0)
    return np.array(ends, dtype=np.int64).reshape(-1, 2).T


def leads_to(goals: Bools, lanes: Ints) -> Bools:
    """From which junctions these lanes lead to one of the goals."""
    tail, head = lanes
    return np.isfinite(distances(len(goals), head, tail, np.ones(len(tail)), np.flatnonzero(goals)))


def _spread(
    survey: Survey, spacing: float, total: int, options: Options, report: Report
) -> dict[str, float]:
    """Each junction's share of the people."""
    if not survey.roads:
        raise EvacsimError("--people {total}: there are no roads to spread them over.", total=total)
    shares: Counter[str] = Counter()
    sheltered = {id for id, junction in survey.junctions.items() if junction.shelter is not None}

    def outside(ids: Iterable[str]) -> list[str]:
        """Nobody starts inside a shelter, unless there is nowhere else."""
        ids = [id for id in ids if id in survey.junctions]
        return [id for id in ids if id not in sheltered] or ids

    if survey.zones:
        shares.update(outside(survey.zones))
        how = f"equally over {counted(len(shares), 'zone')}"
    else:
        everywhere = not any(map(has_frontage, survey.roads))
        shorten(survey, [i for i, r in enumerate(survey.roads) if has_frontage(r)], spacing)
        by_length = all(road.length is not None for road in survey.roads)
        for road in survey.roads:
            if everywhere or has_frontage(road):
                size = (road.length if by_length else road.time) or 1e-9
                for end in (ends := outside((road.a, road.b))):
                    shares.update({end: size / len(ends)})
        how = "over the streets, in proportion to their length"
    if options.outline and survey.crs:
        points = np.array([survey.junctions[id].point for id in shares])
        within = shapely.contains_xy(converted(options.outline, crs.WGS84, survey.crs), points)
        if within.any():
            how += ", within the town's outline"
            shares = Counter(dict(compress(shares.items(), within)))
    if (barred := cut_off(survey) & shares.keys()) and len(barred) < len(shares):
        how += f", less {counted(len(barred), 'node')} with no road to a shelter"
        shares = Counter({id: share for id, share in shares.items() if id not in barred})
    report.say("Assumed", f"the {total:,} are spread {how}")
    return dict(shares)
