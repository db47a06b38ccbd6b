"""Numbered sheets to print, one for each student, and a separate key."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import cast

from evacsim.draw.tracing import Tracing
from evacsim.export.document import (
    Block,
    Drawing,
    Heading,
    NewPage,
    Paragraph,
    Space,
    Table,
    lay_out,
    write_document,
)
from evacsim.export.pdf import Page, write_pdf
from evacsim.homework.diagram import WIDE, draw_diagram, size_for
from evacsim.homework.question import Exercise, Grid, Part
from evacsim.language import figure, tr

_ANSWERS_ACROSS = 10
_WORDS, _ROW, _ROOM_TO_WORK = 220, 24, 90  # heights, in design pixels
_BLANK = "_" * 14


def key_path(path: Path) -> Path:
    """Where the key to these sheets goes."""
    return path.with_stem(f"{path.stem}-key")


def write_sheets(quiz: Sequence[Exercise], path: Path) -> None:
    """Write the sheets, and beside them the key."""
    sheets = range(len(quiz[0].variants))
    write_pdf(path, (page for sheet in sheets for page in _pages(quiz, sheet, path)), path.stem)
    title = tr("{name}: the key", name=path.stem)
    blocks: list[Block] = [
        Heading(title),
        Paragraph(f"--seed {quiz[0].seed}", "small"),
        *_answers(quiz),
    ]
    blocks += [block for sheet in sheets for block in _workings(quiz, sheet)]
    write_document(key_path(path), blocks, title, title)


def _pages(quiz: Sequence[Exercise], sheet: int, path: Path) -> Iterator[Page]:
    """Each sheet numbers its own pages. A long one has an even number, to print on both sides."""
    blocks = list(_sheet(quiz, sheet))
    footer = f"{path.stem} · {tr('Sheet {n}', n=sheet + 1)}"
    pages = lay_out(blocks, footer)
    if len(pages) > 1 and len(pages) % 2:
        pages = lay_out([*blocks, NewPage(), Paragraph(tr("Room to work"), "small")], footer)
    return ((cast(Tracing, canvas.surface), bookmarks) for canvas, bookmarks in pages)


def _sheet(quiz: Sequence[Exercise], sheet: int) -> Iterator[Block]:
    yield Heading(tr("Sheet {n}", n=sheet + 1))
    yield Paragraph(tr("Name: {blank}", blank=3 * _BLANK))
    for i, exercise in enumerate(quiz):
        question = exercise.variants[sheet]
        height = size_for(question.level, WIDE)[1]
        crowded = height > WIDE[1]  # so its numbers are given in words too
        rows = sum(len(part.rows) + 1 for part in question.asked if isinstance(part, Grid))
        if i:
            yield NewPage(height + _WORDS * (1 + crowded / 2) + _ROW * rows)
        yield Heading(_heading(exercise, sheet, i), 3)
        yield Drawing(partial(draw_diagram, level=question.level), height)
        yield Paragraph(question.givens if crowded else "", "small")
        yield Paragraph(question.rules, "small")
        yield from map(_block, question.asked)
        yield Paragraph(tr("Answer: {blank}", blank=_BLANK), "bold")
        yield Space(_ROOM_TO_WORK)


def _answers(quiz: Sequence[Exercise]) -> Iterator[Block]:
    """Every answer at a glance: a row for each sheet, and a column for each question."""
    for first in range(0, len(quiz), _ANSWERS_ACROSS):
        some = quiz[first : first + _ANSWERS_ACROSS]
        header = [tr("Sheet"), *(tr("Q{n}", n=first + i + 1) for i in range(len(some)))]
        sheets = zip(*(exercise.variants for exercise in some), strict=True)
        rows = [[str(n), *(figure(q.answer) for q in sheet)] for n, sheet in enumerate(sheets, 1)]
        yield Table(header, rows)


def _workings(quiz: Sequence[Exercise], sheet: int) -> Iterator[Block]:
    yield NewPage()
    yield Heading(tr("Sheet {n}", n=sheet + 1), 2)
    for i, exercise in enumerate(quiz):
        question = exercise.variants[sheet]
        yield Heading(_heading(exercise, sheet, i), 3)
        yield Paragraph(question.givens, "small")
        yield Paragraph(tr("The answer is {n}.", n=figure(question.answer)), "bold")
        yield from map(_block, question.working)


def _heading(exercise: Exercise, sheet: int, i: int) -> str:
    return tr(
        "Sheet {sheet}, question {n}. {title}", sheet=sheet + 1, n=i + 1, title=exercise.title
    )


def _block(part: Part) -> Block:
    if isinstance(part, Grid):
        return Table(part.header, part.rows, left=range(len(part.header) - 1))
    return Paragraph(part)
