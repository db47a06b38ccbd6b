"""Give each road a length, and check the stated ones against the coordinates."""

import math
from collections import defaultdict
from statistics import median_low

import numpy as np

from evacsim.errors import EvacsimError, Message, joined, refusal
from evacsim.importers.conventions import units
from evacsim.importers.geometry import crs, utm
from evacsim.importers.geometry.shapes import span
from evacsim.importers.network.readings import ROAD_LENGTHS, Readings, change
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Road, Source, Survey
from evacsim.language import figure

# Stated length over length on the map. Roads wind, so the ratio may well be above 1.
_TYPICAL = (0.7, 2.0)
_WINDING = (0.95, 1.45)
_EXACT = (0.97, 1.03)
_EACH = (0.5, 5.0)
_SLACK = 20  # metres


def measure(survey: Survey, mode: Mode, as_given: bool, options: Options, report: Report) -> None:
    """Settle the units of each table of roads, and measure the roads that state no length."""
    sources: defaultdict[Source | None, list[Road]] = defaultdict(list)
    for road in survey.roads:
        sources[road.source].append(road)
    scale = survey.metres if survey.placed else None
    for source, roads in sources.items():
        drawn = [span(survey.line(road)) * scale if scale else 0 for road in roads]
        if source and not survey.finished:
            is_mapped = _match_map(survey, source, roads, drawn, options, report)
            for road, metres in zip(roads, drawn, strict=True):
                if survey.crs and metres and "length" not in source.units:
                    road.length, is_mapped = metres, True
            Readings(source, roads, options, report, *_customs(survey)).settle(
                mode, as_given, is_mapped
            )
            for road in roads if source.units.get("length") == "?" else ():
                road.length = None
        _check(survey, roads, drawn, options, report)
        is_stated = any(road.length is not None for road in roads)
        for road, metres in zip(roads, drawn, strict=True):
            if scale and road.length is None and (road.time is None or survey.crs):
                road.length = metres
                if is_stated:
                    report.count("Assumed", "the length on the map where none is given", road.place)


def _customs(survey: Survey) -> tuple[bool, bool]:
    """Whether the map is drawn in feet, and whether it lies where signs are in mph."""
    in_feet = math.isclose(survey.metres or 1, 0.3048, rel_tol=1e-3)
    if not (survey.crs and survey.placed and (crs.has_pyproj() or utm.is_zone(survey.crs))):
        return in_feet, False
    start = np.array(survey.line(survey.roads[0])[:1])
    lon, lat = crs.convert(start, survey.crs, crs.WGS84)[0]
    return in_feet, any(w < lon < e and s < lat < n for w, s, e, n in units.MPH_LANDS)


def _match_map(
    survey: Survey,
    source: Source,
    roads: list[Road],
    drawn: list[float],
    options: Options,
    report: Report,
) -> bool:
    """Whether the lengths agree with the map, if need be in the one other unit that does."""
    ratios = np.array([r.length / d for r, d in zip(roads, drawn, strict=True) if r.length and d])
    if not len(ratios):
        return False
    unit = source.units["length"]
    agrees = unit != "?" and _TYPICAL[0] <= np.median(ratios) <= _TYPICAL[1]
    # Where the scale of the map is itself a guess, only a close match is evidence.
    is_scaled = not agrees and bool(survey.crs or "xy" in options.units)
    low, high = _WINDING if is_scaled else _EXACT
    fits = []
    for name in (
        units.names("length") if is_scaled or len(ratios) > (1 if survey.crs else 2) else ()
    ):
        scaled = ratios * change("length", unit, name)
        if ((low <= scaled) & (scaled <= high)).mean() > 0.7:
            fits.append(name)
    if len(fits) == 1 and "length" not in options.units:
        Readings(source, roads, options, report).reread("length", fits[0], "only that fits the map")
        return True
    return bool(agrees)


def _check(
    survey: Survey, roads: list[Road], drawn: list[float], options: Options, report: Report
) -> None:
    """Refuse the lengths that a time would come from, if they are plainly in another unit."""
    needed = [
        (road.length, metres, road)
        for road, metres in zip(roads, drawn, strict=True)
        if road.length is not None and (road.time is None or options.speed)
    ]
    stated = [(length / metres, metres, road) for length, metres, road in needed if metres]
    typical = median_low([ratio for ratio, _, _ in stated] or [1])
    if not _TYPICAL[0] <= typical <= _TYPICAL[1]:
        metres, road = next((metres, road) for ratio, metres, road in stated if ratio == typical)
        raise _disagreement(survey, road, metres)
    source, longest = roads[0].source, max((length for length, _, _ in needed), default=0)
    is_unchecked = needed[1:] and not stated
    if source and "length" in source.guessed and is_unchecked and longest < ROAD_LENGTHS[0]:
        raise refusal(
            source.name,
            "its longest road would be {longest} m. Give the unit of {guessed}: --unit length=km, "
            "mi or m.",
            longest=figure(longest),
            guessed=quoted(source.guessed["length"]),
        )
    for ratio, metres, road in stated:
        if not _EACH[0] <= ratio <= _EACH[1] and abs(ratio - 1) * metres > _SLACK:
            report.count(
                "Check",
                "lengths kept though they disagree with the coordinates (--column length= "
                "measures every road on the map)",
                f"{road.place}: {figure(ratio * metres, 0)} m against {figure(metres, 0)} m",
            )


def _disagreement(survey: Survey, road: Road, drawn: float) -> EvacsimError:
    assert road.length is not None and survey.metres
    ratio, ways = road.length / drawn, []
    read_in = road.source.units["length"] if road.source else "m"
    read_as = units.factor("length", read_in) or 1
    if ratio and (unit := _unit_near(read_as / ratio)):
        ways.append(Message("If the lengths are in {unit}, give --unit length={unit}. ", unit=unit))
    if crs.metres_per_unit(survey.crs) is None:
        if ratio and (unit := _unit_near(survey.metres * ratio)):
            ways.append(Message("If x and y are in {unit}, give --unit xy={unit}. ", unit=unit))
        ways.append(Message("If x and y are only a sketch, give --unit xy=none. "))
    return refusal(
        road.place,
        "the length, read in {read_in}, comes to {length} m, but the road is {drawn} m on the "
        "map, and most roads disagree as much. {ways}To measure every road on the map, give "
        "--column length=",
        read_in=read_in,
        length=figure(road.length),
        drawn=figure(drawn),
        ways=joined(ways),
    )


def _unit_near(metres: float) -> str | None:
    def miss(name: str) -> float:
        return abs(math.log((units.factor("length", name) or 1) / metres))

    best = min(units.names("length"), key=miss)
    return best if miss(best) < 0.35 else None
