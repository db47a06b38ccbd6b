"""Roads from a table of links or a layer of lines."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from evacsim.errors import refusal
from evacsim.importers.conventions import column_aliases, notation, osm_tags, units, words
from evacsim.importers.conventions.road_classes import standard_class
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.lines import parse_wkt
from evacsim.importers.geometry.shapes import Geometry, Point, between, span
from evacsim.importers.layer import MAX_ROADS
from evacsim.importers.meaning.directions import CLOSED, Way, is_backward, ways_of
from evacsim.importers.meaning.junctions import Line, add_lines, key_of
from evacsim.importers.meaning.osm import road_from_tags
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import Options
from evacsim.importers.report import Report, check_limit, counted, printable
from evacsim.importers.survey import Junction, Lookup, Road, Survey, loosely


def add_roads(
    survey: Survey, tables: Sequence[Table], nodes: str, options: Options, report: Report
) -> None:
    """Add each table's roads. `nodes` names the node table that was read, if one was."""
    lines: list[Line] = []
    for table in tables:
        layer = table.layer
        check_limit(layer.name, len(layer.rows), MAX_ROADS, "roads")
        shapes = layer.geometry or _written_shapes(table)
        if len(tables) == 1 and not nodes and table.has("from", "to") and all(shapes):
            _place_ends(survey, table, shapes)
        by_id = table.has("from", "to") and bool(nodes or survey.placed or not all(shapes))
        if not by_id and not all(shapes):
            if not table.has("geometry"):
                raise table.missing("the two ends of each road", "from", "to")
            raise table.error(
                [bool(shape) for shape in shapes].index(False), "geometry", "is empty."
            )
        if (lines or not by_id) and (by_id or survey.junctions) and not survey.placed:
            raise refusal(
                layer.name,
                "of it and {other}, only one has coordinates, so they cannot be joined. Import "
                "one of them, or add a node table.",
                other=tables[0].layer.name,
            )
        survey.crs = survey.crs or layer.crs
        if layer.crs not in ("", survey.crs):
            shapes = [shape and _converted(shape, layer.crs, survey.crs) for shape in shapes]
        roads = _attributes(table, survey, options, report)
        if by_id:
            _set_ends(survey, table, roads, shapes, nodes)
        ways = ways_of(table, roads, by_id, report)
        backs: Sequence[Road | None] = [None] * len(roads)
        if layer.back_header:
            turned = Table(replace(layer, header=layer.back_header), "roads", options, report)
            backs = _attributes(turned, survey, options, report)
            ways = _less_shut(ways, table, turned)
        for road, back, shape, both in zip(roads, backs, shapes, ways, strict=True):
            for lane, way in _sides(road, back, both):
                _scale_by_lanes(table, lane, report)
                if by_id:
                    line = survey.line(lane) if isinstance(way, tuple) and survey.placed else []
                    survey.roads.append(lane.turned() if is_backward(way, line) else lane)
                elif shape:
                    whole = sum(map(span, shape.parts))
                    for part in shape.parts:
                        piece = lane.piece("", "", (), span(part) / whole if whole else 1)
                        part = part[::-1] if is_backward(way, part) else part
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


def _less_shut(ways: list[Way], *tables: Table) -> list[Way]:
    """A time of -1 in one direction's column closes that direction, as in ArcGIS."""
    forward, back = ([notation.identifier(c) == "-1" for c in t.raw("time")] for t in tables)
    return [
        CLOSED if one and other else -1 if one and way == 0 else 1 if other and way == 0 else way
        for way, one, other in zip(ways, forward, back, strict=True)
    ]


def _sides(road: Road, back: Road | None, way: Way) -> list[tuple[Road, Way]]:
    """The road, or each open direction of it where the way `back` has figures of its own."""
    if way == CLOSED:
        return [(replace(road, drivable=False, two_way=True), 0)]
    road.two_way = way == 0 and back is None
    if back is None:
        return [(road, way)]
    back = replace(back, a=road.a, b=road.b, shape=road.shape, source=road.source, two_way=False)
    sides: list[tuple[Road, Way]] = [(road, way or 1), (back, -1)]
    return sides if way == 0 else [sides[way == -1]]


def _attributes(table: Table, survey: Survey, options: Options, report: Report) -> list[Road]:
    """The roads, with no ends yet. Columns that the mode has no use for are not read."""
    layer = table.layer
    driving = options.mode in ("drive", "both") or (options.mode is None and survey.for_cars)
    roads = [Road("", "", layer.place(i)) for i in range(len(layer.rows))]
    for i, tags in enumerate(layer.tags):
        road = roads[i] = road_from_tags(tags, layer.place(i), report)
        road.lanes = road.lanes and road.lanes * (1 + road.two_way)  # as a table counts them

    def wanted(key: str) -> bool:
        is_tag = layer.tags and table.has(key) and table.title(key).lower() in osm_tags.USED
        return table.has(key) and (not is_tag or key in options.units)

    keys = ["length", "closes"] + ["time", "capacity"] * (driving or not survey.for_cars)
    values: dict[str, Sequence[object]] = {}
    if not layer.tags:
        values["kind"] = [standard_class(kind) for kind in table.texts("class")]
    values |= {key: table.measures(key) for key in keys}
    # A speed and a count of lanes also bear out the units of a time and a capacity.
    if wanted("speed") and (driving or (table.has("time") and "time" in keys)):
        values["speed"] = table.measures("speed", lenient=True)
    if wanted("width") and (options.mode == "both" or not driving):
        values["width"] = table.measures("width", lenient=True)
    if wanted("lanes") and (driving or (table.has("capacity") and "capacity" in keys)):
        values["lanes"] = table.numbers("lanes", lenient=True)
    for key in "bridge", "tunnel":
        kinds = set(column_aliases.NAMES["roads"][key].split())
        if wanted(key):  # it may hold a yes, a kind of bridge or its name
            values[key] = [text.lower() not in {"", *words.NO} for text in table.texts(key)]
        else:  # any column may say what kind of road it is
            values[key] = [any(str(c).lower() in kinds for c in row) or None for row in layer.rows]
    bridges = table.texts("bridge_name" if table.has("bridge_name") else "bridge")
    pairs = zip(values["bridge"], bridges, strict=True)
    values["bridge"] = [_is_name(own) or is_bridge for is_bridge, own in pairs]
    values["name"] = [
        own if _is_name(own) else (road.bridge and road.name) or name
        for own, name, road in zip(bridges, table.texts("name"), roads, strict=True)
    ]
    values["walkable"], values["drivable"] = _users(table)
    values["source"] = [table.source()] * len(roads)
    for key, column in values.items():
        for road, value in zip(roads, column, strict=True):
            if value is not None and value != "":
                setattr(road, key, value)
    return roads


def _is_name(bridge: str) -> bool:
    """Whether a cell is more than a mark or a kind of bridge, which are one word in lower case."""
    marks = words.YES | words.NO | set(column_aliases.NAMES["roads"]["bridge"].split())
    return bridge.lower() not in marks and not re.fullmatch(r"[a-z_\d.]*|[A-Z]", bridge)


def _users(table: Table) -> tuple[list[bool | None], list[bool | None]]:
    """Whether walkers, and whether cars, may use each road."""
    key = "uses" if table.has("uses") else "modes"
    if not table.has(key):
        return [None] * len(table.layer.rows), [None] * len(table.layer.rows)
    uses = [set(re.findall(r"[\w+]+", text.lower())) for text in table.texts(key)]
    streets: set[str] = set()
    if key == "modes":  # a traffic model lists no walkers on its streets
        streets = words.CARS | words.CYCLES
        uses = [use & (streets | words.WALKERS | words.OTHER_MODES) for use in uses]
    walkable = [bool(u & words.WALKERS) or (None if not u or u & streets else False) for u in uses]
    return walkable, [bool(use & words.CARS) if use else None for use in uses]


def _place_ends(survey: Survey, table: Table, shapes: Sequence[Geometry | None]) -> None:
    """With no node table, put each node at the end of its lines, if those agree where that is."""
    points: dict[str, Point] = {}
    for a, b, shape in zip(table.raw("from"), table.raw("to"), shapes, strict=True):
        assert shape is not None
        for cell, point in (a, shape.parts[0][0]), (b, shape.parts[-1][-1]):
            id = printable(notation.identifier(cell)).strip()
            if not id or key_of(points.setdefault(id, point)) != key_of(point):
                return
    if len(set(map(key_of, points.values()))) == len(points):
        survey.junctions |= {id: Junction(point) for id, point in points.items()}


def _set_ends(
    survey: Survey, table: Table, roads: list[Road], shapes: Sequence[Geometry | None], nodes: str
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


def _scale_by_lanes(table: Table, road: Road, report: Report) -> None:
    """Leave lanes and capacity as those of one direction."""
    layer = table.layer
    if road.lanes and road.two_way and not layer.tool.lanes_each_way:
        road.lanes /= 2
        if not layer.tags:
            report.say("Assumed", f"{layer.name}: a two-way road has half its lanes each way")
    if road.capacity is not None and road.source and units.per_lane(road.source.units["capacity"]):
        if road.lanes is None:
            report.count("Assumed", "one lane where only a lane's capacity is given", road.place)
        road.capacity *= 1 if road.lanes is None else road.lanes
