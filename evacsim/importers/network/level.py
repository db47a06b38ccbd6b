"""The steps from a survey to a level, in order."""

import re
from typing import Any

import numpy as np

from evacsim.errors import EvacsimError, LevelError
from evacsim.importers.geometry import crs, utm
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.layer import MAX_ROADS
from evacsim.importers.network import districts, simplification, snapping, travel
from evacsim.importers.network.cars import add_cars
from evacsim.importers.network.census import spread_over_streets
from evacsim.importers.network.connections import (
    apply_barriers,
    bar_through_traffic,
    drop_islands,
    join_loose_ends,
)
from evacsim.importers.network.dropped import mark_dropped
from evacsim.importers.network.duplicates import drop_repeated_roads, drop_repeated_spots
from evacsim.importers.network.fields import placed
from evacsim.importers.network.flood import flood
from evacsim.importers.network.hills import time_slopes
from evacsim.importers.network.lengths import measure
from evacsim.importers.network.outlines import areas_of
from evacsim.importers.network.population import cut_off, populate
from evacsim.importers.network.projection import project
from evacsim.importers.network.sea import find_shore
from evacsim.importers.network.time_step import in_steps
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report, check_limit, counted, printable, some
from evacsim.importers.survey import Road, Spot, Survey
from evacsim.language import figure
from evacsim.level.schema import Level

SPACING = {"walk": 200.0, "drive": 1000.0}
"""The longest that a road may be, in metres, where people live on it or water reaches it."""


def build(survey: Survey, options: Options, report: Report) -> Level:
    """The level that the survey comes to."""
    check_limit(survey.source, len(survey.roads), MAX_ROADS, "roads")
    for at, places in options.shelters:
        flag = f"--shelter {at if isinstance(at, str) else f'{at[0]:.12g},{at[1]:.12g}'}"
        survey.spots.append(Spot(at, flag, flag, is_shelter=True, places=places))
    modes = travel.choose_modes(survey, options, report)
    mode = modes[0]  # with both, the town is laid out as for walkers
    as_given = options.mode is None and travel.is_timed(survey)
    road_crs = project(survey, options, report)
    for maps in survey.water, survey.heights:
        maps[:] = [placed(each, survey, options.crs or road_crs, report) for each in maps]
    districts.place_boundaries(survey, options.crs or road_crs)
    lines = [survey.line(road) for road in survey.roads if options.preview and survey.placed]
    travel.drop_closed_roads(survey, modes, options, report)
    drop_repeated_roads(survey, report)
    drop_repeated_spots(survey, report)
    if survey.drawn:
        join_loose_ends(survey, report)
    apply_barriers(survey, modes, report)
    measure(survey, modes[-1] if survey.for_cars else mode, as_given, options, report)
    travel.time_roads(survey, modes, options, report)
    simplification.pair_directions(survey, mode == "walk" and not as_given, report)
    snapping.settle_at_nodes(survey, options, report)
    if survey.roads and not (survey.finished or options.keep_nodes):
        drop_islands(survey, options.snap, report)
        # People are spread along a merged road by cutting it again, which takes a scale.
        if survey.metres or not options.people:
            simplification.merge_pass_through(survey, report)
    spread_over_streets(survey, SPACING[mode], report)
    districts.sort_people(survey, report)
    spots = survey.spots
    snapping.snap_to_roads(survey, mode, SPACING[mode], options, report)
    populate(survey, mode, SPACING[mode], options, report)
    bar_through_traffic(survey, report)
    if survey.water:
        flood(survey, SPACING[mode], options, report)
    elif options.arrival is not None or options.dry_ground:
        raise EvacsimError("--arrival and --dry-ground need a flood: give its areas or its grid.")
    if survey.heights:
        time_slopes(survey, report)
    find_shore(survey, report)
    districts.sort_junctions(survey)
    districts.report_districts(survey, options, report)
    if not survey.finished:
        snapping.tell_shelters_apart(survey)
    if modes[1:]:
        add_cars(survey, options, report)
    if lines:
        mark_dropped(survey, lines, spots, road_crs, options, report)
    _report_floods(survey, report)
    _report_gaps(survey, options, report)
    try:
        level = _level(survey, mode, as_given, options)
        step = options.step or survey.settings.get("step")
        return in_steps(level, step, survey, report)
    except LevelError as error:
        raise LevelError("{place}: {cause}", place=survey.source, cause=error) from None


def _report_floods(survey: Survey, report: Report) -> None:
    for id, junction in survey.junctions.items():
        name = junction.name or id
        if junction.floods == 0:
            what = "nodes under water from minute 0 (leave floods blank where it stays dry)"
            report.count("Check", what, name)
        elif junction.floods is not None and junction.shelter is not None:
            if junction.point and re.fullmatch(r"Shelter \d+", name):
                at = np.array([junction.point])
                is_known = survey.crs and (crs.has_pyproj() or utm.is_zone(survey.crs))
                x, y = (crs.convert(at, survey.crs, crs.WGS84) if is_known else at)[0].round(4)
                name = f"at {x},{y}"
            where = f"{name}, minute {figure(junction.floods)}"
            report.count("Check", "shelters that admit nobody once the water is there", where)


def _report_gaps(survey: Survey, options: Options, report: Report) -> None:
    junctions = survey.junctions
    people = sum(int(junction.people) for junction in junctions.values())
    places = [j.shelter for j in junctions.values() if j.shelter is not None]
    if not survey.roads:
        report.say("Check", "there are no roads: import a file of them as well, or draw them")
    if not people:
        report.say("Check", "nobody is here: give --people, or add them in the editor")
    if not places:
        report.say("Check", "there is no shelter: give --shelter, or add one in the editor")
    elif "unlimited" not in places and (room := sum(map(int, places))) < people:
        report.say("Check", f"the shelters have {counted(room, 'place')} for {people:,}")
    barred = cut_off(survey)
    if stuck := [id for id, junction in junctions.items() if junction.people and id in barred]:
        count = sum(int(junctions[id].people) for id in stuck)
        report.say("Check", f"no road leads to a shelter for {count:,}, at node {some(stuck)}")
    if not (survey.credits or options.credit or survey.finished):
        report.say("Check", "the files name no source to credit: give --credit")


def _level(survey: Survey, mode: Mode, as_given: bool, options: Options) -> Level:
    digits = 2 if survey.crs else 6

    def tidy(value: float, decimals: int) -> float:
        return value if survey.finished else round(value, decimals)

    def point(xy: Point) -> Point:
        return tidy(xy[0], digits), tidy(xy[1], digits)

    def by_car(road: Road) -> dict[str, Any]:
        if (road.car_time is None and road.car_capacity is None) or road.car_way < 0:
            return {}
        figures = {"car_time": road.car_time, "car_capacity": road.car_capacity}
        one_way = {"car_two_way": False} if road.two_way and road.car_way else {}
        return {key: value and tidy(value, 4) for key, value in figures.items()} | one_way

    nodes = [
        {
            **dict(zip("xy", point(j.point) if j.point else (), strict=False)),
            **j.extra,
            "id": id,
            "name": j.name,
            "district": j.district,
            "people": j.people,
            "start": tidy(j.start, 4),
            "shelter": j.shelter,
            "floods": j.floods and tidy(j.floods, 4),
        }
        for id, j in survey.junctions.items()
    ]
    links = [
        {
            **(road.extra or {}),
            "from": road.a,
            "to": road.b,
            "time": tidy(road.time or 0, 4),
            "back_time": road.back_time and tidy(road.back_time, 4),
            "bridge": road.bridge,
            "capacity": tidy(road.capacity or 0, 4),
            "two_way": road.two_way,
            "closes": road.closes and tidy(road.closes, 4),
            "name": road.name,
            "shape": tuple(map(point, road.shape)),
            **by_car(road),
        }
        for road in (r.turned() if r.two_way and r.car_way < 0 else r for r in survey.roads)
    ]
    settings: dict[str, Any] = {"unit": "cars"} if mode == "drive" else {}
    if mode == "walk" and options.mode != "both" and not as_given:
        settings["contraflow"] = False  # a crowd already has a street's whole width
    settings |= survey.settings
    if options.title:
        settings["title"] = printable(options.title)
    if survey.scenery:
        settings["scenery"] = [
            {"kind": kind, "points": list(map(point, line))} for kind, line in survey.scenery
        ]
    settings["areas"] = areas_of(survey)
    credit = "; ".join(dict.fromkeys(filter(None, [*survey.credits, options.credit])))
    settings |= {"credit": printable(credit), "crs": survey.crs, "nodes": nodes, "links": links}
    return Level(**settings)
