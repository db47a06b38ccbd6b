"""A hazard map's areas, each perhaps with a rank of depth or a time of arrival."""

import math
import re

import numpy as np

from evacsim.errors import refusal
from evacsim.importers.conventions import hazard_maps, notation, units
from evacsim.importers.geometry.areas import Zones, polygons
from evacsim.importers.meaning.overlooked import look_for
from evacsim.importers.meaning.table import Table, size_of
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Field


def read_zones(table: Table, options: Options, report: Report) -> list[Field]:
    """A rank counts at its deepest, and at its earliest."""
    layer = table.layer
    if not layer.geometry or any(shape.kind != "area" for shape in layer.geometry):
        raise refusal(layer.name, "a flood must be areas or a grid.")
    areas = polygons(layer.geometry)
    depths = np.full(len(layer.rows), math.inf)
    look_for("depth", table, options, report)
    if table.has("depth"):
        # A rank stops short of its upper bound: "under 0.5" is not 0.5 deep.
        depths[:] = [
            most - 1e-6 * (least < most) for least, most in _ranks(table, "depth", options, report)
        ]
        report.say("Assumed", f"{layer.name}: each area is as deep as the top of its rank")
    else:
        report.say(
            "Assumed", f"{layer.name}: all its flooded areas are too deep (--column depth=HEADER)"
        )
    for i, row in enumerate(layer.rows):
        if any(_says_dry(cell) for cell in row):
            depths[i] = 0
            report.count("Dropped", "areas that the hazard map calls dry", layer.place(i))
    maps = [Field(layer.name, "depth", layer.crs, Zones(areas, depths, np.fmax))]
    moment = hazard_maps.moment_in(layer.label)
    if table.has("floods") or (moment and moment[1] and options.arrival is None):
        minutes = np.full(len(depths), moment[0] if moment else math.inf)
        if table.has("floods"):
            ranks = _ranks(table, "floods", options, report)
            minutes[:] = [least if most > 0 else math.inf for least, most in ranks]
            minutes[[notation.is_blank(cell) for cell in table.raw("floods")]] = math.inf
        else:
            report.say("Assumed", f"{layer.name}: its name gives the water's minute (--arrival)")
        minutes[depths < options.depth] = math.inf
        maps.append(Field(layer.name, "arrival", layer.crs, Zones(areas, minutes, np.fmin)))
    table.describe(counted(len(depths), "flooded area"))
    return maps


def _says_dry(cell: notation.Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(hazard_maps.DRY, cell.lower()))


def _ranks(table: Table, key: str, options: Options, report: Report) -> list[tuple[float, float]]:
    """Each area's least and most. A blank may be anything."""
    unit, cells = table.unit(key) or units.names(key)[0], table.raw(key)
    scale = size_of(key, unit, table.layer.name)
    known: dict[notation.Cell, tuple[float, float]] = {}
    for i, cell in enumerate(cells):
        if cell in known:
            continue
        if notation.is_blank(cell):
            known[cell] = 0, math.inf
        elif _says_dry(cell) or re.fullmatch(r"-9{2,}(\.\d*)?", notation.text(cell)):
            known[cell] = 0, 0
        elif not isinstance(cell, str):
            known[cell] = cell * scale, cell * scale
        elif rank := hazard_maps.bounds(cell, key, scale):
            known[cell] = rank
        elif key == "depth" and (is_wet := notation.yes_or_no(cell)) is not None:
            known[cell] = (0, math.inf) if is_wet else (0, 0)
        else:
            raise table.error(
                i, key, "is not a number or a range. To ignore it: --column {key}=", key=key
            )
    texts = " ".join(notation.narrow(str(cell)) for cell in known)
    if re.search(r"\d", texts) and not (table.unit(key) or re.search(r"\d ?[cmf分秒h]", texts)):
        if key == "floods" and max(least for least, _ in known.values()) > 240:
            raise refusal(
                table.layer.name,
                "its arrival times could be seconds or minutes. Give --unit floods=s or --unit "
                "floods=min.",
            )
        report.say("Assumed", f"{table.layer.name}: its {key} is in {unit} (--unit {key}=UNIT)")
    return [known[cell] for cell in cells]
