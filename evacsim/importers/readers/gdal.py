"""Shapefiles, GeoPackages, file geodatabases and FlatGeobuf, through GDAL.

GDAL reads some names as URLs or archives, and some contents as pointers to other data. So it
sees only a copy, under a plain name, of a file whose first bytes `formats` has checked.
"""

import re
import shutil
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import shapely

from evacsim.errors import EvacsimError, failed, refusal
from evacsim.files.text import decode
from evacsim.importers.files import MAX_MEGABYTES, beside, damaged
from evacsim.importers.geometry import crs
from evacsim.importers.layer import MAX_ROWS, Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.geojson import from_features
from evacsim.importers.report import Report, Text, check_limit, needs_gis, quoted


def read_shapefile(path: Path, options: Options, report: Report) -> list[Layer]:
    """The shapefile's one layer."""
    parts = {".shp": path}
    for suffix in (".shx", ".dbf", ".prj", ".cpg"):
        if part := beside(path, suffix):
            parts[suffix] = part
    if ".shx" not in parts:
        raise _incomplete(path, ".shx")
    with _scratch(path) as folder:
        for suffix, part in parts.items():
            _check_size(part, suffix)
            shutil.copyfile(part, folder / f"copy{suffix}")
        # With no .cpg file the encoding is unknown, and Latin-1 hands over the bytes unchanged.
        encoding = None if ".cpg" in parts else "ISO-8859-1"
        layers = _read(folder / "copy.shp", str(path), path.stem, report, encoding=encoding)
    if not layers:
        raise refusal(path, "it has no features.")
    if ".dbf" not in parts:
        if not all(layer.has_lines for layer in layers):
            raise _incomplete(path, ".dbf")  # it would hold the people, places or depths
        report.say("Check", f"{path}: with no .dbf file, its roads have no classes or widths")
    for layer in layers if encoding else ():
        _decode(layer)
    return layers


def _incomplete(path: Path, suffix: str) -> EvacsimError:
    return refusal(
        path, "its {suffix} file is missing. Keep a shapefile's files together.", suffix=suffix
    )


def read_geopackage(path: Path, options: Options, report: Report) -> list[Layer]:
    """Each layer of features in the GeoPackage."""
    with _scratch(path) as folder:
        copy = shutil.copyfile(path, folder / "copy.gpkg")
        if (journal := Path(f"{path}-wal")).is_file():  # edits of a file still open in QGIS
            shutil.copyfile(journal, f"{copy}-wal")
        with closing(sqlite3.connect(copy)) as database:
            schema = [sql or "" for (sql,) in database.execute("SELECT sql FROM sqlite_master")]
        if any(
            re.search(r"virtual(ogr|shape|text|xl|dbf)|ogr_\w+\W*\(.*://", sql, re.I)
            for sql in schema
        ):
            raise refusal(path, "it points to data outside itself, which import does not follow.")
        return _read_each(path, copy, report)


def read_geodatabase(catalogue: Path, options: Options, report: Report) -> list[Layer]:
    """Each layer of features in the folder that has this catalogue."""
    path = catalogue.parent
    parts = [part for part in path.glob("*.gdbtabl[ex]") if part.is_file()]
    check_limit(path, sum(part.stat().st_size for part in parts) / 2**20, MAX_MEGABYTES, "MB")
    with _scratch(path) as folder:
        (copy := folder / "copy.gdb").mkdir()
        for part in parts:
            shutil.copyfile(part, copy / part.name)
        return _read_each(path, copy, report)


def read_flatgeobuf(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's one layer."""
    with _scratch(path) as folder:
        return _read_each(path, shutil.copyfile(path, folder / "copy.fgb"), report)


def _read_each(path: Path, copy: Path, report: Report) -> list[Layer]:
    from pyogrio import list_layers

    layers, kinds = [], dict(list_layers(copy))
    titles = [title for title, kind in kinds.items() if kind]
    for title in sorted(kinds.keys() - {*titles, "layer_styles"}):
        report.say("Dropped", f"{path}: the table {quoted(title)}, which has no geometry")
    for title in titles:
        name: str = Text("{path}, layer {title}", path=path, title=quoted(title))
        label = title
        if len(titles) == 1:
            name, label = str(path), f"{path.stem} {title}"
        layers += _read(copy, name, label, report, layer=title)
    if not layers:
        raise refusal(path, "it has no features.")
    return layers


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A folder for the copy. Any failure to read that becomes one message."""
    try:
        from pyogrio import errors
    except ImportError:
        raise needs_gis(path, "pyogrio", "pyproj") from None
    failures = errors.DataSourceError, errors.DataLayerError, shapely.errors.ShapelyError
    try:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            yield Path(folder)
    except OSError as error:
        raise failed(path, "cannot read it", error) from None
    except UnicodeError:
        raise refusal(path, "its text is not in the encoding that it states.") from None
    except (*failures, sqlite3.Error, struct.error, ValueError):
        raise damaged(path) from None


def _check_size(part: Path, suffix: str) -> None:
    """GDAL would read what is left of a truncated part without complaint."""
    with part.open("rb") as file:
        head = file.read(28).ljust(28, b"\xff")
    stated = 0
    if suffix == ".dbf":
        records, header, record = struct.unpack_from("<IHH", head, 4)
        stated = header + records * record
    elif suffix in (".shp", ".shx"):
        stated = 2 * struct.unpack_from(">I", head, 24)[0]
    if part.stat().st_size < stated:
        raise damaged(part)


def _read(copy: Path, name: str, label: str, report: Report, **how: Any) -> list[Layer]:
    from pyogrio import raw, read_info

    meta, _, shapes, columns = raw.read(
        copy, force_2d=True, datetime_as_string=True, max_features=MAX_ROWS + 1, **how
    )
    check_limit(name, len(shapes), MAX_ROWS, "rows")
    if copy.suffix in (".fgb", ".gdb") and len(shapes) < read_info(copy, **how)["features"]:
        raise ValueError(name)  # GDAL stops quietly where the file is cut short
    header, values = meta["fields"].tolist(), [column.tolist() for column in columns]
    features = (
        (dict(zip(header, row, strict=True)), shape.__geo_interface__ if shape else None)
        for shape, *row in zip(shapely.from_wkb(shapes, on_invalid="ignore"), *values, strict=True)
    )
    return from_features(name, label, features, crs.standard(meta["crs"] or "", name), report)


def _decode(layer: Layer) -> None:
    """Read again, in the encoding that fits them all, the texts that were taken for Latin-1."""
    cells = [*layer.header, *(cell for row in layer.rows for cell in row)]
    texts = sorted({cell for cell in cells if isinstance(cell, str) and not cell.isascii()})
    decoded = decode("\n\x1e".join(texts).encode("latin-1"))
    if decoded is None:
        raise refusal(
            layer.name,
            "the encoding of its text is unclear. Put beside it a .cpg file that holds the "
            "encoding's name, such as UTF-8 or CP932.",
        )
    meant = dict(zip(texts, decoded.split("\n\x1e"), strict=False))
    layer.header = [meant.get(title, title) for title in layer.header]
    layer.rows = [[meant.get(c, c) if isinstance(c, str) else c for c in row] for row in layer.rows]
