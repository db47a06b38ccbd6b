"""What OpenStreetMap's tags mean, whatever file carried them."""

from collections.abc import Mapping
from typing import Any

from evacsim.importers.conventions.road_classes import CLASSES, standard_class

CREDIT = "© OpenStreetMap contributors (ODbL)"
KEYS = ("highway", "waterway", "natural", "landuse")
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
    return road_class(tags) in (*CLASSES, "road")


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
    return -1 if word in ("-1", "reverse") else int(word in ("yes", "true", "1"))


def access(tags: Mapping[str, Any], keys: tuple[str, ...]) -> bool | None:
    """What the most specific tag says. A private road is open: people live on it."""
    for key in keys:
        if key in tags:
            return True if tags[key] in _OPEN else False if tags[key] == "no" else None
    return False if tags.get("access") == "no" else None
