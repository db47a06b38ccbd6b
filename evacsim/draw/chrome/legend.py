"""The strip under the picture that says what its marks mean, and whose data it is."""

from collections.abc import Sequence

from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.marks import draw_mark, width_of
from evacsim.playback.blocks import Entry

_CREDIT = 13


def credit_height(canvas: Canvas, credit: str, width: int) -> int:
    """The height of the lines that the level's credit takes."""
    lines = min(len(canvas.lines_of(credit, width - canvas.px(28), _CREDIT)), 3)
    return lines * canvas.px(_CREDIT * 1.35) * bool(credit)


def draw_legend(canvas: Canvas, entries: Sequence[Entry], credit: str) -> None:
    """The credit, and as many entries as fit."""
    theme, x, y = canvas.theme, canvas.px(14), canvas.px(15)
    canvas.surface.fill(theme.paper)
    canvas.box(Rect(0, 0, canvas.rect.w, 1), theme.rule)
    right, spare = canvas.rect.right - canvas.px(12), Rect(0, 0, 0, 0)
    if credit:
        area = Rect(x, canvas.px(26), canvas.rect.w - canvas.px(28), canvas.rect.h - canvas.px(26))
        canvas.paragraph(credit, area, _CREDIT, theme.soft)
        spare = area.move(canvas.width_of(credit, _CREDIT) + canvas.px(24), 0).clip(area)
    needed = sum(
        canvas.px(width_of(mark) + 19) + canvas.width_of(t, SMALL) for mark, t, _ in entries
    )
    brief = x + needed - canvas.px(13) > right
    for mark, full, short in entries:
        text = short if brief and short else full
        width = canvas.px(width_of(mark) + 6) + canvas.width_of(text, SMALL)
        if x + width <= right:
            x = canvas.note(text, (draw_mark(canvas, mark, x, y), y)).right + canvas.px(13)
        elif spare.w >= width:  # after the credit, from the right
            at = draw_mark(canvas, mark, spare.right - width, spare.centery), spare.centery
            canvas.note(text, at)
            spare.w -= width + canvas.px(13)
