"""ESRI ASCII grids: a header, then the cells row by row from the north."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import refusal
from evacsim.files.text import read_text
from evacsim.importers.files import MAX_TEXT_MEGABYTES, beside
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.grid import MAX_CELLS, Grid, blank_no_data
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, check_limit, quoted

OPENING = r"(?i)n(cols|rows)\s+\d|\d+\s+(ncols|mx)\s"
_HEADER = re.compile(
    r"\s*(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value)\s+(\S+)", re.I
)
_GEOCLAW = {"mx": "ncols", "my": "nrows", "xlower": "xllcenter", "ylower": "yllcenter"}
_TWO_SIZES = r"(?im)^(?=.*(?:cellsize|dx\W+dy))[a-z \t]*([.\d]\S*)[ \t]+([.\d]\S*)[a-z. \t]*$"
_NO_DATA = r"null|none|n/?a|nodata|\*+|-?1\.#(?:QNAN|IND|INF)\d*|-?nan\(ind\)"


def read_ascii_grid(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's one raster."""
    prj = beside(path, ".prj")
    system = crs.standard(read_text(prj, 1), str(prj)) if prj else ""
    return [Layer(str(path), path.stem, crs=system, raster=partial(_grid, path))]


def _grid(path: Path) -> Grid:
    """The grid, with nan for cells that have no data."""
    text = read_text(path, MAX_TEXT_MEGABYTES).replace(",", ".")  # a locale's decimal commas
    # GeoClaw puts each value of the header before its key, and has other names for some.
    top = re.sub(_TWO_SIZES, r"dx \1\ndy \2", text[:1000])
    top = re.sub(r"(?im)^ *([-+.\d]\S*)[ \t]+(?!nan|null)([a-z_]+) *$", r"\2 \1", top, count=7)
    top = re.sub("|".join(_GEOCLAW), lambda key: _GEOCLAW[key[0]], top)
    text, header, end = top + text[1000:], {}, 0
    while found := _HEADER.match(text, end):
        header[found[1].lower()], end = numbers(path, found[2])[0], found.end()

    def need(*keys: str) -> float:
        value = next((header[key] for key in keys if key in header), np.nan)
        if not np.isfinite(value) or (value <= 0 and "ll" not in keys[0][:3]):
            raise refusal(path, "its header has no valid {key}.", key=keys[0])
        return float(value)

    rows, columns = int(need("nrows")), int(need("ncols"))
    check_limit(path, rows * columns, MAX_CELLS, "cells")
    dx, dy = need("cellsize", "dx"), need("cellsize", "dy", "dx")
    west = need("xllcorner", "xllcenter") - ("xllcorner" not in header) * dx / 2
    south = need("yllcorner", "yllcenter") - ("yllcorner" not in header) * dy / 2
    values = np.concatenate([numbers(path, line) for line in text[end:].split("\n")])
    if len(values) != rows * columns:
        raise refusal(
            path,
            "it has {count:,} values, but {rows:,} rows of {columns:,} make {cells:,}. Is the "
            "file cut short?",
            count=len(values),
            rows=rows,
            columns=columns,
            cells=rows * columns,
        )
    blank_no_data(values, header.get("nodata_value", -9999))
    return Grid(values.reshape(rows, columns), west, south, dx, dy)


def numbers(path: Path, line: str) -> Floats:
    """The line's numbers, with nan for each word that means no data."""
    with suppress(ValueError):
        return np.array(line.split(), dtype=float)
    words = ["nan" if re.fullmatch(_NO_DATA, word, re.I) else word for word in line.split()]
    try:
        return np.array(words, dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2].strip("'")
        raise refusal(path, "{word} is not a number.", word=quoted(word)) from None
