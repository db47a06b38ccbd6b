"""The table of formats, and which of them a file is in."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.files.text import read_text
from evacsim.importers import archives
from evacsim.importers.files import CATALOGUE, MAX_TEXT_MEGABYTES, head_of
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.readers import ascii_grid, fgmax
from evacsim.importers.readers.delimited import read_delimited
from evacsim.importers.readers.excel import read_workbook
from evacsim.importers.readers.gdal import (
    read_flatgeobuf,
    read_geodatabase,
    read_geopackage,
    read_shapefile,
)
from evacsim.importers.readers.geojson import read_geojson
from evacsim.importers.readers.geotiff import read_geotiff
from evacsim.importers.readers.graphml import read_graphml
from evacsim.importers.readers.kml import read_kml
from evacsim.importers.readers.matsim import read_matsim
from evacsim.importers.readers.osm import osm_encoding, read_osm, read_overpass
from evacsim.importers.readers.tntp import read_tntp
from evacsim.importers.report import Report
from evacsim.language import phrase


class Format(NamedTuple):
    """A file is known by its first bytes (`magic`), or by a pattern for its `opening` text."""

    name: str
    read: Callable[[Path, Options, Report], list[Layer]]
    suffixes: str
    magic: bytes | tuple[bytes, ...] = b""
    opening: str = ""


def _read_json(path: Path, options: Options, report: Report) -> list[Layer]:
    """GeoJSON, or an Overpass reply."""
    text = read_text(path, MAX_TEXT_MEGABYTES)
    try:
        data = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        cause = Message("{cause}.", cause=error.msg.removesuffix(" at"))
        if error.msg != "Extra data" and not text.rstrip().endswith("}"):
            cause = Message("the file ends too soon. Is it cut short?")
        raise EvacsimError(
            "{path}, line {lineno}, column {colno}: not valid JSON: {cause}",
            path=path,
            lineno=error.lineno,
            colno=error.colno,
            cause=cause,
        ) from None
    except (RecursionError, ValueError):
        raise refusal(path, "not valid JSON: a value is too long or too deep.") from None
    if not isinstance(data, dict) or not ("type" in data or "elements" in data):
        raise refusal(path, "it is JSON, but neither GeoJSON nor an Overpass reply.")
    return (read_overpass if "elements" in data else read_geojson)(path, data, report)


_TABLE = Format(phrase("a text table"), read_delimited, ".csv .tsv")
_OSM = Format(
    phrase("OpenStreetMap data"), read_osm, ".osm .pbf .bz2 .gz", opening=r"(?s)(?=<).*<osm[\s>]"
)
_GEODATABASE = Format(phrase("a file geodatabase"), read_geodatabase, "")
_JSON = Format("JSON", _read_json, ".json .geojson", opening=r"[{\[]\s*[\"{\[\]}]")
_TNTP = Format("TNTP", read_tntp, ".tntp", opening=r"(?i)(~.*\s+)*<(number of|first thru|total od)")
FORMATS = (
    Format(phrase("a shapefile"), read_shapefile, ".shp", magic=b"\0\0\x27\x0a"),
    Format(phrase("a GeoPackage"), read_geopackage, ".gpkg", magic=b"SQLite format 3\0"),
    Format("FlatGeobuf", read_flatgeobuf, ".fgb", magic=b"fgb\3"),
    Format(phrase("an Excel workbook"), read_workbook, ".xlsx .xlsm", magic=b"PK\3\4"),
    Format("GraphML", read_graphml, ".graphml", opening=r"(?s)(?=<).*<graphml\b"),
    Format(
        phrase("an ESRI ASCII grid"), ascii_grid.read_ascii_grid, ".asc", opening=ascii_grid.OPENING
    ),
    Format(
        phrase("a GeoTIFF"),
        read_geotiff,
        ".tif .tiff",
        magic=(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    ),
    Format(phrase("GeoClaw's fgmax output"), fgmax.read_fgmax, "", opening=fgmax.OPENING),
    Format("KML", read_kml, ".kml", opening=r"(?s)(?=<).*<(\w+:)?kml\b"),
    Format(phrase("a MATSim network"), read_matsim, "", opening=r"(?s)(?=<).*<network[\s>]"),
    *(_JSON, _OSM, _TNTP, _TABLE),
)
BY_SUFFIX = {suffix: kind for kind in FORMATS for suffix in kind.suffixes.split()}
_ADVICE = {
    ".7z": Message("Unpack it first."),
    ".nc": Message("Convert a grid to GeoTIFF, as gdal_translate does."),
    ".xls .ods": Message("Save it as .xlsx or CSV."),
    ".gml .tab .mif .dxf .dwg .parquet .sqlite .mdb": Message(
        "Save it as a GeoPackage, in QGIS or with ogr2ogr."
    ),
    ".toml": Message("If it is a level, open it with: evacsim play FILE"),
}


def is_data(path: Path) -> bool:
    """Whether a file that only came with a folder or an archive is one to read."""
    if path.suffix.lower() in (".txt", ".xml"):
        with suppress(EvacsimError):
            return format_of(path) is not _TABLE or b"KEY_CODE" in head_of(path)[:20]  # e-Stat's
    return path.name == CATALOGUE or path.suffix.lower() in (*BY_SUFFIX, *archives.SUFFIXES)


def format_of(path: Path) -> Format:
    """The file's format. No reader, GDAL least of all, is handed a file that is not its own."""
    suffix, head = path.suffix.lower(), head_of(path)
    if path.name == CATALOGUE:
        return _GEODATABASE
    for suffixes, advice in _ADVICE.items():
        if suffix in suffixes.split():
            raise refusal(
                path, "import cannot read {suffix} files. {advice}", suffix=suffix, advice=advice
            )
    if osm_encoding(path) != "osm":
        return _OSM
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    fits = [kind for kind in FORMATS if kind.magic and head.startswith(kind.magic)]
    fits += [kind for kind in FORMATS if kind.opening and re.match(kind.opening, text)]
    if text.startswith("version https://git-lfs"):
        raise refusal(path, "it is only Git LFS's pointer to the data. Run: git lfs pull")
    if not fits and re.match(r"(?s)(?=<).*(<net[\s>]|netconvert|netedit)", text):
        raise refusal(
            path,
            "it is a SUMO network. Convert it first: netconvert -s FILE --matsim-output network.xml",
        )
    if not fits and re.match(r"(?is)(?=<).*<(!doctype html|html|body|error)", text):
        raise refusal(path, "it is a web page. Did its download fail?")
    if not fits and text.startswith("<"):
        raise refusal(
            path, "it is XML other than OpenStreetMap, GraphML, KML and a MATSim network."
        )
    expected = BY_SUFFIX.get(suffix, fits[0] if fits else _TABLE)
    if expected in (fits or (_TABLE, _TNTP)):
        return expected
    if fits and {expected, fits[0]} == {_OSM, _JSON}:  # Overpass replies are saved as either
        return fits[0]
    hint = Message("Is it damaged?")
    if fits:
        hint = Message("It looks like {name}: rename it.", name=Message(fits[0].name))
    raise refusal(path, "it is not {name}. {hint}", name=Message(expected.name), hint=hint)
