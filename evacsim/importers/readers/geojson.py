"""GeoJSON (RFC 7946). It is read here, since GDAL would fetch a `crs` that is a link."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from evacsim.errors import refusal
from evacsim.importers.conventions import notation
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.layer import Layer, feature_of
from evacsim.importers.report import Report

Feature = tuple[Mapping[str, Any], Any]
"""Properties, and a GeoJSON geometry or None."""


def read_geojson(path: Path, data: dict[str, Any], report: Report) -> list[Layer]:
    """The file's lines, points and areas, as a layer each."""
    features = [data] if data["type"] == "Feature" else data.get("features")
    if not isinstance(features, list):
        raise refusal(path, "it is not a GeoJSON FeatureCollection.")
    _check_whole(path, data, len(features))
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise refusal(feature_of(str(path), number), "it is not a GeoJSON feature.")
    pairs = (
        (({"id": f["id"]} if "id" in f else {}) | (f.get("properties") or {}), f.get("geometry"))
        for f in features
    )
    layers = from_features(str(path), path.stem, pairs, _stated_crs(path, data), report)
    if any({"kind", "forward", "full_minutes"} <= set(layer.header) for layer in layers):
        raise refusal(
            path,
            "it holds the results of `evacsim export`, which lack the junctions. To bring a level "
            "back, export it as .graphml.",
        )
    credits = (data.get(key) for key in ("attribution", "copyright", "credit", "license"))
    for layer in layers:
        layer.credit = next((text[:500] for text in credits if isinstance(text, str)), "")
        points = np.array([shape.parts[0][0] for shape in layer.geometry or ()])
        if not data.get("crs") and (np.abs(points) <= (180, 90)).all():
            layer.crs = crs.WGS84
    return layers


def from_features(
    name: str, label: str, features: Iterable[Feature], system: str, report: Report
) -> list[Layer]:
    """A layer each of the lines, the points and the areas, where there are any."""
    groups: dict[str, list[tuple[int, Mapping[str, Any], Geometry]]] = {}
    for number, (properties, geometry) in enumerate(features, 1):
        try:
            shape = _geometry(geometry)
        except (TypeError, ValueError, LookupError, OverflowError):
            raise refusal(feature_of(name, number), "its geometry is not valid.") from None
        if shape is None:
            report.count(
                "Dropped", "features with no point, line or area", feature_of(name, number)
            )
        else:
            groups.setdefault(shape.kind, []).append((number, properties, shape))
    layers = []
    for group in groups.values():
        header = list(dict.fromkeys(key for _, properties, _ in group for key in properties))
        rows = [
            [notation.cell_of(properties.get(key)) for key in header] for _, properties, _ in group
        ]
        numbers, _, shapes = zip(*group, strict=True)
        layers.append(Layer(name, label, header, rows, list(numbers), list(shapes), system))
    return layers


def _check_whole(path: Path, data: dict[str, Any], count: int) -> None:
    """Refuse one page of a server's reply: ArcGIS, WFS and OGC API Features each say so."""
    notes = data | (data["properties"] if isinstance(data.get("properties"), dict) else {})
    totals = (notes.get(key) for key in ("numberMatched", "totalFeatures"))
    links = data["links"] if isinstance(data.get("links"), list) else []
    if (
        notes.get("exceededTransferLimit") is True
        or any(isinstance(total, int) and total > count for total in totals)
        or any(isinstance(link, dict) and link.get("rel") == "next" for link in links)
    ):
        raise refusal(
            path,
            "it is incomplete: the server cut it short at its limit of {count:,} features. "
            "Download the whole layer, or a smaller area.",
            count=count,
        )


def _stated_crs(path: Path, data: dict[str, Any]) -> str:
    """The `crs` member of the 2008 specification, which QGIS still writes."""
    match data.get("crs"):
        case None:
            return ""
        case {"properties": {"name": str(name)}}:
            return crs.standard(name, str(path))
        case {"properties": {"code": int(code)}}:
            return crs.standard(str(code), str(path))
    raise refusal(
        path,
        'its "crs" does not name a coordinate system, and import follows no links. Remove it, and '
        "give --crs.",
    )


def _geometry(geometry: Any) -> Geometry | None:
    if geometry is None or geometry["type"] == "GeometryCollection" or not geometry["coordinates"]:
        return None
    kind, parts = geometry["type"], geometry["coordinates"]
    kind, parts = (kind[5:], parts) if kind[:5] == "Multi" else (kind, [parts])
    if kind == "Point":
        return Geometry("point", [[_point(part)] for part in parts])
    if kind == "Polygon":
        holes = [[list(map(_point, ring)) for ring in rings[1:]] for rings in parts]
        return Geometry("area", [list(map(_point, rings[0] or [()])) for rings in parts], (), holes)
    if kind != "LineString":
        raise ValueError(kind)
    lines = [list(map(_point, part)) for part in parts if len(part) > 1]
    return Geometry("line", lines) if lines else None


def _point(position: Any) -> Point:
    x, y = map(float, position[:2])
    if isinstance(position, str) or not (abs(x) < 1e12 and abs(y) < 1e12):
        raise ValueError(position)
    return x, y
