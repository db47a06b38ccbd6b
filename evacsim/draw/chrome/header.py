"""The title bar, and the heading over each side of a comparison."""

from pygame import Rect

from evacsim.draw.canvas import BODY, LARGE, SMALL, Canvas
from evacsim.draw.chrome.controls import ROW, draw_row, in_rows, row_width
from evacsim.language import figure, phrase, tr
from evacsim.playback import words
from evacsim.playback.controls import Button
from evacsim.playback.generation import path_steps
from evacsim.playback.overlays import NAMES
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View


def _buttons(scene: Scene, view: View) -> list[Button]:
    plan = scene.playback.plan
    names = {"sten": tr("Space-time"), "both": tr("Both views"), "maths": tr("Mathematics")}
    models = [
        Button(tr("Potentials"), "P", view.overlay == "potentials"),
        Button(
            tr(NAMES.get(view.overlay, phrase("Who can make it"))), "Shift+P", view.overlay in NAMES
        ),
        Button(tr(words.MODELS[(scene.rival or scene.playback).plan.model]), "M"),
        *[Button(tr(words.OBJECTIVES[plan.objective]), "O")] * (plan.model == "link"),
        Button(tr("Compare"), "C", view.name == "compare"),
    ]
    return [
        Button(tr("Levels"), "L"),
        Button(names.get(view.name, tr("Map")), "V"),
        *([] if scene.game or view.name == "maths" else models),
        Button(tr("Try it"), "Q"),
        Button(tr("Menu: H"), "H"),
    ]


def _rows(canvas: Canvas, scene: Scene, view: View, width: int) -> list[list[Button]]:
    """As many buttons as fit beside the title, and the rest below it."""
    if not scene.controls:
        return [[]]
    title = min(canvas.width_of(words.title(scene.playback.level) + " *", BODY, True), width // 3)
    buttons = _buttons(scene, view)
    if row_width(canvas, buttons) <= width - canvas.px(150):
        return [buttons]  # the title gives way a little, so that the picture holds still
    beside = in_rows(canvas, buttons, width - title - canvas.px(34))[0]
    return [beside, *in_rows(canvas, buttons[len(beside) :], width - canvas.px(20))]


def header_height(canvas: Canvas, scene: Scene, view: View, width: int) -> int:
    """The height that the header needs at this width."""
    return canvas.px(44) + canvas.px(ROW) * (len(_rows(canvas, scene, view, width)) - 1)


def draw_header(canvas: Canvas, scene: Scene, view: View) -> None:
    """The level's title, and which model is shown; in the window, as buttons."""
    theme, plan, y = canvas.theme, scene.playback.plan, canvas.px(22)
    canvas.surface.fill(theme.paper)
    canvas.box(Rect(0, canvas.rect.bottom - 1, canvas.rect.w, 1), theme.rule)
    right = canvas.rect.right - canvas.px(10)
    model = tr(words.MODELS[(scene.rival or scene.playback).plan.model])
    objective = [tr(words.OBJECTIVES[plan.objective])] if plan.model == "link" else []
    title = words.title(plan.level)
    if scene.controls:
        title += " *" * scene.controls.unsaved
        rows = _rows(canvas, scene, view, canvas.rect.w)
        for i, row in enumerate(rows):
            draw_row(canvas, row, right - row_width(canvas, row), y + i * canvas.px(ROW))
        right -= row_width(canvas, rows[0])
    elif not (scene.rival or scene.game):
        right = canvas.text(
            " · ".join([model, *objective]),
            (right - canvas.px(4), y),
            BODY,
            theme.soft,
            anchor="midright",
            width=right / 2,
        ).left
    room = right - canvas.px(22)
    size = LARGE if canvas.width_of(title, LARGE, True) <= room else BODY
    canvas.text(title, (canvas.px(14), y), size, bold=True, width=room)


def effort(playback: Playback) -> str:
    """What a path-based model's answer cost."""
    if not path_steps(playback):
        return ""
    paths, seconds = playback.plan.variables, playback.plan.seconds
    return tr(
        "{n} paths, {seconds} s", n=figure(paths), seconds=figure(seconds, 2 if seconds < 1 else 1)
    )


def draw_side_heading(canvas: Canvas, playback: Playback, minute: float) -> None:
    """A model's name, what it cost, and how it stands."""
    theme, counts, y = canvas.theme, playback.census.counts(minute), canvas.rect.centery
    canvas.surface.fill(theme.panel)
    text, colour = tr("{n} safe", n=figure(counts["safe"])), theme.safe
    score = canvas.text(
        text, (canvas.rect.right - canvas.px(12), y), BODY, colour, True, "midright"
    )
    name = canvas.text(
        tr(words.MODELS[playback.plan.model]),
        (canvas.px(14), y),
        BODY,
        bold=True,
        width=score.left - canvas.px(22),
    )
    if canvas.width_of(cost := effort(playback), SMALL) < score.left - name.right - canvas.px(20):
        canvas.text(cost, (name.right + canvas.px(10), y), SMALL, theme.soft)
