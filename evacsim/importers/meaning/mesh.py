"""Japan's mesh codes (JIS X 0410), which give a census table's rows their squares."""

import re

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import column_aliases, notation
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted

_CODE = re.compile(r"([2-6]\d)([2-5]\d)([0-7])([0-7])(?:([1-4])|([02468]{2})5|(\d\d)([1-4]{0,3}))?")


def apply_mesh(layer: Layer, options: Options, report: Report) -> None:
    """Give squares to a table that has mesh codes and no other position."""
    found = column_aliases.match(layer.header, "people", options.columns)
    placed = layer.geometry or {"node", "x", "lon"} & found.keys()
    if (
        "mesh" not in found
        or layer.role not in (None, "people")
        or not layer.rows
        or (placed and "mesh" not in options.columns)
    ):
        return
    column = found["mesh"][0]
    if layer.rows[0][column] == "":  # e-Stat names its numbered columns in a second row
        names, _ = layer.rows.pop(0), layer.numbers.pop(0)
        kept = {column_aliases.plain(title) for title in options.columns.values()}
        for i, (title, name) in enumerate(zip(layer.header, names, strict=False)):
            if name and column_aliases.plain(title) not in kept:
                layer.header[i] = notation.text(name).strip()
    codes = [re.sub(r"[-\s]", "", notation.identifier(row[column])) for row in layer.rows]
    shapes, seen = [], set()
    for i, code in enumerate(codes):
        ring = square(code)
        if ring is None or len(code) != len(codes[0]):
            cause = "is of another size than the first" if ring else "is not a mesh code"
            raise EvacsimError(
                f"{layer.place(i)}: {layer.header[column]} {quoted(layer.rows[i][column])} {cause}. "
                "For districts, give their boundaries with the people as a column."
            )
        if code in seen:
            report.count("Check", "mesh cells listed again, and added up", layer.place(i))
        seen.add(code)
        shapes.append(Geometry("area", [ring]))
    layer.settings = {"is_mesh": True}
    layer.geometry, layer.crs, layer.role = shapes or None, crs.WGS84, layer.role or "people"


def square(code: str) -> list[Point] | None:
    """The corners of a cell, of any size from 10 km to 125 m.

    >>> [round(degrees, 6) for degrees in square("533946113")[0]]
    [139.7625, 35.679167]
    """
    if not (found := _CODE.fullmatch(code)):
        return None
    up, across, row, column, half, fifths, tenths, halves = found.groups("")
    # Each step divides the cell so many ways, and takes one row and column of it.
    steps = [(8, int(row), int(column))]
    steps += [(5, int(fifths[0]) // 2, int(fifths[1]) // 2)] if fifths else []
    steps += [(10, int(tenths[0]), int(tenths[1]))] if tenths else []
    steps += [(2, *divmod(int(digit) - 1, 2)) for digit in half + halves]
    x, y, size = 100.0 + int(across), float(up), 1.0
    for ways, north, east in steps:
        size /= ways
        x, y = x + east * size, y + north * size
    return [(x + i * size, (y + j * size) / 1.5) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
