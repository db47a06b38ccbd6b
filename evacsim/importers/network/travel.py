"""Times and capacities, on foot or by car. A flag beats the data, and the data a default."""

from collections import defaultdict
from collections.abc import Mapping

from evacsim.errors import EvacsimError
from evacsim.importers.conventions import road_classes
from evacsim.importers.conventions.road_classes import CLASSES, OTHER, RoadClass
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Road, Survey
from evacsim.language import figure
from evacsim.level.fields import MAX_MINUTES

_SENSIBLE = {"speed": (1, 200, "km/h"), "width": (0.3, 100, "m"), "lanes": (0.5, 12, "lanes")}
_FASTEST = {"walk": 15, "drive": 200}  # km/h
_SLOWEST = 0.3
_DEFAULTS = {
    ("walk", "speed"): "walking speed in km/h",
    ("walk", "width"): "width in m",
    ("walk", "flow"): "people a minute for each metre of width",
    ("drive", "speed"): "speed in km/h",
    ("drive", "lanes"): "lanes each way",
    ("drive", "flow"): "cars a minute in each lane",
}


def choose_mode(survey: Survey, options: Options, report: Report) -> Mode:
    """Walk or drive. Refuses a flag that belongs to the other."""
    mode: Mode = options.mode or ("drive" if survey.for_cars else "walk")
    if not options.mode and survey.roads and (survey.for_cars or not is_timed(survey)):
        how = "by car, as the data is a traffic model" if survey.for_cars else "on foot"
        report.say("Assumed", f"people go {how} (--mode)")
    misplaced = {"--width": options.width}
    if mode == "walk":
        misplaced = {"--lanes": options.lanes, "--per-car": {"": 1} if options.per_car else {}}
    for flag in (flag for flag, given in misplaced.items() if given):
        raise EvacsimError(f"{flag} has no effect with --mode {mode}.")
    return mode


def is_timed(survey: Survey) -> bool:
    """Whether every road states its time and capacity."""
    return all(road.time is not None and road.capacity is not None for road in survey.roads)


def drop_closed_roads(survey: Survey, mode: Mode, options: Options, report: Report) -> None:
    """Keep the roads that this mode may use. A class that a flag names is open."""
    flags = options.speed, options.width, options.lanes, options.flow
    named = {kind for flag in flags for kind in flag if kind}
    present = dict.fromkeys(road.kind for road in survey.roads if road.kind)
    for kind in sorted(named - set(present)):
        raise EvacsimError(
            f'{survey.source}: no road has the class "{kind}". '
            f"Its classes are: {some(present, most=20) or 'none'}."
        )
    kept, closed = [], []
    for road in survey.roads:
        usual = CLASSES.get(road.kind, OTHER)
        allowed = road.walkable if mode == "walk" else road.drivable
        if allowed is None:
            allowed = road.kind in named or bool(usual.width if mode == "walk" else usual.speed)
        if road.a == road.b and not survey.finished:
            report.count("Dropped", "roads that end where they start", road.place)
        elif allowed:
            kept.append(road)
        else:
            closed.append(road.kind or "no class")
        if mode == "walk" and survey.for_cars:
            road.time = road.capacity = None
    who = "walkers" if mode == "walk" else "cars"
    if closed and not kept:
        raise EvacsimError(
            f"{survey.source}: all its roads are closed to {who}. Try another --mode."
        )
    if closed:
        kinds = some(closed, most=8)
        report.say("Dropped", f"{counted(len(closed), 'road')} closed to {who} ({kinds})")
    survey.roads = kept


def time_roads(survey: Survey, mode: Mode, options: Options, report: Report) -> None:
    """Give every road a time and a capacity."""
    defaults: defaultdict[str, dict[str, float]] = defaultdict(dict)

    def value(road: Road, key: str, stated: float | None, default: float) -> float:
        if (flag := _flag(getattr(options, key), road)) is not None:
            return flag
        if stated is not None:
            low, high, unit = _SENSIBLE[key]
            if low <= stated <= high:
                return stated
            where = f"{road.place}: {figure(stated)} {unit}"
            report.count("Assumed", f"the default {key} where it makes no sense", where)
        defaults[key][road.kind or "no class"] = default
        return default

    for road in survey.roads:
        usual = _usual(road, mode)
        if road.time is None or (_flag(options.speed, road) and road.length is not None):
            if road.length is None:
                raise EvacsimError(
                    f"{road.place}: the road has no time, no length and no coordinates to measure. "
                    "Add a node table, or name a column: --column length=HEADER or time=HEADER."
                )
            stated = road.speed if mode == "drive" else None
            default = road_classes.WALKING_SPEED if mode == "walk" else usual.speed or 0
            road.time = round(road.length * 0.06 / value(road, "speed", stated, default), 4)
        elif road.length and road.time and not survey.finished:
            _check_speed(road, road.length * 0.06 / road.time, mode, report)
        if road.time > MAX_MINUTES:
            raise EvacsimError(f"{road.place}: it takes more than {MAX_MINUTES:,} minutes.")
        flagged = any(_flag(flag, road) for flag in (options.width, options.lanes, options.flow))
        if road.capacity is None or flagged:
            if mode == "walk":
                size = value(road, "width", road.width, usual.width or 0)
            else:
                size = value(road, "lanes", road.lanes, usual.lanes)
            flow = road_classes.WALKING_FLOW if mode == "walk" else usual.hourly / 60
            road.capacity = round(size * value(road, "flow", None, flow), 4)
        elif road.capacity == 0:
            report.count("Check", "roads that nobody can use, as their capacity is 0", road.place)
    for key, by_class in defaults.items():
        figures = [f"{kind} {figure(number)}" for kind, number in sorted(by_class.items())]
        if len(set(by_class.values())) == 1:
            figures = [figure(next(iter(by_class.values())))]
        report.say("Assumed", f"{_DEFAULTS[mode, key]} (--{key}): {some(figures, most=25)}")


def _flag(by_class: Mapping[str, float], road: Road) -> float | None:
    return by_class.get(road.kind, by_class.get(""))


def _usual(road: Road, mode: Mode) -> RoadClass:
    """The class's defaults; those of any road where it is open against its class's custom."""
    usual = CLASSES.get(road.kind, OTHER)
    return usual if (usual.width if mode == "walk" else usual.speed) else OTHER


def _check_speed(road: Road, speed: float, mode: Mode, report: Report) -> None:
    if not _SLOWEST <= speed <= _FASTEST[mode]:
        report.count(
            "Check",
            f"times kept though their speed makes no sense with --mode {mode} "
            "(--unit time=UNIT, --speed)",
            f"{road.place}: {figure(speed, 1)} km/h",
        )
