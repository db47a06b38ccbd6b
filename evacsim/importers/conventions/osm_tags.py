"""What OpenStreetMap's tags mean, whatever file carried them."""

import ast
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from evacsim.importers.conventions.road_classes import CLASSES, OTHER, standard_class
from evacsim.importers.conventions.words import word_set
from evacsim.importers.options import Mode

CREDIT = "© OpenStreetMap contributors (ODbL)"
KEYS = ("highway", "waterway", "natural", "landuse")
USED = {"highway", "service", "junction", "bridge", "bridge:name", "tunnel", "oneway", "lanes", "width", "maxspeed", "access", "foot", "vehicle", "motor_vehicle", "motorcar", "motorroad", "barrier", "locked", "impassable", "smoothness", "abandoned", "disused"}  # fmt: skip
IDS = {"osm_id", "osmid", "@id", "full_id", "osm_way_id"}
"""The columns that show a table to be OpenStreetMap's."""
PACKED = ("other_tags", "all_tags", "tags")
"""The columns that hold many tags."""
OTHER_LINES = ("waterway", "railway", "natural", "barrier", "aerialway", "power", "boundary", "route", "building", "landuse", "man_made")  # fmt: skip
_KEYS: dict[Mode, tuple[str, ...]] = {
    "walk": ("foot",),
    "drive": ("motorcar", "motor_vehicle", "vehicle"),
}
_SHUT = {"walk": {"no", "military"}, "drive": {"no", "military", "agricultural", "forestry", "agricultural;forestry", "emergency", "psv", "bus"}}  # fmt: skip
_WALLS = {"wall", "fence", "hedge", "retaining_wall", "city_wall"}
_BARRIERS = {
    "walk": _WALLS,
    "drive": _WALLS
    | word_set(
        "bollard block jersey_barrier planter chain rope log debris ditch "
        "guard_rail bus_trap sump_buster stile turnstile full-height_turnstile "
        "kissing_gate wicket_gate horse_stile cycle_barrier motorcycle_barrier"
    ),
}
_OPEN = {"yes", "designated", "permissive", "destination"}
_SCENERY = {
    ("waterway", "river"): "river",
    ("natural", "water"): "sea",
    ("natural", "coastline"): "coast",
    ("natural", "wood"): "wood",
    ("landuse", "forest"): "wood",
}


def is_wanted(tags: Mapping[str, Any]) -> bool:
    """Whether a way with these tags may be a road or scenery."""
    return "highway" in tags or scenery(tags) is not None


def is_road(tags: Mapping[str, Any]) -> bool:
    """Whether it is a road, and not one that is only planned, say."""
    gone = any(tags.get(key) == "yes" for key in ("abandoned", "disused"))
    return road_class(tags) in (*CLASSES, "road", "unknown") and not gone


def scenery(tags: Mapping[str, Any]) -> str | None:
    """The kind of scenery that it is."""
    return next((kind for (key, value), kind in _SCENERY.items() if tags.get(key) == value), None)


def road_class(tags: Mapping[str, Any]) -> str:
    """Its class."""
    kind = standard_class(str(tags.get("highway", "")))
    return "parking_aisle" if (kind, tags.get("service")) == ("service", "parking_aisle") else kind


def direction(tags: Mapping[str, Any]) -> int:
    """1 if cars go only the way that it is drawn, -1 if only against it, and 0 if both ways."""
    implied = road_class(tags) == "motorway" or tags.get("junction") in ("roundabout", "circular")
    word = str(tags.get("oneway", implied)).lower()
    return -1 if word in ("-1", "reverse", "reversed") else int(word in ("yes", "true", "1"))


def access(tags: Mapping[str, Any], mode: Mode) -> bool | None:
    """What the most specific tag says. A private road is open: people live on it."""
    if tags.get("impassable") == "yes" or (mode, tags.get("smoothness")) == ("drive", "impassable"):
        return False
    for value in (str(tags[key]).lower() for key in _KEYS[mode] if key in tags):
        return True if value in _OPEN else False if value in _SHUT[mode] else None
    for_motors = mode == "walk" and tags.get("motorroad") == "yes"
    return False if for_motors or str(tags.get("access")).lower() in _SHUT[mode] else None


def barred(tags: Mapping[str, Any]) -> tuple[Mode, ...]:
    """Who cannot pass a node with these tags. A gate is open unless it is locked or forbidden.

    >>> barred({"barrier": "bollard"}), barred({"barrier": "gate", "locked": "yes", "foot": "yes"})
    (('drive',), ('drive',))
    """

    def stops(mode: Mode) -> bool:
        if (allowed := access(tags, mode)) is not None:
            return not allowed
        return tags.get("locked") == "yes" or tags["barrier"] in _BARRIERS[mode]

    return tuple(filter(stops, _KEYS)) if tags.get("barrier", "no") != "no" else ()


def unpacked(text: str) -> dict[str, Any]:
    """The tags in one cell, as GDAL, PostGIS or JSON writes them.

    >>> unpacked('"oneway"=>"yes","lanes"=>"2"'), unpacked('{"foot": "no"}')
    ({'oneway': 'yes', 'lanes': '2'}, {'foot': 'no'})
    """
    pairs = re.findall(r"""(["'])([\w:]+)\1 ?(?:=>|:) ?(["'])((?:\\.|(?!\3)[^\\])*)\3""", text)
    return {key: re.sub(r"\\([\"'\\])", r"\1", value) for _, key, _, value in pairs}


def one_value(key: str, value: Any) -> Any:
    """The most restrictive of the values that OSMnx lists when it merges ways.

    >>> one_value("highway", "['residential', 'steps']"), one_value("lanes", ["10", "2"])
    ('steps', '2')
    """
    if isinstance(value, str) and value.startswith("[") and len(value) < 2000:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError):
            value = ast.literal_eval(value)

    def rank(each: Any) -> tuple[object, ...]:
        word = str(each)
        usual = CLASSES.get(word, OTHER) if key == "highway" else OTHER
        digits = re.match(r"\d+(\.\d+)?", word)
        size = float(digits[0]) if digits else math.inf
        return word not in _SHUT["drive"], bool(usual.speed), usual.width or 0, size, word

    return min(value, key=rank) if isinstance(value, list) and value else value
