"""One program: its objective, and as many of its rows as fit."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pygame import Rect

from evacsim.analysis.duality import Item, Row, Term
from evacsim.draw import sprites
from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.theme import Colour, Theme, mix
from evacsim.language import Language, current_language, figure, tr
from evacsim.playback import maths, words
from evacsim.playback.maths import Listing, Spot

_PITCH = 22


class Scroll(NamedTuple):
    """A list, and the hidden rows that the wheel goes to."""

    up: Spot | None
    down: Spot | None


def draw_program(
    canvas: Canvas, listing: Listing, dual: bool, lit: frozenset[Item], step: int
) -> None:
    """Fill the canvas with the LP, or its dual. The rows nearest to what is lit are shown."""
    layer = _program(
        listing, dual, lit, step, canvas.rect.size, canvas.theme, canvas.unit, current_language()
    )
    canvas.paste(layer)
    for rect, target in layer.regions:
        canvas.clickable(rect, target)


@lru_cache(maxsize=4)
def _program(
    listing: Listing,
    dual: bool,
    lit: frozenset[Item],
    step: int,
    size: tuple[int, int],
    theme: Theme,
    unit: float,
    language: Language,
) -> Canvas:
    canvas = Canvas.blank(size, theme, unit, theme.paper)
    area = canvas.rect.inflate(-canvas.px(36), 0).move(-canvas.px(4), 0)  # arrows on the right
    y = _objective(canvas, area, listing, dual, lit)
    rows, pitch = listing.dual if dual else listing.primal, canvas.px(_PITCH)
    if not (listing.whole or lit or dual):
        text = tr("This level is too large to list. Select a place or road to see its rows.")
        y = canvas.paragraph(text, Rect(area.x, y, area.w, area.h - y), SMALL, theme.soft)
    if not rows:
        return canvas
    shown, anchor = _window(rows, lit or listing.cut, step, max((area.bottom - y) // pitch, 1))
    hidden = sorted(set(range(len(rows))) - set(shown))
    near = [i for i in hidden if i < anchor][-1:], [i for i in hidden if i > anchor][:1]
    scroll = Scroll(*(maths.spot_of(rows[i[0]].item) if i else None for i in near))
    canvas.clickable(canvas.rect, scroll)
    gaps = np.flatnonzero(np.diff(shown) > 1)
    for n, i in enumerate(shown):
        strip = Rect(area.x, y + n * pitch, area.w, pitch)
        _row(canvas, strip, listing, rows[i], lit)
        canvas.clickable(strip, maths.spot_of(rows[i].item))
        if n - 1 in gaps and len(gaps) < 4:
            canvas.dashes([strip.topleft, strip.topright], theme.soft, 1, 3)
    for spot, way, at in zip(
        scroll, (-1, 1), (y + pitch // 2, area.bottom - pitch // 2), strict=True
    ):
        if spot and not theme.medium:  # an SVG or a PDF does not scroll them
            x = (area.right + size[0]) // 2
            canvas.arrowhead((x, at + way * canvas.px(5)), (0, way), canvas.px(11), theme.moving)
            canvas.clickable(Rect(area.right, at - pitch, size[0] - area.right, 2 * pitch), spot)
    return canvas


def _window(rows: list[Row], lit: frozenset[Item], step: int, room: int) -> tuple[list[int], int]:
    """The rows to show, and the chief one: those lit, those with a lit term, then their neighbours."""
    own = [i for i, row in enumerate(rows) if row.item in lit]
    column = [i for i, row in enumerate(rows) if any(term.item in lit for term in row.terms)]
    now = next((i for i, row in enumerate(rows) if row.item.step >= step), len(rows) - 1)
    wanted = [*own, *column] or [min(now + room // 2 - 1, len(rows) - 1)]
    distance = np.abs(np.arange(len(rows))[:, None] - wanted).min(axis=1).astype(float)
    distance[own] = -1
    return sorted(np.argsort(distance, kind="stable")[:room].tolist()), wanted[0]


def _colour(theme: Theme, item: Item) -> Colour:
    """People are blue, and prices purple."""
    return theme.full if item.kind in ("copy", "road", "shelter") else theme.moving


def _number(value: float) -> str:
    return figure(value, 3).replace("-", "−")


def _sum(
    canvas: Canvas,
    strip: Rect,
    terms: Sequence[Term],
    lit: frozenset[Item],
    text: Callable[[Term], str],
    size: int,
) -> int:
    """Terms with their signs. If not all fit, the lit ones are kept, then those that are not 0."""
    theme, x, gap = canvas.theme, strip.x, canvas.width_of(" + ", size)
    room, kept = strip.w + gap, set[int]()
    widths = [canvas.width_of(text(term), size, term.item in lit) + gap for term in terms]
    if sum(widths) > room:
        room -= canvas.width_of(" + …", size)
    for i in sorted(
        range(len(terms)), key=lambda i: (terms[i].item not in lit, not terms[i].value)
    ):
        if (room := room - widths[i]) < 0:
            break
        kept.add(i)
    for n, term in enumerate(terms[i] for i in sorted(kept)):
        if n or term.times < 0:
            x += canvas.width_of(" ", size) * bool(n)
            x = canvas.text(
                "−" if term.times < 0 else "+", (x, strip.centery), size, theme.soft
            ).right
            x += canvas.width_of(" ", size) * bool(n)
        if is_lit := term.item in lit:
            patch = (canvas.width_of(text(term), size, True) + canvas.px(6), strip.h - canvas.px(2))
            fill = mix(theme.paper, theme.waiting, 0.5)
            corner = x - canvas.px(3), strip.y + canvas.px(1)
            canvas.surface.blit(sprites.lozenge(patch, canvas.px(4), fill, None), corner)
        colour = theme.ink if is_lit else _colour(theme, term.item)
        x = canvas.text(text(term), (x, strip.centery), size, colour, is_lit).right
    if len(kept) < len(terms):
        x = canvas.text(" + …" if kept else "…", (x, strip.centery), size, theme.soft).right
    return x


def _objective(
    canvas: Canvas, area: Rect, listing: Listing, dual: bool, lit: frozenset[Item]
) -> int:
    """The heading, and the objective in symbols and in numbers. Returns the y below them."""
    theme, totals, pitch = canvas.theme, listing.totals, canvas.px(_PITCH)
    tall, colour = area.h > canvas.px(190), theme.full if dual else theme.moving
    bottom = canvas.px(32) + pitch * (1 + tall)
    canvas.box(Rect(0, 0, canvas.rect.w, bottom), mix(theme.paper, colour, 0.08))
    if listing.program.counts_people:
        title = tr("The dual: the minimum cut") if dual else tr("The LP: strand the fewest")
        result = tr("{n} stranded", n=figure(totals.dual if dual else totals.primal))
    else:
        title = tr("The dual: the prices' total") if dual else tr("The LP: the plan's total")
        result = tr("{n} min", n=figure(totals.dual if dual else totals.primal))
    tag = canvas.pill(result, (area.right, canvas.px(17)), colour, 17, "midright")
    if dual:
        sums = f"{figure(totals.paid)} − {figure(totals.worth)} ="
        tag = canvas.text(
            sums, (tag.left - canvas.px(6), tag.centery), BODY, colour, anchor="midright"
        )
    canvas.text(title, (area.x, tag.centery), 17, bold=True, width=tag.left - area.x - canvas.px(6))
    y = canvas.px(30)
    word = canvas.note(tr("maximise") if dual else tr("minimise"), (area.x, y + pitch / 2))
    x, terms = max(word.right + canvas.px(10), area.x + canvas.px(76)), listing.objective(dual)
    forms: list[Callable[[Term], str]] = [
        lambda term: f"{_number(abs(term.times))} {listing.symbols[term.item]}",
        lambda term: f"{_number(abs(term.times))}×{_number(term.value)}",
    ]
    constant = f" + {_number(listing.head_start)}" * bool(listing.head_start)
    rest = constant if listing.whole else " + …"
    for n, form in enumerate(forms[: 1 + tall]):
        size = SMALL if n else BODY
        strip = Rect(x, y + n * pitch, area.right - x - canvas.width_of(rest, size), pitch)
        end = _sum(canvas, strip, terms, lit, form, size)
        if rest and (terms or not n):
            canvas.text(rest if terms else "…", (end, strip.centery), size, theme.soft)
    return bottom + canvas.px(2)


def _row(canvas: Canvas, strip: Rect, listing: Listing, row: Row, lit: frozenset[Item]) -> None:
    """What it is about, its minute, the row in symbols and in numbers, its slack, and its own variable."""
    theme, playback, y = canvas.theme, listing.playback, strip.centery
    if row.item in lit:
        canvas.box(
            strip.inflate(canvas.px(12), 0), mix(theme.paper, theme.waiting, 0.22), theme.waiting, 4
        )
    wide = strip.w > canvas.px(560)
    shares = (0.25, 0.32, 0.595, 0.795, 0.868) if wide else (0.24, 0.33, 0.69, 0.69, 0.80)
    when, symbols, numbers, slack, own = (strip.x + round(strip.w * share) for share in shares)
    canvas.text(
        maths.label(playback, row.item), (strip.x, y), SMALL, width=when - strip.x - canvas.px(3)
    )
    if row.item.kind != "shelter":
        minute = "t=" + words.minutes(playback.town, row.item.step)
        canvas.text(minute, (when, y), 13, theme.soft, width=symbols - when - 1)
    limit = f" {'=' if row.item.kind == 'copy' else '≤'} {_number(row.limit)}"
    forms: list[tuple[int, int, int, Callable[[Term], str]]] = [
        (symbols, numbers, BODY, lambda term: listing.symbols[term.item]),
        (numbers, slack, SMALL, lambda term: _number(term.value)),
    ]
    for left, right, size, form in forms[: 1 + wide]:
        room = right - left - canvas.width_of(limit, size) - canvas.px(14)
        end = _sum(canvas, Rect(left, strip.y, room, strip.h), row.terms, lit, form, size)
        canvas.text(limit, (end, y), size)
    if row.item.kind != "copy" and not row.slack:
        canvas.pill(tr("tight"), (slack, y), theme.panel, 13, "midleft", theme.ink)
    value = f"{listing.symbols[row.item]} = {_number(row.value)}"
    colour = _colour(theme, row.item) if row.value else theme.soft
    canvas.text(value, (strip.right, y), 15, colour, bool(row.value), "midright", strip.right - own)
