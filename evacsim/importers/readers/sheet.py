"""Find the table in a sheet of cells, be it from a CSV file or a workbook."""

from collections.abc import Mapping, Sequence

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import units, words
from evacsim.importers.conventions.column_aliases import is_known, plain
from evacsim.importers.conventions.notation import Cell, text
from evacsim.importers.layer import Layer
from evacsim.importers.report import Report

HEADER_ROWS = 30
"""A header is looked for among this many rows."""
_BRACKETS = "()[]（）"
_RULES = {"", "-", "--", "---"}


def header_score(row: Sequence[Cell], mapped: Mapping[str, str]) -> int:
    """How many different column names we know in the row."""
    return len({cell for cell in row if isinstance(cell, str) and is_known(cell, mapped)})


def from_grid(
    name: str,
    label: str,
    grid: Sequence[tuple[int, list[Cell]]],
    mapped: Mapping[str, str],
    report: Report,
) -> Layer:
    """The table among numbered rows of cells, less its title, notes, totals and blank rows."""
    grid = [(number, row) for number, row in grid if any(cell not in _RULES for cell in row)]
    if not grid:
        raise EvacsimError(f"{name}: it is empty.")
    scores = [header_score(row, mapped) for _, row in grid[:HEADER_ROWS]]
    top = scores.index(max(scores))
    if max(scores) < 2:  # one known word may be a title, so take the first row of full width
        widths = [sum(cell != "" for cell in row) for _, row in grid[:HEADER_ROWS]]
        top = widths.index(max(widths))
    header = [text(cell) for cell in grid[top][1]]
    while not header[-1]:
        header.pop()
    if top + 1 < len(grid) and _holds_units(below := grid[top + 1][1]):
        for i, unit in enumerate(below[: len(header)]):
            header[i] += f" ({text(unit).strip(_BRACKETS)})" if unit else ""
        top += 1
    layer = Layer(name, label, header)
    for number, row in grid[top + 1 :]:
        filled = [cell for cell in row if cell != ""]
        first = text(filled[0])
        is_note = len(filled) == 1 and len(header) > 1 and first.startswith(("#", "※", "*", "注"))
        if is_note or row[: len(header)] == header:
            continue
        if len(first) < 12 and plain(first) in words.TOTALS:
            report.count("Dropped", "rows of totals", f"{name}, row {number}")
            continue
        if len(filled) == 1 and len(header) > 2 and number == grid[-1][0] and " " in first:
            report.count("Dropped", "notes under a table", f"{name}, row {number}")
            continue
        layer.rows.append(row + [""] * (len(header) - len(row)))
        layer.numbers.append(number)
    return layer


def _holds_units(row: list[Cell]) -> bool:
    """Whether the row only gives the units of the columns above it."""
    filled = [text(cell) for cell in row if cell != ""]
    return all(
        (word[0] in _BRACKETS and word[-1] in _BRACKETS)
        or word in ("人", "度", "deg")
        or ("" in row and any(units.factor(key, word) for key in units.MEASURES))
        for word in filled
    )
