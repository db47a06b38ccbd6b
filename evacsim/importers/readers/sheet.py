"""Find the table in a sheet of cells, be it from a CSV file or a workbook."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, zip_longest

from evacsim.errors import refusal
from evacsim.importers.conventions import notation, units, words
from evacsim.importers.conventions.column_aliases import is_known, match, plain
from evacsim.importers.conventions.notation import Cell, text
from evacsim.importers.layer import Layer, row_of
from evacsim.importers.options import Options
from evacsim.importers.report import Report

Rows = list[tuple[int, list[Cell]]]
HEADER_ROWS = 30
"""A header is looked for among this many rows."""
_BRACKETS = "()[]（）"
_RULES = {"", "-", "--", "---"}


def header_score(row: Sequence[Cell], mapped: Mapping[str, str]) -> int:
    """How many different column names we know in the row."""
    return len({cell for cell in row if isinstance(cell, str) and is_known(cell, mapped)})


def tables_in(name: str, label: str, grid: Rows, options: Options, report: Report) -> list[Layer]:
    """Each table among numbered rows of cells. A new one starts at a new header, or its title."""
    grid = [(number, row) for number, row in grid if not _RULES.issuperset(row)]
    if not grid:
        raise refusal(name, "it is empty.")
    if len(blocks := _side_by_side(grid, options.columns)) > 1:
        return [t for block in blocks for t in tables_in(name, label, block, options, report)]
    starts, header, last_data = [0], list[list[Cell]](), None
    for i, (_, row) in enumerate(grid):
        if any(not isinstance(cell, str) or cell[:1].isdecimal() for cell in row):
            last_data = i if header and sum(cell != "" for cell in row) > 1 else last_data
        elif header_score(row, options.columns) >= 2:
            is_retitled = _title(grid[i - 1][1]) not in ("", _title(grid[starts[-1]][1]))
            if last_data is not None and (row not in header or is_retitled):
                starts.append(last_data + 1)
                header = []
            if row not in header:  # and not one of its rows again, as a printout has them
                header, last_data = [*header, row], None
    layers = []
    for start, end in pairwise([*starts, len(grid)]):
        layers.append(layer := _table(name, label, grid[start:end], options.columns, report))
        above = (row for number, row in grid[start:end] if layer.numbers[:1] > [number])
        layer.title = " ".join(map(_title, above)).strip() if starts[1:] else ""
    return layers


def _side_by_side(grid: Rows, mapped: Mapping[str, str]) -> list[Rows]:
    """The rows, parted at the first empty column that has a header of positions on each side."""
    top = [row for _, row in grid[:HEADER_ROWS]]

    def has_positions(rows: Iterable[list[Cell]]) -> bool:
        found = (match(list(map(text, row)), "people", mapped).keys() for row in rows)
        return any(keys & {"node", "x", "lon"} for keys in found)

    for i in range(1, max(map(len, top))):
        if all(row[i : i + 1] in ([], [""]) for _, row in grid) and any(
            r[i + 1 : i + 2] not in ([], [""]) for r in top
        ):
            sides = slice(i), slice(i + 1, None)
            if all(has_positions(row[side] for row in top) for side in sides):
                return [[(number, row[side]) for number, row in grid] for side in sides]
    return [grid]


def _title(row: list[Cell]) -> str:
    """The row's words, if it has only one cell and that is no note or page number."""
    first, *rest = (text(cell) for cell in row if cell != "")
    return "" if rest or not first[0].isalpha() else first


def _table(name: str, label: str, grid: Rows, mapped: Mapping[str, str], report: Report) -> Layer:
    """One table, less its title, notes and totals."""
    scores = [header_score(row, mapped) for _, row in grid[:HEADER_ROWS]]
    top = scores.index(max(scores))
    if max(scores) < 2:  # one known word may be a title, so take the first row of full width
        widths = [sum(cell != "" for cell in row) for _, row in grid[:HEADER_ROWS]]
        top = widths.index(max(widths))
    if top and _is_second_tier(grid[top - 1][1], grid[top][1]):
        top -= 1
    for number, _ in grid[:top]:
        report.count("Dropped", "rows above a header", row_of(name, number))
    header = [text(cell) for cell in grid[top][1]]
    while top + 1 < len(grid) and _is_second_tier(header, grid[top + 1][1]):
        top += 1
        header = _joined(header, grid[top][1], mapped)
    while not header[-1]:
        header.pop()
    if top + 1 < len(grid) and _holds_units(below := grid[top + 1][1]):
        for i, unit in enumerate(below[: len(header)]):
            header[i] += f" ({text(unit).strip(_BRACKETS)})" if unit else ""
        top += 1
    tiers = [row for _, row in grid[max(top - 2, 0) : top + 1]]  # a printout repeats them
    layer = Layer(name, label, header)
    for number, row in grid[top + 1 :]:
        filled = [cell for cell in row if cell != ""]
        first = text(filled[0])
        is_note = len(filled) == 1 and len(header) > 1 and first.startswith(("#", "※", "*", "注"))
        if is_note or row[: len(header)] == header or row in tiers:
            report.count("Dropped", "notes and repeated headers", row_of(name, number))
            continue
        if len(first) < 12 and not first.isdecimal() and plain(first) in words.TOTALS:
            report.count("Dropped", "rows of totals", row_of(name, number))
            continue
        if len(filled) == 1 and len(header) > 2 and number == grid[-1][0] and " " in first:
            report.count("Dropped", "notes under a table", row_of(name, number))
            continue
        if layer.rows and not words.DITTO.isdisjoint(row):
            pairs = zip(row, layer.rows[-1], strict=False)
            row = [above if cell in words.DITTO else cell for cell, above in pairs]
        layer.rows.append(row + [""] * (len(header) - len(row)))
        layer.numbers.append(number)
    return layer


def _is_second_tier(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether the rows are one header: some cells are merged downwards, and others across."""
    if any(not isinstance(cell, str) or notation.split_number(cell) for cell in (*upper, *lower)):
        return False
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    down = any(above and below in ("", above) for above, below in pairs)
    across = any(
        left[1] and below and above in ("", left[0]) and any(upper[:i])
        for i, (left, (above, below)) in enumerate(pairwise(pairs), 1)
    )
    return down and across and len(set(upper) - {""}) > 1


def _joined(upper: list[str], lower: list[Cell], mapped: Mapping[str, str]) -> list[str]:
    """One title for each column of a header of two rows."""
    header, group = [], ""
    for above, below in zip_longest(upper, map(text, lower), fillvalue=""):
        group = above or group
        if below in ("", above):
            header.append(above)
        else:
            header.append(below if is_known(below, mapped) else f"{group} {below}")
    return header


def _holds_units(row: list[Cell]) -> bool:
    """Whether the row only gives the units of the columns above it."""
    filled = [text(cell) for cell in row if cell != ""]
    return all(
        (word[0] in _BRACKETS and word[-1] in _BRACKETS)
        or word in ("人", "度", "deg")
        or ("" in row and any(units.factor(key, word) for key in units.MEASURES))
        for word in filled
    )
