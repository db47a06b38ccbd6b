"""The sheets that lie over the frame: tables, curves and the menu."""

import math
import re
from collections.abc import Sequence

import pygame
from pygame import Rect

from evacsim.draw.canvas import BODY, LARGE, SMALL, Canvas, around
from evacsim.draw.chrome.controls import instruction, keycap
from evacsim.draw.theme import mix
from evacsim.language import tr


def open_sheet(canvas: Canvas, size: tuple[float, float], title: str, footer: str) -> Canvas:
    """Dim the frame, draw an empty sheet of this design size, and return its body."""
    theme, pad = canvas.theme, canvas.px(22)
    canvas.surface.fill((120, 120, 124), special_flags=pygame.BLEND_RGB_MULT)
    canvas.cover(canvas.rect)
    canvas.clickable(canvas.rect, "Esc")
    rect = around(canvas.rect.center, canvas.px(size[0]), canvas.px(size[1]))
    rect = rect.clip(canvas.rect.inflate(-pad, -pad))
    canvas.box(rect, theme.panel, theme.rule, 10)
    canvas.clickable(rect, None)
    y = rect.y + canvas.px(28)
    close = canvas.button(tr("Close"), (rect.right - pad, y), "Esc", "midright")
    canvas.text(title, (rect.x + pad, y), LARGE, bold=True, width=close.left - rect.x - pad - 4)
    footer = re.sub(r"(?<!\[)\b(Enter|Esc)\b", r"[\1]", footer, flags=re.ASCII)
    body = Rect(rect.x + pad, rect.y + canvas.px(52), rect.w - 2 * pad, rect.h - canvas.px(90))
    foot = body.move_to(y=rect.bottom - canvas.px(30), h=canvas.px(20))
    instruction(canvas, footer, foot, SMALL, theme.soft)
    return canvas.part(body)


def turn_pages(canvas: Canvas, body: Canvas, page: int, pages: int, keys: tuple[str, str]) -> None:
    """Beside a sheet's title, buttons for the page before and the page after."""
    if pages > 1:
        left, top = body.surface.get_offset()
        at = (left + body.rect.w - canvas.px(90), top - canvas.px(24))
        after = canvas.button(" → ", at, keys[1], "midright", lit=page + 1 < pages)
        place = canvas.text(
            f"{page + 1} / {pages}", (after.left - canvas.px(8), at[1]), anchor="midright"
        )
        canvas.button(" ← ", (place.left - canvas.px(8), at[1]), keys[0], "midright")


def draw_table(
    canvas: Canvas,
    area: Rect,
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    cursor: int | None,
) -> None:
    """Text in the first column and numbers in the rest, scrolled to show the cursor's row."""
    theme, pitch, pad = canvas.theme, canvas.px(28), canvas.px(8)
    fit = max(area.h // pitch - bool(header), 1)
    first = min(max((cursor or 0) - fit // 2, 0), max(len(rows) - fit, 0))
    lines: list[tuple[int | None, Sequence[str]]] = [(None, header)] if header else []
    lines += list(enumerate(rows))[first : first + fit]
    cells = [
        [canvas.width_of(c, SMALL if i is None else BODY) for c in row[1:]] for i, row in lines
    ]
    widths = [min(max(column) + 2 * pad, area.w // 2) for column in zip(*cells, strict=False)]
    spare = max(area.w * 2 // 3 - sum(widths), 0) // len(widths) if len(widths) > 1 else 0
    widths = [width + spare for width in widths]
    for n, (i, row) in enumerate(lines):
        strip = Rect(area.x, area.y + n * pitch, area.w, pitch)
        if i is not None:
            canvas.clickable(strip, i)
            if i == cursor:
                canvas.box(strip, mix(theme.panel, theme.moving, 0.16), theme.moving, 4)
        size, colour = (SMALL, theme.soft) if i is None else (BODY, theme.ink)
        room = area.w - sum(widths) - 2 * pad
        canvas.text(row[0], (strip.x + pad, strip.centery), size, colour, width=room)
        for k, text in enumerate(row[1:]):
            at = strip.right - pad - sum(widths[k + 1 :]), strip.centery
            canvas.text(text, at, size, colour, anchor="midright", width=widths[k] - pad)
    if len(rows) > fit:
        listed = area.move_to(y=area.y + pitch * bool(header), h=fit * pitch)
        scroll_bar(canvas, listed, first, fit, len(rows))


def scroll_bar(canvas: Canvas, area: Rect, first: int, shown: int, count: int) -> None:
    """Down the area's right edge, which of so many rows are in sight."""
    top, height = area.y + area.h * first / count, max(area.h * shown / count, 8)
    canvas.box(Rect(area.right - 3, top, 3, height), canvas.theme.soft)


Entry = tuple[dict[str, str], str]
"""A line of the menu: its keys with how each is written, and its meaning. A heading has no keys."""


def draw_keys(canvas: Canvas, entries: Sequence[Entry], page: int) -> int:
    """Entries down columns. A click closes the menu and presses the key. Returns the pages."""
    theme, pitch = canvas.theme, canvas.px(21)
    across = max(canvas.rect.w // canvas.px(370), 1)
    width, fit = canvas.rect.w // across, max(canvas.rect.h // pitch, 3)
    slots: list[Entry | None] = []
    for keys, meaning in entries:
        if not keys and len(slots) % fit:  # a heading has a gap above it, and a line below
            slots += [None] * (1 if len(slots) % fit < fit - 3 else fit - len(slots) % fit)
        slots.append((keys, meaning))
    pages = math.ceil(len(slots) / (fit * across))
    for i, slot in enumerate(slots[page % pages * fit * across :][: fit * across]):
        x, y = i // fit * width, (i % fit + 0.5) * pitch
        if slot and slot[0]:
            left = x
            for key, text in slot[0].items():
                cap = keycap(canvas, key, x, y, SMALL, text)
                canvas.clickable(cap, ["Esc", key])
                x = cap.right + canvas.px(4)
            x = max(x + canvas.px(4), left + canvas.px(140))
            said = canvas.text(slot[1], (x, y), SMALL, width=left + width - canvas.px(6) - x)
            canvas.clickable(said, ["Esc", next(iter(slot[0]))])
        elif slot:
            canvas.text(slot[1], (x, y), BODY, theme.moving, True)
    return pages
