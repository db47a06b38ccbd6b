"""People counted by square: in a grid, or by Japan's mesh codes (JIS X 0410)."""

import re

import numpy as np

from evacsim.errors import Message, refusal
from evacsim.importers.conventions import column_aliases, hazard_maps, notation
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.layer import MAX_ROWS, Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, check_limit, quoted

_CORNERS = ((0, 0), (1, 0), (1, 1), (0, 1))
_CODE = re.compile(r"([2-6]\d)([2-5]\d)([0-7])([0-7])(?:([1-4])|([02468]{2})5|(\d\d)([1-4]{0,3}))?")


def apply_grid(layer: Layer, report: Report) -> None:
    """Turn a grid of people into a table of its peopled squares."""
    is_named = re.search(hazard_maps.PEOPLE, hazard_maps.words_of(layer.label))
    if not layer.raster or not (
        layer.role == "people" or (is_named and not layer.role and not layer.optional)
    ):
        return
    layer.role = "people"
    if re.search(r"dens|\bpd\b|密度|kepadatan", hazard_maps.words_of(layer.label)):
        raise refusal(layer.name, "its name says that it holds densities. Give a grid of counts.")
    grid, layer.raster = layer.raster(), None
    down, across = np.nonzero(grid.values > 0)
    check_limit(layer.name, len(down), MAX_ROWS, "rows")
    west, south = grid.west + across * grid.dx, grid.south + (len(grid.values) - 1 - down) * grid.dy
    layer.geometry = [
        Geometry("area", [[(x + i * grid.dx, y + j * grid.dy) for i, j in _CORNERS]])
        for x, y in zip(west.tolist(), south.tolist(), strict=True)
    ]
    layer.header, layer.rows = ["people"], [[n] for n in grid.values[down, across].tolist()]
    layer.numbers, layer.settings = list(range(1, len(down) + 1)), {"squares": True}
    report.say("Assumed", f"{layer.name}: each cell holds a count of people, and not a density")


def apply_mesh(layer: Layer, options: Options, report: Report) -> None:
    """Give squares to a table that has mesh codes and no other position."""
    found = column_aliases.match(layer.header, "people", options.columns)
    placed = layer.geometry or {"node", "x", "lon"} & found.keys()
    if layer.role not in (None, "people") or (placed and not options.columns.get("mesh")):
        return
    column = found["mesh"][0] if "mesh" in found else _column_of_codes(layer)
    if column is None or not layer.rows or options.columns.get("mesh") == "":
        return
    if layer.rows[0][column] == "":  # e-Stat names its numbered columns in a second row
        names, _ = layer.rows.pop(0), layer.numbers.pop(0)
        kept = {column_aliases.plain(title) for title in options.columns.values()}
        for i, (title, name) in enumerate(zip(layer.header, names, strict=False)):
            if name and column_aliases.plain(title) not in kept:
                layer.header[i] = notation.text(name).strip()
    codes = [_code(row[column]) for row in layer.rows]
    shapes, seen = [], set()
    for i, code in enumerate(codes):
        ring = square(code)
        if ring is None or len(code) != len(codes[0]):
            raise refusal(
                layer.place(i),
                "{cell} {cause}. For districts, give their boundaries with the people as a column.",
                cell=f"{layer.header[column]} {quoted(layer.rows[i][column])}",
                cause=Message(
                    "is of another size than the first" if ring else "is not a mesh code"
                ),
            )
        if code in seen:
            report.count("Check", "mesh cells listed again, and added up", layer.place(i))
        seen.add(code)
        shapes.append(Geometry("area", [ring]))
    layer.settings = {"mesh": column, "squares": True}
    layer.geometry, layer.crs, layer.role = shapes or None, crs.WGS84, layer.role or "people"


def _column_of_codes(layer: Layer) -> int | None:
    """The first column whose cells are all the codes of squares of 1 km or less."""
    if {"from", "to", "geometry"} & column_aliases.match(layer.header, "roads", {}).keys():
        return None  # some road networks number their nodes by mesh
    for i in range(len(layer.header)):
        codes = [_code(row[i]) for row in layer.rows[:100] if row[i] != ""]
        if codes and all(len(code) >= 8 and square(code) for code in codes):
            return i
    return None


def _code(cell: notation.Cell) -> str:
    return re.sub(r"[-\s]", "", notation.identifier(cell))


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
    return [(x + i * size, (y + j * size) / 1.5) for i, j in _CORNERS]
