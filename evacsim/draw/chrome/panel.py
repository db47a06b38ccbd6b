"""Stack a panel's blocks. Where they do not all fit, the charts go first, and then the spare rows."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from pygame import Rect

from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.charts import draw_chart, draw_curve
from evacsim.draw.chrome.dials import Turner, draw_dials
from evacsim.draw.chrome.marks import colour_of, draw_mark
from evacsim.language import tr
from evacsim.playback.blocks import (
    Bar,
    Bars,
    Block,
    Chart,
    Clock,
    Curve,
    Dials,
    Row,
    Section,
    Shares,
    Text,
)

_RULE, _LINE, _TRACK, _COLUMN = 13, 20, 7, 74  # design pixels


def draw_panel(
    canvas: Canvas,
    area: Rect,
    sections: Sequence[Section],
    minute: float,
    turn: Turner | None = None,
) -> None:
    """Fill an area from the top. Only a live window can `turn` a game's dials."""
    y = area.y
    for i, section in enumerate(_fitted(canvas, area, sections)):
        if i and y + canvas.px(40) < area.bottom:
            canvas.box(Rect(area.x, y + canvas.px(_RULE / 2), area.w, 1), canvas.theme.rule)
            y += canvas.px(_RULE)
        for block in section:
            rest, height = Rect(area.x, y, area.w, area.bottom - y), _height(canvas, block, area.w)
            if isinstance(block, Text):
                size, bold = _lettering(block)
                canvas.paragraph(block.text, rest, size, colour_of(canvas.theme, block.role), bold)
            elif isinstance(block, Bars):
                _bars(canvas, rest, block)
            elif isinstance(block, Dials):
                draw_dials(canvas, rest, block, turn)
            elif height <= rest.h:
                _draw(canvas, rest.move_to(h=height), block, minute)
            y += height


def _fitted(canvas: Canvas, area: Rect, sections: Sequence[Section]) -> list[Section]:
    kept = [section for section in sections if section]
    spares: list[Callable[[Block], bool]] = [
        lambda block: isinstance(block, Chart) and (block,) in kept,
        lambda block: isinstance(block, Chart),
        lambda block: isinstance(block, Row) and block.spare,
    ]
    for is_spare in spares:
        needed = sum(_height(canvas, block, area.w) for section in kept for block in section)
        if needed + canvas.px(_RULE) * (len(kept) - 1) > area.h:
            thinned = (tuple(b for b in section if not is_spare(b)) for section in kept)
            kept = [section for section in thinned if section]
    return kept


def _lettering(text: Text) -> tuple[float, bool]:
    return BODY if text.style == "title" else SMALL, text.style != "plain"


def _height(canvas: Canvas, block: Block, width: int) -> int:
    """For a list, the least that is worth showing."""
    match block:
        case Text():
            size, bold = _lettering(block)
            lines = canvas.lines_of(block.text, width, size, bold)
            return len(lines) * canvas.px(size * 1.35) + canvas.px(3)
        case Row():
            return canvas.px(_LINE if block.style == "small" else _LINE + 2)
        case Bar():
            return _height(canvas, block.row, width) + canvas.px(_TRACK)
        case Bars():
            return sum(_height(canvas, bar, width) for bar in block.bars[:4])
    return canvas.px({Clock: 46, Shares: 14, Chart: 116, Curve: 124, Dials: 170}[type(block)])


def _draw(canvas: Canvas, strip: Rect, block: Block, minute: float) -> None:
    match block:
        case Clock(label, value):
            at = strip.left, strip.centery + canvas.px(5)
            room = strip.right - canvas.text(label, at, 20, canvas.theme.soft).right
            canvas.text(value, strip.midright, 38, bold=True, anchor="midright", width=room)
        case Shares(parts):
            sums = [0, *accumulate(n for _, n in parts)]
            edges = pairwise(strip.x + round(strip.w * n / (sums[-1] or 1)) for n in sums)
            for (role, _), (left, right) in zip(parts, edges, strict=True):
                piece = Rect(left, strip.y, right - left, canvas.px(8))
                canvas.box(piece, colour_of(canvas.theme, role))
        case Row():
            _row(canvas, strip, block)
        case Bar():
            _bar(canvas, strip, block)
        case Curve():
            draw_curve(canvas, strip, block)
        case Chart():
            _row(canvas, heading := strip.move_to(h=canvas.px(_LINE)), block.heading)
            draw_chart(canvas, strip, heading, block, minute)


def _row(canvas: Canvas, strip: Rect, row: Row) -> None:
    size, colour = SMALL if row.style == "small" else BODY, colour_of(canvas.theme, row.role)
    pitch = canvas.px(_COLUMN) if len(row.values) > 1 else round(strip.w * 0.7)
    left, right = draw_mark(canvas, row.mark, strip.x, strip.centery), strip.right
    for i, value in enumerate(reversed(row.values)):
        at = strip.right - i * pitch, strip.centery
        right = canvas.text(value, at, size, colour, row.role != "soft", "midright", pitch - 2).left
    room = right - left - canvas.px(4)
    canvas.text(row.label, (left, strip.centery), size, colour, row.style == "sum", width=room)
    if row.style == "sum":
        canvas.box(strip.move_to(h=1), colour)


def _bar(canvas: Canvas, strip: Rect, bar: Bar) -> None:
    def reach(share: float) -> int:
        return round(strip.w * min(max(share, 0), 1))

    top = strip.move_to(h=strip.h - canvas.px(_TRACK))
    _row(canvas, top, bar.row)
    track = Rect(top.bottomleft, (strip.w, canvas.px(_TRACK - 1)))
    if len(bar.row.values) == 1:  # one bar cannot speak for both sides of a comparison
        canvas.box(track, canvas.theme.rule, radius=3)
        canvas.box(track.move_to(w=reach(bar.share)), colour_of(canvas.theme, bar.fill), radius=3)
    if bar.goal is not None:
        tick = Rect(0, 0, canvas.px(3), track.h + canvas.px(4))
        tick.center = track.x + reach(bar.goal), track.centery
        canvas.box(tick, canvas.theme.ink)
    if bar.pick:
        canvas.clickable(strip, bar.pick)


def _bars(canvas: Canvas, area: Rect, block: Bars) -> None:
    pitch, count = canvas.px(_LINE) + canvas.px(_TRACK), len(block.bars) + block.more
    room = area.h if count * pitch <= area.h and not block.more else area.h - canvas.px(_LINE)
    shown = block.bars[: max(room // pitch, 0)]
    for i, bar in enumerate(shown):
        _bar(canvas, Rect(area.x, area.y + i * pitch, area.w, pitch), bar)
    if len(shown) < count and room >= 0:
        rest = Row(tr("and {n} more", n=count - len(shown)), role="soft", style="small")
        _row(canvas, Rect(area.x, area.y + len(shown) * pitch, area.w, canvas.px(_LINE)), rest)
