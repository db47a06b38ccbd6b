"""Units. Inside the importers all is metres, minutes, km/h and so many a minute."""

import re
import unicodedata

_LENGTHS = {
    "m meter meters metre metres メートル": 1.0,
    "km kilometer kilometers kilometre kilometres キロ": 1000.0,
    "cm": 0.01,
    "ft foot feet '": 0.3048,
    "mi mile miles": 1609.344,
}
_TIMES = {
    "min mins minute minutes 分 分後 mm:ss m:ss": 1.0,
    "s sec secs second seconds 秒 秒後": 1 / 60,
    "h hr hour hours 時 時間 hrs h:mm hh:mm h:mm:ss hh:mm:ss": 60.0,
}
_SPEEDS = {
    "km/h kph kmh kmph km/hr km/時": 1.0,
    "mph mi/h": 1.609344,
    "m/s mps m/sec m/秒": 3.6,
    "m/min m/分": 0.06,
}
_RATES = {"/min": 1.0, "/s": 60.0, "/h": 1 / 60}
MEASURES = {
    "length": _LENGTHS,
    "width": _LENGTHS,
    "xy": _LENGTHS,
    "depth": _LENGTHS,
    "elevation": _LENGTHS,
    "speed": _SPEEDS,
    "capacity": _RATES,
    "time": _TIMES,
    "start": _TIMES,
    "floods": _TIMES,
    "closes": _TIMES,
    "grids": _TIMES,
}
"""The units that each key may be in. The first is the default."""
MPH_LANDS = (
    (-125, 32.55, -117, 48.35),
    (-117, 24.5, -66.9, 45),
    (-180, 51, -130, 72),
    (-161, 18, -154, 23),
    (-68, 17.5, -64.5, 18.6),
    (-5.9, 50.5, 1.5, 61),
    (-5.9, 49.9, -2.5, 50.5),
)
"""Roughly, the United States and Great Britain, as boxes of west, south, east and north."""
_PER_LANE = re.compile(r"(/|per)(lane|ln|車線)|(?<=ph)pl")


def factor(key: str, unit: str) -> float | None:
    """What to multiply by to leave this unit, or None if the key cannot be in it.

    >>> factor("length", "Feet"), factor("capacity", "veh/s/lane"), factor("time", "km")
    (0.3048, 60.0, None)
    """
    unit = re.sub(r"\s", "", unicodedata.normalize("NFKC", unit).lower())
    if key == "capacity":
        per = re.fullmatch(r"[^\W\d]*(?:/|per)([^\W\d]+)|(?:v|pc|pcu)p(h)", _PER_LANE.sub("", unit))
        minutes = factor("time", per[1] or per[2]) if per else None
        return 1 / minutes if minutes else None
    return next((size for names, size in MEASURES[key].items() if unit in names.split()), None)


def per_lane(unit: str) -> bool:
    """Whether a capacity in this unit is that of one lane."""
    return bool(_PER_LANE.search(unit.lower().replace(" ", "")))


def names(key: str) -> list[str]:
    """The short name of each unit that the key may be in."""
    return [spellings.split()[0] for spellings in MEASURES[key]]


def choices(key: str) -> str:
    """The units, for a message."""
    *most, last = names(key)
    return f"{', '.join(most)} or {last}"
