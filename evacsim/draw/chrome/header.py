"""The title bar, and the heading over each side of a comparison."""

from pygame import Rect

from evacsim.choices import MODELS
from evacsim.draw.canvas import BODY, LARGE, SMALL, Canvas
from evacsim.draw.chrome.controls import ROW
from evacsim.draw.theme import ink_on
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.controls import Button, Controls, Dropdown
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View

_TITLE, _GAP, _CARET = 190, 8, 14  # design pixels
Placed = tuple[str, Button | Dropdown, Rect]


def _placed(canvas: Canvas, controls: Controls) -> list[Placed]:
    """The last groups stand beside the title, and those that do not fit there go below it.

    A place depends on the window's size and language alone, so nothing moves under the pointer.
    """
    placed, right, y, least = [], canvas.rect.w - canvas.px(4), canvas.px(9), canvas.px(_TITLE)
    for group in reversed(controls.header):
        widths = [
            max(canvas.button_size(text)[0] for text in control.labels) + canvas.px(_CARET)
            if isinstance(control, Dropdown)
            else canvas.button_size(control.label)[0]
            for control in group.values()
        ]
        right -= canvas.px(_GAP)
        if right - sum(widths) < least:
            right, y, least = canvas.rect.w - canvas.px(4 + _GAP), y + canvas.px(ROW), 0
        for (topic, control), width in reversed([*zip(group.items(), widths, strict=True)]):
            right -= width - 1
            placed.append((topic, control, Rect(right - 1, y, width, canvas.px(26))))
    return placed


def header_height(canvas: Canvas, controls: Controls | None) -> int:
    """The height that the header needs."""
    bottoms = [rect.bottom for *_, rect in _placed(canvas, controls)] if controls else []
    return max(bottoms, default=canvas.px(35)) + canvas.px(9)


def draw_header(canvas: Canvas, scene: Scene, view: View) -> None:
    """The level's title, and the window's controls or else the name of the model."""
    theme, plan, y = canvas.theme, scene.playback.plan, canvas.px(22)
    canvas.surface.fill(theme.paper)
    canvas.box(Rect(0, canvas.rect.bottom - 1, canvas.rect.w, 1), theme.rule)
    right, title = canvas.rect.right - canvas.px(14), words.title(plan.level)
    if scene.controls:
        title += " *" * scene.controls.unsaved
        for topic, control, rect in _placed(canvas, scene.controls):
            if topic not in view.withheld:
                _control(canvas, control, rect)
                right = min(right, rect.left) if rect.top < y else right
    elif not scene.rival and (plan.prices or plan.model != "link" or plan.objective != "total"):
        aim = [tr(words.OBJECTIVES[plan.objective])] * MODELS[plan.model].optimal
        text = " · ".join([words.model(plan), *aim])
        right = canvas.text(text, (right, y), BODY, theme.soft, False, "midright", right / 2).left
    room = right - canvas.px(22)
    size = LARGE if canvas.width_of(title, LARGE, True) <= room else BODY
    canvas.text(title, (canvas.px(14), y), size, bold=True, width=room)


def _control(canvas: Canvas, control: Button | Dropdown, rect: Rect) -> None:
    if isinstance(control, Button):
        canvas.button(control.label, rect.midleft, control.action, lit=control.lit)
        return
    theme = canvas.theme
    fill = theme.moving if control.lit else theme.paper
    canvas.box(rect, fill, None if control.lit else theme.rule, 6)
    colour = ink_on(fill) if control.lit else theme.ink
    canvas.text(control.label, (rect.x + canvas.px(8), rect.centery), SMALL, colour, control.lit)
    tip = rect.right - canvas.px(12), rect.centery + canvas.px(4)
    canvas.arrowhead(tip, (0, 1), canvas.px(7), colour)
    canvas.clickable(rect, control)


def draw_side_heading(canvas: Canvas, playback: Playback, minute: float, strands: bool) -> None:
    """A model's name, what it cost, and how it stands. Both sides show the same counts."""
    theme, counts, y = canvas.theme, playback.census.counts(minute), canvas.rect.centery
    canvas.surface.fill(theme.panel)
    right, lost = canvas.rect.right, playback.plan.stranded
    scores = [
        (tr("{n} stranded in the end", n=figure(lost, 0)), theme.stranded if lost else theme.soft)
    ] * strands
    for text, colour in (*scores, (tr("{n} safe so far", n=figure(counts["safe"])), theme.ink)):
        right = canvas.text(text, (right - canvas.px(12), y), SMALL, colour, True, "midright").left
    at, cost = (canvas.px(14), y), words.effort(playback.plan)
    name = canvas.text(words.model(playback.plan), at, bold=True, width=right - canvas.px(22))
    if canvas.width_of(cost, SMALL) < right - name.right - canvas.px(20):
        canvas.note(cost, (name.right + canvas.px(10), y))
