"""Nodes, people and shelters from a table or a layer of points."""

import math
import re
from collections.abc import Sequence

import numpy as np
import shapely

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import column_aliases, notation, osm_tags
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.areas import polygons
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.meaning.overlooked import look_for
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import Options, Places
from evacsim.importers.report import Report, counted, quoted
from evacsim.importers.survey import Boundaries, Junction, Spot, Survey
from evacsim.language import figure

_FEW = 200  # rows; a shorter table is likelier to list districts than persons


def add_nodes(survey: Survey, table: Table, options: Options, report: Report) -> None:
    """Add a node table's junctions, with any people and shelters that it lists."""
    layer = table.layer
    if not (table.has("id") or table.has("name")):
        raise table.missing("each node's id", "id")
    look_for("people", table, options, report)
    look_for("places", table, options, report)
    ids = table.ids("id" if table.has("id") else "name")
    holds = any(map(table.has, ("people", "shelter", "places", "floods", "district")))
    if not holds and survey.placed and survey.junctions.keys() >= set(ids):
        report.say("Dropped", f"{layer.name}: its nodes, as another table lists them")
        return
    for id, tags in zip(ids, () if layer.geometry else layer.tags, strict=False):
        if bars := osm_tags.barred(tags):
            survey.barriers.append(Spot(id, layer.name, f"node {id}", bars=bars))
    points, system = points_of(table, options, report)
    if points and None in points:
        row = points.index(None)
        raise refusal(layer.place(row), "node {id} has no coordinates.", id=quoted(ids[row]))
    if survey.junctions and (system != survey.crs or bool(points) != survey.placed):
        raise refusal(layer.name, "its coordinates are not of the other node table's kind.")
    survey.crs = system
    names, floods = table.texts("name"), table.measures("floods")
    districts = table.texts("district")
    people, starts = table.counts("people"), table.measures("start")
    for i, (id, (is_shelter, places)) in enumerate(zip(ids, _shelters(table), strict=True)):
        if id in survey.junctions:
            raise refusal(layer.place(i), "node {id} is listed twice.", id=quoted(id))
        survey.junctions[id] = Junction(
            points[i] if points else None, names[i], districts[i], floods=floods[i]
        )
        if people[i] or is_shelter:
            spot = Spot(id, layer.name, layer.place(i), people=people[i] or 0, start=starts[i])
            spot.is_shelter, spot.places = is_shelter, places
            survey.spots.append(spot)
    table.describe(counted(len(ids), "node"))


def add_people(survey: Survey, table: Table, options: Options, report: Report) -> None:
    """Add a table of people: so many to a row, or one."""
    if "mesh" in table.layer.settings:
        table.take("mesh", table.layer.settings["mesh"])
        table.raw("mesh")  # so that the report counts it as read
    look_for("people", table, options, report)
    counts, starts = table.counts("people"), table.measures("start")
    shapes = table.layer.geometry or []
    if not table.has("people"):
        if shapes and shapes[0].kind == "area" and "people" not in options.columns:
            raise table.missing("the people of each area", "people")
        counts = [1] * len(counts)
        report.say(
            "Check" if len(counts) < _FEW and "people" not in options.columns else "Assumed",
            f"{table.layer.name}: each row is one person (--column people=HEADER)",
        )
    spots = _spots(survey, table, options, report)
    for spot, shape in zip(spots, shapes, strict=False):
        if spot and shape.kind == "area" and not isinstance(spot.at, str):
            spot.area = shape
    districts = table.texts("district")
    if shapes and shapes[0].kind == "area":
        is_land = "squares" not in table.layer.settings
        if is_land or table.has("district"):
            survey.boundaries.append(
                Boundaries(table.layer.name, polygons(shapes), districts, table.layer.crs, is_land)
            )
    for title in (table.layer.header[i] for i in table.spare() if not table.has("district")):
        if re.search(column_aliases.DISTRICTS, title, re.I) and "district" not in options.columns:
            line = f"{quoted(title)} could name the districts (--column district=HEADER)"
            report.say("Dropped", f"{table.layer.name}: {line}")
    for spot, count, start, district in zip(spots, counts, starts, districts, strict=True):
        if spot and count is None:
            report.count("Dropped", "rows with no number of people", spot.place)
        elif spot and count:
            spot.people, spot.start, spot.district = count, start, district
            survey.spots.append(spot)
    table.describe(f"{figure(sum(filter(None, counts)), 0)} people")


def add_districts(survey: Survey, table: Table) -> None:
    """Add a layer of boundaries, named by the one column that could name them."""
    layer = table.layer
    if not layer.geometry or layer.geometry[0].kind != "area":
        raise refusal(layer.name, "districts must be areas.")
    worded = [
        i
        for i in table.spare()
        if any(re.search(r"[^\W\d]", notation.text(row[i])) for row in layer.rows)
    ]
    named = [i for i in worded if re.search(column_aliases.DISTRICTS, layer.header[i], re.I)]
    if not table.has("district"):
        if len(columns := named or worded or table.spare()) != 1:
            raise table.missing("each district's name", "district")
        table.take("district", columns[0])
    names = table.texts("district")
    survey.boundaries.insert(0, Boundaries(layer.name, polygons(layer.geometry), names, layer.crs))
    table.describe(counted(len(set(names) - {""}), "district"))


def add_shelters(survey: Survey, tables: list[Table], options: Options, report: Report) -> None:
    """Add the tables of shelters, less those that a list does not mark for a tsunami."""
    for table in tables:
        for key in ("hazards", "tsunami") if "tsunami" not in options.columns else ():
            if not table.has("tsunami"):
                look_for(key, table, options, report)
    unfit: dict[str, str | Point] = {}  # where each is, by its name
    for table in sorted(tables, key=lambda table: not table.has("tsunami")):
        look_for("places", table, options, report)
        title = table.layer.title or table.layer.label
        is_other = not (table.has("tsunami") or re.search(column_aliases.TSUNAMI, title, re.I))
        if is_other and re.search(column_aliases.HAZARDS, title, re.I):
            report.doubt(
                f"{table.layer.name}: the shelters under {quoted(title)} are kept, "
                "though they may not be for a tsunami"
            )
        spots, names = _spots(survey, table, options, report), table.texts("name")
        counts = table.places("places")
        is_limited = any(counts)
        rows = zip(spots, names, counts, _fit(table, options), strict=True)
        for row, (spot, name, places, safe) in zip(table.layer.rows, rows, strict=True):
            if not spot:
                continue
            if safe and any(re.match(column_aliases.CLOSED, str(cell).lower()) for cell in row):
                report.count("Check", "shelters kept though a cell calls them closed", spot.place)
            spot.is_shelter, spot.name, spot.places = True, name, places
            if table.has("tsunami") and name and not safe:
                unfit[plain(name)] = spot.at
            elif not table.has("tsunami") and _is_near(unfit.get(plain(name)), spot.at):
                safe = False
            if safe:
                survey.spots.append(spot)
                if places is None and options.places is None and is_limited:
                    what = "shelters that never fill, as only they state no capacity (--places)"
                    report.count("Check", what, spot.place)
                if places == 0:
                    what = 'shelters with 0 places, which may mean "unknown"'
                    report.count("Check", what, spot.place)
                continue
            what = "shelters not marked for tsunami (--column tsunami= keeps them)"
            if safe is None:
                what = "shelters marked for tsunami only on conditions (--shelter adds one)"
            report.count("Dropped", what, spot.place)
            survey.rejected.append(spot)
        table.describe(counted(len(spots), "shelter"))


def _is_near(one: str | Point | None, other: str | Point) -> bool:
    """Whether they are within about 200 m, be they in degrees or metres."""
    if one is None or isinstance(one, str) or isinstance(other, str):
        return one == other
    return math.dist(one, other) < (0.002 if max(map(abs, one)) <= 180 else 200)


def _fit(table: Table, options: Options) -> list[bool | None]:
    """Whether each shelter is for a tsunami; None if only on conditions."""
    if table.has("tsunami"):
        return table.suitabilities("tsunami")
    everyone: list[bool | None] = [True] * len(table.layer.rows)
    if "tsunami" in options.columns:
        return everyone
    lists = [text.lower() for text in table.texts("hazards")]
    barred = [bool(re.search(column_aliases.NOT_FOR_TSUNAMI, text)) for text in lists]
    fits = [bool(re.search(column_aliases.FOR_TSUNAMI, text)) for text in lists]
    listed = [bool(re.search(column_aliases.HAZARDS, text)) for text in lists]
    if not any(listed) or (
        any(barred) and (fits == barred or not all(listed))
    ):  # remarks, or codes
        return [not is_barred for is_barred in barred]
    return [fit and not is_barred for fit, is_barred in zip(fits, barred, strict=True)]


def _shelters(table: Table) -> list[tuple[bool, Places | None]]:
    """Whether each node is a shelter, and its places. The column may hold either."""
    places = table.places("places")
    if not table.has("shelter"):
        return [(bool(count), count) for count in places]
    marks = table.raw("shelter")
    if all(notation.is_blank(mark) or notation.yes_or_no(mark) is not None for mark in set(marks)):
        return [(bool(flag), n) for flag, n in zip(table.flags("shelter"), places, strict=True)]
    return [(bool(count), count) for count in table.places("shelter")]


def _spots(survey: Survey, table: Table, options: Options, report: Report) -> list[Spot | None]:
    """Where each row is; None if it does not say."""
    layer, system = table.layer, ""
    located = layer.geometry or table.has("x", "y") or table.has("lon", "lat")
    where: Sequence[str | Point | None]
    # A node that is only the nearest leaves out the way to it.
    title = plain(table.title("node")) if table.has("node") else ""
    is_off = survey.placed and re.match(column_aliases.NEAREST, title)
    if table.has("node") and not (located and (survey.drawn or is_off or not survey.junctions)):
        where = table.each("node", notation.identifier)
    elif located:
        where, system = points_of(table, options, report)
    else:
        error = table.missing(
            "where the people are" if table.role == "people" else "where the shelters are", "node"
        )
        raise EvacsimError("{error}, or --column x=HEADER --column y=HEADER", error=error)
    spots: list[Spot | None] = []
    for i, at in enumerate(where):
        if at is None:
            report.count("Dropped", f"rows of {table.role} with no position", layer.place(i))
        spots.append(None if at is None else Spot(at, layer.name, layer.place(i), system))
    return spots


def points_of(table: Table, options: Options, report: Report) -> tuple[list[Point | None], str]:
    """Each row's coordinates, if the layer has any, and their system if it is known."""
    layer = table.layer
    if layer.geometry:
        spread = table.role == "people" and layer.geometry[0].kind == "area"
        if not spread and any(s.kind == "area" or len(s.parts) > 1 for s in layer.geometry):
            report.say("Assumed", f"{layer.name}: an area, or a group of points, is at its centre")
        return [_centre(shape) for shape in layer.geometry], layer.crs
    # x and y come first only where their system is known, or a flag names them.
    planar = table.has("x", "y") and bool(layer.crs or options.crs or "x" in options.columns)
    if table.has("lon", "lat") and not planar:
        keys, system = ("lon", "lat"), options.crs if crs.is_geographic(options.crs) else crs.WGS84
    elif table.has("x", "y"):
        keys, system = ("x", "y"), layer.crs
        is_named = plain(table.title("x")) == "easting" or "x" in options.columns
        if table.role == "nodes" and not is_named and crs.north_comes_first(system or options.crs):
            report.say(
                "Check",
                f"{layer.name}: x is read as east unless other files show otherwise, though surveyors in this coordinate system call "
                "north X (--column x=Y --column y=X)",
            )
    else:
        for pair in (("x", "y"), ("lon", "lat")):
            if table.has(pair[0]) or table.has(pair[1]):
                raise table.missing("the other coordinate", *pair)
        return [], ""
    columns = zip(table.numbers(keys[0]), table.numbers(keys[1]), strict=True)
    points = [None if x is None or y is None else (x, y) for x, y in columns]
    if keys[0] == "lon" and any(points):
        points = _in_degrees(points, layer.name, report)
    return points if any(points) or table.role != "nodes" else [], system


def _in_degrees(points: list[Point | None], name: str, report: Report) -> list[Point | None]:
    """Longitudes and latitudes that can only be written another way, as plain ones."""
    known = [point for point in points if point and any(point)]
    values = np.array(known).reshape(-1, 2)
    lon, lat = np.abs(np.median(known or [(0, 0)], axis=0))
    minutes, seconds = np.abs(values) // 100 % 100, np.abs(values) % 100
    if min(lon, lat) > 1_800_000:
        values, how = values / 1e6, "in millionths of a degree"
    elif min(lon, lat) > 10_000 and (minutes < 60).all() and (seconds < 60).all():
        whole = np.abs(values) // 10_000 + minutes / 60 + seconds / 3600
        values, how = np.sign(values) * whole, "degrees, minutes and seconds run together"
    elif lon <= 90 < lat <= 180:
        values, how = values[:, ::-1], "each under the other's header"
    else:
        return points
    report.say("Check", f"{name}: its longitudes and latitudes are read as {how}")
    moved = dict(zip(known, crs.as_points(values), strict=True))
    return [point and moved.get(point, point) for point in points]


def _centre(shape: Geometry) -> Point:
    if len(shape.parts) == len(shape.parts[0]) == 1:
        return shape.parts[0][0]
    whole = polygons([shape])[0] or shapely.MultiPoint([part[0] for part in shape.parts])
    return whole.centroid.x, whole.centroid.y
