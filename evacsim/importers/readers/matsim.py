"""A MATSim network: one-way links in metres and seconds, with capacities for all lanes together."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions.notation import Cell
from evacsim.importers.geometry import crs
from evacsim.importers.layer import MAX_ROADS, Layer
from evacsim.importers.options import Options
from evacsim.importers.readers.xml_file import read_xml
from evacsim.importers.report import Report, check_limit, quoted

_LINK = ("from", "to", "length", "freespeed", "capacity", "permlanes")
_STREET_MODES = {"car", "walk"}


def read_matsim(path: Path, options: Options, report: Report) -> list[Layer]:
    """A layer of its nodes and one of its links."""
    root = read_xml(path)
    nodes = Layer(str(path), path.stem, ["id", "x", "y"], role="nodes", dialect="matsim")
    stated = root.findtext("attributes/attribute[@name='coordinateReferenceSystem']", "").strip()
    try:
        nodes.crs = "" if stated == "Atlantis" else options.crs or crs.standard(stated, str(path))
    except EvacsimError:  # MATSim has names of its own, and all of them are in metres
        report.say("Assumed", f"{path}: {quoted(stated)} is no known place on the globe (--crs)")
    for node in root.iterfind("nodes/node"):
        nodes.rows.append([node.get("id", ""), *(_number(path, node, key) for key in "xy")])
    header = [*_LINK, "highway", "name"]
    links = Layer(str(path), path.stem, header, role="roads", dialect="matsim", directed=True)
    links.units = {"length": "m", "speed": "m/s", "capacity": "/h"}
    for group in root.iterfind("links"):
        check_limit(path, len(group), MAX_ROADS, "roads")
        hours = _hours(path, group.get("capperiod", "01:00:00"))
        for link in group.iterfind("link"):
            modes = set(re.findall(r"\w+", link.get("modes", "car")))
            if not modes & ({"car"} if options.mode != "walk" else _STREET_MODES):
                what = "MATSim links for other modes, such as rail"
                report.count("Dropped", what, f"link {quoted(link.get('id'))}")
                continue
            length, speed, capacity, lanes = (_number(path, link, key) for key in _LINK[2:])
            tags = {tag.get("name", "").split(":")[-1]: tag.text for tag in link.iter("attribute")}
            row: list[Cell] = [link.get("from", ""), link.get("to", ""), length]
            row += ["" if speed == float("inf") else speed, capacity / hours, lanes]
            row += [tags.get("highway") or tags.get("type") or "", tags.get("name") or ""]
            links.rows.append(row)
    if not links.rows:
        raise refusal(path, "it has no MATSim links for cars.")
    for layer in nodes, links:
        layer.numbers = list(range(1, len(layer.rows) + 1))
    return [nodes, links]


def _number(path: Path, element: Element, key: str) -> float:
    try:
        return float(element.get(key, ""))
    except ValueError:
        raise refusal(
            f"{path}, {element.tag} {quoted(element.get('id'))}",
            "its {key} must be a number, not {text}.",
            key=key,
            text=quoted(element.get(key, "")),
        ) from None


def _hours(path: Path, period: str) -> float:
    """The period of the capacities: h:m:s, h:m, or seconds."""
    if re.fullmatch(r"\d{1,9}(\.\d+)?|\d{1,9}(:\d\d?){1,2}(\.\d+)?", period.strip()):
        parts = list(map(float, period.split(":")))
        hours = sum(part / 60**i for i, part in enumerate(parts)) / (1 if parts[1:] else 3600)
        if hours:
            return hours
    raise refusal(
        path, "its capperiod {period} is not a time such as 01:00:00.", period=quoted(period)
    )
