"""The sizes of one shelter, crowd or road, for a page that cannot solve them itself."""

from contextlib import suppress
from typing import NamedTuple

from evacsim.errors import EvacsimError, LevelError
from evacsim.level.schema import Level
from evacsim.playback.diagram import TINY
from evacsim.playback.pick import Pick

MOST = 20
_SHARES = (0.5, 0.75, 1.25, 1.5, 1.75, 2, 2.5, 3)


class WhatIf(NamedTuple):
    """The key of a change, such as "n3.shelter", some values of it, and the level at each."""

    key: str
    values: tuple[float, ...]
    levels: tuple[Level, ...]


def _sized(level: Level, pick: Pick, values: list[float]) -> WhatIf | None:
    """What + and - change in the window. With no values, round ones about the present size."""
    key, size = pick.size(level)
    if size == "unlimited":
        return None
    if not values:
        shares = _SHARES if len(level.nodes) <= TINY else _SHARES[::2]
        values = [float(f"{size * share:.2g}") for share in shares]
        values = [round(value) if size >= 4 or pick.kind != "link" else value for value in values]
    values = sorted({int(value) if value == int(value) else value for value in (*values, size)})
    levels = tuple(level if v == size else pick.changed(level, **{key: v}) for v in values)
    return WhatIf(f"{pick.kind[0]}{pick.ref}.{key}", tuple(values), levels) if values[1:] else None


def task_what_if(level: Level, pick: Pick | None) -> WhatIf | None:
    """Those of the place or road that a lesson's task has selected."""
    with suppress(LevelError):  # a multiple may pass a limit
        if pick and pick.kind in ("node", "link"):
            return _sized(level, pick, [])
    return None


def parse_what_if(level: Level, text: str) -> WhatIf:
    """The slider of `--what-if`: a node, or FROM:TO for a road, and perhaps =V1,V2,..."""
    ids = {node.id for node in level.nodes}
    name, _, listed = (text, "", "") if text in ids else text.partition("=")
    try:
        values = [float(value) for value in listed.split(",")] if listed else []
    except ValueError:
        values = [-1]
    if len(values) > MOST or not all(0 <= value < 1e12 for value in values):
        raise EvacsimError(
            '--what-if takes up to {most} sizes, such as "=10,20", not "{listed}".',
            most=MOST,
            listed=listed,
        )
    roads = {f"{link.to}:{link.from_}": i for i, link in enumerate(level.links)}
    roads |= {f"{link.from_}:{link.to}": i for i, link in enumerate(level.links)}
    if ":" in name and name not in ids and name not in roads:
        raise EvacsimError('--what-if: no road joins "{name}".', name=name)
    pick = Pick("link", roads[name]) if name in roads else Pick("node", level.index(name))
    if not (found := _sized(level, pick, values)):
        raise EvacsimError(
            '--what-if: "{name}" has no size to change, or needs sizes: "=10,20".', name=name
        )
    return found
