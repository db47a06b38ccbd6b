"""KML. It is read here, since GDAL reads a count of "1,200" as 1, and blanks Japanese field names."""

import html
import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from evacsim.errors import refusal
from evacsim.importers.conventions.column_aliases import ROLE_WORDS
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.geojson import from_features
from evacsim.importers.readers.xml_file import read_xml
from evacsim.importers.report import Report, Text, quoted


def read_kml(path: Path, options: Options, report: Report) -> list[Layer]:
    """The placemarks of each folder."""
    root = read_xml(path)
    for tag, what in (("NetworkLink", "links to other files"), ("GroundOverlay", "pictures")):
        if root.find(f".//{tag}") is not None:
            report.say("Dropped", f"{path}: its {what}")
    folders = [element for element in root.iter() if element.find("Placemark") is not None]
    titles = [folder.findtext("name", "").strip() for folder in folders]
    # Where the folders say what they hold, the file's name must not speak for them all.
    telling = titles[1:] and re.search("|".join(ROLE_WORDS.values()), " ".join(titles).lower())
    layers = []
    for folder, title in zip(folders, titles, strict=True):
        label = title if telling else f"{path.stem} {title}"
        name = str(path)
        if len(folders) > 1:
            name = Text("{path}, folder {title}", path=path, title=quoted(title))
        features = [(_properties(mark), _geometry(mark)) for mark in folder.findall("Placemark")]
        layers += from_features(name, label, features, crs.WGS84, report)
    if not layers:
        raise refusal(
            path,
            "it has no placemark with coordinates, and import follows no links. Export the map's "
            "data itself.",
        )
    return layers


def _properties(mark: Element) -> dict[str, str]:
    """Its data, or else the table or the "key: value" lines of its description."""
    fields = {
        data.findtext("displayName") or data.get("name", ""): data.findtext("value", "")
        for data in mark.iter("Data")
    }
    fields |= {data.get("name", ""): data.text or "" for data in mark.iter("SimpleData")}
    note = mark.find("description")
    if note is not None and not fields:
        text = "\n".join(note.itertext())
        text = re.sub(r"(?i)</t[dh]>\s*<td[^<>]*>", ":", text)
        text = re.sub(r"<[^<>]*>", "", re.sub(r"(?i)</?(br|tr|p|li|div)\b[^<>]*>", "\n", text))
        pairs = re.findall(r"(?m)^([^:：=\n]{1,40})[:：=](?!//)(.*)", html.unescape(text))
        fields = {key.strip(): value for key, value in pairs} or {"description": text}
    name = mark.findtext("name", "").strip()
    return {key.lower(): value for key, value in fields.items()} | ({"name": name} if name else {})


def _geometry(mark: Element) -> dict[str, Any] | None:
    """As GeoJSON has it. A point beside an area or a line is only where its label goes."""
    areas = [
        [
            _positions(ring)
            for ring in area.findall("outerBoundaryIs") + area.findall("innerBoundaryIs/*")
        ]
        for area in mark.iter("Polygon")
    ]
    lines = [_positions(line) for line in mark.iter("LineString")]
    points = [position for point in mark.iter("Point") for position in _positions(point)]
    for kind, parts in (("Polygon", areas), ("LineString", lines), ("Point", points)):
        if parts:
            return {"type": f"Multi{kind}", "coordinates": parts}
    return None


def _positions(shape: Element) -> list[list[str]]:
    text = " ".join(shape.findtext(".//coordinates", "").split())
    return [position.split(",") for position in re.sub(" ?, ?", ",", text).split()]
