"""Fetch a town from OpenStreetMap: its bounds from Nominatim, and its map from Overpass.

Both services ask for an agent that names the program, a cache, and a pause when they are busy.
"""

import hashlib
import json
import math
import os
from http.client import HTTPException
from importlib.metadata import version
from pathlib import Path
from time import sleep, time
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import platformdirs

from evacsim.errors import EvacsimError, refusal
from evacsim.files.atomic import write_text
from evacsim.importers.conventions import osm_shelters
from evacsim.importers.report import Report, quoted, some
from evacsim.progress import Progress

MAX_SQUARE_KM = 400
MAX_MEGABYTES = 100
_SERVICES = {
    "Nominatim": "https://nominatim.openstreetmap.org/search",
    "Overpass": "https://overpass-api.de/api/interpreter",
}
_SELECTORS = (
    'way["highway"]',
    'way["natural"~"^(coastline|water)$"]',
    'way["waterway"="river"]',
    *(f'nwr["{key}"~"^({values})$"]' for key, values in osm_shelters.TAGS.items()),
)
_PAUSES = (15, 30, 60)  # seconds before each new attempt
_LONGEST_PAUSE = 120
_QUERY_SECONDS = 180
_CACHE_DAYS = 30
_AROUND_A_POINT = 2.0  # km
_KM_A_DEGREE = 111.2


class Box(NamedTuple):
    """An area, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @property
    def square_km(self) -> float:
        """Its size."""
        across = (self.east - self.west) * math.cos(math.radians(self.south + self.north) / 2)
        return across * (self.north - self.south) * _KM_A_DEGREE**2

    def __str__(self) -> str:
        return ",".join(f"{side:.7g}" for side in self)


def download(place: str | None, bbox: str | None, report: Report, progress: Progress) -> Path:
    """The file that holds the roads, water and shelters of the named place, or of the box."""
    if place is not None and bbox is not None:
        raise EvacsimError("Give --place or --bbox, not both.")
    box, what = _find(place, report, progress) if place is not None else _box(bbox or "")
    if box.square_km > MAX_SQUARE_KM:
        raise EvacsimError(
            "{what} covers {square_km:,.0f} km², and the limit is {limit}. Give a smaller area "
            "than {box} as --bbox WEST,SOUTH,EAST,NORTH.",
            what=what,
            square_km=box.square_km,
            limit=MAX_SQUARE_KM,
            box=box,
        )
    bounds = ",".join(f"{side:.7f}" for side in (box.south, box.west, box.north, box.east))
    wanted = "".join(f"{selector}({bounds});" for selector in _SELECTORS)
    query = f"[out:json][timeout:{_QUERY_SECONDS}];({wanted});(._;>;);out;"
    path, reply = _ask("Overpass", {"data": query}, dict, progress)
    if not reply.get("elements"):
        raise refusal(what, "OpenStreetMap has no roads in {box}. Is the longitude first?", box=box)
    report.say("Read", f"OpenStreetMap within {box}, kept for {_CACHE_DAYS} days in {path.parent}")
    return path


def _box(text: str) -> tuple[Box, str]:
    try:
        box = Box(*map(float, text.replace(",", " ").split()))
        if -180 <= box.west < box.east <= 180 and -90 <= box.south < box.north <= 90:
            return box, "--bbox"
    except (TypeError, ValueError):
        pass
    raise EvacsimError(
        "--bbox {text}: give WEST,SOUTH,EAST,NORTH in degrees, as in 141.27,38.41,141.34,38.45.",
        text=quoted(text),
    )


def _find(place: str, report: Report, progress: Progress) -> tuple[Box, str]:
    """The bounds of the best match, preferring a settlement to a shop or station of its name."""
    if not place.strip():
        raise EvacsimError('--place: give a name, as in "Seaside, Oregon".')
    form = {"q": place.strip(), "format": "jsonv2", "limit": "5"}
    _, matches = _ask("Nominatim", form, list, progress)
    if not matches:
        raise EvacsimError(
            "--place {place}: OpenStreetMap has no such place. Try another spelling, or --bbox.",
            place=quoted(place),
        )
    try:
        towns = [m for m in matches if m.get("category") in ("boundary", "place")] or matches
        names = [quoted(match["display_name"]) for match in towns]
        south, north, west, east = map(float, towns[0]["boundingbox"])
        box = Box(west, south, east, north)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise EvacsimError(
            "--place {place}: Nominatim's reply has no bounds.", place=quoted(place)
        ) from None
    report.say("Assumed", f"--place is {names[0]} (--bbox)")
    if others := [name for name in names if name != names[0]]:
        report.say("Check", f"--place could also be {some(others, '; ')}")
    if towns[0].get("osm_type") == "node" or box.square_km < 0.1:
        x, y, up = (west + east) / 2, (south + north) / 2, _AROUND_A_POINT / _KM_A_DEGREE
        across = up / math.cos(math.radians(y))
        box = Box(x - across, y - up, x + across, y + up)
        report.say("Assumed", f"it has no boundary, so it reaches {_AROUND_A_POINT:g} km each way")
    return box, f"--place: {names[0]}"


def _ask(service: str, form: dict[str, str], kind: type, progress: Progress) -> tuple[Path, Any]:
    """A service's JSON reply, and its file in the cache. Only a whole reply is kept."""
    variable = f"EVACSIM_{service.upper()}"
    url, query = os.environ.get(variable, _SERVICES[service]), urlencode(form, errors="replace")
    if not url.startswith(("http://", "https://")):
        raise refusal(variable, "{url} is not an http or https address.", url=quoted(url))
    home = os.environ.get("EVACSIM_HOME")
    folder = Path(home, ".cache") if home else platformdirs.user_cache_path("evacsim")
    digest = hashlib.sha256(f"{url}?{query}".encode()).hexdigest()[:12]
    path = folder / f"{service.lower()}-{digest}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        fresh = path.exists() and time() - path.stat().st_mtime < _CACHE_DAYS * 86_400
        reply = _parsed(path.read_bytes()) if fresh else None
    except OSError as error:
        raise refusal(
            folder, "cannot keep downloads here: {strerror}.", strerror=error.strerror
        ) from None
    if isinstance(reply, kind):
        return path, reply
    request = Request(url, query.encode()) if service == "Overpass" else Request(f"{url}?{query}")
    request.add_header("User-Agent", f"evacsim/{version('evacsim')} (tsunami evacuation teaching)")
    reply = _parsed(_fetch(service, request, progress))
    if not isinstance(reply, kind):
        raise refusal(service, "its reply is cut short, or not JSON. Try again later.")
    if isinstance(reply, dict) and "error" in str(reply.get("remark")):
        raise EvacsimError(
            "{service} did not finish: {reply}. Give a smaller area with --bbox.",
            service=service,
            reply=quoted(reply["remark"]),
        )
    write_text(path, json.dumps(reply, separators=(",", ":")))
    return path, reply


def _parsed(data: bytes) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        return None


def _fetch(service: str, request: Request, progress: Progress) -> bytes:
    pauses = iter(_PAUSES)
    while True:
        progress(f"Asking {service}", None)
        try:
            with urlopen(request, timeout=_QUERY_SECONDS + 20) as reply:
                data = reply.read(MAX_MEGABYTES * 2**20 + 1)
        except HTTPError as error:
            error.close()
            if error.code not in (429, 503, 504):
                raise EvacsimError(
                    "{service} refused the request (HTTP {code}).", service=service, code=error.code
                ) from None
            asked = error.headers.get("Retry-After", "")
            pause = max(next(pauses, math.inf), float(asked) if asked.isdecimal() else 0)
            if pause > _LONGEST_PAUSE:
                raise EvacsimError(
                    "{service} is busy (HTTP {code}). Try again later, or a smaller area.",
                    service=service,
                    code=error.code,
                ) from None
            progress(f"{service} is busy: waiting {pause:g} s", None)
            sleep(pause)
            continue
        except (OSError, HTTPException, ValueError) as error:
            raise EvacsimError(
                "Cannot reach {service} at {host}: {getattr}. Are you offline? A saved .osm file "
                "imports with no network.",
                service=service,
                host=request.host,
                getattr=getattr(error, "reason", error),
            ) from None
        if len(data) > MAX_MEGABYTES * 2**20:
            raise refusal(
                service,
                "its reply passes the limit of {limit} MB. Give a smaller area with --bbox.",
                limit=MAX_MEGABYTES,
            )
        return data
