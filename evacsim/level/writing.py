"""Write a level as TOML, one node or link to a line."""

import json
import math
from collections.abc import Iterable
from typing import Any

from evacsim.level.schema import FORMAT, Level, ways

_SCALAR = json.JSONEncoder(ensure_ascii=False).encode


def entries(level: Level) -> dict[str, Any]:
    """The level as the keys of its file, less those at their defaults."""
    keys = level.model_dump(by_alias=True, exclude_defaults=True)
    for link, row in zip(level.links, keys.get("links", ()), strict=True):
        if not ways(link, by_car=False):
            del row["time"], row["capacity"]
    return {"format": FORMAT, **keys}


def dumps(level: Level) -> str:
    """The text of a new level file. (tomlkit takes minutes over a city's worth of links.)"""
    settings, lists = [], []
    for key, value in entries(level).items():
        if isinstance(value, tuple):
            lists.append(f"\n{key} = {one_to_a_line(value)}\n")
        else:
            settings.append(f"{key} = {literal(value)}\n")
    return "".join(settings + lists)


def one_to_a_line(rows: Iterable[Any]) -> str:
    """A TOML array with a line for each row."""
    return "[\n" + "".join(f"  {literal(row)},\n" for row in rows) + "]"


def literal(value: Any) -> str:
    """One TOML value.

    >>> print(literal({"id": "a", "x": 2.0, "two_way": True, "shape": ((0.5, 1),)}))
    { id = "a", x = 2, two_way = true, shape = [[0.5, 1]] }
    """
    if type(value) is int or (isinstance(value, float) and math.isfinite(value)):
        return repr(int(value) if value % 1 == 0 else float(value))
    if isinstance(value, str | bool):
        return _SCALAR(value) if isinstance(value, str) else str(value).lower()
    if isinstance(value, dict):
        return "{ " + ", ".join([f"{key} = {literal(item)}" for key, item in value.items()]) + " }"
    if isinstance(value, tuple | list) and len(value) > 2 and isinstance(value[0], dict):
        return one_to_a_line(value)
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(literal, value)) + "]"
    return _SCALAR(value)
