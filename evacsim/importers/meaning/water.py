"""When the water arrives, from grids of its depth, one for each moment."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import notation, units
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Water
from evacsim.language import figure

_MOMENT = re.compile(r"(\d+(?:\.\d+)?)[ _-]?([^\W\d_]*)\D*$")
_LONGEST = 600  # minutes; a series that ran for longer than this is counted in seconds


def water_of(layers: Sequence[Layer], options: Options, report: Report) -> Water:
    """The minute at which each cell is first `--depth` deep."""
    moments = _moments(layers, options, report)
    grids = ((minute, layer.name, layer.raster()) for minute, layer in moments if layer.raster)
    start, source, first = next(grids)
    minutes = np.where(first.values >= options.depth, start, np.inf)
    for minute, name, grid in grids:
        if grid.values.shape != minutes.shape or not np.allclose(grid[1:], first[1:], rtol=1e-8):
            raise EvacsimError(f"{name}: its size, corner or cells differ from {source}'s.")
        minutes[(grid.values >= options.depth) & (minutes == np.inf)] = minute
    system = next((layer.crs for layer in layers if layer.crs), "")  # often just one states it
    return Water(
        layers[0].name, first._replace(values=minutes), system, start if layers[1:] else None
    )


def _moments(
    layers: Sequence[Layer], options: Options, report: Report
) -> list[tuple[float, Layer]]:
    """Each grid's minute, from the last number in its name, in order."""
    named = []
    for layer in layers:
        if not (found := _MOMENT.search(notation.narrow(layer.label))):
            raise EvacsimError(
                f"{layer.name}: its name must give its moment, as 600s.asc or 10min.asc do."
            )
        unit = options.units.get("grids") or found[2]
        named.append((float(found[1]), units.factor("grids", unit), layer))
    if unsure := [layer for _, size, layer in named if size is None]:
        if max(number for number, size, _ in named if size is None) <= _LONGEST:
            raise EvacsimError(
                f"{unsure[-1].name}: the number in its name could be seconds or minutes. "
                "Give --unit grids=s or --unit grids=min."
            )
        report.say("Assumed", "the numbers in the grids' names are seconds (--unit grids=min)")
    moments = [(round(number * (size or 1 / 60), 4), layer) for number, size, layer in named]
    moments.sort(key=lambda moment: moment[0])
    for (minute, layer), (later, other) in pairwise(moments):
        if minute == later:
            raise EvacsimError(
                f"{other.name}: it is for minute {figure(minute)}, and so is {layer.name}."
            )
    report.say(
        "Read",
        f"{Path(layers[0].name).parent}: {counted(len(layers), 'grid')} of water depth, "
        f"from minute {figure(moments[0][0])} to {figure(moments[-1][0])}",
    )
    return moments
