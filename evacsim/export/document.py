"""Headings, paragraphs, tables and drawings, laid out on pages of A4. Sizes are design pixels."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, cast

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.printout import A4, paper_unit
from evacsim.draw.tracing import TRACED, Tracing
from evacsim.export.pdf import Page, write_pdf
from evacsim.language import phrase
from evacsim.progress import Progress, silent

_MARGIN, _FOOT, _GAP, _PAD = 56, 14, 9, 7
_CELL = 13
_LEADING = 1.35
_HEADINGS = {1: 28, 2: 21, 3: BODY}
_LEAST_DRAWING = 240


class Heading(NamedTuple):
    """The title has rank 1. Ranks 1 and 2 become bookmarks."""

    text: str
    rank: int = 1


class Paragraph(NamedTuple):
    """Plain text, never markup."""

    text: str
    style: Literal["plain", "bold", "small"] = "plain"


class Table(NamedTuple):
    """The columns in `left` are text, and the rest numbers. A `ruled` one has room to write in."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)
    ruled: bool = False


class Drawing(NamedTuple):
    """What a function draws on a canvas as wide as the text. With no `height` it ends the page."""

    draw: Callable[[Canvas], object]
    height: float | None = None


class Column(NamedTuple):
    """A drawing down the right of the rest of the page. What follows it flows on its left."""

    draw: Callable[[Canvas], object]
    width: float


class Space(NamedTuple):
    """Blank room."""

    height: float


class NewPage(NamedTuple):
    """The end of a page, `unless` so much of it is left."""

    unless: float = 10_000


Block = Heading | Paragraph | Table | Drawing | Column | Space | NewPage


def write_document(
    path: Path, blocks: Iterable[Block], title: str, footer: str = "", progress: Progress = silent
) -> Path:
    """Write a PDF, with the footer and a number at the foot of each page."""
    pages = lay_out(list(blocks), footer, progress)

    def traced() -> Iterator[Page]:
        for i, (canvas, bookmarks) in enumerate(pages):
            progress(phrase("Writing the pages"), i / len(pages))
            yield cast(Tracing, canvas.surface), bookmarks

    return write_pdf(path, traced(), title)


def lay_out(
    blocks: Sequence[Block], footer: str = "", progress: Progress = silent
) -> list[tuple[Canvas, list[str]]]:
    """Each page, and its bookmarks."""
    pen = _written(blocks, progress)
    for number, (canvas, _) in enumerate(pen.pages, 1):
        right, y = canvas.rect.w - pen.body.x, pen.body.bottom + canvas.px(_FOOT + _GAP)
        count = canvas.note(f"{number} / {len(pen.pages)}", (right, y), "midright")
        width = count.left - pen.body.x - canvas.px(_GAP)
        canvas.text(footer, (pen.body.x, y), _CELL, canvas.theme.soft, width=width)
    return pen.pages


def room_beside(blocks: Sequence[Block]) -> float:
    """The height of the largest drawing that could share a page with these."""
    pen = _written(blocks, silent)
    return (pen.left / pen.canvas.unit - _GAP - 1) * (len(pen.pages) == 1)


def _written(blocks: Sequence[Block], progress: Progress) -> "_Pen":
    pen = _Pen()
    for i, block in enumerate(blocks):
        progress(phrase("Drawing the pages"), i / len(blocks))
        match block:
            case Heading(text, rank):
                pen.heading(text, rank, next(iter(blocks[i + 1 :]), None))
            case Paragraph(text, style):
                size, role = (SMALL, "soft") if style == "small" else (BODY, "ink")
                pen.paragraph(text, size, role, style == "bold")
            case Table():
                pen.table(block)
            case Drawing(draw, height):
                pen.make_room(pen.canvas.px(height or _LEAST_DRAWING))
                room = pen.take(pen.canvas.px(height) if height else pen.left, _GAP)
                draw(pen.canvas.part(room))
            case Column(draw, width):
                pen.body.w -= pen.canvas.px(width + 2 * _GAP)
                left = pen.body.right + pen.canvas.px(2 * _GAP)
                draw(pen.canvas.part(Rect(left, pen.y, pen.canvas.px(width), pen.left)))
            case Space(height):
                pen.take(min(pen.canvas.px(height), pen.left))
            case NewPage(unless):
                pen.make_room(pen.canvas.px(unless))
    return pen


class _Pen:
    """The pages so far, and how far down the last one the writing has come."""

    def __init__(self) -> None:
        self.pages: list[tuple[Canvas, list[str]]] = []
        self._turn()

    def _turn(self) -> None:
        theme = TRACED["light"]
        self.canvas = Canvas.blank(A4[::-1], theme, paper_unit(A4), theme.paper)
        self.pages.append((self.canvas, []))
        margin = self.canvas.px(2 * _MARGIN)
        self.body = self.canvas.rect.inflate(-margin, -margin)
        self.y = self.body.top

    @property
    def left(self) -> int:
        return max(self.body.bottom - self.y, 0)

    def make_room(self, height: int) -> bool:
        """Turn the page if it is too full, and say whether it was."""
        if full := height > self.left and self.y > self.body.top:
            self._turn()
        return full

    def take(self, height: int, gap: float = 0) -> Rect:
        self.make_room(height)
        room = self.body.move_to(y=self.y, h=height)
        self.y += height + self.canvas.px(gap)
        return room

    def heading(self, text: str, rank: int, following: Block | None) -> None:
        drawn = isinstance(following, Drawing) and (following.height or _LEAST_DRAWING)
        self.make_room(self.canvas.px(80 + (drawn or 70)))
        self.y += self.canvas.px(_GAP) * (self.y > self.body.top)
        self.pages[-1][1].extend([text] * (rank < 3))
        # The Japanese font has one weight, so a small heading needs a colour.
        self.paragraph(text, _HEADINGS[rank], "moving" if rank == 3 else "ink", True)

    def paragraph(self, text: str, size: int, role: str, bold: bool) -> None:
        colour = getattr(self.canvas.theme, role)
        for line in self.canvas.lines_of(text, self.body.w, size, bold) if text else ():
            room = self.take(self.canvas.px(size * _LEADING))
            self.canvas.text(line, room.midleft, size, colour, bold)
        self.y += self.canvas.px(_GAP * 0.7) * bool(text)

    def table(self, table: Table) -> None:
        widths = self._widths(table)
        self.make_room(self.canvas.px(60))
        self._row(table, table.header, widths, heads=True)
        for row in table.rows:
            self._row(table, row, widths)
        self.y += self.canvas.px(_GAP * 1.5)

    def _widths(self, table: Table) -> list[int]:
        """What each column wants, with the widest cut down until they fit. A header may wrap."""
        canvas, pad = self.canvas, 2 * self.canvas.px(_PAD) + 2

        def wanted(head: str, *cells: str) -> int:
            heads = canvas.lines_of(head, canvas.px(100), _CELL, True)
            widths = [canvas.width_of(line, _CELL, True) for line in heads]
            return max(widths + [canvas.width_of(cell, _CELL) for cell in cells]) + pad

        wants = np.array([wanted(*cells) for cells in zip(table.header, *table.rows, strict=True)])
        caps = np.arange(1, self.body.w + 1)
        fits = np.minimum(wants, caps[:, None]).sum(axis=1) <= self.body.w
        widths = np.minimum(wants, caps[fits].max(initial=1))
        return (widths * self.body.w // widths.sum()).tolist()

    def _row(
        self, table: Table, cells: Sequence[str], widths: list[int], heads: bool = False
    ) -> None:
        canvas = self.canvas
        pad, pitch = canvas.px(_PAD), canvas.px(_CELL * _LEADING)
        lines = [
            canvas.lines_of(cell, width - 2 * pad, _CELL, heads)[: self.body.h // pitch // 3]
            for cell, width in zip(cells, widths, strict=True)
        ]
        spare = canvas.px(14 if table.ruled else 5)
        height = max(map(len, lines)) * pitch + spare
        if self.make_room(height) and not heads:
            self._row(table, table.header, widths, heads=True)
        cell, canvas, theme = self.take(height), self.canvas, canvas.theme
        if heads:
            canvas.box(cell, theme.panel)
        canvas.line([cell.bottomleft, cell.bottomright], theme.rule, 2)
        for i, width in enumerate(widths):
            cell = cell.move_to(w=width)
            x, anchor = cell.right - pad, "midright"
            if i in table.left:
                x, anchor = cell.x + pad, "midleft"
            for k, line in enumerate(lines[i]):
                y = cell.y + spare / 2 + (k + 0.5) * pitch
                canvas.text(line, (x, y), _CELL, bold=heads, anchor=anchor)
            if table.ruled:
                corners = cell.topleft, cell.topright, cell.bottomright, cell.bottomleft
                canvas.line([*corners, cell.topleft], theme.kerb, 2)
            cell = cell.move(width, 0)
