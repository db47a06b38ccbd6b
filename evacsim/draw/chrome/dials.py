"""A game's sliders, scrolled so that the one at the cursor is in sight."""

from collections.abc import Callable
from functools import partial

from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.controls import draw_slider, instruction
from evacsim.language import tr
from evacsim.playback.blocks import Dials
from evacsim.playback.controls import Slider

Turner = Callable[[int, float | None], object]
"""Sets a dial; with no value, only goes to it."""


def draw_dials(canvas: Canvas, area: Rect, block: Dials, turn: Turner | None) -> None:
    """As many as fit, over a line that says how to reach the rest."""
    (dials, cursor), theme, slider = block, canvas.theme, canvas.px(46)
    turn = turn or (lambda dial, value: None)
    foot = Rect(area.x, area.bottom - canvas.px(22), area.w, canvas.px(22))
    lines = [min(len(canvas.lines_of(d.heading, area.w, SMALL, True)), 2) for d in dials]
    tops = [
        bool(d.heading) * (n * canvas.px(SMALL * 1.35) + canvas.px(5))
        for d, n in zip(dials, lines, strict=True)
    ]

    def fit(first: int, end: int) -> bool:
        return sum(tops[first:end]) + (end - first) * slider <= foot.top - area.y

    ahead = cursor + 1 + (cursor + 1 < len(dials) and not tops[cursor + 1])  # the rest of its route
    first = next((i for i in range(cursor) if tops[i] and fit(i, ahead)), cursor)
    end = max(i for i in range(first, len(dials) + 1) if i == first or fit(first, i))
    y = area.y
    for i, dial in list(enumerate(dials))[first:end]:
        row = Rect(area.x, y + tops[i], area.w, slider - canvas.px(2))
        heading = Rect(area.x, y + canvas.px(4), area.w, tops[i] - canvas.px(4))
        canvas.paragraph(dial.heading, heading, SMALL, theme.stranded if dial.alarm else None, True)
        if i == cursor:
            canvas.box(row.inflate(canvas.px(14), canvas.px(2)), theme.paper, theme.moving, 6)
        canvas.clickable(Rect(area.x, y, area.w, tops[i] + slider), partial(turn, i, None))
        change = partial(turn, i)
        draw_slider(
            canvas, row, Slider(dial.label, dial.value, 0, dial.most, dial.step, change, dial.text)
        )
        y += tops[i] + slider
    if foot.top < area.y:
        return
    keys = tr("[Up] [Down] pick  [-] [+] set")
    if unseen := [*dials[:first], *dials[end:]]:
        hidden = max(sum(bool(dial.heading) for dial in unseen), 1)
        keys, text = "[Up] [Down]  [-] [+]", tr("{n} more", n=hidden) + " ›"
        more = canvas.text(text, foot.midright, SMALL, theme.moving, True, "midright")
        canvas.clickable(more, partial(turn, end % len(dials), None))
    instruction(canvas, keys, foot.move(0, canvas.px(2)), SMALL, theme.soft)
