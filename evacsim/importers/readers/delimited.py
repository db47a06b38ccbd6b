"""CSV and its kin, in any usual encoding and with any usual separator."""

import csv
import io
import re
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from evacsim.errors import refusal
from evacsim.files.text import read_text
from evacsim.importers.layer import MAX_ROWS, Layer, row_of
from evacsim.importers.options import Options
from evacsim.importers.readers.sheet import HEADER_ROWS, Rows, header_score, tables_in
from evacsim.importers.report import Report, check_limit

MAX_MEGABYTES = 64
_SEPARATORS = ",;\t| "


def read_delimited(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's tables."""
    text, mapped = read_text(path, MAX_MEGABYTES), options.columns
    check_limit(path, text.count("\n") - HEADER_ROWS, MAX_ROWS, "rows")
    if stated := re.match(r'"?sep=(.)"?\n', text, re.I):
        separator, text = stated[1], text[stated.end() - 1 :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:100_000], mark, mapped))
    grid = _rows(path, text, separator)
    layers = tables_in(str(path), path.stem, grid, options, report)
    for layer in layers:
        layer.separator = separator
        _check_widths(layer, grid)
    return layers


def _check_widths(layer: Layer, grid: Rows) -> None:
    width = len(layer.header)
    for i, row in enumerate(layer.rows):
        if any(row[width:]):
            raise refusal(
                layer.place(i),
                "it has {count} cells, and the header has {width}. Put any value that holds a "
                '"{separator}" in double quotes.',
                count=len(row),
                width=width,
                separator=layer.separator,
            )
    number, last = grid[-1]
    is_short = layer.numbers[-1:] == [number] and len(last) < width
    if is_short and all(len(row) >= width for _, row in grid[-len(layer.rows) : -1] if row):
        raise refusal(
            layer.place(-1),
            "it has {count} of {width} cells. Is the file cut short?",
            count=len(last),
            width=width,
        )


def _fit(sample: str, separator: str, mapped: Mapping[str, str]) -> tuple[int, int]:
    """How well a separator suits the text: the known headers, then the columns, that it gives."""
    lines = islice((line for line in sample.split("\n") if line.strip(_SEPARATORS)), HEADER_ROWS)
    rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    if not rows:
        return 0, 0
    width = sorted(map(len, rows))[len(rows) // 2]
    if separator == " " and any(mark in sample for mark in _SEPARATORS[:-1]):
        return 0, 0  # the words of a title are not columns
    return max(header_score([cell.strip() for cell in row], mapped) for row in rows), width


def _rows(path: Path, text: str, separator: str) -> Rows:
    # A space after a closing quote is common, and means nothing.
    text = (
        re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.M)
        if separator != " "
        else text
    )
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    grid: Rows = []
    tidy = _unwrapped if '="' in text else str.strip
    try:
        for number, row in enumerate(reader, 1):
            grid.append((number, list(map(tidy, row))))
    except csv.Error as error:
        raise refusal(
            row_of(path, len(grid) + 1),
            "a cell is too long. Is a closing quote missing?"
            if "limit" in str(error)
            else "a quote is not closed, or text follows it. Is the file cut short?",
        ) from None
    while grid and not any(grid[-1][1]):
        grid.pop()
    return grid


def _unwrapped(cell: str) -> str:
    """The text of ="007", which is how a CSV file keeps a spreadsheet from dropping zeros."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
