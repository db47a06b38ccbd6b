"""The still part of the STEN view: axes, arcs, copies and the sink."""

import math
from functools import lru_cache

import numpy as np
from pygame import Rect

from evacsim.arrays import Counts, Floats, Ints
from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas, around
from evacsim.draw.potentials import delay_text, potential_colour, potential_pill, widest_potential
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.sten.stranded import draw_stranded
from evacsim.draw.theme import Colour, Theme, mix
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.round_numbers import ticks


@lru_cache(maxsize=2)
def network(layout: StenLayout, theme: Theme, potentials: bool, flows: bool) -> Canvas:
    """The diagram, with the plan's flows or empty."""
    canvas = Canvas.blank(layout.size, theme, layout.unit, theme.paper)
    _axes(canvas, layout)
    _sink(canvas, layout, flows)
    canvas.surface.set_clip(layout.area)
    _unused(canvas, layout)
    specks = layout.radius < 4 * layout.unit  # on top, they would pepper the arcs
    if specks:
        _copies(canvas, layout, potentials)
    if flows:
        _flows(canvas, layout)
    if not specks:
        _copies(canvas, layout, potentials)
    taken = _potential_numbers(canvas, layout) if potentials else []
    if flows:
        draw_stranded(canvas, layout, taken)
        if layout.playback.has_curves and not potentials:
            _supplies(canvas, layout, taken)
        _numbers(canvas, layout, potentials, taken)
    canvas.surface.set_clip(None)
    return canvas


def _axes(canvas: Canvas, layout: StenLayout) -> None:
    playback, theme, area, diagram = layout.playback, canvas.theme, layout.area, layout.diagram
    heading, room = diagram.heading(), canvas.rect.w - canvas.px(28)
    hint = tr("{heading}. Select a place to see its routes.", heading=heading)
    if diagram.hints and not theme.medium and canvas.width_of(hint, SMALL) <= room:
        heading = hint
    canvas.note(heading, (canvas.px(14), canvas.px(16)), width=room)
    y, step = area.top - 12 * canvas.unit, playback.level.step
    canvas.note(tr("minute"), (area.left - canvas.px(16), y), "midright")
    for minute in ticks(diagram.steps * step, layout.column / step / canvas.px(44), step):
        if area.left <= (x := float(layout.x(minute / step))) <= area.right:
            canvas.note(figure(minute, 3), (x, y), "center")

    nodes, shelters = layout.seen_nodes.tolist(), set(playback.town.shelters.tolist())
    pitch, named = canvas.px(layout.text_size * 1.02), list[float]()
    for n in sorted(nodes, key=lambda n: (n not in shelters, -playback.town.people[n])):
        y = float(layout.y(n))
        if y < area.bottom - pitch / 2 and all(abs(y - other) >= pitch for other in named):
            named.append(y)
            colour = theme.ink if playback.town.people[n] else theme.soft
            colour, x = theme.safe if n in shelters else colour, area.left - canvas.px(24)
            name, room = playback.names.brief(n), x - canvas.px(6)
            canvas.text(name, (x, y), layout.text_size, colour, n in shelters, "midright", room)
            if n in shelters:
                canvas.house((area.left - canvas.px(13), y), canvas.px(12), 0, theme.safe)
            elif playback.town.people[n]:
                canvas.disc((area.left - canvas.px(13), y), canvas.px(5), theme.waiting)


def _width(layout: StenLayout, people: Counts) -> Floats:
    diagram = layout.diagram
    flows = diagram.waiting, diagram.travel.people, diagram.exits.people
    most = max(flow.max(initial=1) for flow in flows)
    thickest = float(np.clip(min(layout.row * 0.4, layout.column * 0.5), 2, 12 * layout.unit))
    return np.maximum(
        thickest * np.sqrt(np.minimum(people / most, 1)), 1.5 * layout.unit * (thickest > 8)
    )


def _sink(canvas: Canvas, layout: StenLayout, flows: bool) -> None:
    """Each shelter's collector runs under its row, and on to the sink."""
    theme, area, town, exits = canvas.theme, layout.area, layout.playback.town, layout.diagram.exits
    shelters = [k for k in layout.seen_nodes.tolist() if k in town.shelters]
    rails = {k: y for k in shelters if (y := float(layout.y(k)) + layout.drop) < area.bottom}
    if not rails:
        return
    sink = layout.sink
    for k, y in rails.items():
        bend = layout.to_sink(k)
        end = bend[0][0]
        canvas.line(
            [(max(area.left, float(layout.x(0.45))), y), *bend], mix(theme.paper, theme.safe, 0.3)
        )
        if flows and len(used := exits.step[exits.where == k]):
            begin = min(max(area.left, float(layout.x(used[0] + 0.45))), end)
            canvas.line([(begin, y), *bend], theme.safe, min(3 * layout.unit, layout.row * 0.15))
    canvas.disc(sink, canvas.px(21), theme.safe)
    canvas.text(tr("sink"), sink, SMALL, theme.paper, True, "center")


def _arrow(
    canvas: Canvas,
    layout: StenLayout,
    ends: list[list[float]],
    colour: Colour,
    width: float,
    stop: float | None = None,
) -> None:
    """An arc; with a head, where there is room for one."""
    (x0, y0), (x1, y1) = ends
    length = math.hypot(x1 - x0, y1 - y0)
    if layout.radius < 6 * layout.unit or length < 1:
        canvas.line(ends, colour, width)
        return
    dx, dy, head = (x1 - x0) / length, (y1 - y0) / length, 7 * layout.unit + width * 1.1
    tip = length - (layout.radius if stop is None else stop)
    canvas.line(
        [ends[0], (x0 + dx * (tip - head * 0.9), y0 + dy * (tip - head * 0.9))], colour, width
    )
    canvas.arrowhead((x0 + dx * tip, y0 + dy * tip), (dx, dy), head, colour)


def _unused(canvas: Canvas, layout: StenLayout) -> None:
    theme, town, steps = canvas.theme, layout.playback.town, layout.diagram.steps
    lanes, times = layout.all_arcs()
    faint = mix(
        theme.paper, theme.soft, 0.36 if len(lanes) < 150 else 0.2 if len(lanes) < 1200 else 0.09
    )
    for n in layout.seen_nodes.tolist():
        last = min(steps, town.last_copy[n])
        if last < steps:
            x, y = layout.copy(n, max(last + 0.5, -0.5))
            half = min(layout.row * 0.3, canvas.px(20))
            canvas.box(Rect(x, y - half, layout.copy(n, steps + 0.5)[0] - x, 2 * half), theme.sea)
        if last > 0:
            canvas.line(
                [layout.copy(n, 0), layout.copy(n, last)], mix(theme.paper, theme.soft, 0.3)
            )
        if n in town.shelters and layout.column > 12 * layout.unit:
            for t in layout.seen_steps[layout.seen_steps <= last].tolist():
                x, y = layout.copy(n, t)
                door = x + layout.column * 0.45, y + layout.drop
                canvas.line([(x, y), door], mix(theme.paper, theme.safe, 0.3))
    for ends in layout.arcs(lanes, times).tolist():
        _arrow(canvas, layout, ends, faint, 1)


def _flows(canvas: Canvas, layout: StenLayout) -> None:
    theme, diagram, area = canvas.theme, layout.diagram, layout.area
    t, row = np.nonzero(diagram.waiting > 1e-4)
    x, y = layout.x(t), layout.y(diagram.rows[row])
    waits = np.column_stack([x, y, x + layout.column, y]).reshape(-1, 2, 2)
    x, y = layout.x(diagram.exits.step), layout.y(diagram.exits.where)
    exits = np.column_stack([x, y, x + layout.column * 0.45, y + layout.drop]).reshape(-1, 2, 2)
    travel, full = layout.arcs(diagram.travel.where, diagram.travel.step), diagram.full
    by_car = layout.playback.town.by_car[diagram.travel.where]
    styles = (  # which arcs, their colour, and whether they get the bar of a full one
        (~full & ~by_car, theme.moving, False),
        (~full & by_car, theme.driving, False),
        (full & ~by_car, theme.full, True),
        (full & by_car, theme.driving, True),
    )
    kinds = (
        *((travel[k], diagram.travel.people[k], colour, barred) for k, colour, barred in styles),
        (waits, diagram.waiting[t, row], theme.waiting, False),
        (exits, diagram.exits.people, theme.safe, False),
    )
    crowded = len(travel) > 400 and layout.column < 30 * layout.unit
    for arcs, people, colour, barred in kinds:
        seen = (arcs[:, 1, 0] >= area.left) & (arcs[:, 0, 0] <= area.right)
        shade = mix(colour, theme.paper, 0.25) if crowded and colour != theme.waiting else colour
        for ends, width in zip(
            arcs[seen].tolist(), _width(layout, people[seen]).tolist(), strict=True
        ):
            _arrow(canvas, layout, ends, shade, width, 0 if colour == theme.safe else None)
            if barred and not crowded and layout.column > 9 * layout.unit:
                _bar(canvas, ends, width + min(3 * layout.unit, layout.column * 0.12), theme.full)


def _supplies(canvas: Canvas, layout: StenLayout, taken: list[Rect]) -> None:
    """An arrow into each copy at which more people become ready, and how many."""
    diagram, theme = layout.diagram, canvas.theme
    drop = min(layout.row * 0.23, canvas.px(34))
    for t, row in zip(*np.nonzero(diagram.appearing), strict=True):
        (x, y), people = layout.copy(diagram.rows[row], t), diagram.appearing[t, row]
        width = float(_width(layout, np.array([people]))[0])
        _arrow(canvas, layout, [[x, y - drop], [x, y]], theme.unready, width)
        text = "+" + figure(people)
        spot = Rect(0, 0, canvas.width_of(text, SMALL) + 2, canvas.px(SMALL * 1.3))
        spot.midbottom = round(x), round(y - drop)
        roomy = layout.row > 60 * layout.unit and spot.w < layout.column
        if roomy and layout.area.contains(spot) and spot.collidelist(taken) < 0:
            taken.append(canvas.note(text, spot.center, "center"))


def _bar(canvas: Canvas, ends: list[list[float]], reach: float, colour: Colour) -> None:
    """The stroke across a full arc."""
    (x0, y0), (x1, y1) = ends
    scale = reach / max(math.hypot(x1 - x0, y1 - y0), 1)
    x, y, dx, dy = 0.3 * x0 + 0.7 * x1, 0.3 * y0 + 0.7 * y1, (y1 - y0) * scale, (x0 - x1) * scale
    canvas.line([(x - dx, y - dy), (x + dx, y + dy)], colour, max(reach / 2.5, 1.5))


def _seen_copies(layout: StenLayout) -> tuple[Ints, Ints, Floats]:
    """The node, step and centre of each copy in view."""
    node, step = (grid.ravel() for grid in np.meshgrid(layout.seen_nodes, layout.seen_steps))
    exists = step <= layout.playback.town.last_copy[node]
    node, step = node[exists], step[exists]
    return node, step, np.column_stack([layout.x(step), layout.y(node)])


def _copies(canvas: Canvas, layout: StenLayout, potentials: bool) -> None:
    playback, theme = layout.playback, canvas.theme
    node, step, centres = _seen_copies(layout)
    if potentials and playback.prices:
        size = max(round(min(layout.column, layout.row, 26 * layout.unit) * 0.7), 3)
        values = playback.prices.at(node, step).tolist()
        images = {
            mu: sprites.disc(size, potential_colour(playback, theme, mu)) for mu in set(values)
        }
        canvas.stamps([images[mu] for mu in values], centres + 0.5, size)
    elif (size := round(2 * layout.radius)) >= 4:
        edge, rim = (theme.soft, 1.4) if size > 9 else (theme.kerb, 0.8)
        canvas.stamps([sprites.disc(size, theme.paper, edge, rim)] * len(node), centres + 0.5, size)


def _potential_numbers(canvas: Canvas, layout: StenLayout) -> list[Rect]:
    """Number every copy, or where they are crowded a grid of them. Returns the room taken."""
    playback = layout.playback
    assert playback.prices is not None
    wide, high = canvas.pill_size(widest_potential(playback), layout.text_size)
    spacing = 2.2 if wide + 2 > layout.column or high + 2 > layout.row else 1
    across = math.ceil((wide + 2) * spacing / layout.column)
    down = math.ceil((high + 2) * spacing / layout.row)
    node, step, centres = _seen_copies(layout)
    chosen = (step % across == 0) & (layout.diagram.row_of[node] % down == 0)
    inner = layout.area.inflate(2 - wide, 2 - high)
    copies = zip(
        playback.prices.at(node, step)[chosen].tolist(), centres[chosen].tolist(), strict=True
    )
    return [
        potential_pill(canvas, playback, mu, xy, layout.text_size)
        for mu, xy in copies
        if inner.collidepoint(xy)
    ]


def _numbers(canvas: Canvas, layout: StenLayout, potentials: bool, taken: list[Rect]) -> None:
    """On each arc its flow, or with potentials its toll, where there is room."""
    playback, diagram, theme = layout.playback, layout.diagram, canvas.theme
    if layout.column < 36 * layout.unit or layout.row < 34 * layout.unit:
        return

    def write(text: str, x: float, y: float, colour: Colour) -> None:
        size = canvas.width_of(text, SMALL, True) + canvas.px(6), canvas.px(SMALL * 1.2)
        spot = around((x, y), *size)
        if layout.area.contains(spot) and spot.collidelist(taken) < 0:
            taken.append(spot)
            canvas.stamp(sprites.lozenge(size, canvas.px(6), theme.paper, None), spot.center)
            canvas.text(text, spot.center, SMALL, colour, True, "center")

    travel, prices = diagram.travel, playback.prices if potentials else None
    spots = (layout.arcs(travel.where, travel.step) * [[0.58], [0.42]]).sum(axis=1).tolist()
    if prices is not None:
        for (x, y), delay in zip(
            spots, prices.tolls.delay_at(travel.where, travel.step).tolist(), strict=True
        ):
            if delay:
                write(delay_text(playback, delay), x, y, theme.full)
        for k in set(diagram.exits.where.tolist()):
            if theta := prices.tolls.shelter[k]:
                text = tr("price {price}", price=words.price(playback.town, theta))
                x, y = layout.copy(k, diagram.steps + 0.5)
                x = min(layout.area.right, x) - canvas.width_of(text) / 2
                write(text, x, y + layout.drop, theme.full)
        return
    for (x, y), (lane, _, people), full in zip(spots, travel.rows(), diagram.full, strict=True):
        colour = theme.driving if playback.town.by_car[lane] else theme.moving
        write(figure(people, 1), x, y, theme.full if full else colour)
    for t, row in zip(*np.nonzero(diagram.waiting > 1e-4), strict=True):
        x, y = layout.copy(diagram.rows[row], t + 0.45)
        write(figure(diagram.waiting[t, row], 1), x, y - canvas.px(17), theme.ink)
