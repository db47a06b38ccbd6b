"""Numbered sheets to print, one for each student, and a separate key."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from evacsim.export.document import (
    Block,
    Drawing,
    Heading,
    NewPage,
    Paragraph,
    Space,
    Table,
    write_document,
)
from evacsim.homework.diagram import WIDE, draw_diagram, size_for
from evacsim.homework.question import Exercise, Grid, Part
from evacsim.language import figure, tr

_ANSWERS_ACROSS = 10
_ROOM_TO_WORK = 90
_BLANK = "_" * 14


def key_path(path: Path) -> Path:
    """Where the key to these sheets goes."""
    return path.with_stem(f"{path.stem}-key")


def write_sheets(quiz: Sequence[Exercise], path: Path) -> None:
    """Write the sheets, and beside them the key."""
    sheets = range(len(quiz[0].variants))
    blocks = [block for sheet in sheets for block in _sheet(quiz, sheet)]
    write_document(path, blocks[1:], path.stem, path.stem)
    title = tr("{name}: the key", name=path.stem)
    blocks = [Heading(title), *_answers(quiz)]
    blocks += [block for sheet in sheets for block in _workings(quiz, sheet)]
    write_document(key_path(path), blocks, title, title)


def _sheet(quiz: Sequence[Exercise], sheet: int) -> Iterator[Block]:
    """Two questions to a page. Each names its sheet, in case the pages part."""
    heights = [size_for(exercise.variants[sheet].level, WIDE)[1] for exercise in quiz]
    for i, exercise in enumerate(quiz):
        question = exercise.variants[sheet]
        if i % 2 == 0 or max(heights[i - 1 : i + 1]) > WIDE[1]:
            yield NewPage()
        if i == 0:
            yield Heading(tr("Sheet {n}", n=sheet + 1))
            yield Paragraph(tr("Name: {blank}", blank=3 * _BLANK))
        yield Heading(_heading(exercise, sheet, i), 3)
        yield Drawing(partial(draw_diagram, level=question.level), heights[i])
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
