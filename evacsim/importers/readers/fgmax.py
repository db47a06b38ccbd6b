"""GeoClaw's fgmax output: x, y, level, ground, greatest depth, ..., arrival in seconds."""

import re
from pathlib import Path

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.errors import EvacsimError, refusal
from evacsim.files.text import read_text
from evacsim.importers.files import MAX_TEXT_MEGABYTES
from evacsim.importers.geometry.grid import MAX_CELLS, Grid, blank_no_data
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.ascii_grid import numbers
from evacsim.importers.report import Report, check_limit

OPENING = r"(?i)(-?\d*\.\d+e[+-]\d+\s+){2}\d+(\s+-?\d*\.\d+e?[+-]\d+){4}"
_WIDTHS = (7, 9, 15)


def read_fgmax(path: Path, options: Options, report: Report) -> list[Layer]:
    """A raster each of the greatest depth, the arrival and the ground's height."""
    # Fortran leaves out the E before an exponent of three digits.
    text = re.sub(r"(?<=\d)([+-]\d{3})", r"E\1", read_text(path, MAX_TEXT_MEGABYTES))
    rows = [(n, numbers(path, line)) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    for number, row in rows:
        if len(row) not in _WIDTHS or len(row) != len(rows[0][1]):
            raise EvacsimError(
                "{path}, line {number}: it has {count} values, and GeoClaw writes 7, 9 or 15 on "
                "every line. Is the file cut short?",
                path=path,
                number=number,
                count=len(row),
            )
    table = np.array([row for _, row in rows])
    (column, west, dx), (up, south, dy) = (_lattice(path, table[:, i]) for i in (0, 1))
    check_limit(path, (column.max() + 1.0) * (up.max() + 1.0), MAX_CELLS, "cells")
    layers = [
        Layer(str(path), "", role="flood", units={"cells": "m"}),
        Layer(str(path), "", role="arrival", units={"cells": "s"}),
        Layer(str(path), "", role="flood", units={"cells": "ground"}),
    ]
    for layer, values in zip(layers, table.T[[4, -1, 3]], strict=True):
        cells = np.full((up.max() + 1, column.max() + 1), np.nan)
        cells[up.max() - up, column] = blank_no_data(values, None)
        layer.raster = Grid(cells, west, south, dx, dy)._replace
    return layers


def _lattice(path: Path, along: Floats) -> tuple[Ints, float, float]:
    """Each point's cell, where the first cell starts, and the size of one."""
    lines = np.unique(along)
    if len(lines) > 1 and np.isfinite(lines).all():
        steps = np.diff(lines)
        size = (lines[-1] - lines[0]) / np.rint(steps / steps.min()).sum()
        cell = (along - lines[0]) / size
        square = len(along) > len(lines)  # and not a transect
        if square and np.abs(cell - np.rint(cell)).max() < 0.2:
            return np.rint(cell).astype(np.int64), float(lines[0] - size / 2), float(size)
    raise refusal(path, "its points are not those of a regular grid.")
