"""Put everything that was read on one flat map, and find its scale."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import refusal
from evacsim.importers.conventions import units
from evacsim.importers.geometry import crs, utm
from evacsim.importers.layer import node_of
from evacsim.importers.options import SNAP, Options
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Spot, Survey

_DISTORTION = 0.01


def project(survey: Survey, options: Options, report: Report) -> str:
    """Move the survey to a planar system that is true to scale. Returns the one it was in."""
    points = survey.points
    loose = [spot for spot in survey.spots if not isinstance(spot.at, str)]
    if not survey.junctions and loose:  # with no roads, the first file of points sets the map
        survey.crs, survey.source = loose[0].crs, loose[0].source
        points = np.array([spot.at for spot in loose if spot.source == survey.source])
    if not len(points):
        if loose:
            raise refusal(
                loose[0].place,
                "it is a point, but the nodes of {source} have no coordinates. Add a node table "
                "with x and y, or name a node.",
                source=survey.source,
            )
        survey.metres = None
        return ""
    original = survey.crs = survey.crs or _unstated(survey, points, options, report)
    if crs.is_geographic(original):
        _check_degrees(points, [node_of(survey.source, id) for id in survey.junctions], survey)
    may_be_mirrored = crs.north_comes_first(original) and "x" not in options.columns
    if may_be_mirrored and _is_mirrored(survey, points, loose):
        report.say(
            "Check", f"{survey.source}: x is read as north, as only that fits the other files"
        )
        _set_points(survey, lambda points: points[:, ::-1])
        points = points[:, ::-1]
    if zone := _better_zone(survey, points):
        _move(survey, zone)
        report.say("Made", f"x and y are metres in UTM ({zone}), projected from {_short(original)}")
    _set_scale(survey, options, report)
    barriers = [spot for spot in survey.barriers if not isinstance(spot.at, str)]
    _move_spots(survey, loose + barriers, original, options, report)
    return original


def _is_mirrored(survey: Survey, town: Floats, spots: list[Spot]) -> bool:
    """Whether the points that are in degrees meet the town only if its x is north."""
    degrees = np.array([spot.at for spot in spots if spot.crs in ("", crs.WGS84)]).reshape(-1, 2)
    degrees = degrees[(np.abs(degrees) <= (180, 90)).all(axis=1)]
    if not len(degrees) or not survey.junctions:
        return False
    points = crs.convert(degrees, crs.WGS84, survey.crs)
    return _near(town[:, ::-1], points, SNAP) > 0 == _near(town, points, 4 * SNAP)


def _near(town: Floats, points: Floats, reach: float) -> int:
    """How many of the points are within reach of the town's bounds."""
    low, high = town.min(axis=0, initial=np.inf) - reach, town.max(axis=0, initial=-np.inf) + reach
    return int(((low <= points) & (points <= high)).all(axis=1).sum())


def _unstated(survey: Survey, points: Floats, options: Options, report: Report) -> str:
    if options.crs or "xy" in options.units or survey.finished:
        return options.crs
    if crs.looks_like_degrees(points):
        report.say(
            "Assumed", f"{survey.source}: x and y are longitude and latitude (--crs, --unit xy=m)"
        )
        return crs.WGS84
    if crs.looks_like_degrees(points[:, ::-1]):
        raise refusal(
            survey.source,
            "x looks like a latitude and y like a longitude. Swap them with --column x=HEADER "
            "--column y=HEADER, or give --unit xy=m if they are metres.",
        )
    return ""


def _check_degrees(points: Floats, places: Sequence[str], survey: Survey) -> None:
    bad = np.flatnonzero((np.abs(points) > (360, 90)).any(axis=1))
    if len(bad):
        x, y = points[bad[0]]
        raise refusal(
            places[bad[0]] if places else survey.source,
            "{x:.10g}, {y:.10g} is not a longitude and a latitude. Are the two swapped, or is it "
            "another coordinate system (--crs)?",
            x=x,
            y=y,
        )


def _better_zone(survey: Survey, points: Floats) -> str:
    """The UTM zone to move to, or "" if the present system will do."""
    centre = points[np.argsort(points[:, 0])[len(points) // 2]].astype(float)
    metres = None if crs.is_geographic(survey.crs) else crs.metres_per_unit(survey.crs)
    if not crs.is_geographic(survey.crs) and (metres is None or survey.finished):
        return ""
    corner = centre + np.array([[0, 0], [1, 0], [0, 1]]) * (1 if metres else 0)
    degrees = crs.convert(corner, survey.crs, crs.WGS84)
    if not np.isfinite(degrees).all():
        raise refusal(
            survey.source,
            "its coordinates are not on the map of {short}.",
            short=_short(survey.crs),
        )
    zone = utm.zone_at(*degrees[0])
    if metres is None:
        return zone
    flat = utm.forward(zone, degrees)
    stretch = np.hypot(*(flat[1:] - flat[0]).T) / metres  # Web Mercator is 25% out in Japan
    return zone if np.abs(stretch - 1).max() > _DISTORTION else ""


def _move(survey: Survey, zone: str) -> None:
    def flattened(points: Floats) -> Floats:
        flat = crs.convert(points, survey.crs, zone)
        if not (np.abs(flat) < 1e8).all():
            raise refusal(survey.source, "its points are too far apart for one map.")
        return flat.round(2)

    _set_points(survey, flattened)
    survey.crs, survey.metres = zone, 1.0


def _set_points(survey: Survey, change: Callable[[Floats], Floats]) -> None:
    points = [junction.point for junction in survey.junctions.values() if junction.point]
    points += [point for road in survey.roads for point in road.shape]
    points += [point for _, line in survey.scenery for point in line]
    moved = iter(crs.as_points(change(np.array(points, dtype=float).reshape(-1, 2))))
    for junction in survey.junctions.values():
        junction.point = next(moved)
    for road in survey.roads:
        road.shape = tuple(islice(moved, len(road.shape)))
    survey.scenery = [(kind, list(islice(moved, len(line)))) for kind, line in survey.scenery]


def _set_scale(survey: Survey, options: Options, report: Report) -> None:
    if known := crs.metres_per_unit(survey.crs):
        survey.metres = known
    elif "xy" in options.units:
        survey.metres = units.factor("xy", options.units["xy"])
    elif survey.metres is None and not survey.finished:
        survey.metres = 1.0
        report.say(
            "Assumed",
            f"{survey.source}: x and y are metres (--unit xy=UNIT)"
            + ("" if survey.crs else ", at no known place on the globe (--crs)"),
        )


def _move_spots(
    survey: Survey, spots: list[Spot], original: str, options: Options, report: Report
) -> None:
    town = survey.points
    groups: defaultdict[tuple[str, str], list[Spot]] = defaultdict(list)
    for spot in spots:
        groups[spot.source, spot.crs].append(spot)
    for (source, system), group in groups.items():
        points = np.array([spot.at for spot in group], dtype=float)
        if not system:
            typed = source.startswith("--") and original and (np.abs(points) <= 180).all()
            degrees = typed or (not survey.finished and crs.looks_like_degrees(points))
            degrees = degrees and (original or "xy" not in options.units)
            system = crs.WGS84 if degrees else options.crs or original
        if crs.is_geographic(system):
            _check_degrees(points, [spot.place for spot in group], survey)
            if not survey.crs:
                raise refusal(
                    source,
                    "it is in longitude and latitude, but {roads} does not say where on the "
                    "globe its x and y are. Name their system, as in --crs EPSG:32654.",
                    roads=survey.source,
                )
        swapped = points[:, ::-1]
        if survey.crs:
            points, swapped = (crs.convert(each, system, survey.crs) for each in (points, swapped))
        may_swap = not (source.startswith("--") or group[0].area or group[0].incidental)
        reach = options.snap / (survey.metres or np.inf)
        is_swapped = _near(town, swapped, reach) > 0 == _near(town, points, 4 * reach)
        if may_swap and survey.metres and is_swapped:
            report.say(
                "Check", f"{source}: it is read with north first, as only that is in the town"
            )
            points = swapped
        points = np.nan_to_num(points, nan=1e12)
        for spot, point in zip(group, crs.as_points(points.clip(-1e12, 1e12)), strict=True):
            spot.at, spot.crs = point, system


def _short(system: str) -> str:
    return system if len(system) < 20 else quoted(system)
