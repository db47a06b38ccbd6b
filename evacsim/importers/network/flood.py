"""From the maps of the water to `floods` and `closes`."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from evacsim.arrays import Bools, Floats, Ints
from evacsim.errors import refusal
from evacsim.importers.geometry.areas import Zones
from evacsim.importers.geometry.lines import samples, strings
from evacsim.importers.network.bridges import from_the_land
from evacsim.importers.network.cuts import cut, shorten
from evacsim.importers.network.dry_ground import make_safe
from evacsim.importers.network.fields import cell_size, elsewhere, onto
from evacsim.importers.network.outlines import DAMP, trace_flood
from evacsim.importers.options import Options
from evacsim.importers.report import Report, counted
from evacsim.importers.survey import Survey
from evacsim.language import figure

_MOST_SAMPLES = 2_000_000
_DEEPEST = 40.0  # metres; no tsunami has been this deep in a tenth of a town's flooded streets


class _Soundings(NamedTuple):
    """What the maps say at each junction, and then at points along each road."""

    points: Floats
    road: Ints  # -1 for a junction
    share: Floats  # of the way along the road
    minute: Floats  # at which it is too deep; inf if never
    wet: Bools  # at any depth
    mapped: Bools

    def by_road(self, worst: np.ufunc, values: Floats, start: float) -> Floats:
        """The worst of each road's values."""
        found = np.full(self.road.max() + 2, start)
        worst.at(found, self.road, values)
        return found[:-1]


def flood(survey: Survey, spacing: float, options: Options, report: Report) -> None:
    """A node floods, and a road closes, at the first moment that any of it is `depth` deep."""
    sheltered = any(junction.shelter is not None for junction in survey.junctions.values())
    to_dry_ground = not sheltered if options.dry_ground is None else options.dry_ground
    found = _sound(survey, options, Report())
    if to_dry_ground:
        _cut_at_the_edge(survey, found)
        found = _sound(survey, options, Report())
    # One wet spot closes a whole link, so a long one would close long before it had to.
    closing = np.isfinite(found.by_road(np.fmin, found.minute, np.inf))
    shorten(survey, np.flatnonzero(closing).tolist(), spacing)
    found = _sound(survey, options, report)
    nodes = found.road < 0
    floods, closes = found.minute[nodes], found.by_road(np.fmin, found.minute, np.inf)
    for junction, minute in zip(survey.junctions.values(), floods.tolist(), strict=True):
        junction.floods = _earlier(junction.floods, minute)
    for road, minute in zip(survey.roads, closes.tolist(), strict=True):
        road.closes = _earlier(road.closes, minute)
        if minute == survey.water[0].first:
            report.count(
                "Check", "roads that are wet in the first grid, as a bridge may be", road.place
            )
    trace_flood(survey, found.minute[np.isfinite(found.minute)], options.arrival)
    if outside := int((~found.mapped[nodes]).sum()):
        report.say("Assumed", f"what is off the grids stays dry: {counted(outside, 'node')}")
    wet = np.isfinite(floods).sum(), np.isfinite(closes).sum()
    report.say(
        "Assumed", f"water {figure(options.depth)} m deep stops everyone, for good (--depth)"
    )
    report.say(
        "Made" if any(wet) else "Check",
        f"the water reaches {counted(int(wet[0]), 'node')} and {counted(int(wet[1]), 'road')}"
        + (f", the first at minute {figure(found.minute.min())}" if any(wet) else ""),
    )
    if to_dry_ground:
        wet_roads = found.by_road(np.fmax, found.wet.astype(float), 0) > 0
        make_safe(survey, found.wet[nodes], found.mapped[nodes], wet_roads, report)
    elif options.dry_ground is None:
        report.say("Assumed", "only the shelters are safe, and not dry ground (--dry-ground)")
        moving = np.array([j.people * (j.shelter is None) for j in survey.junctions.values()])
        if (dry := int(moving[~found.wet[nodes]].sum())) > moving.sum() / 4:
            report.doubt(
                f"{dry:,} of the {int(moving.sum()):,} who must move start where the water never "
                "comes. To let them stay, and count the way out of the water as safe: --dry-ground"
            )


def _sound(survey: Survey, options: Options, report: Report) -> _Soundings:
    maps = survey.water
    points, road, share = _samples(survey, min(cell_size(each, survey) for each in maps) / 4)
    depth, arrival = np.full((2, len(points)), np.nan)
    missed, standing = [], np.zeros(len(points), dtype=bool)
    for water in maps:
        values = water.cover.at(onto(water, points, survey))
        missed += [water.source] * bool(np.isnan(values).all())
        if water.holds == "depth":
            np.fmax(depth, values, out=depth)
        elif water.holds == "arrival":
            np.fmin(arrival, values, out=arrival)
        else:
            standing |= values > 0
    if len(missed) == len(maps):
        raise elsewhere(maps[0])
    for source in dict.fromkeys(missed):
        report.count("Check", "maps of the water that cover none of the town", source)
    measured = depth[np.isfinite(depth) & (depth > DAMP)]
    deep = np.quantile(measured, 0.9) if len(measured) else 0
    if deep > _DEEPEST and "depth" not in options.units:
        raise refusal(
            next(each.source for each in maps if each.holds == "depth"),
            "the streets would be {deep} m under water. Is it depth, and in which unit? Give "
            "--unit depth=cm, --arrival FILE if it holds times, or --elevation FILE if heights.",
            deep=figure(deep, 0),
        )
    timed = np.isfinite(arrival)
    minute = np.where(timed & ~(depth < options.depth), arrival, np.inf)
    untimed = (depth >= options.depth) & ~timed
    if options.arrival is not None:
        minute[untimed] = options.arrival
        if untimed.any():
            report.say("Assumed", f"water with no time comes at minute {figure(options.arrival)}")
        else:
            report.say("Check", "--arrival is not used: no flooded road lacks a time")
    elif untimed.any():
        if not timed.any():
            raise refusal(
                next(each.source for each in maps if each.holds == "depth"),
                "it says where the water comes, but not when. Give --arrival MINUTE, or --arrival "
                "FILE for a grid of times.",
            )
        minute[untimed] = arrival[timed][KDTree(points[timed]).query(points[untimed])[1]]
        report.say("Assumed", "deep water with no time takes the nearest one (--arrival MINUTE)")
    mapped = ~(np.isnan(depth) & np.isnan(arrival)) | any(
        isinstance(each.cover, Zones) for each in maps
    )
    wet = timed | untimed | (depth > DAMP)
    minute, wet, afloat = from_the_land(survey, road, standing, minute, wet)
    spans = (survey.roads[i] for i in np.unique(road[afloat & (road >= 0)]).tolist())
    for name in dict.fromkeys(each.name or each.place for each in spans):
        what = "bridges and roads over standing water close when the land at their ends floods"
        report.count("Assumed", what, name)
    return _Soundings(points, road, share, minute, wet, mapped)


def _samples(survey: Survey, gap: float) -> tuple[Floats, Ints, Floats]:
    nodes = survey.points
    none = np.full(len(nodes), -1)
    if not survey.roads:
        return nodes, none, np.zeros(len(nodes))
    lines = list(map(survey.line, survey.roads))
    points, road, along = samples(lines, gap, _MOST_SAMPLES)
    share = along / np.maximum(shapely.length(strings(lines)), 1e-30)[road]
    return np.vstack([nodes, points]), np.append(none, road), np.append(none, share)


def _cut_at_the_edge(survey: Survey, found: _Soundings) -> None:
    """Put a junction on the first dry ground of each road that leaves the water."""
    cuts = []
    for side, worst, start in ((-1, np.fmin, np.inf), (1, np.fmax, -np.inf)):
        last_wet = found.by_road(worst, np.where(found.wet, found.share, np.nan), start)
        # The second dry point, so that rounding cannot put the junction back in the water.
        gap = 2 / np.maximum(np.bincount(found.road[found.road >= 0]) - 1, 1)
        edge = last_wet + side * gap
        inner = np.flatnonzero((edge > gap) & (edge < 1 - gap))
        cuts += [(i, float(edge[i])) for i in inner.tolist()]
    if survey.metres and not survey.finished:
        cut(survey, cuts)


def _earlier(stated: float | None, minute: float) -> float | None:
    return minute if minute < (np.inf if stated is None else stated) else stated
