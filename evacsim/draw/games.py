"""What a game picks out on the map and the STEN."""

from evacsim.analysis.games.orders import stops
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.highlights import ring
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.paths import label_costs, path_on_map, path_on_sten
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.tags import Tags, arrow, lane_line, panes
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import WHOLE_ROAD, Tolling
from evacsim.playback.pick import Pick
from evacsim.sten.network import Kind

_MOST_TAGS = 5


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
                path_on_map(tags, layout, game.change.cycle, game.change.people)
            else:
                _tracing(tags, layout, game)
        elif isinstance(game, Routing) and isinstance(layout, StenLayout) and game.change:
            tags.veil(layout.picture)
            turns = list(game.change.cycle)
            while turns[0].kind == Kind.WAIT:  # so that no run of waits is split
                turns.append(turns.pop(0))
            label_costs(tags, layout, path_on_sten(tags, layout, turns, game.change.people))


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
