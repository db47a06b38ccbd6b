"""Coordinate systems. Longitude, latitude and UTM are built in; pyproj knows the rest."""

import re
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError, Message, missing_extra, refusal
from evacsim.importers.geometry import utm
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.report import printable, quoted

WGS84 = "EPSG:4326"
# JGD2000, JGD2011, NAD83 and ETRS89 are within a few metres of WGS 84.
_LIKE_WGS84 = {WGS84, "EPSG:4612", "EPSG:6668", "EPSG:4269", "EPSG:4258", "EPSG:4979"}
_MATSIM = {  # its own names for systems, besides those such as WGS84_UTM33N
    "DHDN_GK4": 31468,
    "GK4": 31468,
    "DHDN_SOLDNERBERLIN": 3068,
    "CH1903_LV03": 21781,
    "CH1903_LV03_PLUS": 2056,
    "NAD83_UTM17N": 26917,
    "WGS84_SVY21": 3414,
}


def has_pyproj() -> bool:
    """Whether the gis extra's pyproj is installed."""
    return find_spec("pyproj") is not None


def standard(text: str, source: str) -> str:
    """A short name for the coordinate system, where it has one. `source` opens any error.

    >>> standard("urn:ogc:def:crs:OGC:1.3:CRS84", ""), standard("32654", "")
    ('EPSG:4326', 'EPSG:32654')
    """
    text = printable(text).strip()
    if re.fullmatch(r"(urn:ogc:def:crs:)?(ogc:[\d.:]*)?(crs|wgs) ?84", text, re.I):
        return WGS84
    if found := re.fullmatch(
        r"(?:(?:\+init=|urn:ogc:def:crs:)?epsg:(?:[\d.]*:)?)?(\d+)", text, re.I
    ):
        text = f"EPSG:{found[1]}"
    if found := re.fullmatch(r"WGS_?84_UTM(\d\d?)([NS])", text.upper()):
        text = f"EPSG:{(32600 if found[2] == 'N' else 32700) + int(found[1])}"
    if code := _MATSIM.get(text.upper().removesuffix("_GT")):
        text = f"EPSG:{code}"
    if text in _LIKE_WGS84:
        return WGS84
    if not text or text.startswith(("LOCAL_CS", "ENGCRS")) or "Undefined" in text[:40]:
        return ""
    if utm.is_zone(text) or not has_pyproj():
        return text
    try:
        system = _system(text)
    except EvacsimError as error:
        raise refusal(source, "{error}", error=error) from None
    code = system.to_epsg(min_confidence=90)
    name = f"EPSG:{code}" if code else text if len(text) < 2000 else system.to_wkt("WKT1_GDAL")
    return WGS84 if name in _LIKE_WGS84 else " ".join(name.split())


def convert(points: Floats, source: str, target: str) -> Floats:
    """Points (east, north) in another system. Those that cannot be converted are not finite."""
    if source == target:
        return points
    if all(crs == WGS84 or utm.is_zone(crs) for crs in (source, target)):
        points = points if source == WGS84 else utm.inverse(source, points)
        return points if target == WGS84 else utm.forward(target, points)
    return np.column_stack(_transformer(source, target).transform(points[:, 0], points[:, 1]))


def as_points(array: Floats) -> list[Point]:
    """The rows of an array of coordinates."""
    return [(x, y) for x, y in array.tolist()]


def is_geographic(crs: str) -> bool:
    """Whether its coordinates are degrees."""
    if not crs or crs == WGS84 or utm.is_zone(crs):
        return crs == WGS84
    if not has_pyproj():
        return bool(re.match(r"EPSG:4\d{3}$|GEOG|\+proj=l[oa]", crs))
    return bool(_system(crs).is_geographic)


def metres_per_unit(crs: str) -> float | None:
    """The size of a planar system's unit, if that can be known."""
    if utm.is_zone(crs):
        return 1.0
    if not crs or not has_pyproj():
        return None
    return float(_system(crs).axis_info[0].unit_conversion_factor)


def north_comes_first(crs: str) -> bool:
    """Whether surveyors call the northing X in this planar system, as they do in Japan's."""
    if not crs or utm.is_zone(crs) or not has_pyproj() or is_geographic(crs):
        return False
    return bool(_system(crs).axis_info[0].direction == "north")


def looks_like_degrees(points: Floats) -> bool:
    """Whether unlabelled coordinates are a town's longitudes and latitudes, and not a sketch."""
    if not len(points) or (np.abs(points) > (180, 90)).any() or np.abs(points).max() < 3:
        return False
    fine = np.abs(points * 100 - np.round(points * 100)) > 1e-6
    spread = np.abs(points - np.median(points, axis=0)).max(axis=1)
    return bool(fine.mean() > 0.3 and np.median(spread) < 1)


@lru_cache(maxsize=32)
def _system(crs: str) -> Any:
    if not has_pyproj():
        job = Message("The coordinate system {crs}", crs=quoted(crs))
        raise missing_extra(job, "gis", "pyproj")
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]  # fetch no datum grids
    try:
        system = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        system = None
    if system is None or not (system.is_geographic or system.is_projected):
        raise EvacsimError(
            "{crs} is not a known coordinate system of a map. Name one by its code, as in "
            "EPSG:32654.",
            crs=quoted(crs),
        )
    return system


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> Any:
    systems = _system(source), _system(target)
    import pyproj

    try:
        return pyproj.Transformer.from_crs(*systems, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise EvacsimError(
            "The coordinate system {source} cannot be converted to {target}. Check the .prj file, "
            "or --crs.",
            source=quoted(source),
            target=quoted(target),
        ) from None
