"""ESRI ASCII grids: a header, then the cells row by row from the north."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError
from evacsim.files.text import read_text
from evacsim.importers.files import MAX_TEXT_MEGABYTES, beside
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted

_HEADER = re.compile(
    r"\s*(ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value)\s+(\S+)", re.I
)


def read_ascii_grid(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's one raster."""
    prj = beside(path, ".prj")
    system = crs.standard(read_text(prj, 1), str(prj)) if prj else ""
    return [Layer(str(path), path.stem, crs=system, raster=partial(_grid, path))]


def _grid(path: Path) -> Grid:
    """The grid, with nan for cells that have no data."""
    text = read_text(path, MAX_TEXT_MEGABYTES).replace(",", ".")  # a locale's decimal commas
    header, end = {}, 0
    while found := _HEADER.match(text, end):
        header[found[1].lower()], end = _numbers(path, found[2])[0], found.end()

    def need(*keys: str) -> float:
        value = next((header[key] for key in keys if key in header), np.nan)
        if not np.isfinite(value) or (value <= 0 and "ll" not in keys[0][:3]):
            raise EvacsimError(f"{path}: its header has no valid {keys[0]}.")
        return float(value)

    rows, columns = int(need("nrows")), int(need("ncols"))
    dx, dy = need("cellsize", "dx"), need("cellsize", "dy")
    west = need("xllcorner", "xllcenter") - ("xllcorner" not in header) * dx / 2
    south = need("yllcorner", "yllcenter") - ("yllcorner" not in header) * dy / 2
    values = np.concatenate([_numbers(path, line) for line in text[end:].split("\n")])
    if len(values) != rows * columns:
        raise EvacsimError(
            f"{path}: it has {len(values):,} values, but {rows:,} rows of {columns:,} make "
            f"{rows * columns:,}. Is the file cut short?"
        )
    values[values == header.get("nodata_value", -9999)] = np.nan
    return Grid(values.reshape(rows, columns), west, south, dx, dy)


def _numbers(path: Path, line: str) -> Floats:
    try:
        return np.array(line.split(), dtype=float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2].strip("'")
        raise EvacsimError(f"{path}: {quoted(word)} is not a number.") from None
