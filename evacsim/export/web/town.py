"""A level as the script reads it, and the changes that lead from it to another."""

from collections.abc import Callable
from typing import Any

from evacsim.language import in_each_language
from evacsim.level.edits import size_key, turned
from evacsim.level.schema import Level, Link, Node, Original, anchored, anchors_of, ways
from evacsim.sten.rounding import travel_steps

Changes = dict[str, Any]
"""Such as {"n3.people": 15, "l0.contraflow": 1, "deadline": 9}. See assets/web/model/level.js."""

_DRAWN = {"x", "y", "name", "name_ja", "shape", "district"}
_UNUSED = {"nodes", "links", "lesson", "scenery", "areas", "backdrop"}


def said(words: Callable[[], str]) -> str | list[str]:
    """A text in English and in Japanese; once, if they are the same."""
    return both(*in_each_language(words).values())


def both(english: str, japanese: str) -> str | list[str]:
    """The same, of texts that are at hand."""
    return english if english == japanese else [english, japanese]


def defaults() -> dict[str, Any]:
    """The value of each key that a file leaves out, and the keys that a challenge records."""
    link = Link.model_validate({"from": "a", "to": "b", "time": 0, "capacity": 0})
    return {
        "level": Level().model_dump(exclude=_UNUSED),
        "node": Node(id="a").model_dump(exclude={"id"}),
        "link": link.model_dump(exclude={"from_", "to", "time", "capacity"}),
        "original": list(Original.model_fields),
    }


def level_data(level: Level, is_editable: bool) -> dict[str, Any]:
    """The keys of its file, with each link's rounded `steps`, and its ends as indices.

    One that can be edited keeps its names, positions and rounding, for the file of an attempt.
    """
    if is_editable and level.rounding == "route":
        level = anchored(level, anchors_of(level))
    unwanted = {"__all__": {"shape"} if is_editable else _DRAWN}
    rows = level.model_dump(
        include={"nodes", "links"},
        exclude={"nodes": unwanted, "links": unwanted},
        by_alias=True,
        exclude_defaults=True,
    )
    for link, steps in zip(rows.get("links", ()), _steps(level), strict=True):
        link |= {"from": level.index(link["from"]), "to": level.index(link["to"]), "steps": steps}
    settings = level.model_dump(exclude=_UNUSED)
    usual = defaults()["level"]
    return {key: value for key, value in settings.items() if value != usual[key]} | rows


def _steps(level: Level) -> list[list[int]]:
    ahead, back = travel_steps(level, level.step).tolist()
    driven = travel_steps(level, level.step, by_car=True)[0].tolist() if level.per_car else ahead
    return [list(steps) for steps in zip(ahead, back, driven, strict=True)]


def changes(base: Level, level: Level) -> Changes:
    """What makes this level of the base, whose nodes and links it has."""
    if level is base:
        return {}
    found = {key: v for key, v in level if key not in _UNUSED and v != getattr(base, key)}
    for i, (before, node) in enumerate(zip(base.nodes, level.nodes, strict=True)):
        found |= {f"n{i}.{key}": v for key, v in node if v != getattr(before, key)}
    rows = zip(base.links, level.links, _steps(base), _steps(level), strict=True)
    for i, (old, link, old_steps, steps) in enumerate(rows):
        if _is_two_way(old) and not _is_two_way(link):
            found[f"l{i}.contraflow"] = 1 if link.to == old.to else -1
            if link.to != old.to:
                link, steps = turned(link), [steps[1], steps[0], steps[2]]
            half = {size_key(link): getattr(link, size_key(link)) / 2}
            link = link.replace(two_way=old.two_way, car_two_way=old.car_two_way, **half)
        found |= {f"l{i}.{key}": v for key, v in link if v != getattr(old, key)}
        found |= {f"l{i}.steps": steps} if steps != old_steps else {}
    return {key: v for key, v in found.items() if not key.endswith("anchor")}


def _is_two_way(link: Link) -> bool:
    by_car = ways(link, by_car=True)
    return by_car[2] if by_car else link.two_way
