"""Sliders, rows of buttons, and text whose keys can be clicked."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.theme import Colour
from evacsim.language import figure
from evacsim.level.lesson import KEY
from evacsim.playback.controls import Button, Slider, Tool

ROW, _SLIDER, _GAP = 31, 44, 5  # design pixels


class Grip(NamedTuple):
    """The part of a slider that drags, `margin` pixels wider than its track at each end."""

    slider: Slider
    margin: int


def draw_slider(canvas: Canvas, area: Rect, slider: Slider) -> None:
    """The label and the value, over the track. It needs 44 design pixels of height."""
    theme, margin, y = canvas.theme, canvas.px(10), area.y + canvas.px(10)
    text = slider.text or figure(slider.value, 3)
    value = canvas.text(text, (area.right, y), SMALL, bold=True, anchor="midright")
    canvas.text(slider.label, (area.x, y), SMALL, width=value.left - area.x - canvas.px(4))
    grip = Rect(area.x, area.y + canvas.px(19), area.w, canvas.px(24))
    track = grip.inflate(-2 * margin, canvas.px(5) - grip.h)
    done = Rect(track.topleft, (track.w * slider.share, track.h))
    canvas.box(track, theme.rule, radius=2)
    canvas.box(done, theme.moving, radius=2)
    canvas.disc(done.midright, canvas.px(9), theme.paper, theme.moving, canvas.unit * 3)
    canvas.clickable(grip, Grip(slider, margin))


def row_width(canvas: Canvas, buttons: Sequence[Button]) -> int:
    """The width of buttons side by side."""
    gap = canvas.px(_GAP)
    return sum(canvas.button_size(b.label)[0] + gap for b in buttons) - gap


def in_rows(canvas: Canvas, buttons: Sequence[Button], width: int) -> list[list[Button]]:
    """Buttons broken into rows, so that none is ever left out."""
    rows: list[list[Button]] = []
    for button in buttons:
        if not rows or row_width(canvas, [*rows[-1], button]) > width:
            rows.append([])
        rows[-1].append(button)
    return rows


def draw_row(canvas: Canvas, buttons: Sequence[Button], x: float, y: float) -> None:
    """Buttons side by side, from the middle of the first one's left edge."""
    for button in buttons:
        drawn = canvas.button(button.label, (x, y), button.action, lit=button.lit)
        x = drawn.right + canvas.px(_GAP)


def draw_tools(canvas: Canvas, area: Rect, groups: Sequence[Sequence[Tool]]) -> int:
    """Stack groups of tools at the foot of an area. Returns the y above them."""
    lines: list[Slider | list[Button]] = []
    for group in groups:
        for _, run in groupby(group, type):
            tools = list(run)
            lines += [tool for tool in tools if isinstance(tool, Slider)]
            lines += in_rows(canvas, [tool for tool in tools if isinstance(tool, Button)], area.w)
    y = area.bottom
    for line in reversed(lines):
        y -= (height := canvas.px(_SLIDER if isinstance(line, Slider) else ROW))
        if isinstance(line, Slider):
            draw_slider(canvas, Rect(area.x, y, area.w, height), line)
        else:
            draw_row(canvas, line, area.x, y + height / 2)
    return y


def keycap(canvas: Canvas, key: str, x: float, y: float, size: float, text: str = "") -> Rect:
    """A key that can be clicked, about as wide as its name in brackets."""
    theme, text = canvas.theme, text or key
    box = (canvas.width_of(f"[{text}]", size) + canvas.px(2), canvas.px(size * 1.3))
    rect = Rect((0, 0), box).move_to(midleft=(round(x), round(y)))
    canvas.surface.blit(sprites.lozenge(box, canvas.px(4), theme.paper, theme.moving), rect)
    canvas.text(text, rect.center, size, theme.moving, True, "center")
    canvas.clickable(rect.inflate(canvas.px(2), 0), key)
    return rect


def instruction(
    canvas: Canvas, text: str, area: Rect, size: float, colour: Colour | None = None
) -> None:
    """A paragraph in which each [Key] is a key to click."""
    if not KEY.search(text):
        canvas.paragraph(text, area, size, colour)
        return
    pitch = canvas.px(size * 1.35)
    for i, line in enumerate(canvas.lines_of(text, area.w, size)[: max(area.h // pitch, 1)]):
        x, y = area.x, area.y + (i + 0.5) * pitch
        for k, piece in enumerate(KEY.split(line)):
            if k % 2:
                x = keycap(canvas, piece, x, y, size).right
            elif piece:
                x = canvas.text(piece, (x, y), size, colour).right
