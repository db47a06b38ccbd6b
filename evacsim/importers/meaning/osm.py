"""Roads and scenery from OpenStreetMap's ways, and barriers from its nodes."""

from collections.abc import Mapping
from typing import Any

from evacsim.errors import refusal
from evacsim.importers.conventions import notation, osm_tags, units, words
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.junctions import Line, add_lines
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted, printable, quoted
from evacsim.importers.survey import Road, Spot, Survey


def survey_ways(layer: Layer, report: Report) -> Survey:
    """The roads and scenery among the ways."""
    survey = Survey(layer.name, credits=[osm_tags.CREDIT], crs=layer.crs)
    lines = []
    for id, tags, shape in zip(layer.numbers, layer.tags, layer.geometry or (), strict=True):
        if shape.kind == "point":
            continue
        if "highway" not in tags:
            kind, nodes = osm_tags.scenery(tags), shape.ids[0]
            drawable = len(nodes) > 2 and (kind == "river" or nodes[0] == nodes[-1])
            if kind and (drawable or kind == "coast"):
                survey.scenery += [(kind, part) for part in shape.parts if len(part) > 1]
        elif not osm_tags.is_road(tags):
            where = f"way {id}: {quoted(tags['highway'])}"
            report.count("Dropped", "ways that are not yet, or not really, roads", where)
            report.rejected_ways += [(part, layer.crs) for part in shape.parts]
        else:
            road, way = road_from_tags(tags, f"way {id}", report), osm_tags.direction(tags) or 1
            runs = zip(shape.parts, shape.ids, strict=True)
            lines += [Line(road, part[::way], ids[::way]) for part, ids in runs if len(ids) > 1]
    if not lines:
        raise refusal(
            layer.name,
            "it has no roads: no way with a highway tag, or none with its nodes. An Overpass "
            'query must end in "out geom;" or "(._;>;); out;".',
        )
    add_lines(survey, lines, {})
    report.say("Read", f"{layer.name}: {counted(len(lines), 'OpenStreetMap way')} for roads")
    return survey


def road_from_tags(tags: Mapping[str, Any], place: str, report: Report) -> Road:
    """A road with no ends yet."""
    road = Road("", "", place, two_way=not osm_tags.direction(tags), kind=osm_tags.road_class(tags))
    road.name = printable(str(tags.get("bridge:name") or tags.get("name", ""))).split(";")[0][:200]
    road.width = _amount(tags, "width", "width", place, report)
    road.speed = _amount(tags, "maxspeed", "speed", place, report)
    lanes = _amount(tags, "lanes", "", place, report)
    road.lanes = lanes / 2 if lanes and road.two_way else lanes
    road.bridge, road.tunnel = (
        str(tags.get(key, "no")).lower() not in words.NO for key in ("bridge", "tunnel")
    )
    road.walkable = osm_tags.access(tags, "walk")
    road.drivable = osm_tags.access(tags, "drive")
    return road


def renamed(data: Mapping[Any, Any], options: Options) -> dict[str, Any]:
    """The attributes that have a value, with those that `--column` names under their keys."""
    values = {
        str(key): value for key, value in data.items() if str(value) not in ("", "nan", "None")
    }
    for key, name in options.columns.items():
        key = {"class": "highway", "speed": "maxspeed", "places": "shelter"}.get(key, key)
        if name in values:
            values[key] = values[name]
        elif not name:
            values.pop(key, None)
    return values


def barriers_in(layer: Layer) -> list[Spot]:
    """The points whose tags stop someone."""
    spots = []
    for i, (tags, shape) in enumerate(zip(layer.tags, layer.geometry or (), strict=False)):
        if shape.kind == "point" and (bars := osm_tags.barred(tags)):
            spots.append(Spot(shape.parts[0][0], layer.name, layer.place(i), layer.crs, bars=bars))
    return spots


def _amount(
    tags: Mapping[str, Any], tag: str, measure: str, place: str, report: Report
) -> float | None:
    if tag not in tags:
        return None
    digits, unit = notation.split_number(str(tags[tag])) or ("?", "")
    value = notation.number(digits.replace(",", "."), "point")
    size = 1 if not unit else units.factor(measure, unit) if measure else None
    if value is None or size is None:
        where = f"{place}: {quoted(tags[tag])}"
        report.count("Assumed", f"the default where the {tag} tag is not one number", where)
        return None
    return value * size or None
