"""A page's slider: the sizes of one shelter, crowd or road, each solved when the page is made."""

from contextlib import suppress
from typing import NamedTuple

from evacsim.errors import EvacsimError, LevelError
from evacsim.language import phrase
from evacsim.level.schema import Level, is_plain
from evacsim.playback.diagram import TINY
from evacsim.playback.lesson import Cue
from evacsim.playback.pick import SIZES, Pick

MOST = 20
_DELAYS = (1, 2, 3, 5, 10)
_SHARES = (0.5, 0.75, 1.25, 1.5, 1.75, 2, 2.5, 3)


class WhatIf(NamedTuple):
    """The values of the slider, and the level at each. `start` indexes the value as written."""

    pick: Pick | None  # None for the warning
    label: str
    values: tuple[float, ...]
    levels: tuple[Level, ...]
    start: int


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
    return (
        WhatIf(pick, SIZES[key], tuple(values), levels, values.index(size)) if values[1:] else None
    )


def _delayed(level: Level) -> WhatIf:
    """The warning, as written and later."""
    later = [level.replace(delay=level.delay + more) for more in _DELAYS]
    values = tuple(version.delay for version in (level, *later))
    return WhatIf(None, phrase("Warning late by"), values, (level, *later), 0)


def lesson_what_if(last: Cue, pick: Pick | None) -> WhatIf | None:
    """A lesson asks for a slider by ending with a task, and with a place or a road selected.
    With nothing selected it is the warning's, if the window would show that."""
    if not last.task or last.step.game:
        return None
    if not pick:
        return None if is_plain(last.level) else _delayed(last.level)
    if pick.kind == "travel":
        ends = [{link.from_, link.to} for link in last.level.links]
        pick = Pick("link", ends.index(set(last.step.arc or ())))
    with suppress(LevelError):  # a multiple may pass a limit
        return _sized(last.level, pick, [])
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
