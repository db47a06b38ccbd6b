"""How OpenStreetMap tags the places to flee to. `amenity=shelter` is a bus stop's roof."""

from collections.abc import Mapping
from typing import Any

TAGS = {
    "emergency": "assembly_point|evacuation_center|evacuation_centre|evacuation_site|shelter",
    "emergency:social_facility": "shelter",
    "evacuation_center": "yes",
    "assembly_point:tsunami": "yes|designated",
    "shelter_type": "tsunami",
}
_HAZARD_KEYS = ("assembly_point:", "emergency:hazard_type", "hazard_type")
_CAPACITIES = ("emergency:capacity", "assembly_point:capacity", "capacity:persons", "capacity")
_COUNTS_OTHERS = {"parking", "school", "kindergarten", "college", "university", "hospital"}


def is_shelter(tags: Mapping[str, Any]) -> bool:
    """Whether people flee to it from some hazard."""
    return any(tags.get(key) in values.split("|") for key, values in TAGS.items())


def for_tsunami(tags: Mapping[str, Any]) -> bool | None:
    """Whether it is marked for a tsunami, or against one, or only for other hazards."""
    if "assembly_point:tsunami" in tags:
        return tags["assembly_point:tsunami"] in ("yes", "designated")
    marks = [
        f"{key}={value}"
        for key, value in tags.items()
        if key.startswith(_HAZARD_KEYS) and value != "no" and key not in _CAPACITIES
    ]
    if tags.get("shelter_type") == "tsunami":
        return True
    return any("tsunami" in mark or "津波" in mark for mark in marks) if marks else None


def capacity(tags: Mapping[str, Any]) -> Any:
    """Its places. A car park's plain `capacity` counts cars, and a school's its pupils."""
    keys = _CAPACITIES[:-1] if tags.get("amenity") in _COUNTS_OTHERS else _CAPACITIES
    return next((tags[key] for key in keys if key in tags), "")
