"""A frame is a function of the scene, the view and the minute."""

from collections.abc import Callable

import pygame
from pygame import Rect

from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.controls import draw_tools, instruction
from evacsim.draw.chrome.header import draw_header, header_height
from evacsim.draw.chrome.legend import credit_height, draw_legend
from evacsim.draw.chrome.panel import draw_panel
from evacsim.draw.chrome.timeline import draw_timeline
from evacsim.draw.pictures import draw_picture
from evacsim.draw.theme import THEMES, Theme, mix
from evacsim.language import pick, speaking, tr
from evacsim.playback.blocks import Section
from evacsim.playback.controls import Notice
from evacsim.playback.scene import Scene
from evacsim.playback.view import Prompt, View

Draw = Callable[[pygame.Surface, Scene, View, float, Theme | None], Canvas]
"""`draw_frame`, or another way to fill a surface with a scene."""
_CAPTION = 18


def unit_for(size: tuple[int, int], text_scale: float) -> float:
    """Scale with the frame, but keep text readable on a 4:3 projector, and the layout whole."""
    width, height = size
    natural = max(min(width / 1280, height / 720), min(width / 1024, height / 640, 1))
    return round(min(natural * text_scale, width / 800, height / 520), 3)


def draw_frame(
    surface: pygame.Surface, scene: Scene, view: View, minute: float, theme: Theme | None = None
) -> Canvas:
    """Draw one frame. The canvas that comes back knows its texts and clickable regions."""
    canvas = Canvas(surface, theme or THEMES[view.theme], unit_for(surface.size, view.text_scale))
    with speaking(view.language):
        level, mode, controls = scene.playback.level, view.mode, scene.controls
        sections, credit = mode.panel(scene, view, minute), pick(level.credit, level.credit_ja)
        # With nothing in the panel the picture takes its room, but for a corner of tools.
        width = canvas.rect.w - canvas.px(272 if sections or controls else 0)
        across = width if sections else canvas.rect.w
        text = scene.lesson or mode.caption(scene, view, minute)
        label = canvas.px(96 if controls else 62) if scene.lesson else 0
        lines = len(canvas.lines_of(text, width - canvas.px(40) - label, _CAPTION))
        told = canvas.px(_CAPTION * 1.35) * min(max(lines, 3), 6) + canvas.px(12)
        heights = [
            header_height(canvas, controls),
            0,
            canvas.px(30) + credit_height(canvas, credit, across),
            told if scene.lesson else canvas.px(46),
            canvas.px(50),
        ]
        heights[1] = canvas.rect.h - sum(heights)
        widths = canvas.rect.w, across, across, width, width
        header, picture, legend, caption, timeline = (
            canvas.part(Rect(0, sum(heights[:i]), *size))
            for i, size in enumerate(zip(widths, heights, strict=True))
        )
        draw_header(header, scene, view)
        draw_picture(_below_prompt(picture, mode.prompt(scene)), scene, view, minute, canvas)
        draw_legend(legend, mode.legend(scene, view), credit)
        _draw_caption(caption, text, scene, label)
        draw_timeline(_beside_offer(timeline, scene), scene, view, minute)
        top = sum(heights[: 1 if sections else 3])
        if side := Rect(width, top, canvas.rect.w - width, canvas.rect.h - top):
            _draw_side(canvas.part(side), sections, scene, minute)
        _notices(picture, controls.notices if controls else ())
    return canvas


def _draw_side(canvas: Canvas, sections: list[Section], scene: Scene, minute: float) -> None:
    canvas.surface.fill(canvas.theme.panel)
    canvas.box(Rect(0, 0, 1, canvas.rect.h), canvas.theme.rule)
    area = canvas.rect.inflate(-canvas.px(32), -canvas.px(12))
    if controls := scene.controls:  # first, so that whatever else gives way, these do not
        area.h = draw_tools(canvas, area, controls.tools) - area.y - canvas.px(4)
    draw_panel(canvas, area, sections, minute, controls.turn if controls else None)


def _below_prompt(canvas: Canvas, prompt: Prompt | None) -> Canvas:
    """Say what to do next across the top. Returns the rest of the canvas."""
    if prompt is None:
        return canvas
    theme, width, text = canvas.theme, canvas.rect.w - canvas.px(34), prompt.text
    size = next((s for s in (17, BODY) if len(canvas.lines_of(text, width, s)) <= 2), SMALL)
    height = len(canvas.lines_of(text, width, size)) * canvas.px(size * 1.35)
    bar = Rect(0, 0, canvas.rect.w, max(canvas.px(56), height + canvas.px(6)))
    colour = theme.safe if prompt.won else theme.waiting
    canvas.box(bar, mix(theme.paper, colour, 0.16))
    canvas.box(Rect(0, 0, canvas.px(6), bar.h), colour)
    instruction(canvas, text, Rect(canvas.px(20), (bar.h - height) // 2, width, height), size)
    return canvas.part(Rect(0, bar.h, bar.w, canvas.rect.h - bar.h))


def _draw_caption(canvas: Canvas, text: str, scene: Scene, label: int) -> None:
    """`label` is the width kept for a lesson's place and buttons."""
    theme = canvas.theme
    canvas.surface.fill(mix(theme.paper, theme.moving, 0.09) if label else theme.paper)
    area = canvas.rect.move_to(x=canvas.px(14))
    area.w -= canvas.px(40) + label if label else canvas.px(28)
    for size in (_CAPTION, BODY, SMALL):
        height = len(canvas.lines_of(text, area.w, size)) * canvas.px(size * 1.35)
        if height <= area.h:
            break
    instruction(canvas, text, area.inflate(0, min(height - area.h, 0)), size)
    if label:
        x, y = canvas.rect.right - label / 2 - canvas.px(8), canvas.rect.centery
        top = y - canvas.px(30) if scene.controls else y
        canvas.text(scene.lesson_place, (x, top), SMALL, theme.moving, True, "center")
        if scene.controls:
            canvas.button(tr("Next") + " [.]", (x, y - canvas.px(5)), ".", "center", lit=True)
            canvas.button(tr("Back") + " [,]", (x, y + canvas.px(24)), ",", "center")


def _beside_offer(canvas: Canvas, scene: Scene) -> Canvas:
    """Draw the button that starts or continues the course, and return the room beside it."""
    if not (scene.controls and scene.controls.offer):
        return canvas
    canvas.surface.fill(canvas.theme.paper)
    at = (canvas.rect.right - canvas.px(10), canvas.px(22))
    button = canvas.button(f"{scene.controls.offer} [.]", at, ".", "midright", lit=True)
    return canvas.part(Rect(0, 0, button.left, canvas.rect.h))


def _notices(canvas: Canvas, notices: tuple[Notice, ...]) -> None:
    """Up from the foot of the picture, clear of the legend."""
    theme, y = canvas.theme, canvas.rect.bottom - canvas.px(4)
    for notice in notices:
        lines = canvas.lines_of(notice.text, canvas.rect.w - canvas.px(80), BODY)[:5]
        width = max(canvas.width_of(line) for line in lines) + 2
        text = Rect(0, 0, width, len(lines) * canvas.px(BODY * 1.35)).move_to(
            midbottom=(canvas.rect.centerx, y - canvas.px(6))
        )
        box = text.inflate(canvas.px(28), canvas.px(12))
        fill = theme.stranded if notice.kind == "error" else theme.ink
        canvas.cover(box)
        canvas.box(box, fill, radius=7)
        instruction(canvas, notice.text, text, BODY, theme.paper)
        if notice.done is not None:
            done = Rect(text.x, box.bottom - canvas.px(5), text.w * notice.done, canvas.px(3))
            canvas.box(done, theme.waiting)
        y = box.top - canvas.px(6)
