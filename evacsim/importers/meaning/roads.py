"""Roads from a table of links or a layer of lines."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import notation, units, words
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.road_classes import standard_class
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point, between, parse_wkt, span
from evacsim.importers.layer import check_road_count
from evacsim.importers.meaning.junctions import Line, add_lines, key_of
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Junction, Lookup, Road, Survey, loosely


def add_roads(
    survey: Survey, tables: Sequence[Table], nodes: str, options: Options, report: Report
) -> None:
    """Add each table's roads. `nodes` names the node table that was read, if one was."""
    lines: list[Line] = []
    for table in tables:
        layer = table.layer
        check_road_count(layer.name, len(layer.rows))
        shapes = layer.geometry or _written_shapes(table)
        by_id = table.has("from", "to") and bool(nodes or not all(shapes))
        if not by_id and not all(shapes):
            if not table.has("geometry"):
                raise table.missing("the two ends of each road", "from", "to")
            raise table.error(
                [bool(shape) for shape in shapes].index(False), "geometry", "is empty."
            )
        survey.crs = survey.crs or layer.crs
        if layer.crs not in ("", survey.crs):
            shapes = [shape and _converted(shape, layer.crs, survey.crs) for shape in shapes]
        roads = _attributes(table, survey, options)
        if by_id:
            _set_ends(survey, table, roads, shapes, nodes)
        ways = _directions(table, roads, by_id, report)
        _scale_by_lanes(table, roads, ways, report)
        for road, shape, way in zip(roads, shapes, ways, strict=True):
            road.two_way = way == 0
            if by_id:
                line = survey.line(road) if isinstance(way, tuple) and survey.placed else []
                survey.roads.append(road.turned() if _is_backward(way, line) else road)
            elif shape:
                whole = sum(map(span, shape.parts))
                for part in shape.parts:
                    piece = road.piece("", "", (), span(part) / whole if whole else 1)
                    part = part[::-1] if _is_backward(way, part) else part
                    lines.append(Line(piece, part, list(map(key_of, part))))
        table.describe(counted(len(roads), "road"))
    if lines:
        ids: dict[Hashable, str] = {
            key_of(j.point): id for id, j in survey.junctions.items() if j.point
        }
        add_lines(survey, lines, ids)
        survey.drawn = True


def _written_shapes(table: Table) -> Sequence[Geometry | None]:
    shapes = []
    for i, text in enumerate(table.each("geometry", notation.text)):
        shapes.append(shape := parse_wkt(text) if text else None)
        if text and (shape is None or shape.kind != "line"):
            raise table.error(
                i, "geometry", "is not a LINESTRING. To ignore it: --column geometry="
            )
    return shapes


def _converted(shape: Geometry, source: str, target: str) -> Geometry:
    parts = (crs.convert(np.array(part), source, target) for part in shape.parts)
    return shape._replace(parts=list(map(crs.as_points, parts)))


def _attributes(table: Table, survey: Survey, options: Options) -> list[Road]:
    """The roads, with no ends yet. Columns that the mode has no use for are not read."""
    driving = options.mode == "drive" or (options.mode is None and survey.for_cars)
    roads = [Road("", "", table.layer.place(i)) for i in range(len(table.layer.rows))]
    values: dict[str, Sequence[object]] = {
        "name": table.texts("name"),
        "kind": [standard_class(kind) for kind in table.texts("class")],
        "length": table.measures("length"),
        "closes": table.measures("closes"),
    }
    if driving or not survey.for_cars:
        values |= {key: table.measures(key) for key in ("time", "capacity")}
    if driving:
        values["speed"] = table.measures("speed", lenient=True)
    else:
        values["width"] = table.measures("width", lenient=True)
    if driving or units.per_lane(table.unit("capacity")):
        values["lanes"] = table.numbers("lanes", lenient=True)
    uses = [set(re.findall(r"[\w+]+", text.lower())) for text in table.texts("uses")]
    values["walkable"] = [bool(use & words.WALKERS) if use else None for use in uses]
    values["drivable"] = [bool(use & words.CARS) if use else None for use in uses]
    for key, column in values.items():
        for road, value in zip(roads, column, strict=True):
            setattr(road, key, value)
    survey.length_unit = table.unit("length") or "m"
    return roads


def _set_ends(
    survey: Survey,
    table: Table,
    roads: list[Road],
    shapes: Sequence[Geometry | None],
    nodes: str,
) -> None:
    ends = list(zip(table.ids("from"), table.ids("to"), strict=True))
    if not nodes:
        spellings = {loosely(id): id for id in survey.junctions}
        for id in (id for pair in ends for id in pair):
            survey.junctions.setdefault(spellings.setdefault(loosely(id), id), Junction())
    lookup, placed = Lookup(survey.junctions), survey.placed
    for road, (a, b), shape in zip(roads, ends, shapes, strict=True):
        road.a, road.b = (lookup.require(id, road.place, nodes) for id in (a, b))
        if shape and placed:
            road.shape = between([p for part in shape.parts for p in part], *survey.line(road))


Way = int | tuple[int, int]
"""0 for both ways, 1 for from-to, -1 for to-from, or the compass direction of a one-way road."""


def _directions(table: Table, roads: list[Road], by_id: bool, report: Report) -> list[Way]:
    ways: list[Way | None] = [None] * len(roads)
    if table.has("two_way"):
        ways = [int(not both) for both in table.flags("two_way")]
    elif table.has("oneway"):
        column = table.each("oneway", notation.identifier)
        lettered = {word.upper() for word in column if word} >= {"B", "F"}
        known = {word: _way(word, lettered) for word in set(column) if word}
        ways = [known[word] if word else None for word in column]
        for i, word in enumerate(column):
            if word and ways[i] is None:
                raise table.error(
                    i, "oneway", "must be yes, no or -1. To ignore the column: --column oneway="
                )
    blank: Way = int(table.layer.directed)
    if by_id and not table.layer.directed and all(way is None for way in ways):
        pairs = {(road.a, road.b) for road in roads}
        twinned = sum((road.b, road.a) in pairs for road in roads)
        blank = int(2 * twinned > len(roads))
        report.say(
            "Assumed",
            f"{table.layer.name}: each row is {'one direction' if blank else 'a two-way road'}, "
            f"as {twinned:,} of {len(roads):,} have a row for the way back (a oneway column decides)",
        )
    return [blank if way is None else way for way in ways]


def _way(word: str, lettered: bool) -> Way | None:
    """`lettered` is Geofabrik's code: B for both ways, F for forward and T for backward."""
    name = plain(word)
    if word == "-1" or name in words.BACKWARD or (lettered and name == "t"):
        return -1
    if name in words.FORWARD or (lettered and name == "f"):
        return 1
    if name in words.BOTH or name in ("reversible", "alternating"):
        return 0
    one_way = notation.yes_or_no(word)
    return words.COMPASS.get(name.removesuffix("bound")) if one_way is None else int(one_way)


def _is_backward(way: Way, line: list[Point]) -> bool:
    if isinstance(way, int):
        return way < 0
    if not line:
        raise EvacsimError("A one-way road has a compass direction, but the nodes have no x and y.")
    return (line[-1][0] - line[0][0]) * way[0] + (line[-1][1] - line[0][1]) * way[1] < 0


def _scale_by_lanes(table: Table, roads: list[Road], ways: list[Way], report: Report) -> None:
    """Leave lanes and capacity as those of one direction."""
    per_lane = units.per_lane(table.unit("capacity"))
    for road, way in zip(roads, ways, strict=True):
        if road.lanes and way == 0 and table.layer.dialect != "gmns":
            road.lanes /= 2
            report.say("Assumed", f"{table.layer.name}: a two-way road has half its lanes each way")
        if per_lane and road.capacity is not None:
            if road.lanes is None:
                report.count(
                    "Assumed", "one lane where only a lane's capacity is given", road.place
                )
            road.capacity *= 1 if road.lanes is None else road.lanes
