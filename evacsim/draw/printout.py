"""A plan on one page, to pin up: the districts, their routes, and a table of the shelters."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import chain, count, islice, product
from string import ascii_uppercase

import numpy as np
import pygame
from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import BODY, SMALL, Canvas, around
from evacsim.draw.map.compass import compass_corner, draw_compass
from evacsim.draw.map.ground import ground
from evacsim.draw.map.layout import MapLayout, extent_of, map_layout
from evacsim.draw.map.street_names import draw_street_names, place_street_names
from evacsim.draw.theme import THEMES, Colour, Theme, band_colour, ink_on, mix
from evacsim.language import figure, pick, speaking, tr
from evacsim.playback import words
from evacsim.playback.overlays import Shading, districts
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import FITTED, View

A4 = (3508, 2480)
"""Pixels, at 300 to the inch."""
_COLUMN, _ROW = 256, 21
_Uses = list[tuple[int, int]]
"""Each lane with a shelter that it leads to, the busiest first."""


def paper_for(playback: Playback) -> tuple[int, int]:
    """A4, the way up that suits the town."""
    west, south, east, north = extent_of(playback)
    return A4[::-1] if north - south > 1.2 * (east - west) else A4


def paper_unit(size: tuple[int, int]) -> float:
    """The page is 1280 design pixels the long way."""
    return round(min(max(size) / 1280, min(size) / 720), 3)


def draw_printout(
    surface: pygame.Surface, scene: Scene, view: View, minute: float, theme: Theme | None = None
) -> Canvas:
    """Draw the plan as a map to print. It takes the place of `draw_frame`, and has no minute."""
    canvas = Canvas(surface, theme or THEMES[view.theme], paper_unit(surface.size))
    with speaking(view.language):
        _draw(canvas, scene.playback)
    return canvas


def _draw(canvas: Canvas, playback: Playback) -> None:
    theme, level, shades = canvas.theme, playback.level, districts(playback)
    canvas.surface.fill(theme.paper)
    area = canvas.rect.inflate(-canvas.px(56), -canvas.px(44))
    title = tr("{town}: where to go", town=words.title(level))
    canvas.text(title, area.topleft, 28, bold=True, anchor="topleft", width=area.w)
    how = tr("Find your street, and follow the arrows to the shelter of its colour.")
    busiest = _busiest(playback)
    if any(len(shelters) > 1 for shelters in _by_link(playback, busiest).values()):
        how += " " + tr("A road of two colours leads to both shelters.")
    if level.per_car:
        how += " " + tr("White dashes mark the roads that cars take.")
    if playback.plan.stranded:
        how += " " + tr("Crosses and red dashes mark where this plan cannot save everyone.")
    top = canvas.paragraph(how, area.move(0, canvas.px(40)), BODY, theme.soft) + canvas.px(8)
    caution = tr("It is a model's best case, not guidance for a real evacuation.")
    notes = " ".join([words.outcome(playback.plan), caution, pick(level.credit, level.credit_ja)])
    foot = min(len(canvas.lines_of(notes, area.w, SMALL)), 4) * canvas.px(SMALL * 1.35)
    canvas.paragraph(notes, Rect(area.x, area.bottom - foot, area.w, foot), SMALL, theme.soft)

    shelters = np.flatnonzero(playback.town.places).tolist()
    shelters.sort(key=lambda k: words.in_order(playback.names.node(k)))
    order = np.searchsorted(playback.town.shelters, shelters).tolist()
    colours = {k: band_colour(theme, shades.bands[i]) for k, i in zip(shelters, order, strict=True)}
    body = Rect(area.x, top, area.w, area.bottom - foot - canvas.px(10) - top)
    pane, table = _divided(canvas, playback, body, len(shelters))
    _map(canvas.part(pane), playback, shades, colours, busiest)
    _table(canvas, table, playback, colours)


def _busiest(playback: Playback) -> _Uses:
    load = Counter[tuple[int, int]]()
    for trip in playback.trips:
        if trip.shelter is not None:
            load.update({(lane, trip.shelter): math.ceil(trip.people) for lane in trip.lanes})
    return [key for key, _ in load.most_common()]


def _by_link(playback: Playback, busiest: _Uses) -> dict[int, dict[int, None]]:
    """The shelters that each link leads to, in order."""
    bound: defaultdict[int, dict[int, None]] = defaultdict(dict)
    for lane, shelter in busiest:
        bound[int(playback.town.link[lane])][shelter] = None
    return bound


def _signs(playback: Playback, shelters: Collection[int]) -> list[str]:
    """1, 2, 3; or A, B, C, where the names have numbers of their own."""
    signs = map(str, count(1))
    if any(re.search(r"\d", playback.names.node(k)) for k in shelters):
        signs = map(
            "".join, chain.from_iterable(product(ascii_uppercase, repeat=n) for n in count(1))
        )
    return list(islice(signs, len(shelters)))


def _divided(canvas: Canvas, playback: Playback, body: Rect, rows: int) -> tuple[Rect, Rect]:
    """The map's pane, and the table's beside or below it: whichever leaves the town larger."""
    column, row, gap = canvas.px(_COLUMN), canvas.px(_ROW), canvas.px(14)
    wide = min(math.ceil(rows / max(body.h // row - 1, 1)) or 1, 2) * column + canvas.px(40)
    high = min((math.ceil(rows / max(body.w // column, 1)) + 1) * row, body.h // 2)
    west, south, east, north = extent_of(playback)
    beside = body.move_to(w=body.w - wide - gap), body.move_to(x=body.right - wide, w=wide)
    below = body.move_to(h=body.h - high - gap), body.move_to(y=body.bottom - high, h=high)
    return min(beside, below, key=lambda p: max((east - west) / p[0].w, (north - south) / p[0].h))


def _map(
    canvas: Canvas, playback: Playback, shades: Shading, colours: dict[int, Colour], busiest: _Uses
) -> None:
    theme = canvas.theme
    layout = map_layout(playback, canvas.rect.size, canvas.unit, FITTED, (), None)
    canvas.paste(ground(layout, theme, shades))
    width = float(np.clip(14 * layout.detail, 2.2, 9)) * canvas.unit
    taken = _routes(canvas, layout, colours, busiest, width)
    assert shades.nodes is not None
    for n in playback.town.origins.tolist():
        at, size = layout.at(n), np.clip(9 * layout.detail, 3, 9) * canvas.unit
        if playback.movement.stranded[n] >= 0.5:
            canvas.disc(at, size + 2.5 * canvas.unit, theme.stranded, theme.land)
            canvas.cross(at, 0.6 * size, theme.paper, 1.5 * canvas.unit)
        elif layout.detail > 0.2:
            canvas.disc(at, size, band_colour(theme, shades.bands[shades.nodes[n]]), theme.land)
    size = canvas.px(24 if len(colours) > 20 else 30)
    badges = [corner] if (corner := compass_corner(layout)) else []
    for k in colours:
        spot = around(layout.at(k), size)
        turns = (
            np.array([np.cos(i), np.sin(i)]) * size * (i > 0) * (1 + i // 7) for i in range(21)
        )
        badges.append(
            next((r for d in turns if (r := spot.move(*d)).collidelist(badges) < 0), spot)
        )
        canvas.line([spot.center, badges[-1].center], theme.ink, 2 * canvas.unit)
    taken += badges + _homes(canvas, layout)
    draw_street_names(canvas, place_street_names(layout, taken, drawn_width=width))
    for sign, colour, spot in zip(
        _signs(playback, colours), colours.values(), badges[-len(colours) :], strict=False
    ):
        _badge(canvas, spot, sign, colour)
    draw_compass(canvas, layout)


def _routes(
    canvas: Canvas, layout: MapLayout, colours: dict[int, Colour], busiest: _Uses, width: float
) -> list[Rect]:
    """Each road in use, striped where it leads to several shelters. Gives where its arrows are."""
    town = layout.playback.town
    for link, shelters in _by_link(layout.playback, busiest).items():
        for i, shelter in enumerate(shelters):
            share = (len(shelters) - i) / len(shelters) ** 0.3
            canvas.line(layout.line(link), colours[shelter], width * share)
    lanes = np.array([lane for lane, _ in busiest], dtype=np.int64)
    for link in np.unique(town.link[lanes[town.by_car[lanes]]]).tolist():
        canvas.dashes(layout.line(link), canvas.theme.road, 0.35 * width, 4)
    points, headings = layout.playback.roads.along(lanes, np.full(len(lanes), 0.5))
    size, arrows = max(2.1 * width, 7 * canvas.unit), list[Rect]()
    for (lane, shelter), at, heading in zip(
        busiest, layout.project(points), headings * (1, -1), strict=True
    ):
        room = around(at.tolist(), 2.4 * size)
        long_enough = layout.playback.roads.length[town.link[lane]] * layout.scale > 0.7 * size
        if long_enough and room.collidelist(arrows) < 0:
            arrows.append(room)
            colour = mix(colours[shelter], canvas.theme.ink, 0.6)
            canvas.arrowhead((at + heading * size / 2).tolist(), heading.tolist(), size, colour)
    return [arrow.scale_by(0.3) for arrow in arrows]


def _homes(canvas: Canvas, layout: MapLayout) -> list[Rect]:
    """In a small town, each origin's name, and how many drive from it."""
    playback, written = layout.playback, list[Rect]()
    for n in playback.town.origins.tolist() if layout.spacious else ():
        origin, text = playback.plan.origins[playback.level.nodes[n].id], playback.names.node(n)
        if playback.level.per_car:
            counts = {"n": figure(origin.by_car), "people": figure(origin.people)}
            text = tr("{name}: {n} of {people} drive", name=text, **counts)
        under = (layout.nodes[n] + (0, canvas.px(14))).tolist()
        spot = Rect((0, 0), canvas.pill_size(text, BODY)).move_to(midtop=under).clamp(canvas.rect)
        if spot.collidelist(written) < 0:
            written.append(canvas.pill(text, spot.center, canvas.theme.paper, BODY))
    return written


def _badge(canvas: Canvas, spot: Rect, sign: str, colour: Colour) -> None:
    ink, size = canvas.theme.ink, spot.w // 2 * 2
    inner = size - 2 * canvas.px(1.3)
    canvas.stamp(sprites.house(size, size, ink, ink), spot.center)
    canvas.stamp(sprites.house(inner, inner, colour, colour), spot.center)
    at = spot.centerx, spot.centery + spot.h * 0.12
    canvas.text(sign, at, 13 if spot.w < canvas.px(28) else BODY, ink_on(colour), True, "center")


def _table(canvas: Canvas, area: Rect, playback: Playback, colours: dict[int, Colour]) -> None:
    """Each shelter's sign and name, how many go there, and the minute that the last is in."""
    theme, plan, row = canvas.theme, playback.plan, canvas.px(_ROW)
    columns = max(min(area.w // canvas.px(_COLUMN), len(colours)), 1)
    rows = max(min(math.ceil(len(colours) / columns), area.h // row - 1), 1)
    row = min(area.h // (rows + 1), canvas.px(30))
    width = min(area.w // max(min(math.ceil(len(colours) / rows), columns), 1), canvas.px(340))
    signs = _signs(playback, colours)
    last = {arrival.shelter: arrival.minute for arrival in plan.arrivals}

    def write(cell: Rect, name: str, people: str, minute: str, colour: Colour) -> None:
        x, y, right = cell.x + canvas.px(27), cell.centery, cell.right - canvas.px(12)
        canvas.text(minute, (right, y), 13, colour, anchor="midright")
        left = canvas.text(people, (right - canvas.px(64), y), 13, colour, anchor="midright").left
        canvas.text(name, (x, y), 13, colour, width=left - x - canvas.px(4))

    for i, (k, colour) in enumerate(colours.items()):
        cell = Rect(area.x + i // rows * width, area.y + (i % rows + 1) * row, width, row)
        if i % rows == 0:
            unit = words.unit(plan.level)
            write(cell.move(0, -row), tr("shelter"), unit, tr("last in"), theme.soft)
            canvas.box(Rect(cell.x, cell.y - 1, width - canvas.px(12), 1), theme.rule)
        if i + 1 == rows * columns < len(colours):
            write(cell, tr("and {n} more", n=len(colours) - i), "", "", theme.soft)
            break
        result, size = plan.shelters[plan.level.nodes[k].id], min(row - 1, canvas.px(23))
        _badge(canvas, Rect(cell.x, 0, size, size).move_to(centery=cell.centery), signs[i], colour)
        minute = tr("{n} min", n=figure(last[result.id], 1)) if result.id in last else "–"
        write(cell, playback.names.node(k), figure(result.arrivals, 0), minute, theme.ink)
