"""How deep the water gets and when, from grids: of each moment, of its greatest depth or of its arrival."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import scipy  # which loads ndimage only when it is used

from evacsim.arrays import Bools
from evacsim.errors import Message, refusal
from evacsim.importers.conventions import hazard_maps, units
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.table import size_of
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Field
from evacsim.language import figure

_LONGEST = 600  # minutes; a series that ran for longer than this is counted in seconds
_A_DAY = 1440
_LOWEST = -9998  # below it are only codes for no data
_BEFORE_THE_WAVE = 1  # minute; what is wet this early in a long series is a river or the sea


def read_grids(layers: Sequence[Layer], options: Options, report: Report) -> list[Field]:
    """What each grid holds is told by a flag, or by its name."""
    maps, series = [], []
    names = [hazard_maps.words_of(layer.label) for layer in layers]
    single = f"{hazard_maps.GREATEST}|{hazard_maps.ARRIVAL}"
    lone_series = len({re.sub(r"[\d.]", "", name) for name in names}) == 1 < len(names)
    moments = [None if re.search(single, name) else hazard_maps.moment_in(name) for name in names]
    # A bare number may be a year or a cell size, unless it counts through a series.
    numbered = [name for name, moment in zip(names, moments, strict=True) if moment]
    depths = [
        name for name in numbered if lone_series or not re.search(hazard_maps.NOT_DEPTH, name)
    ]
    counts = len(depths) > 1 and options.arrival is None
    for layer, name, moment in zip(layers, names, moments, strict=True):
        timed = moment and (moment[1] or counts or name.isdecimal())
        other = re.search(hazard_maps.NOT_DEPTH, name) and (
            not layer.role or (layer.optional and not lone_series)
        )
        times = re.search(hazard_maps.TIME, name) and not (
            timed or other or re.search(single, name)
        )
        # A flag on a folder or a zip speaks only for the grids whose names do not.
        flagged = layer.role == "arrival" and not (layer.optional and (other or "depth" in name))
        if layer.units.get("cells") == "ground":
            grid = _cells(layer)
            maps.append(_standing(layer.name, layer.crs, grid, grid.values < 0))
        elif flagged or re.search(hazard_maps.ARRIVAL, name) or (times and not layer.role):
            maps += _arrival(layer, options, report)
        elif other:
            why = Message(
                "by its name it holds heights, people or something else, and not the water's depth"
            )
            if lone_series:
                raise refusal(layer.name, "{cause}. If it is, put --flood before it.", cause=why)
            flags = (
                "--elevation" if re.search(hazard_maps.HEIGHTS, name) else "--elevation, --people"
            )
            if not layer.optional:
                raise refusal(layer.name, "{cause} ({flags}).", cause=why, flags=flags)
            report.say("Dropped", f"{layer.name}: {why} ({flags})")
        elif timed:
            series.append(layer)
        elif layer.role or not (layers[1:] or layer.optional) or re.search(hazard_maps.FLOOD, name):
            report.say("Read", f"{layer.name}: a grid of the water's greatest depth")
            if not (layer.role or re.search(hazard_maps.FLOOD, name)):
                report.doubt(f"{layer.name}: nothing says that it is depths (--flood, --elevation)")
            grid = _depths(layer, options, report)
            maps.append(Field(layer.name, "depth", layer.crs, grid))
        else:
            raise refusal(
                layer.name,
                "its name must give its moment, as 600s.asc or 10min.asc do. Put --flood before a "
                "grid of the greatest depth, --arrival before one of times, or --elevation before heights.",
            )
    return (_series(series, options, report) if series else []) + maps


def read_heights(layer: Layer, options: Options, report: Report) -> Field:
    """The ground's height, in metres."""
    scale, grid = _scale(layer, "elevation", options), _cells(layer)
    values = np.where(grid.values > _LOWEST, grid.values * (scale or 1), np.nan)
    if np.isnan(values).all():
        raise refusal(layer.name, "no cell of it has a height.")
    if scale is None:
        report.say("Assumed", f"{layer.name}: its heights are metres (--unit elevation=UNIT)")
    low, high = figure(np.nanmin(values), 0), figure(np.nanmax(values), 0)
    report.say("Read", f"{layer.name}: a grid of heights, from {low} to {high} m")
    return Field(layer.name, "height", layer.crs, grid._replace(values=values))


def _standing(source: str, system: str, grid: Grid, cells: Bools) -> Field:
    """The map of the rivers and the sea, which are these cells."""
    return Field(source, "standing", system, grid._replace(values=cells.astype(float)))


def _cells(layer: Layer) -> Grid:
    assert layer.raster
    return layer.raster()


def _scale(layer: Layer, key: str, options: Options) -> float | None:
    """The size of the cells' unit, if a flag, the format or the name gives it."""
    unit = options.units.get(key) or layer.units.get("cells")
    unit = unit or hazard_maps.unit_in(layer.label, key)
    return size_of(key, unit, layer.name) if unit else None


def _depths(layer: Layer, options: Options, report: Report) -> Grid:
    """In metres, and 0 where there is no data."""
    scale, grid = _scale(layer, "depth", options), _cells(layer)
    if scale is None:
        report.say("Assumed", "the grids' depths are metres (--unit depth=UNIT)")
    values = np.fmax(grid.values, 0, out=grid.values)
    values *= scale or 1
    return grid._replace(values=values.round(6, out=values))  # 0.7 in 32 bits is under 0.7


def _arrival(layer: Layer, options: Options, report: Report) -> list[Field]:
    scale, grid = _scale(layer, "grids", options), _cells(layer)
    reached = grid.values > 0
    if not reached.any():
        raise refusal(layer.name, "no cell of it has a time of arrival.")
    times = grid.values[reached]
    if scale is None:
        if times.max() <= _A_DAY:
            raise refusal(
                layer.name,
                "its arrival times, up to {max}, could be seconds, minutes or hours. Give --unit "
                "grids=s, --unit grids=min or --unit grids=h.",
                max=figure(times.max()),
            )
        scale = 1 / 60
        report.say("Assumed", f"{layer.name}: its times are seconds (--unit grids=min)")
    minutes = np.where(reached, grid.values * scale, np.inf)
    if (zero := grid.values == 0).any():
        # 0 is the sea in some files, and dry land in others. The sea borders the first times.
        bodies, count = scipy.ndimage.label(zero)
        beside = scipy.ndimage.minimum_filter(minutes, 3)
        rim = zero & np.isfinite(beside)
        late = np.sign(beside[rim] - np.median(times) * scale)
        is_sea = np.bincount(bodies[rim], late, count + 1) < 0
        minutes[is_sea[bodies]] = 0
        report.say(
            "Check",
            f"{layer.name}: 0 is read as sea beside the early times, and as dry beside the late",
        )
    report.say(
        "Read",
        f"{layer.name}: a grid of arrival times, "
        f"from minute {figure(times.min() * scale)} to {figure(times.max() * scale)}",
    )
    grid = grid._replace(values=minutes)
    return [
        Field(layer.name, "arrival", layer.crs, grid),
        _standing(layer.name, layer.crs, grid, minutes == 0),
    ]


def _series(layers: Sequence[Layer], options: Options, report: Report) -> list[Field]:
    """The minute at which each cell is first `--depth` deep, and the deepest that it gets."""
    moments = _moments(layers, options, report)
    grids = ((minute, layer.name, _depths(layer, options, report)) for minute, layer in moments)
    start, source, deepest = next(grids)
    before = (deepest.values > 0) & (start <= min(_BEFORE_THE_WAVE, moments[-1][0] / 10))
    minutes = np.where(deepest.values >= options.depth, start, np.inf)
    for minute, name, grid in grids:
        if grid.values.shape != minutes.shape or not np.allclose(grid[1:], deepest[1:], rtol=1e-8):
            raise refusal(name, "its size, corner or cells differ from {source}'s.", source=source)
        minutes[(grid.values >= options.depth) & (minutes == np.inf)] = minute
        np.maximum(deepest.values, grid.values, out=deepest.values)
    system = next((layer.crs for layer in layers if layer.crs), "")  # often just one states it
    arrival = deepest._replace(values=minutes)
    return [
        Field(layers[0].name, "arrival", system, arrival, start if layers[1:] else None),
        Field(layers[0].name, "depth", system, deepest),
        _standing(layers[0].name, system, deepest, before),
    ]


def _moments(
    layers: Sequence[Layer], options: Options, report: Report
) -> list[tuple[float, Layer]]:
    """Each grid's minute, from its name, in order."""
    named = [(*found, layer) for layer in layers if (found := hazard_maps.moment_in(layer.label))]
    size = units.factor("grids", options.units.get("grids", "s")) or 1
    bare = [(number, layer) for number, has_unit, _, layer in named if not has_unit]
    if bare and "grids" not in options.units:
        if max(number for number, _ in bare) <= _LONGEST:
            raise refusal(
                bare[-1][1].name,
                "the number in its name could be seconds or minutes. Give --unit grids=s or "
                "--unit grids=min.",
            )
        report.say("Assumed", "the numbers in the grids' names are seconds (--unit grids=min)")
    moments = [(round(n * (1 if unit else size), 4), rest, t) for n, unit, rest, t in named]
    moments.sort(key=lambda moment: moment[0])
    constant = all(rest == moments[0][1] for _, rest, _ in moments)
    for (minute, rest, layer), (later, more, other) in pairwise(moments):
        if minute == later:
            raise refusal(
                other.name,
                "it is for minute {minute}, and so is {other}.",
                minute=figure(minute),
                other=layer.name,
            )
        if not (constant or rest < more):  # a frame's number may count up beside its moment
            raise refusal(
                other.name,
                "its name differs from {other}'s in more than one number. Give one scenario's "
                "grids, named as 600s.asc or 1h30min.asc are.",
                other=layer.name,
            )
    report.say(
        "Read",
        f"{Path(layers[0].name).parent}: {counted(len(layers), 'grid')} of water depth, "
        f"from minute {figure(moments[0][0])} to {figure(moments[-1][0])}",
    )
    return [(minute, layer) for minute, _, layer in moments]
