"""OpenStreetMap's data in other containers: GeoJSON, shapefiles, GeoPackages and tables."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from evacsim.importers.conventions import column_aliases, notation, osm_tags, road_classes
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.osm import renamed
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Survey

_COAST = re.compile(r"(coast|shore).?line|^(coast|shore)$|海岸線|^c23\b", re.I)


def read_tags(layer: Layer, options: Options, report: Report) -> None:
    """Give each row its tags, if the layer's columns are OpenStreetMap's."""
    keys = [title.lower() for title in layer.header]
    keys = [next((tag for tag in osm_tags.USED if tag[:10] == key), key) for key in keys]
    kinds = ["highway", "fclass"] + ["type"] * _has_ids(layer)
    kind = next((key for key in kinds if key in keys), "")
    wanted = {*osm_tags.USED, *osm_tags.PACKED, *osm_tags.OTHER_LINES, "name", kind}
    if not (kind or {*osm_tags.PACKED, *osm_tags.OTHER_LINES} & set(keys)):
        return
    columns = [(i, key) for i, key in enumerate(keys) if key in wanted]
    columns += [(i, t) for i, t in enumerate(layer.header) if t == options.columns.get("class")]
    rows = []
    for number, row in enumerate(layer.rows):
        tags: dict[str, Any] = {key: notation.text(row[i]) for i, key in columns if row[i] != ""}
        tags = {k: v for k, v in tags.items() if v == "none" or not notation.is_blank(v)}
        for text in [tags.pop(key) for key in osm_tags.PACKED if key in tags]:
            tags = osm_tags.unpacked(text) | tags
            if "=>" in text and not text.endswith('"'):
                report.count("Check", "lists of tags that are cut short", layer.place(number))
        if kind in tags and "highway" not in tags:
            tags["highway"] = tags[kind]
        rows.append({k: osm_tags.one_value(k, v) for k, v in renamed(tags, options).items()})
    has_class = any(tags.keys() & {"highway", *osm_tags.OTHER_LINES} for tags in rows)
    is_osm = (has_class and _has_ids(layer)) or any(
        osm_tags.is_road(t) or osm_tags.barred(t) for t in rows
    )
    if is_osm or all(tags.keys() & {"waterway", "railway"} for tags in rows):
        layer.tags = rows


def roads_of(layer: Layer, options: Options, report: Report) -> Layer:
    """The layer less its rivers, railways, planned roads and the like."""
    found = column_aliases.match(layer.header, "roads", options.columns).get("class")
    classes = ({"highway": notation.text(row[found[0]])} if found else {} for row in layer.rows)
    is_osm = bool(layer.tags) and _has_ids(layer) and options.columns.get("class") != ""
    if is_osm:
        layer.credit = layer.credit or osm_tags.CREDIT
    named = options.speed.keys() | options.width.keys() | options.lanes.keys() | options.flow.keys()
    kept = []
    for i, tags in enumerate(layer.tags or classes):
        kind = osm_tags.road_class(tags)
        if is_usable(tags, is_osm) or (kind and kind in named):
            kept.append(i)
        else:
            kind = kind or next((key for key in osm_tags.OTHER_LINES if key in tags), "")
            where = f"{layer.place(i)}: {quoted(kind or 'no highway')}"
            report.count("Dropped", "lines that are not yet, or not really, roads", where)
            if layer.geometry and (tags.get("highway") or not osm_tags.scenery(tags)):
                report.rejected_ways += [(part, layer.crs) for part in layer.geometry[i].parts]
    return layer.only(kept) if len(kept) < len(layer.rows) else layer


def mark_coast(layer: Layer, report: Report) -> bool:
    """Tag the lines of a layer that its name calls a coastline. False for any other layer."""
    of_roads = re.search(column_aliases.ROLE_WORDS["roads"], layer.label.lower())
    if layer.role or layer.tags or of_roads or not (layer.has_lines and _COAST.search(layer.label)):
        return False
    layer.tags = [{"natural": "coastline"}] * len(layer.rows)
    report.say("Read", f"{layer.name}: a coastline, and not roads")
    return True


def add_scenery(survey: Survey, layer: Layer) -> None:
    """Draw the rivers and the coast that are among a layer's tagged lines."""
    for tags, shape in zip(layer.tags, layer.geometry or (), strict=False):
        kind = None if "highway" in tags else osm_tags.scenery(tags)
        comparable = layer.crs == survey.crs or (layer.crs and survey.crs)
        for part in shape.parts if kind in ("river", "coast") and comparable else ():
            line = crs.convert(np.array(part), layer.crs, survey.crs)
            survey.scenery.append((str(kind), crs.as_points(line)))


def is_usable(tags: Mapping[str, Any], is_osm: bool) -> bool:
    """Whether a line is a road. Other people's data has classes of its own, or none."""
    if is_osm:
        return osm_tags.is_road(tags)
    if tags.get("highway"):
        return osm_tags.road_class(tags) not in road_classes.NOT_ROADS
    return all(tags.get(key, "no") == "no" for key in osm_tags.OTHER_LINES)


def _has_ids(layer: Layer) -> bool:
    if osm_tags.IDS & {title.lower() for title in layer.header}:
        return True
    return any(str(cell).startswith(("way/", "node/")) for row in layer.rows[:1] for cell in row)
