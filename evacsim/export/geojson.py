"""A plan as GeoJSON, for QGIS: each road, shelter and origin with its results."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from evacsim.analysis.reach import Reach
from evacsim.choices import Overlay
from evacsim.draw.theme import THEMES, band_colour
from evacsim.errors import EvacsimError
from evacsim.export.street_figures import place_figures, road_results
from evacsim.files.atomic import write_text
from evacsim.importers.geometry import crs, utm
from evacsim.importers.report import Text
from evacsim.level.layout import positions
from evacsim.level.schema import Level, is_dry_ground
from evacsim.plan.result import Plan
from evacsim.playback.overlays import NAMES, shading
from evacsim.playback.playback import Playback

_NOWHERE = 'LOCAL_CS["evacsim level",UNIT["metre",1]]'
"""Tells a GIS that x and y are not longitude and latitude."""


def write_geojson(plan: Plan, path: Path, overlay: Overlay = "none") -> None:
    """Write the plan in longitude and latitude, or in the level's own x and y if it has no `crs`.

    An `overlay` adds each road's `band` in its legend, and its colour as `stroke`.
    """
    level = plan.level
    points, system = on_the_globe(level)
    at, bends = points[: len(level.nodes)], iter(points[len(level.nodes) :])
    features, keys = [], {"from_", "to", "name", "time", "capacity", "two_way", "closes"}
    keys |= {"back_time"} if any(link.back_time is not None for link in level.links) else set()
    keys |= {"car_time", "car_capacity", "car_two_way"} if level.per_car else set()
    roads = zip(level.links, road_results(plan), _bands(plan, overlay), strict=True)
    for link, results, band in roads:
        start, end = at[level.index(link.from_)], at[level.index(link.to)]
        own = link.model_dump(by_alias=True, include=keys)
        line = [start, *islice(bends, len(link.shape)), end]
        parts = [line] if system else _cut_at_180(line)
        kind, shape = ("MultiLineString", parts) if len(parts) > 1 else ("LineString", parts[0])
        features.append(_feature(kind, shape, {"kind": "road", **own, **results, **band}))
    features += [_feature("Point", at[level.index(p["node"])], p) for p in _node_results(plan)]
    head: dict[str, Any] = {"type": "FeatureCollection", "name": level.title or path.stem}
    if level.credit:
        head["attribution"] = level.credit
    if system:
        head["crs"] = {"type": "name", "properties": {"name": system}}
    body = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    write_text(path, f'{json.dumps(head, ensure_ascii=False)[:-1]}, "features": [\n{body}\n]}}\n')


def _bands(plan: Plan, overlay: Overlay) -> list[dict[str, str]]:
    """For each link, its band in the overlay's legend and the band's colour."""
    if overlay not in NAMES or not (shades := shading(Playback(plan), overlay)):
        return [{}] * len(plan.level.links)
    colours = (bytes(band_colour(THEMES["light"], band)).hex() for band in shades.bands)
    bands = [
        {"band": b.label, "stroke": f"#{c}"} for b, c in zip(shades.bands, colours, strict=True)
    ]
    return [bands[band] for band in shades.links.tolist()]


def _node_results(plan: Plan) -> Iterator[dict[str, Any]]:
    last = {arrival.shelter: arrival.minute for arrival in plan.arrivals}
    places = place_figures(Reach(plan))
    for kind, results in (("shelter", plan.shelters), ("origin", plan.origins)):
        for id, result in results.items():
            node, figures = plan.level.node(id), asdict(result)
            del figures["id"]  # a GIS takes "id" for a unique key, and a node may be both kinds
            if not plan.level.per_car:
                figures = {k: v for k, v in figures.items() if k not in ("by_car", "parking_price")}
            elif kind == "shelter":
                figures["parking"] = None if node.parking == "unlimited" else node.parking
            else:
                figures |= {"cars": node.cars, "riders": node.riders}
            if kind == "shelter":
                figures |= {"places": figures.pop("capacity"), "last_minute": last.get(id)}
                figures["safe_ground"] = is_dry_ground(node)
            else:
                figures |= places[plan.level.index(id)]
            figures |= {"district": node.district} if node.district else {}
            yield {"kind": kind, "node": id, "name": node.name, "floods": node.floods, **figures}


def on_the_globe(level: Level) -> tuple[list[list[float]], str]:
    """The nodes, then the bends, in degrees; or as they are, with the system to name in the file."""
    bends = [point for link in level.links for point in link.shape]
    points = np.vstack([positions(level), np.reshape(bends, (-1, 2))])
    system = crs.standard(level.crs, Text("The level's crs"))
    if not system or not (system == crs.WGS84 or utm.is_zone(system) or crs.has_pyproj()):
        return points.tolist(), system or _NOWHERE
    degrees = crs.convert(points, system, crs.WGS84)
    if not np.isfinite(degrees).all():
        raise EvacsimError(
            "The level's x and y are not on the map of its crs, {crs}.", crs=level.crs
        )
    return degrees.round(7).tolist(), ""


def _cut_at_180(line: list[list[float]]) -> list[list[list[float]]]:
    """The parts of a line on each side of the antimeridian, as RFC 7946 (3.1.9) asks.

    >>> _cut_at_180([[179, -16], [-177, -20]])
    [[[179, -16], [180.0, -17.0]], [[-180.0, -17.0], [-177, -20]]]
    >>> _cut_at_180([[-180, -16], [179, -17], [-180, -18]])
    [[[180.0, -16], [179, -17], [180.0, -18]]]
    """
    parts = [[line[0]]]
    for lon, lat in line[1:]:
        before, low = parts[-1][-1]
        if abs(lon - before) > 180:
            edge = math.copysign(180, before)
            if abs(lon) == 180:  # it only touches, so stay on this side
                lon = edge
            elif before == edge:
                parts.append([[-edge, low]])
            else:
                share = (edge - before) / (lon + 2 * edge - before)
                crossing = round(low + share * (lat - low), 7)
                parts[-1].append([edge, crossing])
                parts.append([[-edge, crossing]])
        parts[-1].append([lon, lat])
    return [part for part in parts if len(part) > 1]


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}
