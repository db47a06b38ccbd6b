"""A networkx graph: OSMnx's streets, or a level's own nodes and links.

GraphML holds every value as text, so each attribute may be either a value or its text.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from evacsim.errors import Message, refusal
from evacsim.importers.conventions import osm_tags, units
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.lines import parse_wkt
from evacsim.importers.geometry.shapes import Point, between
from evacsim.importers.layer import Layer, node_of
from evacsim.importers.meaning.osm import renamed, road_from_tags
from evacsim.importers.meaning.tagged_tables import is_usable
from evacsim.importers.options import Options
from evacsim.importers.report import Report, Text, counted, printable, quoted
from evacsim.importers.survey import Junction, Road, Source, Spot, Survey
from evacsim.level.fields import Table
from evacsim.level.schema import Level, Link, Node

_MEASURES = ("length", "time", "capacity")
_OF_ANY_NODE = ("name_ja", "district_ja", "place_cost", "max_shelter")
_OWN = {*Junction.__slots__, *Road.__slots__, "id", "x", "y", "from_", "to"}
_OWN |= {"nodes", "links", "crs", "credit"}
"""The keys that the survey keeps for itself. The level's others pass through as they are."""


def survey_graph(nodes: Layer, links: Layer, options: Options, report: Report) -> Survey:
    """The graph's nodes and edges. If every edge has a time and a capacity, it is a level."""
    source = links.name
    survey = Survey(source, crs=crs.standard(str(links.settings.get("crs") or ""), source))
    survey.credits.append(str(links.settings.get("credit") or ""))
    survey.settings = _others(Level, links.settings)
    edge_data = [renamed(data, options) for data in links.tags]
    survey.finished = all(map(_is_timed, edge_data))
    ids = {}
    for (key,), raw in zip(nodes.rows, nodes.tags, strict=True):
        data = renamed(raw, options)
        ids[key] = id = _text(data.get("node_id", key))
        if id in survey.junctions:
            raise refusal(source, "two nodes have the id {id}.", id=quoted(id))
        survey.junctions[id] = _junction(data, node_of(source, id), survey.finished)
        if bars := osm_tags.barred(data):
            survey.barriers.append(Spot(id, source, f"node {id}", bars=bars))
    if survey.placed:
        for id in (id for id, junction in survey.junctions.items() if not junction.point):
            raise refusal(node_of(source, id), "it has no x and y, though other nodes do.")
    edges = [(ids[u], ids[v], data) for (u, v), data in zip(links.rows, edge_data, strict=True)]
    read_in = {key: options.units.get(key, units.names(key)[0]) for key in _MEASURES}
    origin = Source(source, read_in, {key: key for key in ("time", "capacity")})
    if not survey.finished:
        edges = [edge for edge in edges if _is_road(*edge, report)]
    roads = [_road(survey, a, b, data, links.directed, options, report) for a, b, data in edges]
    backward = [str(data.get("reversed")) == "True" for _, _, data in edges]
    order = list(range(len(roads)))
    if all(road.link is not None for road in roads):
        order.sort(key=lambda i: (roads[i].link, backward[i]))
    survey.roads = [replace(roads[i], source=origin) for i in order]
    if not survey.finished and any("osmid" in data for _, _, data in edges):
        survey.credits.append(osm_tags.CREDIT)
    report.say("Read", f"{source}: {counted(len(ids), 'node')} and {counted(len(edges), 'edge')}")
    return survey


def _text(value: object) -> str:
    """Printable text, but for the rarer characters that a level's own ids and names may hold."""
    return re.sub("[^\t\n\u2028\u2029\ufffe\uffff]+", lambda run: printable(run[0]), str(value))


def _is_timed(data: Mapping[str, Any]) -> bool:
    return any(f"{by}time" in data and f"{by}capacity" in data for by in ("", "car_"))


def _is_road(a: str, b: str, data: Mapping[str, Any], report: Report) -> bool:
    tags = {key: osm_tags.one_value(key, value) for key, value in data.items()}
    if not (usable := is_usable(tags, is_osm={"osmid", "highway"} <= tags.keys())):
        report.count("Dropped", "lines that are not yet, or not really, roads", f"edge {a} to {b}")
    return usable


def _others(table: type[Table], data: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _text(data[key]) if field.annotation is str else _value(data[key])
        for key, field in table.model_fields.items()
        if key in data and key not in _OWN
    }


def _value(value: Any) -> Any:
    """What the text stands for. If it is nonsense, the level names the bad key."""
    with suppress(ValueError, RecursionError, TypeError):
        return json.loads(value.lower() if value in ("True", "False") else value)
    return value


def _number(data: Mapping[str, Any], key: str, place: str, signed: bool = False) -> float | None:
    if key not in data:
        return None
    with suppress(TypeError, ValueError, OverflowError):
        if (-1e12 if signed else 0) <= (value := float(data[key])) <= 1e12:
            return value
    kind = Message("a number" if signed else "a number from 0 up")
    raise refusal(
        place, "{key} must be {kind}, not {text}.", key=key, kind=kind, text=quoted(data[key])
    )


def _junction(data: dict[str, Any], place: str, finished: bool) -> Junction:
    with suppress(TypeError, ValueError, KeyError):  # where networkx's own layouts keep them
        data = dict(zip("xy", data["pos"], strict=True)) | data
    x, y = (_number(data, key, place, signed=True) for key in "xy")
    junction = Junction(
        point=None if x is None or y is None else (x, y),
        name=_text(data.get("name", "")),
        district=_text(data.get("district", "")),
        people=_number(data, "people", place) or 0,
        start=_number(data, "start", place) or 0,
        floods=_number(data, "floods", place),
        extra=_others(Node, data if finished else {k: data[k] for k in _OF_ANY_NODE if k in data}),
    )
    mark = str(data.get("shelter", "no")).lower()
    if mark in ("unlimited", "true", "inf"):
        junction.shelter = "unlimited"
    elif mark not in ("false", "no", "yes"):  # OpenStreetMap's shelter=yes is a bus stop's roof
        junction.shelter = int(_number(data, "shelter", place) or 0)
    return junction


def _road(
    survey: Survey,
    a: str,
    b: str,
    data: dict[str, Any],
    directed: bool,
    options: Options,
    report: Report,
) -> Road:
    place = Text("{source}, edge {a} to {b}", source=survey.source, a=a, b=b)
    tags = {key: osm_tags.one_value(key, value) for key, value in data.items() if key != "geometry"}
    if "speed_kph" in tags:
        tags["maxspeed"] = tags["speed_kph"]
    road = road_from_tags(tags, place, report)
    # OSMnx notes the true ends of each edge when it drops the directions.
    is_told = not road.two_way and {str(data.get("from")), str(data.get("to"))} == {a, b}
    if is_told and not directed:
        a, b = str(data["from"]), str(data["to"])
    elif not (road.two_way or directed):
        report.count("Check", "one-way roads made two-way, as the graph has no directions", place)
    road.two_way = not (directed or is_told)
    road.a, road.b, road.closes = a, b, _number(data, "closes", place)
    for key in _MEASURES:
        size = units.factor(key, options.units.get(key, "")) or 1
        value = _number(data, key, place)
        setattr(road, key, value and value * size)
    if survey.finished:
        link = _number(data, "link", place)
        road.link, road.name = None if link is None else int(link), str(data.get("name", ""))
        road.back_time = _number(data, "back_time", place)
        road.extra = _others(Link, data)
        road.car_time, road.car_capacity = (_number(data, f"car_{k}", place) for k in _MEASURES[1:])
        if road.time is road.capacity is None:  # a road for cars alone
            road.time = road.capacity = 0
    if survey.junctions[a].point:
        road.shape = _shape(data, place, survey.line(road))
    return road


def _shape(data: Mapping[str, Any], place: str, ends: list[Point]) -> tuple[Point, ...]:
    if "geometry" not in data:
        try:
            return tuple((float(x), float(y)) for x, y in data.get("shape", ()))
        except (TypeError, ValueError):
            raise refusal(place, "shape must be a list of (x, y).") from None
    shape = parse_wkt(str(data["geometry"]))  # a shapely line prints as its WKT
    if shape is None:
        raise refusal(
            place, "geometry must be a LINESTRING, not {data}.", data=quoted(data["geometry"])
        )
    return between([point for part in shape.parts for point in part], *ends)
