"""The town and its STEN, with the two programs under or beside them."""

from dataclasses import replace

from pygame import Rect

from evacsim.draw.canvas import Canvas
from evacsim.draw.map.picture import draw_map
from evacsim.draw.maths.rows import draw_program
from evacsim.draw.sten.picture import draw_sten
from evacsim.playback import maths
from evacsim.playback.diagram import TINY
from evacsim.playback.playback import Playback
from evacsim.playback.view import View


def draw_maths(canvas: Canvas, playback: Playback, view: View, minute: float) -> None:
    """Fill the canvas with the view."""
    (width, height), theme = canvas.rect.size, canvas.theme
    view = replace(view, overlay="none" if playback.plan.stranded else "potentials", unrolled=1.0)
    if maths.why_not(playback):
        draw_map(canvas, playback, replace(view, overlay="none"), minute)
        return
    canvas.surface.fill(theme.rule)
    half, step = width // 2, playback.whole_step(minute)
    lit = maths.items_of(playback, view.selected, step)
    for item in lit:
        if item.kind == "copy" and item.step != step:  # the place has no row at this minute
            minute = playback.town.minutes(item.step)
    if playback.town.nodes <= TINY:
        top, left = round(height * 0.47), round(width * 0.32)
        draw_map(canvas.part(Rect(0, 0, left - 1, top - 1)), playback, view, minute)
        draw_sten(canvas.part(Rect(left, 0, width - left, top - 1)), playback, view, minute)
        places = Rect(0, top, half - 1, height - top), Rect(half, top, width - half, height - top)
    else:
        top = height // 2
        draw_map(canvas.part(Rect(0, 0, half - 1, height)), playback, view, minute)
        places = Rect(half, 0, width - half, top - 1), Rect(half, top, width - half, height - top)
    for dual, place in zip((False, True), places, strict=True):
        draw_program(canvas.part(place), maths.listing(playback, lit), dual, lit, step)
