"""The STEN at one moment, and the animation in which the map unrolls into it."""

import math
from collections.abc import Sequence

import numpy as np
from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas, Point
from evacsim.draw.map.ground import ground
from evacsim.draw.map.highlights import draw_evacuee
from evacsim.draw.map.layout import map_layout
from evacsim.draw.outline import outline
from evacsim.draw.sten.layout import StenLayout, sten_layout
from evacsim.draw.sten.network import network
from evacsim.draw.theme import Colour, mix
from evacsim.plan.movement import Trip
from evacsim.playback.diagram import Diagram, diagram_of
from evacsim.playback.generation import Search
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import View

_LINED_UP = 0.42  # the share of the animation in which the places move into a column


def draw_sten(
    canvas: Canvas,
    playback: Playback,
    view: View,
    minute: float | None,
    diagram: Diagram | None = None,
) -> None:
    """Fill the canvas with the space-time network. With no `minute`, it has no line of the present."""
    diagram = diagram or diagram_of(playback, view)
    layout = sten_layout(diagram, canvas.rect.size, canvas.unit, view.sten_camera, view.language)
    flows = not view.mode.concealed
    still = network(
        layout, canvas.theme, view.overlay == "potentials" and playback.prices is not None, flows
    )
    if view.unrolled < 1:
        _unroll(canvas, layout, still, view)
        return
    canvas.paste(still)
    canvas.clickable(canvas.rect, layout)
    if minute is None:
        return
    canvas.surface.set_clip(layout.area)
    if view.selected:
        _selection(canvas, layout, view.selected, playback.whole_step(minute))
    if search := view.mode.search(playback):
        _search(canvas, layout, search)
    else:
        _now(canvas, layout, min(playback.step_at(minute), playback.steps), flows)
    if view.followed is not None:
        route = _route(layout, playback.trips[view.followed])
        _edge(canvas, layout, route)
    now = float(layout.x(playback.step_at(minute)))
    everywhere = view.followed is not None or (view.selected and view.selected.kind != "node")
    crossed = [
        number.rect.inflate(2, canvas.px(5))
        for number in still.written
        if everywhere or abs(number.rect.centerx - now) < number.rect.w / 2 + 9 * canvas.unit
    ]
    canvas.lift(still, crossed)  # lines pass behind the numbers
    if view.followed is not None:
        xs, ys = zip(*route[:-1], strict=True)
        x = float(np.clip(layout.x(playback.step_at(minute)), xs[0], xs[-1]))
        canvas.surface.set_clip(None)
        if layout.area.collidepoint(at := [x, float(np.interp(x, xs, ys))]):
            draw_evacuee(canvas, at)
    canvas.surface.set_clip(None)


def _route(layout: StenLayout, trip: Trip) -> list[tuple[float, float]]:
    """A trip's line, from where it first appears to its shelter's collector."""
    town = layout.playback.town
    points = [layout.copy(trip.origin, layout.playback.parts.of(trip)[0].ready)]
    for lane, t in trip.legs:
        arrive = t + town.tau[lane]
        points += [layout.copy(town.tail[lane], t), layout.copy(town.head[lane], arrive)]
    return points + (layout.segment(Pick("exit", trip.shelter or 0, trip.end or 0)) or [])


def _now(canvas: Canvas, layout: StenLayout, step: float, flows: bool) -> None:
    """The line of the present, with a bead on each arc that it crosses."""
    theme, diagram, town = canvas.theme, layout.diagram, layout.playback.town
    if step > diagram.steps:  # the routes on show have ended
        edge = min(float(layout.x(diagram.steps + 0.5)), layout.area.right - 1)
        canvas.arrowhead((edge, layout.area.top + canvas.px(7)), (1, 0), canvas.px(14), theme.ink)
        return
    x = float(layout.x(step))
    top, unit = layout.area.top, canvas.unit
    canvas.box(Rect(x - unit / 2, top, canvas.px(2), layout.area.h), theme.ink)
    canvas.arrowhead((x, top + 9 * unit), (0, 1), 11 * unit, theme.ink)
    if not flows:
        return
    lane, left = diagram.travel.where, diagram.travel.step
    going = (left < step) & (step < left + town.tau[lane])
    lane, share = lane[going], (step - left[going]) / town.tau[lane[going]]
    y = layout.y(town.tail[lane]) * (1 - share) + layout.y(town.head[lane]) * share
    waiting = diagram.waiting[int(step) : math.ceil(step)].any(axis=0)
    size = round(float(np.clip(2 * layout.radius, 6 * canvas.unit, 14 * canvas.unit)))
    for colour, is_car, heights in (
        (theme.moving, False, y[~town.by_car[lane]]),
        (theme.waiting, False, layout.y(diagram.rows[waiting])),
        (theme.driving, True, y[town.by_car[lane]]),
    ):
        centres = np.column_stack([np.full(len(heights), x + 0.5), heights])
        bead = sprites.traveller(size, colour, is_car, theme.paper)
        canvas.stamps([bead] * len(centres), centres, bead.width)


def _selection(canvas: Canvas, layout: StenLayout, selected: Pick, step: int) -> None:
    theme, town = canvas.theme, layout.playback.town
    if selected.kind == "node":
        last = min(town.last_copy[selected.ref], layout.diagram.steps)
        if layout.diagram.row_of[selected.ref] >= 0 and step <= last:
            radius = min(max(layout.radius * 2.2, 8 * canvas.unit), 21 * canvas.unit)
            canvas.disc(layout.copy(selected.ref, step), radius, None, theme.ink, 3 * canvas.unit)
        return
    arcs = [selected]
    if selected.kind == "link":
        lanes = np.flatnonzero(town.link == selected.ref).tolist()
        arcs = [Pick("travel", lane, step) for lane in lanes]
    for ends in filter(None, map(layout.segment, arcs)):
        a, b = np.array(ends)
        trim = (b - a) * min(layout.radius * 1.7 / max(float(np.hypot(*(b - a))), 1), 0.3)
        _edge(canvas, layout, [(a + trim).tolist(), (b - trim).tolist()])


def _edge(canvas: Canvas, layout: StenLayout, line: Sequence[Point]) -> None:
    """Pick out arcs, and leave their colours to say which wait and which are full."""
    gap = float(np.clip(layout.radius * 1.7, 5 * canvas.unit, 15 * canvas.unit))
    outline(canvas, line, gap, canvas.theme.ink, 2.4 * canvas.unit)


def _search(canvas: Canvas, layout: StenLayout, search: Search) -> None:
    """The paths found so far, the newest one bold, and a barrier on each blocked arc."""
    theme = canvas.theme
    thick = float(np.clip(layout.radius * 0.6, 2, 5 * canvas.unit))

    def light(legs: set[tuple[int, int]], colour: Colour) -> None:
        for ends in layout.arcs(*np.array(sorted(legs), dtype=np.int64).reshape(-1, 2).T).tolist():
            canvas.line(ends, colour, thick * 0.6)

    light({leg for path in search.found for leg in path.legs}, mix(theme.paper, theme.moving, 0.5))
    if (now := search.now).shelter is not None:
        trip = Trip(now.origin, 1, now.legs, now.shelter, now.arrive)
        canvas.line(_route(layout, trip), theme.moving, thick * 1.5)
    blocked = layout.arcs(*np.array(sorted(search.blocked), dtype=np.int64).reshape(-1, 2).T)
    for xy in blocked.mean(axis=1).tolist():
        canvas.barrier(xy, max(layout.radius, 3))


def _ease(share: float) -> float:
    return share * share * (3 - 2 * share)


def _unroll(canvas: Canvas, layout: StenLayout, still: Canvas, view: View) -> None:
    """The places line up in a column, which then sweeps along time leaving copies behind."""
    playback, theme, diagram = layout.playback, canvas.theme, layout.diagram
    town = playback.town
    town_map = map_layout(playback, layout.size, canvas.unit, view.map_camera, view.extent, None)
    lined_up = _ease(min(view.unrolled / _LINED_UP, 1))
    swept = _ease(max(view.unrolled - _LINED_UP, 0) / (1 - _LINED_UP))
    begin = max(float(layout.x(0)), layout.area.left)
    x = begin + swept * (canvas.rect.right + 30 * canvas.unit - begin)
    canvas.surface.fill(theme.paper)
    if lined_up < 0.6:
        fading = ground(town_map, theme).surface
        fading.set_alpha(round(255 * (1 - lined_up / 0.6)))
        canvas.surface.blit(fading)
        fading.set_alpha(None)
    elif lined_up == 1:
        canvas.paste(still, Rect(0, 0, x, canvas.rect.h))
    column = np.column_stack([np.full(town.nodes, x), layout.y(np.arange(town.nodes))])
    at = town_map.nodes + (column - town_map.nodes) * lined_up
    for lane in diagram.lanes.tolist():
        a, b = at[town.tail[lane]], at[town.head[lane]]
        bow = (a + b) / 2 + (lined_up * min(abs(a[1] - b[1]) * 0.2, 40 * canvas.unit), 0)
        share = np.linspace(0, 1, 9)[:, None]
        curve = a * (1 - share) ** 2 + 2 * bow * share * (1 - share) + b * share**2
        canvas.line(curve.tolist(), theme.kerb, canvas.unit * (3 if town.nodes < 15 else 1.5))
    radius = max(layout.radius * 1.5, 4 * canvas.unit)
    for n in diagram.rows.tolist():
        if n in town.shelters:
            canvas.house(at[n].tolist(), round(2.4 * radius), 0, theme.safe)
        else:
            canvas.disc(
                at[n].tolist(), radius, theme.waiting if town.people[n] else theme.paper, theme.soft
            )
