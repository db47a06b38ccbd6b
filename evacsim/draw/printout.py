"""A plan on one page, to pin up: which way to go, and a key to every shelter."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
import pygame
from pygame import Rect

from evacsim.arrays import Ints
from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.marks import draw_mark, width_of
from evacsim.draw.map.guide import Guide, draw_guide
from evacsim.draw.map.layout import extent_of
from evacsim.draw.theme import THEMES, Colour, Theme
from evacsim.language import figure, pick, speaking, tr
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.area import Box
from evacsim.playback.blocks import Entry
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.shelters import real_shelters
from evacsim.playback.view import View
from evacsim.playback.zones import on_safe_ground

A4 = (3508, 2480)
"""Pixels, at 300 to the inch."""
_TEXT, _ROW, _COLUMN = 13, 18, 380
_LEGEND = 1400  # the length of the longest
_KEY_SHARE = 0.42  # of the page, beyond which the key's letters shrink


def paper_for(playback: Playback, area: Box = ()) -> tuple[int, int]:
    """A4, the way up that suits the town."""
    west, south, east, north = extent_of(playback, area)
    return A4[::-1] if north - south > 1.2 * (east - west) else A4


def paper_unit(size: tuple[int, int]) -> float:
    """The page is 1280 design pixels the long way."""
    return round(min(max(size) / 1280, min(size) / 720), 3)


@lru_cache(maxsize=4)
def signs_of(playback: Playback) -> dict[int, str]:
    """The real shelters' numbers. They run the length of the town, so neighbours' are close."""
    shelters = real_shelters(playback.town)
    x, y = playback.roads.nodes[shelters].T
    along = x if len(x) and np.ptp(x) > np.ptp(y) else -y
    return {k: str(i) for i, k in enumerate(shelters[np.argsort(along, kind="stable")].tolist(), 1)}


def shelter_row(playback: Playback, shelter: int) -> tuple[str, str, str]:
    """Its name, how many of those at risk go there, and the minute at which the last is in."""
    town = playback.town
    trips = [t for t in playback.trips if t.shelter == shelter and not town.dry[t.origin]]
    last = words.minutes(town, max(trip.end or 0 for trip in trips)) if trips else "–"
    return playback.names.node(shelter), figure(sum(trip.people for trip in trips), 0), last


def draw_printout(
    surface: pygame.Surface, scene: Scene, view: View, minute: float, theme: Theme | None = None
) -> Canvas:
    """Draw the plan as a map to print. It takes the place of `draw_frame`, and has no minute."""
    canvas = Canvas(surface, theme or THEMES[view.theme], paper_unit(surface.size))
    with speaking(view.language):
        _draw(canvas, scene.playback, view.extent)
    return canvas


def _draw(canvas: Canvas, playback: Playback, box: Box) -> None:
    theme, level = canvas.theme, playback.level
    canvas.surface.fill(theme.paper)
    area = canvas.rect.inflate(-canvas.px(56), -canvas.px(44))
    title = tr("{town}: where to go", town=words.title(level))
    canvas.text(title, area.topleft, 28, bold=True, anchor="topleft", width=area.w)
    how = tr("Find your street, and follow the arrows to safety.")
    if on_safe_ground(playback).any():
        how += " " + tr("If you are on safe ground, stay there.")
    top = canvas.paragraph(how, area.move(0, canvas.px(40)), BODY, theme.soft) + canvas.px(8)
    caution = tr("A model's result, and not official guidance.")
    notes = " ".join([caution, _outcome(playback.plan), pick(level.credit, level.credit_ja)])
    foot = min(len(canvas.lines_of(notes, area.w, SMALL)), 4) * canvas.px(SMALL * 1.35)
    canvas.paragraph(notes, Rect(area.x, area.bottom - foot, area.w, foot), SMALL, theme.soft)
    signs = signs_of(playback)
    body = Rect(area.x, top, area.w, area.bottom - foot - canvas.px(10) - top)
    pane, key, shrink = _divided(canvas, extent_of(playback, box), body, len(signs))
    _, guide = draw_keyed_map(canvas.part(pane), playback, box, signs)
    if signs:
        (small := canvas.part(key)).unit = canvas.unit * shrink
        _key(small, playback, signs, guide.colours)


def _outcome(plan: Plan) -> str:
    """Where the optimum saves more, that matters more than how long either takes."""
    if not plan.optimum or plan.optimum.saved_at_risk <= plan.saved_at_risk:
        return words.outcome(plan)
    return tr(
        "Of the {n} at risk, these routes save {saved}. The best plan would save {best}, by sending neighbours different ways.",
        n=figure(plan.at_risk),
        saved=figure(plan.saved_at_risk, 0),
        best=figure(plan.optimum.saved_at_risk, 0),
    )


def draw_keyed_map(
    canvas: Canvas,
    playback: Playback,
    box: Box,
    signs: Mapping[int, str] | None = None,
    focus: Ints | None = None,
    more: Sequence[Entry] = (),
) -> tuple[Canvas, Guide]:
    """The map of where to go, over its legend. Returns the map's own pane, to draw more on."""
    rows = math.ceil(canvas.px(_LEGEND) / canvas.rect.w)
    frame = canvas.rect.move_to(h=canvas.rect.h - canvas.px((rows + 0.3) * _ROW))
    guide = draw_guide(pane := canvas.part(frame), playback, box, focus=focus, signs=signs)
    edge = frame.inflate(-2, -2)
    corners = [edge.topleft, edge.topright, edge.bottomright, edge.bottomleft, edge.topleft]
    canvas.line(corners, canvas.theme.kerb, 0.7 * canvas.unit)
    x, y = 0, frame.bottom + canvas.px(0.75 * _ROW)
    for mark, text, _ in (*guide.entries, *more):
        if x + canvas.px(width_of(mark) + 6) + canvas.width_of(text, _TEXT) > canvas.rect.w:
            x, y = 0, y + canvas.px(_ROW)
        at = draw_mark(canvas, mark, x, y), y
        x = canvas.text(text, at, _TEXT, canvas.theme.soft).right + canvas.px(12)
    return pane, guide


def _divided(canvas: Canvas, box: Box, body: Rect, rows: int) -> tuple[Rect, Rect, float]:
    """The map's pane, the key's beside or below it, and how far the key must shrink to fit."""
    west, south, east, north = box
    shrink, gap = 1.0, canvas.px(14)
    while rows:
        column, row = (int(length * canvas.unit * shrink) + 1 for length in (_COLUMN, _ROW))
        wide = math.ceil(rows / (body.h // row - 1)) * column
        high = (math.ceil(rows / (body.w // column)) + 1) * row
        beside = body.move_to(w=body.w - wide - gap), body.move_to(x=body.right - wide, w=wide)
        below = body.move_to(h=body.h - high - gap), body.move_to(y=body.bottom - high, h=high)
        if fits := [p for p in (beside, below) if p[1].w * p[1].h <= _KEY_SHARE * body.w * body.h]:
            best = min(fits, key=lambda p: max((east - west) / p[0].w, (north - south) / p[0].h))
            return *best, shrink
        shrink *= 0.95
    return body, body, shrink


def _key(
    canvas: Canvas, playback: Playback, signs: Mapping[int, str], colours: Mapping[int, Colour]
) -> None:
    """Each shelter's number and name, how many go there, and the minute that the last is in."""
    theme, row = canvas.theme, int(_ROW * canvas.unit) + 1
    columns = min(canvas.rect.w // (int(_COLUMN * canvas.unit) + 1), len(signs))
    rows = math.ceil(len(signs) / columns)
    width = min(canvas.rect.w // columns, canvas.px(1.4 * _COLUMN))

    def write(cell: Rect, sign: str, name: str, people: str, minute: str, heads: bool) -> None:
        x, y, right = cell.x + canvas.px(44), cell.centery, cell.right - canvas.px(18)
        colour = theme.soft if heads else theme.ink
        canvas.text(sign, (x - canvas.px(5), y), _TEXT, None, True, "midright")
        canvas.text(minute, (right, y), _TEXT, colour, anchor="midright")
        left = canvas.text(
            people, (right - canvas.px(44), y), _TEXT, colour, anchor="midright"
        ).left
        room = left - x - canvas.px(6)
        squeeze = min(max(0.95 * room / max(canvas.width_of(name, _TEXT), 1), 0.75), 1)
        canvas.text(name, (x, y), _TEXT * squeeze, colour, width=room)

    for i, (shelter, sign) in enumerate(signs.items()):
        cell = Rect(i // rows * width, (i % rows + 1) * row, width, row)
        if i % rows == 0:
            write(
                cell.move(0, -row),
                "",
                tr("shelter"),
                words.unit(playback.level),
                tr("by min"),
                True,
            )
            canvas.box(Rect(cell.x, cell.y - 1, width - canvas.px(18), 1), theme.rule)
        write(cell, sign, *shelter_row(playback, shelter), False)
        size = canvas.px(12)
        canvas.house(
            (cell.x + size / 2, cell.centery), size, size, colours.get(shelter, theme.safe)
        )
