"""GeoTIFF, through GDAL. It sees only a copy under a plain name, so it follows no pointers."""

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from evacsim.errors import refusal
from evacsim.files.text import read_text
from evacsim.importers.files import WORLD_FILES, beside, damaged
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.grid import MAX_CELLS, Grid, blank_no_data
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, Text, check_limit, needs_gis


def read_geotiff(path: Path, options: Options, report: Report) -> list[Layer]:
    """A raster for each band."""
    with _opened(path) as raster:
        check_limit(path, raster.width * raster.height * raster.count, MAX_CELLS, "cells")
        _check(path, raster)
        prj = beside(path, ".prj")
        stated = raster.crs.to_wkt() if raster.crs else read_text(prj, 1) if prj else ""
        system, layers = crs.standard(stated, str(path)), []
        for band, title, unit in zip(
            raster.indexes, raster.descriptions, raster.units, strict=True
        ):
            layer = Layer(str(path), path.stem, crs=system, units={"cells": unit or ""})
            layer.raster = partial(_only_band, path)
            if raster.count > 1:  # read now, so that the file is copied once
                layer.name = Text("{path}, band {band}", path=path, band=band)
                layer.label = title
                layer.raster = _band(raster, band)._replace
            layers.append(layer)
    return layers


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        import rasterio
    except ImportError:
        raise needs_gis(path, "rasterio", "pyproj") from None
    try:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            copy = shutil.copyfile(path, Path(folder, "copy.tif"))
            owns = dict.fromkeys(WORLD_FILES, ".tfw") | {f"{path.suffix}.aux.xml": ".tif.aux.xml"}
            for suffix, own in owns.items():
                if sidecar := beside(path, suffix):
                    shutil.copyfile(sidecar, copy.with_suffix(own))
            with rasterio.Env(), rasterio.open(copy, driver="GTiff") as raster:
                yield raster
    except (rasterio.errors.RasterioError, OSError, ValueError):
        raise damaged(path) from None


def _check(path: Path, raster: Any) -> None:
    dx, skew, _, tilt, dy, _ = raster.transform[:6]
    if {"red", "palette"} & {colour.name for colour in raster.colorinterp}:
        raise refusal(path, "it is a picture in colours, not a grid of depths or times.")
    if raster.transform.is_identity:
        raise refusal(path, "it does not say where it is. Put its .tfw file beside it.")
    if skew or tilt or not (dx > 0 and abs(dy) > 0):
        raise refusal(path, "its grid is rotated. Warp it to north-up, as gdalwarp does.")
    if raster.count > 1 and not all(raster.descriptions):
        raise refusal(
            path,
            "its {count} bands have no names to say what they hold. Save each as a file named for "
            "its moment, such as 10min.tif.",
            count=raster.count,
        )


def _only_band(path: Path) -> Grid:
    with _opened(path) as raster:
        return _band(raster, 1)


def _band(raster: Any, band: int) -> Grid:
    dx, _, west, _, dy, top = raster.transform[:6]
    values = raster.read(band, out_dtype="float64")
    values[raster.read_masks(band) == 0] = np.nan
    blank_no_data(values, raster.nodatavals[band - 1])
    values *= raster.scales[band - 1]
    values += raster.offsets[band - 1]
    south = min(top, top + dy * raster.height)
    return Grid(values if dy < 0 else values[::-1], west, south, dx, abs(dy))
