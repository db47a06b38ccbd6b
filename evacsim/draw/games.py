"""What a game picks out on the map and the STEN."""

from collections import Counter
from itertools import groupby
from typing import Literal

import numpy as np
from pygame import Rect

from evacsim.analysis.games.improving import Change
from evacsim.analysis.games.orders import stops
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.highlights import ring
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.tags import Tags, arrow, lane_line, panes
from evacsim.draw.theme import Colour, Theme
from evacsim.language import figure, tr
from evacsim.plan.residual import Turn
from evacsim.playback import words
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import WHOLE_ROAD, Tolling
from evacsim.playback.pick import Pick
from evacsim.sten.network import Kind

_MOST_TAGS = 5
_ARCS: dict[Kind, Literal["travel", "wait", "exit"]] = {Kind.TRAVEL: "travel", Kind.WAIT: "wait"}


def draw_marks(frame: Canvas, game: Game) -> None:
    """Mark every pane of the frame."""
    for tags, layout in panes(frame):
        if isinstance(game, Tolling):
            if isinstance(layout, MapLayout):
                _tolls_on_map(tags, layout, game)
            else:
                _tolls_on_sten(tags, layout, game)
        elif isinstance(game, Routing) and isinstance(layout, MapLayout):
            if game.change:
                _change_on_map(tags, layout, game.change)
            else:
                _tracing(tags, layout, game)
        elif isinstance(game, Routing) and isinstance(layout, StenLayout) and game.change:
            _cycle(tags, layout, game.change)


def _tracing(tags: Tags, layout: MapLayout, game: Routing) -> None:
    """The route so far, and a ring round whatever is to be clicked next."""
    canvas, theme, town = tags.canvas, tags.canvas.theme, game.best.town
    if game.tracing and (way := game.preview):
        for i, lane in enumerate(way.route):
            is_ahead = i >= len(game.tracing.route)
            arrow(canvas, lane_line(layout, lane), theme.ink, canvas.px(5), dashed=is_ahead)
        ring(canvas, layout, stops(town, *game.tracing)[-1], theme.ink)
        for shelter in game.endings:
            ring(canvas, layout, shelter, theme.moving)
    elif (origin := game.forgotten) is not None:
        ring(canvas, layout, origin, theme.moving)
        tags.by_node(layout, origin, tr("start here"), theme.moving)
    if game.pointed and game.pointed.kind == "node":
        ring(canvas, layout, game.pointed.ref, theme.ink)
    elif game.pointed and game.preview == game.tracing:
        canvas.dashes(lane_line(layout, game.pointed.ref), theme.ink, canvas.px(3))


def colour_of(theme: Theme, sign: int) -> Colour:
    """More people, or fewer."""
    return theme.moving if sign > 0 else theme.stranded


def _change_on_map(tags: Tags, layout: MapLayout, change: Change) -> None:
    canvas, more = tags.canvas, Counter[int]()
    for turn in change.cycle:
        if turn.kind == Kind.TRAVEL:
            more[turn.ref] += turn.sign * change.people
    lanes = {lane: people for lane, people in more.items() if people}
    for lane, people in lanes.items():
        line = lane_line(layout, lane)[:: 1 if people > 0 else -1]
        arrow(canvas, line, colour_of(canvas.theme, people), canvas.px(6), people < 0)
    for lane, people in lanes.items():
        tags.on_lane(layout, lane, words.change(people), colour_of(canvas.theme, people))
    for lane in () if lanes else more:
        tags.on_lane(layout, lane, tr("at other times"), canvas.theme.moving)


def _cycle(tags: Tags, layout: StenLayout, change: Change) -> None:
    """The cycle as one loop of arrows: along the arcs that gain, and back along those that lose."""
    canvas, town, width = tags.canvas, layout.playback.town, tags.canvas.px(5)
    tags.veil(Rect(layout.area.topleft, (canvas.rect.w - layout.area.x, layout.area.h)))
    turns, costs = list(change.cycle), []
    while turns[0].kind == Kind.WAIT:  # so that no run of waits is split
        turns.append(turns.pop(0))

    def segment(turn: Turn) -> list[tuple[float, float]]:
        return layout.segment(Pick(_ARCS.get(turn.kind, "exit"), turn.ref, turn.step)) or []

    doors = {
        (t.ref, t.sign): ends[1] for t in turns if t.kind == Kind.EXIT and (ends := segment(t))
    }
    for (kind, ref, sign), group in groupby(turns, lambda turn: (turn.kind, turn.ref, turn.sign)):
        run, colour = list(group), colour_of(canvas.theme, sign)
        if kind == Kind.SHELTER and (ref, sign) in doors:
            arrow(canvas, [doors[ref, sign], *layout.to_sink(ref)][::sign], colour, width, sign < 0)
        elif kind == Kind.STRAND:  # an arc from home straight to the sink
            (x, y), (end, level) = layout.copy(ref, town.start[ref]), layout.sink
            left, low = layout.area.left + canvas.px(3), layout.area.bottom - canvas.px(6)
            door = end, level + canvas.px(22)
            line = [(x - layout.radius, y), (left, y), (left, low), (end, low), door]
            arrow(canvas, line[::sign], colour, width * 0.7, sign < 0)
            tags.on_arc(line[2:4], tr("{n} stranded", n=words.change(sign * change.people)), colour)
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
    for line, steps, colour in costs:
        if steps:
            tags.on_arc(line, tr("{n} min", n=words.change(town.minutes(steps))), colour)


def _tolls_on_map(tags: Tags, layout: MapLayout, game: Tolling) -> None:
    canvas, theme, town = tags.canvas, tags.canvas.theme, game.best.town
    booths = [booth for booth in game.booths if booth is not game.arc]
    current = game.booths[game.cursor]
    current = current._replace(step=WHOLE_ROAD) if current.kind == "travel" else current
    for booth in booths:
        colour = theme.stranded if game.excess(booth) else theme.ink
        if booth.kind == "node" and (booth == current or game.excess(booth)):
            ring(canvas, layout, booth.ref, colour)
        elif booth == current or game.excess(booth):
            canvas.dashes(lane_line(layout, booth.ref), colour, canvas.px(2.5))
    worst = sorted(booths, key=game.excess)[-_MOST_TAGS:]
    for booth in sorted(booths, key=lambda b: (b != current, b.kind, -game.excess(b))):
        tag = tags.by_node if booth.kind == "node" else tags.on_lane
        if (excess := game.excess(booth)) and (booth in worst or booth == current):
            tag(layout, booth.ref, tr("{n} too many", n=figure(excess)), theme.stranded)
        if (price := game.price(booth)) or booth == current:
            text = tr("price {price}") if booth.kind == "node" else tr("toll {price}")
            tag(layout, booth.ref, text.format(price=words.minutes(town, price)), theme.full)


def _tolls_on_sten(tags: Tags, layout: StenLayout, game: Tolling) -> None:
    canvas, theme, town, tolls = tags.canvas, tags.canvas.theme, game.best.town, game.tolls
    labels = []
    for lane, step, people in game.response.overflow.rows():
        if ends := layout.segment(Pick("travel", lane, step)):
            arrow(canvas, ends, theme.stranded, min(canvas.px(8), layout.column / 3))
            labels.append((ends, tr("{n} too many", n=figure(people)), theme.stranded))
    if game.arc and (ends := layout.segment(game.arc)):
        arrow(canvas, ends, theme.ink, canvas.px(2.5), dashed=True)
    for lane, step, toll in zip(tolls.lane.tolist(), tolls.step.tolist(), tolls.delay, strict=True):
        if ends := layout.segment(Pick("travel", lane, step)):
            labels.append((ends, "+" + words.minutes(town, toll), theme.full))
    for k in town.shelters[layout.diagram.row_of[town.shelters] >= 0].tolist():
        (x, y), end = layout.copy(k, 1), layout.copy(k, layout.diagram.steps)[0]
        rail = [(x, y + layout.drop), (end, y + layout.drop)]
        if price := tolls.shelter[k]:
            labels.append((rail, tr("price {price}", price=words.minutes(town, price)), theme.full))
        if excess := game.response.turned_away[k]:
            labels.append((rail, tr("{n} too many", n=figure(excess)), theme.stranded))
    for label in labels if layout.column > 24 * layout.unit else ():
        tags.on_arc(*label)
