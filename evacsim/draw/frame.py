"""A frame is a function of the scene, the view and the minute."""

from dataclasses import replace

import pygame
from pygame import Rect

from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.controls import draw_tools, instruction
from evacsim.draw.chrome.header import draw_header, draw_side_heading, effort, header_height
from evacsim.draw.chrome.legend import credit_height, draw_legend
from evacsim.draw.chrome.panel import draw_panel
from evacsim.draw.chrome.timeline import draw_timeline
from evacsim.draw.games.marks import draw_marks
from evacsim.draw.games.panel import draw_game_panel, draw_prompt
from evacsim.draw.map.highlights import shows_diagnosis
from evacsim.draw.map.layout import extent_of
from evacsim.draw.map.picture import draw_map
from evacsim.draw.maths.cut import draw_cut
from evacsim.draw.maths.picture import draw_maths
from evacsim.draw.printout import draw_printout, paper_unit
from evacsim.draw.sten.picture import draw_sten
from evacsim.draw.theme import THEMES, Theme, mix
from evacsim.language import speaking, tr
from evacsim.playback import events, generation, maths, words
from evacsim.playback.controls import Button, Slider
from evacsim.playback.overlays import shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Controls, Notice, Scene
from evacsim.playback.view import View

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
        if view.page:
            canvas.unit = paper_unit(surface.size)
            draw_printout(canvas, scene.playback)
            return canvas
        wide = view.name == "maths"  # the picture takes the panel's room, but for a corner of tools
        width = canvas.rect.w - canvas.px(0 if wide and not scene.controls else 272)
        across = canvas.rect.w if wide else width
        text = caption_of(scene, view, minute)
        label = canvas.px(96 if scene.controls else 62) if scene.lesson else 0
        lines = (
            len(canvas.lines_of(text, width - canvas.px(40) - label, _CAPTION))
            if scene.lesson
            else 1
        )
        heights = [
            header_height(canvas, scene, view, across),
            0,
            canvas.px(30) + credit_height(canvas, scene.playback, across),
            canvas.px(_CAPTION * 1.35) * min(max(lines, 3), 6) + canvas.px(12)
            if scene.lesson
            else canvas.px(46),
            canvas.px(50),
        ]
        heights[1] = canvas.rect.h - sum(heights)
        header, picture, legend, caption, timeline = (
            canvas.part(Rect(0, sum(heights[:i]), across if i < 3 else width, height))
            for i, height in enumerate(heights)
        )
        draw_header(header, scene, view)
        draw_picture(
            draw_prompt(picture, scene.game) if scene.game else picture, scene, view, minute, canvas
        )
        draw_legend(
            legend,
            scene.playback,
            view,
            bool(scene.original) and view.name in ("map", "both"),
            scene.rival,
        )
        _draw_caption(caption, text, scene, label)
        draw_timeline(_beside_offer(timeline, scene), scene, view, minute)
        side = Rect(width, 0, canvas.rect.w - width, canvas.rect.h)
        if wide and scene.controls:
            _corner(
                canvas.part(side.move_to(y=sum(heights[:3]), h=sum(heights[3:]))), scene.controls
            )
        elif scene.game:
            turn = scene.controls.turn if scene.controls else None
            draw_game_panel(canvas.part(side), scene.game, minute, turn)
        elif side.w:
            draw_panel(canvas.part(side), scene, view, minute)
        _notices(
            canvas.part(Rect(0, 0, across, sum(heights[:3]))),
            scene.controls.notices if scene.controls else (),
        )
    return canvas


def _flatness(playback: Playback, view: View, pane: Rect) -> float:
    """Above 1, the town is a wider shape than the pane."""
    west, south, east, north = extent_of(playback, view.extent)
    return (east - west) / max(north - south, (east - west) / 100) / (pane.w / pane.h)


def _split(rect: Rect, stacked: bool, share: float) -> tuple[Rect, Rect]:
    if stacked:
        cut = round(rect.h * share)
        return Rect(0, 0, rect.w, cut - 1), Rect(0, cut + 1, rect.w, rect.h - cut - 1)
    cut = round(rect.w * share)
    return Rect(0, 0, cut - 1, rect.h), Rect(cut + 1, 0, rect.w - cut - 1, rect.h)


def draw_picture(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    """The map, the STEN or more, in a part of the `frame`."""
    if scene.game:
        _panes(canvas, scene, replace(view, selected=None), minute)
        draw_marks(frame, scene.game)
    elif view.name == "maths":
        draw_maths(canvas, scene.playback, view, minute)
        draw_cut(frame, scene.playback, minute)
    else:
        _panes(canvas, scene, view, minute)


def _panes(canvas: Canvas, scene: Scene, view: View, minute: float) -> None:
    playback, upright = scene.playback, canvas.rect.h > canvas.rect.w
    if view.name == "sten" or (view.name == "map" and view.unrolled < 1):
        draw_sten(canvas, playback, view, minute)
    elif view.name == "both":
        stacked = upright or _flatness(playback, view, canvas.rect) > 1.8
        first, second = _split(canvas.rect, stacked, 0.36 if stacked else 0.42)
        _divider(canvas, first, second)
        draw_map(canvas.part(first), playback, view, minute, scene.original)
        draw_sten(canvas.part(second), playback, view, minute)
    elif scene.rival:
        panes = _split(canvas.rect, _flatness(playback, view, canvas.rect) > 1.3, 0.5)
        _divider(canvas, *panes)
        bar = canvas.px(32)
        sides = scene.rival, playback
        for side, other, pane in zip(sides, sides[::-1], panes, strict=True):
            draw_side_heading(canvas.part(Rect(pane.x, pane.y, pane.w, bar)), side, minute)
            own = view if side is playback else replace(view, followed=None)
            below = canvas.part(Rect(pane.x, pane.y + bar, pane.w, pane.h - bar))
            draw_map(below, side, own, minute, other)
    else:
        draw_map(canvas, playback, view, minute, scene.original)


def _divider(canvas: Canvas, first: Rect, second: Rect) -> None:
    gap = Rect(0, first.bottom, first.w, 2) if second.top else Rect(first.right, 0, 2, first.h)
    canvas.box(gap, canvas.theme.kerb)


def caption_of(scene: Scene, view: View, minute: float) -> str:
    """The words under the picture."""
    playback = scene.rival or scene.playback
    if scene.lesson:
        return scene.lesson
    if scene.game:
        return tr(scene.game.rules)
    if view.name == "maths":
        return maths.caption(playback, view.selected, playback.whole_step(minute))
    if view.path_step is not None:
        return generation.search_caption(playback, view.path_step)
    if not scene.rival and (shades := shading_in(playback, view)):
        return shades.summary
    if shows_diagnosis(playback, view, minute):
        return " ".join(generation.diagnosis_sentences(playback))
    if scene.rival and minute >= scene.duration:
        return events.comparison(scene.rival, scene.playback)
    text = events.caption(playback, minute)
    if scene.rival:
        return tr("{model}: {text}", model=tr(words.MODELS[playback.plan.model]), text=text)
    cost = effort(playback) if minute >= playback.duration else ""
    return f"{text} ({cost})" if cost else text


def _draw_caption(canvas: Canvas, text: str, scene: Scene, label: int) -> None:
    """`label` is the width kept for a lesson's place and buttons."""
    theme = canvas.theme
    canvas.surface.fill(mix(theme.paper, theme.moving, 0.09) if label else theme.paper)
    area = Rect(
        canvas.px(14), 0, canvas.rect.w - canvas.px(28 + 12 * bool(label)) - label, canvas.rect.h
    )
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


def _corner(canvas: Canvas, controls: Controls) -> None:
    """Where there is no panel: the selection's slider, undo, the language, and the way out."""
    canvas.surface.fill(canvas.theme.panel)
    tools = [tool for group in controls.tools for tool in group]
    kept = [t for t in tools if isinstance(t, Slider) or t.key in ("Ctrl+Z", "Shift+L")]
    area = canvas.rect.inflate(-canvas.px(32), -canvas.px(14))
    draw_tools(canvas, area, [[*kept, Button(tr("Leave"), "Shift+Q")]])


def _notices(canvas: Canvas, notices: tuple[Notice, ...]) -> None:
    """Up from the foot of the canvas, where they hide the legend and not the axis of time."""
    theme, y = canvas.theme, canvas.rect.bottom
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
            canvas.box(
                Rect(text.x, box.bottom - canvas.px(5), text.w * notice.done, canvas.px(3)),
                theme.waiting,
            )
        y = box.top - canvas.px(6)
