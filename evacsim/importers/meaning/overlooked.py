"""Before a default is assumed, look for the real thing in the columns that would be dropped."""

import math
import re
import shlex
from dataclasses import replace

from evacsim.errors import Message, refusal
from evacsim.importers.conventions import notation
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.signs import FILLERS, NAMES, Sign, sign_of, words_in
from evacsim.importers.layer import Layer, headers
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import Options, Role
from evacsim.importers.report import Report, printable

_THINGS = {
    "people": Message("the number of people"),
    "places": Message("the number of places"),
    "tsunami": Message("the marks of the shelters that are for a tsunami"),
    "hazards": Message("the hazards that each shelter is for"),
    "depth": Message("the water's depth"),
}
_CENSUS = r"\b(19|20)\d\d\b|^[a-z] \d{5}"
_COUNTS = ("people", "places")
_SAMPLE = 2000  # rows


def look_for(key: str, table: Table, options: Options, report: Report) -> None:
    """Read a column that plainly holds the key, stop at a probable one, and report any other."""
    is_empty = key == "places" and table.has(key) and all(map(notation.is_blank, table.peek(key)))
    if (table.has(key) and not is_empty) or key in options.columns:
        return
    layer = table.layer
    if key in _COUNTS:
        _split_off_labelled(key, table)
    signs = {i: sign_of(key, layer.header[i], _cells(table, i)) for i in table.spare()}
    for i in _tallies(table, [i for i in signs if signs[i] == Sign.COULD]):
        signs[i] = Sign.PROBABLY
    best = max(signs.values(), default=Sign.NO)
    columns = [i for i, sign in signs.items() if sign == best]
    if best == Sign.PLAINLY and len(columns) == 1:
        table.take(key, columns[0])
        # A rival, such as the count by day, is worth a word.
        best, columns = Sign.COULD, [i for i in signs if signs[i] == Sign.PROBABLY]
        columns = [i for i in columns if re.search(NAMES.get(key, "$^"), words_in(layer.header[i]))]
    elif best >= Sign.PROBABLY:
        title = "HEADER" if columns[1:] else printable(layer.header[columns[0]])
        advice: object = ""
        if key == "depth":
            advice = Message(" (For codes of rank, add --depth with the first that stops people.)")
        elif key in _COUNTS and columns[1:]:
            advice = Message(" (To add columns up: --column {key}=A+B)", key=key)
        raise refusal(
            layer.name,
            "{what} may be under {titles}. To read it, give --column {flag}; to go on without it, "
            "give --column {key}={advice}",
            what=_THINGS[key],
            titles=headers(layer.header[i] for i in columns),
            flag=shlex.quote(f"{key}={title}"),
            key=key,
            advice=advice,
        )
    if best == Sign.COULD and columns and table.role != "nodes":
        titles = headers(layer.header[i] for i in columns)
        report.doubt(
            f"{layer.name}: {_THINGS[key]} could be under {titles} (--column {key}=HEADER)"
        )


def add_sums(layer: Layer, options: Options, report: Report) -> None:
    """Give the layer the column that `--column people=A+B` names, if it has the parts."""
    titles = set(map(plain, layer.header))
    for key in _COUNTS:
        title = options.columns.get(key, "")
        parts = title.split("+")
        if parts[1:] and plain(title) not in titles and titles >= set(map(plain, parts)):
            role: Role = "people" if key == "people" else "shelters"
            tables = (Table(layer, role, replace(options, columns={key: p}), report) for p in parts)
            rows = zip(*(table.counts(key) for table in tables), strict=True)
            sums: list[notation.Cell] = [
                sum(filter(None, row), 0.0) if set(row) != {None} else "" for row in rows
            ]
            layer.add(title, ["unlimited" if n == math.inf else n for n in sums])


def _cells(table: Table, column: int) -> list[notation.Cell]:
    cells = dict.fromkeys(row[column] for row in table.layer.rows[:_SAMPLE])
    return [cell for cell in cells if not notation.is_blank(cell)]


def _split_off_labelled(key: str, table: Table) -> None:
    """Give a column of its own to a count that remarks label, as in "capacity: 120; 4 floors"."""
    layer = table.layer
    pattern = re.compile(
        rf"({NAMES[key]})(?:{FILLERS}|[\s:=()は])*(?P<n>\d+(?:[,.]\d+)*[千万]?)", re.I
    )
    for i in table.spare():
        texts = [notation.narrow(cell) for cell in _cells(table, i) if isinstance(cell, str)]
        labels = [found[1] for found in map(pattern.search, texts) if found]
        if 3 * len(labels) > len(texts):
            matches = [pattern.search(notation.narrow(str(row[i]))) for row in layer.rows]
            layer.add(labels[0], (found["n"] if found else "" for found in matches))


def _tallies(table: Table, numbers: list[int]) -> list[int]:
    """Of a table of people's columns of numbers, those headed by a year or a census's code; or
    else the only one, if the rows are nodes or cells of a grid.
    """
    layer = table.layer
    if table.role != "people":
        return []
    coded = [i for i in numbers if re.search(_CENSUS, words_in(layer.header[i]))]
    if coded or len(numbers) != 1:
        return coded
    axes = [table.peek(key) for key in ("node", "x", "y", "lon", "lat") if table.has(key)]
    if layer.geometry:
        axes = [[shape.parts[0][0][k] for shape in layer.geometry] for k in (0, 1)]
    is_once_each = len(set(zip(*axes, strict=True))) == len(layer.rows)
    in_lines = table.has("node") or any(len(set(axis)) < 0.7 * len(axis) for axis in axes)
    return numbers if is_once_each and in_lines else []
