"""A hazard map's areas, each perhaps with a rank of depth or a time of arrival."""

import math
import re
from functools import partial

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import refusal
from evacsim.importers.conventions import column_aliases, hazard_maps, notation, units
from evacsim.importers.geometry.areas import Areas
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted, quoted
from evacsim.importers.survey import FloodMap

_RANK = re.compile(r"rank|depth|ランク|浸水深|水深|gridcode", re.I)


def read_zones(table: Table, options: Options, report: Report) -> list[FloodMap]:
    """A rank counts at its deepest, and at its earliest."""
    layer = table.layer
    if not layer.geometry or any(shape.kind != "area" for shape in layer.geometry):
        raise refusal(layer.name, "a flood must be areas or a grid.")
    areas = Areas(layer.geometry, layer.name)
    depths = np.full(len(layer.rows), math.inf)
    if table.has("depth"):
        # A rank stops short of its upper bound: "under 0.5" is not 0.5 deep.
        depths[:] = [
            most - 1e-6 * (least < most) for least, most in _ranks(table, "depth", options, report)
        ]
        report.say("Assumed", f"{layer.name}: each area is as deep as the top of its rank")
    else:
        _refuse_to_overlook_ranks(table, options)
        report.say("Assumed", f"{layer.name}: all its areas are too deep (--column depth=HEADER)")
    for i, row in enumerate(layer.rows):
        if any(_says_dry(cell) for cell in row):
            depths[i] = 0
            report.count("Dropped", "areas that the hazard map calls dry", layer.place(i))
    maps = [FloodMap(layer.name, "depth", layer.crs, partial(_within, areas, depths, np.fmax))]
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
        maps.append(
            FloodMap(layer.name, "arrival", layer.crs, partial(_within, areas, minutes, np.fmin))
        )
    table.describe(counted(len(depths), "flooded area"))
    return maps


def _within(areas: Areas, values: Floats, worst: np.ufunc, points: Floats) -> Floats:
    """The worst value of the areas that hold each point; nan outside them all."""
    found = np.full(len(points), np.nan)
    area, point = areas.holding(points)
    worst.at(found, point, values[area])
    return found


def _says_dry(cell: notation.Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(hazard_maps.DRY, cell.lower()))


def _ranks(table: Table, key: str, options: Options, report: Report) -> list[tuple[float, float]]:
    """Each area's least and most. A blank may be anything."""
    unit, cells = table.unit(key) or units.names(key)[0], table.raw(key)
    if not (scale := units.factor(key, unit)):
        raise refusal(
            table.layer.name,
            "{unit} is not a known unit of {key}. Give --unit {key}=UNIT, with {choices}.",
            unit=quoted(unit),
            key=key,
            choices=units.choices(key),
        )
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
        else:
            raise table.error(i, key, f"is not a number or a range. To ignore it: --column {key}=")
    if not table.unit(key) and not any(
        re.search(r"\d ?[cmf分秒h]", notation.narrow(str(c))) for c in known
    ):
        if key == "floods" and max(least for least, _ in known.values()) > 240:
            raise refusal(
                table.layer.name,
                "its arrival times could be seconds or minutes. Give --unit floods=s or --unit "
                "floods=min.",
            )
        report.say("Assumed", f"{table.layer.name}: its {key} is in {unit} (--unit {key}=UNIT)")
    return [known[cell] for cell in cells]


def _refuse_to_overlook_ranks(table: Table, options: Options) -> None:
    """Codes of rank mean other depths on each map, so no depth is guessed from them."""
    if "depth" in options.columns:
        return
    layer = table.layer
    timed = column_aliases.match(layer.header, "flood", options.columns).get("floods", ())
    for i, title in enumerate(layer.header):
        cells = {notation.text(row[i]) for row in layer.rows} - {""}
        ranged = (
            re.search(r"\d ?(c?m|ft)", notation.narrow(c)) and hazard_maps.bounds(c, "depth", 1)
            for c in cells
        )
        if i not in timed and cells and (_RANK.search(title) or all(ranged)):
            raise refusal(
                layer.name,
                "the column {title} may rank the depths. If it holds depths, give --column "
                "depth=HEADER; if codes, add --depth with the first code that stops people; to "
                "flood every area, give --column depth=",
                title=quoted(title),
            )
