"""Fetch a town from OpenStreetMap: its outline from Nominatim, and its map from Overpass."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import osm_shelters
from evacsim.importers.geometry.areas import Shape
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
) -> tuple[Path, Shape]:
    """The file of the roads, water and shelters in the place or the box, and a place's outline."""
    if place is not None and bbox is not None:
        raise EvacsimError("Give --place or --bbox, not both.")
    box, outline, what = _find(place, report, progress) if place is not None else _box(bbox or "")
    size = outline.area * box.km_across * _KM_A_DEGREE if outline else box.square_km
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
    return path, outline


def _box(text: str) -> tuple[Box, Shape, str]:
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
        east += 360 * (east < 0 < west)
        if -180 <= west < east < 360 and west <= 180 and -90 <= south < north <= 90:
            return Box(west, south, east, north), None, "--bbox"
    except ValueError:
        pass
    raise EvacsimError(
        "--bbox {text}: give WEST,SOUTH,EAST,NORTH in degrees, as in 141.27,38.41,141.34,38.45.",
        text=quoted(text),
    )


def _find(place: str, report: Report, progress: Progress) -> tuple[Box, Shape, str]:
    """The bounds of the best match, preferring a settlement to a shop or station of its name."""
    if not place.strip():
        raise EvacsimError('--place: give a name, as in "Seaside, Oregon".')
    form = {"q": place.strip(), "format": "jsonv2", "limit": "5"}
    form |= {"polygon_geojson": "1", "polygon_threshold": "0.0002"}
    _, matches = ask("Nominatim", form, list, progress)
    flag = f"--place {quoted(place)}"
    if not matches:
        raise refusal(flag, "OpenStreetMap has no such place. Try another spelling, or --bbox.")
    try:
        towns = [m for m in matches if m.get("category") in ("boundary", "place")] or matches
        names = [quoted(match["display_name"]) for match in towns]
        south, north, west, east = map(float, towns[0]["boundingbox"])
        box = Box(west, south, east + 360 * (east < west), north)
        outline = _outline(towns[0], report)
    except (AttributeError, LookupError, TypeError, ValueError):
        raise refusal(flag, "Nominatim's reply has no bounds.") from None
    report.say("Assumed", f"--place is {names[0]} (--bbox)")
    if others := [name for name in names if name != names[0]]:
        report.say("Check", f"--place could also be {some(others, '; ')}")
    if towns[0].get("osm_type") == "node" or box.square_km < 0.1:
        x, y = (west + east) / 2, (south + north) / 2
        box, outline = Box(x, y, x, y).widened(_AROUND_A_POINT), None
        report.say("Assumed", f"it has no boundary, so it reaches {_AROUND_A_POINT:g} km each way")
    elif outline:
        box = Box(*outline.bounds).widened(_BEYOND)
    return box, outline, f"--place: {names[0]}"


def _outline(match: dict[str, Any], report: Report) -> Shape:
    """The part that holds the town's centre, and the parts beside that one."""
    if "Polygon" not in match.get("geojson", {}).get("type", ""):
        return None
    whole = shapely.geometry.shape(match["geojson"])
    lon, lat = float(match.get("lon", whole.bounds[0])), float(match.get("lat", 0))
    # Onto the centre's side of 180°.
    whole = shapely.transform(whole, lambda xy: xy - np.round((xy - (lon, 0)) / 360) * 360)
    parts = shapely.get_parts(whole)
    main = max(parts, key=lambda part: (shapely.contains_xy(part, lon, lat), part.area))
    near = shapely.intersects(parts, shapely.box(*Box(*main.bounds).widened(_AROUND_A_POINT)))
    if left := int((~near).sum()):
        report.say("Dropped", f"{counted(left, 'outlying part')} of the place (--bbox)")
    return shapely.multipolygons(parts[near])
