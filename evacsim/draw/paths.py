"""A path or a cycle of the residual network, laid over the map or the STEN."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Literal

import numpy as np

from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.tags import Tags, arrow, lane_line
from evacsim.draw.theme import Colour, Theme
from evacsim.language import tr
from evacsim.plan.residual import Turn
from evacsim.playback import words
from evacsim.playback.pick import Pick
from evacsim.sten.network import Kind

_ARCS: dict[Kind, Literal["travel", "wait", "exit"]] = {Kind.TRAVEL: "travel", Kind.WAIT: "wait"}
Cost = tuple[list[list[float]], int, Colour]
"""The ends of an arrow, its steps and its colour."""


def _colour(theme: Theme, sign: int) -> Colour:
    """More people, or fewer."""
    return theme.moving if sign > 0 else theme.stranded


def path_on_map(tags: Tags, layout: MapLayout, turns: Sequence[Turn], people: int | None) -> None:
    """An arrow along each road that gains, and back along each that loses; with how many `people`."""
    canvas, more = tags.canvas, Counter[int]()
    for turn in turns:
        if turn.kind == Kind.TRAVEL:
            more[turn.ref] += turn.sign * (people or 1)
    lanes = {lane: n for lane, n in more.items() if n}
    for lane, n in lanes.items():
        line = lane_line(layout, lane)[:: 1 if n > 0 else -1]
        arrow(canvas, line, _colour(canvas.theme, n), canvas.px(6 if layout.roomy else 4), n < 0)
    for lane, n in lanes.items() if people and layout.roomy else ():
        tags.on_lane(layout, lane, words.change(n), _colour(canvas.theme, n))
    for lane in () if lanes else more:
        tags.on_lane(layout, lane, tr("at other times"), canvas.theme.moving)


def segment_of(layout: StenLayout, turn: Turn) -> list[tuple[float, float]]:
    """The two ends of an arc between copies, or into a collector; none if it is out of the picture."""
    if turn.kind == Kind.SHELTER and layout.diagram.row_of[turn.ref] >= 0:
        return layout.to_sink(turn.ref)[::11]
    arc = Pick(_ARCS.get(turn.kind, "exit"), turn.ref, turn.step)
    return (turn.kind <= Kind.EXIT and layout.segment(arc)) or []


def path_on_sten(tags: Tags, layout: StenLayout, turns: Sequence[Turn], people: int) -> list[Cost]:
    """Arrows along the arcs that gain, and back along those that lose. Gives what each costs."""
    canvas, town, costs = tags.canvas, layout.playback.town, []
    width, segment = min(canvas.px(5), layout.column / 3), partial(segment_of, layout)
    doors = {
        (t.ref, t.sign): ends[1] for t in turns if t.kind == Kind.EXIT and (ends := segment(t))
    }
    for (kind, ref, sign), group in groupby(turns, lambda turn: (turn.kind, turn.ref, turn.sign)):
        run, colour = list(group), _colour(canvas.theme, sign)
        if kind == Kind.SHELTER and (ref, sign) in doors:
            arrow(canvas, [doors[ref, sign], *layout.to_sink(ref)][::sign], colour, width, sign < 0)
        elif kind == Kind.STRAND:  # an arc from home straight to the sink
            (x, y), (end, level) = layout.copy(ref, town.start[ref]), layout.sink
            left, low = layout.area.left + canvas.px(3), layout.area.bottom - canvas.px(6)
            door = end, level + canvas.px(22)
            line = [(x - layout.radius, y), (left, y), (left, low), (end, low), door]
            arrow(canvas, line[::sign], colour, width * 0.7, sign < 0)
            tags.on_arc(line[2:4], tr("{n} stranded", n=words.change(sign * people)), colour)
        elif kind <= Kind.EXIT and all(pieces := [segment(turn)[::sign] for turn in run]):
            a, b = np.array([pieces[0][0], pieces[-1][1]])
            trim = (b - a) * min(layout.radius / max(float(np.hypot(*(b - a))), 1), 0.2)
            tip = b if kind == Kind.EXIT else b - trim
            arrow(canvas, [a.tolist(), tip.tolist()], colour, width, sign < 0)
            steps = town.tau[ref] if kind == Kind.TRAVEL else len(run) * (kind == Kind.WAIT)
            lift = np.array([0, canvas.px(20) * (kind == Kind.WAIT)])  # or it hides a short wait
            costs.append((([a, b] - lift).tolist(), sign * steps, colour))
            if kind == Kind.EXIT and sign > 0 and (ref, -1) in doors:  # it takes another's place
                arrow(canvas, [doors[ref, 1], doors[ref, -1]], canvas.theme.soft, width / 2)
    return costs


def label_costs(tags: Tags, layout: StenLayout, costs: list[Cost]) -> None:
    """Write each cost on its arrow, where there is room."""
    for line, steps, colour in costs if layout.column > 20 * layout.unit else ():
        if steps:
            minutes = layout.playback.town.minutes(steps)
            tags.on_arc(line, tr("{n} min", n=words.change(minutes)), colour)
