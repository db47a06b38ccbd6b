"""Excel workbooks: each visible sheet is a table."""

import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import notation
from evacsim.importers.layer import MAX_ROWS, Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.sheet import Rows, tables_in
from evacsim.importers.report import Report, Text, check_limit, quoted

_MAX_UNPACKED_MEGABYTES = 300
_MAX_COLUMNS = 500


def read_workbook(path: Path, options: Options, report: Report) -> list[Layer]:
    """The tables of a workbook."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            sheets = _sheets(path, report)
    except EvacsimError:
        raise
    except Exception:  # openpyxl lets through whatever zipfile and the XML parser raise
        raise refusal(path, "it is not an Excel workbook, or it is cut short or damaged.") from None
    if not sheets:
        raise refusal(path, "it is empty.")
    if len(sheets) == 1:
        [(title, grid)] = sheets.items()
        return tables_in(str(path), f"{path.stem} {title}", grid, options, report)
    layers = []
    for title, grid in sheets.items():
        name = Text("{path}, sheet {title}", path=path, title=quoted(title))
        layers += tables_in(name, title, grid, options, report)
    return layers


def _sheets(path: Path, report: Report) -> dict[str, Rows]:
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        size = sum(part.file_size for part in archive.infolist())
        check_limit(path, size / 2**20, _MAX_UNPACKED_MEGABYTES, "MB unpacked")
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)
        # A script that writes formulas stores 0 for each, and asks for them to be worked out.
        settings = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("book.xml"))
        unworked = bool(re.search(rb"fullCalcOnLoad=.(1|true)|calcCompleted=.(0|false)", settings))
        if any(re.search(r"comments?\d*\.xml", name) for name in archive.namelist()):
            report.say("Check", f"{path}: the comments on its cells are not read")
    sheets = {}
    with path.open("rb") as file, path.open("rb") as again:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        formulas = has_formulas and openpyxl.load_workbook(again, read_only=True, keep_links=False)
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                report.say("Dropped", f"{path}: the hidden sheet {quoted(sheet.title)}")
            elif grid := _grid(path, sheet, formulas and formulas[sheet.title], unworked, report):
                sheets[sheet.title] = grid
                for number in sorted(_hidden(path, sheet) & dict(grid).keys()):
                    where = f"{path}, sheet {quoted(sheet.title)}, row {number}"
                    report.count("Check", "hidden rows, which are read like the others", where)
    return sheets


def _hidden(path: Path, sheet: Any) -> set[int]:
    """The rows that are hidden or filtered out, which openpyxl does not say when it streams."""
    with zipfile.ZipFile(path) as archive:
        text = archive.read(sheet._worksheet_path)
    rows = re.findall(rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d+)"', text)
    return set(map(int, rows))


def _grid(path: Path, sheet: Any, formulas: Any, unworked: bool, report: Report) -> Rows:
    for view in filter(None, (sheet, formulas)):
        view.reset_dimensions()  # some programs write a wrong size
    typed = formulas.iter_rows() if formulas else None
    grid: Rows = []
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [notation.cell_of(cell.value) for cell in row[:_MAX_COLUMNS]]
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        for i, formula in enumerate(next(typed)[: len(cells)] if typed else ()):
            # A formula that was never worked out would otherwise pass for a blank, or for 0.
            unsaved = row[i].value is None and row[i].data_type == "n"
            if formula.data_type == "f" and (unsaved or (unworked and not cells[i])):
                cells[i] = str(getattr(formula.value, "text", formula.value) or "=?")
        if any(cell != "" for cell in cells):
            grid.append((number, cells))
            if any(
                cell.has_style and cell.font.strike for cell in row[:_MAX_COLUMNS] if cell.value
            ):
                where = f"{path}, sheet {quoted(sheet.title)}, row {number}"
                report.count("Check", "struck-out rows, which are read like the others", where)
        check_limit(path, len(grid), MAX_ROWS, "rows")
    return grid
