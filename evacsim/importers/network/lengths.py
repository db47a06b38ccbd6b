"""Give each road a length, and check the stated ones against the coordinates."""

import math
from statistics import median_low

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import units
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import span
from evacsim.importers.options import Options
from evacsim.importers.report import Report
from evacsim.importers.survey import Road, Survey
from evacsim.language import figure

# Stated length over length on the map. Roads wind, so the ratio may well be above 1.
_TYPICAL = (0.7, 2.0)
_EACH = (0.5, 5.0)
_SLACK = 20  # metres


def measure(survey: Survey, options: Options, report: Report) -> None:
    """Measure the roads that state no length. Refuse lengths that are plainly in another unit."""
    if not survey.placed or not survey.metres:
        return
    mapped = [(road, span(survey.line(road)) * survey.metres) for road in survey.roads]
    stated = [
        (road.length / drawn, drawn, road)
        for road, drawn in mapped
        if road.length is not None and drawn and (road.time is None or options.speed)
    ]
    typical = median_low([ratio for ratio, _, _ in stated] or [1])
    if not _TYPICAL[0] <= typical <= _TYPICAL[1]:
        drawn, road = next((drawn, road) for ratio, drawn, road in stated if ratio == typical)
        raise _disagreement(survey, road, drawn)
    for ratio, drawn, road in stated:
        if not _EACH[0] <= ratio <= _EACH[1] and abs(ratio - 1) * drawn > _SLACK:
            report.count(
                "Check",
                "lengths kept though they disagree with the coordinates (--column length= "
                "measures every road on the map)",
                f"{road.place}: {figure(ratio * drawn, 0)} m against {figure(drawn, 0)} m",
            )
    for road, drawn in mapped:
        if road.length is None and (road.time is None or survey.crs):
            road.length = drawn
            if stated:
                report.count("Assumed", "the length on the map where none is given", road.place)


def _disagreement(survey: Survey, road: Road, drawn: float) -> EvacsimError:
    assert road.length is not None and survey.metres
    ratio, ways = road.length / drawn, []
    read_as = units.factor("length", survey.length_unit) or 1
    if ratio and (unit := _unit_near(read_as / ratio)):
        ways.append(f"If the lengths are in {unit}, give --unit length={unit}.")
    if crs.metres_per_unit(survey.crs) is None:
        if ratio and (unit := _unit_near(survey.metres * ratio)):
            ways.append(f"If x and y are in {unit}, give --unit xy={unit}.")
        ways.append("If x and y are only a sketch, give --unit xy=none.")
    return EvacsimError(
        f"{road.place}: the length, read in {survey.length_unit}, comes to {figure(road.length)} m, "
        f"but the road is {figure(drawn)} m on the map, and most roads disagree as much. "
        f"{' '.join(ways)} To measure every road on the map, give --column length="
    )


def _unit_near(metres: float) -> str | None:
    def miss(name: str) -> float:
        return abs(math.log((units.factor("length", name) or 1) / metres))

    best = min(units.names("length"), key=miss)
    return best if miss(best) < 0.35 else None
