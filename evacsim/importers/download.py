"""Fetch a town from OpenStreetMap: its outline from Nominatim, and its map from Overpass."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import osm_shelters
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Point, inside
from evacsim.importers.report import Report, counted, quoted, some
from evacsim.importers.services import CACHE_DAYS, QUERY_SECONDS, ask
from evacsim.progress import Progress

MAX_SQUARE_KM = 400
_SELECTORS = (
    'way["highway"]',
    'way["natural"~"^(coastline|water)$"]',
    'way["waterway"="river"]',
    *(f'nwr["{key}"~"^({values})$"]' for key, values in osm_shelters.TAGS.items()),
)
_AROUND_A_POINT = 2.0  # km
_BEYOND = 1.0  # km of the neighbours' roads, which may be the way out
_KM_A_DEGREE = 111.2
Outline = tuple[tuple[Point, ...], ...]


class Box(NamedTuple):
    """An area, in degrees. One that crosses the 180th meridian has an `east` beyond 180."""

    west: float
    south: float
    east: float
    north: float

    @property
    def km_across(self) -> float:
        """The length of a degree of longitude."""
        return _KM_A_DEGREE * math.cos(math.radians(self.south + self.north) / 2)

    @property
    def square_km(self) -> float:
        """Its size."""
        return (self.east - self.west) * self.km_across * (self.north - self.south) * _KM_A_DEGREE

    def widened(self, km: float) -> "Box":
        """The box with this much more on every side."""
        across, up = km / self.km_across, km / _KM_A_DEGREE
        return Box(self.west - across, self.south - up, self.east + across, self.north + up)

    def bounds(self) -> list[str]:
        """The box as Overpass takes it, which is in two parts across the 180th meridian."""
        spans = ((max(self.west + k, -180), min(self.east + k, 180)) for k in (0, -360, 360))
        return [f"{self.south:.7f},{w:.7f},{self.north:.7f},{e:.7f}" for w, e in spans if w < e]

    def __str__(self) -> str:
        return ",".join(f"{side - 360 * round(side / 360):.7g}" for side in self)


def download(
    place: str | None, bbox: str | None, report: Report, progress: Progress
) -> tuple[Path, Outline]:
    """The file of the roads, water and shelters in the place or the box, and a place's outline."""
    if place is not None and bbox is not None:
        raise EvacsimError("Give --place or --bbox, not both.")
    box, rings, what = _find(place, report, progress) if place is not None else _box(bbox or "")
    size = sum(map(_area, rings)) * box.km_across * _KM_A_DEGREE if rings else box.square_km
    if size > MAX_SQUARE_KM:
        raise EvacsimError(
            "{what} covers {square_km:,.0f} km², and the limit is {limit}. Give a smaller area "
            "than {box} as --bbox WEST,SOUTH,EAST,NORTH.",
            what=what,
            square_km=size,
            limit=MAX_SQUARE_KM,
            box=box,
        )
    wanted = "".join(f"{each}({bounds});" for bounds in box.bounds() for each in _SELECTORS)
    query = f"[out:json][timeout:{QUERY_SECONDS}];({wanted});(._;>;);out;"
    path, reply = ask("Overpass", {"data": query}, dict, progress)
    if not reply.get("elements"):
        raise refusal(what, "OpenStreetMap has no roads in {box}. Is the longitude first?", box=box)
    report.say("Read", f"OpenStreetMap within {box}, kept for {CACHE_DAYS} days in {path.parent}")
    return path, tuple(tuple(crs.as_points(ring)) for ring in rings)


def _box(text: str) -> tuple[Box, list[Floats], str]:
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
        east += 360 * (east < 0 < west)
        if -180 <= west < east < 360 and west <= 180 and -90 <= south < north <= 90:
            return Box(west, south, east, north), [], "--bbox"
    except ValueError:
        pass
    raise EvacsimError(
        "--bbox {text}: give WEST,SOUTH,EAST,NORTH in degrees, as in 141.27,38.41,141.34,38.45.",
        text=quoted(text),
    )


def _find(place: str, report: Report, progress: Progress) -> tuple[Box, list[Floats], str]:
    """The bounds of the best match, preferring a settlement to a shop or station of its name."""
    if not place.strip():
        raise EvacsimError('--place: give a name, as in "Seaside, Oregon".')
    form = {"q": place.strip(), "format": "jsonv2", "limit": "5"}
    form |= {"polygon_geojson": "1", "polygon_threshold": "0.0002"}
    _, matches = ask("Nominatim", form, list, progress)
    if not matches:
        raise EvacsimError(
            "--place {place}: OpenStreetMap has no such place. Try another spelling, or --bbox.",
            place=quoted(place),
        )
    try:
        towns = [m for m in matches if m.get("category") in ("boundary", "place")] or matches
        names = [quoted(match["display_name"]) for match in towns]
        south, north, west, east = map(float, towns[0]["boundingbox"])
        box, rings = Box(west, south, east + 360 * (east < west), north), _rings(towns[0], report)
    except (AttributeError, LookupError, TypeError, ValueError):
        raise EvacsimError(
            "--place {place}: Nominatim's reply has no bounds.", place=quoted(place)
        ) from None
    report.say("Assumed", f"--place is {names[0]} (--bbox)")
    if others := [name for name in names if name != names[0]]:
        report.say("Check", f"--place could also be {some(others, '; ')}")
    if towns[0].get("osm_type") == "node" or box.square_km < 0.1:
        x, y = (west + east) / 2, (south + north) / 2
        box, rings = Box(x, y, x, y).widened(_AROUND_A_POINT), []
        report.say("Assumed", f"it has no boundary, so it reaches {_AROUND_A_POINT:g} km each way")
    elif rings:
        box = _around(np.vstack(rings)).widened(_BEYOND)
    return box, rings, f"--place: {names[0]}"


def _rings(match: dict[str, Any], report: Report) -> list[Floats]:
    """The outline of the part that holds the town's centre, and of the parts beside that one."""
    shape = match.get("geojson", {})
    parts = [shape["coordinates"]] if shape.get("type") == "Polygon" else []
    parts = shape["coordinates"] if shape.get("type") == "MultiPolygon" else parts
    if not parts:
        return []
    centre = np.array([[match.get("lon", parts[0][0][0][0]), match.get("lat", 0)]], dtype=float)
    parts = [[np.array(ring, dtype=float) for ring in part] for part in parts]
    for ring in (ring for part in parts for ring in part):  # onto the centre's side of 180°
        ring[:, 0] -= 360 * np.round((ring[:, 0] - centre[0, 0]) / 360)
    main = max(parts, key=lambda part: (inside(part[0], centre)[0], _area(part[0])))
    near = _around(main[0]).widened(_AROUND_A_POINT)
    kept = [p for p in parts if ((near[:2] <= p[0]) & (p[0] <= near[2:])).all(axis=1).any()]
    if left := len(parts) - len(kept):
        report.say("Dropped", f"{counted(left, 'outlying part')} of the place (--bbox)")
    return [ring for part in kept for ring in part]


def _around(points: Floats) -> Box:
    return Box(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def _area(ring: Floats) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(x @ np.roll(y, -1) - y @ np.roll(x, -1))) / 2
