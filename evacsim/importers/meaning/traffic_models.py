"""The rules that GMNS and TNTP lay down for their tables."""

import re

from evacsim.importers.conventions import notation, units
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Survey

_CREDIT = "Transportation Networks for Research Core Team"


def apply_tntp(layer: Layer, survey: Survey, options: Options, report: Report) -> None:
    """Give a net file its units and zones. Each zone's trips are its cars."""
    if layer.role == "people":
        report.say("Assumed", "every trip from a zone is one evacuee there (--people N scales)")
    if layer.role != "roads":
        return
    # The format fixes no units, though the original header often names them.
    original = layer.settings.get("ORIGINAL HEADER", "")
    length = re.search(r"length\s*\((ft|feet|miles?|km|m)\)", original, re.I)
    time = re.search(r"(?:time|fftt)\s*\((min|h|hours?|s|sec)\)", original, re.I)
    layer.units = {"capacity": "/h", "time": time[1] if time else ""}
    layer.directed = True
    if length or "length" in options.units:
        layer.units["length"] = length[1] if length else ""
    else:
        layer.header[3] = "length in no stated unit"
    ends = {str(cell) for row in layer.rows for cell in row[:2]}
    numbers = sorted(int(id) for id in ends if id.isdecimal() and len(id) < 16)
    survey.zones = [str(number) for number in numbers if number <= layer.settings["zones"]]
    survey.no_through = {
        str(number) for number in numbers if number < layer.settings["first_through"]
    }
    survey.for_cars = True
    survey.credits.append(_CREDIT)
    report.say("Assumed", f"{layer.name}: it is from the collection of the {_CREDIT}")


def apply_gmns(
    layers: list[Layer], survey: Survey, options: Options, report: Report
) -> list[Layer]:
    """Give GMNS tables their units and shapes. Returns the layers less those used up in that."""
    links = [t for t in layers if _has(t, "linkid", "fromnodeid", "tonodeid")]
    configs = [t for t in layers if _has(t, "longlength") and t.rows]
    if not links or not (
        configs or any(_has(t, "freespeed") or _has(t, "directed") for t in links)
    ):
        return layers
    shapes = [t for t in layers if _has(t, "geometryid", "geometry") and t not in links]
    row = zip(configs[0].header, configs[0].rows[0], strict=False) if configs else ()
    config = {plain(title): notation.identifier(cell) for title, cell in row}
    for layer in links:
        layer.units = {
            "length": config.get("longlength", ""),
            "width": config.get("shortlength", ""),
            "speed": config.get("speed", ""),
            "capacity": "/h/lane",
        }
        layer.dialect = "gmns"
        for table in shapes:
            _join_shapes(layer, table)
    if configs:
        keys = ("long_length", "speed", "crs")
        stated = "; ".join(f"{key} {quoted(config.get(plain(key), ''))}" for key in keys)
        report.say("Read", f"{configs[0].name}: GMNS settings; {stated}")
        system = options.crs or crs.standard(config.get("crs", ""), configs[0].name)
        for layer in layers:
            if _has(layer, "nodeid", "xcoord"):
                layer.crs = system
        if system:  # stands in for the system's own unit where pyproj is not there to give it
            survey.metres = units.factor("xy", config.get("shortlength", ""))
        if name := config.get("datasetname"):
            survey.credits.append(f"{name} (GMNS network)")
    survey.for_cars = True
    return [layer for layer in layers if layer not in configs + shapes]


def _has(layer: Layer, *names: str) -> bool:
    return set(names) <= set(map(plain, layer.header))


def _join_shapes(links: Layer, table: Layer) -> None:
    """Fill the links' geometry column from the table that they refer to."""
    if not _has(links, "geometryid"):
        return
    if not _has(links, "geometry"):
        links.rows = [[*row[: len(links.header)], ""] for row in links.rows]
        links.header.append("geometry")
    (key, shape), (own_key, own_shape) = (
        [list(map(plain, layer.header)).index(name) for name in ("geometryid", "geometry")]
        for layer in (table, links)
    )
    shapes = {notation.identifier(row[key]): row[shape] for row in table.rows}
    for row in links.rows:
        row[own_shape] = row[own_shape] or shapes.get(notation.identifier(row[own_key]), "")
