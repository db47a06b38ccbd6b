"""Times and capacities, on foot or by car. A flag beats the data, and the data a default."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.importers.conventions import road_classes
from evacsim.importers.conventions.road_classes import CLASSES, OTHER, RoadClass
from evacsim.importers.options import Mode, Modes, Options
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Road, Survey
from evacsim.language import figure
from evacsim.level.fields import MAX_MINUTES

_SENSIBLE = {"speed": (1, 200, "km/h"), "width": (0.3, 100, "m"), "lanes": (0.5, 12, "lanes")}
_FASTEST = {"walk": 15, "drive": 200}  # km/h
_SLOWEST = 0.3
_FOR_BOTH = ("car_speed", "car_flow", "seats", "riders", "parking")
_MISPLACED = {"walk": ("lanes", "per_car", *_FOR_BOTH), "drive": ("width", *_FOR_BOTH), "both": ()}
_DEFAULTS = {
    ("walk", "speed"): "walking speed in km/h",
    ("walk", "width"): "width in m",
    ("walk", "flow"): "people a minute for each metre of width",
    ("drive", "speed"): "speed in km/h",
    ("drive", "lanes"): "lanes each way",
    ("drive", "flow"): "cars a minute in each lane",
}


def choose_modes(survey: Survey, options: Options, report: Report) -> tuple[Mode, ...]:
    """Walk, drive, or both in that order. Refuses a flag that belongs to another choice."""
    if options.mode and "per_car" in survey.settings:
        raise refusal(survey.source, "it has its own walkers and cars. Leave out --mode.")
    mode: Modes = options.mode or ("drive" if survey.for_cars else "walk")
    if not options.mode and survey.roads and (survey.for_cars or not is_timed(survey)):
        how = "by car, as the data is a traffic model" if survey.for_cars else "on foot"
        report.say("Assumed", f"people go {how} (--mode)")
    misplaced = [key for key in _MISPLACED[mode] if getattr(options, key) not in (None, {})]
    for key in misplaced + ["elevation"] * (mode == "drive" and bool(survey.heights)):
        raise EvacsimError(
            "--{flag} has no effect with --mode {mode}.", flag=key.replace("_", "-"), mode=mode
        )
    if mode == "both" and (options.per_car or 0) % 1:
        raise EvacsimError("--per-car must be a whole number with --mode both.")
    return ("walk", "drive") if mode == "both" else (mode,)


def is_timed(survey: Survey) -> bool:
    """Whether every road states its time and capacity."""
    return all(road.time is not None and road.capacity is not None for road in survey.roads)


def drop_closed_roads(
    survey: Survey, modes: Sequence[Mode], options: Options, report: Report
) -> None:
    """Keep the roads that one of these modes may use. A class that its flags name is open to it."""
    named = {}
    for mode in modes:
        own = _flags_of(mode, options)
        named[mode] = {k for flag in (own.speed, own.width, own.lanes, own.flow) for k in flag if k}
    present = dict.fromkeys(road.kind for road in survey.roads if road.kind)
    for kind in sorted(set[str]().union(*named.values()) - set(present)):
        raise refusal(
            survey.source,
            'no road has the class "{kind}". Its classes are: {some}.',
            kind=kind,
            some=some(present, most=20) or "none",
        )
    kept, closed = [], []
    for road in survey.roads:
        usual = CLASSES.get(road.kind, OTHER)
        if "walk" in modes and road.walkable is None:
            road.walkable = road.kind in named["walk"] or bool(usual.width)
        if "drive" in modes and road.drivable is None:
            road.drivable = road.kind in named["drive"] or bool(usual.speed)
        if road.a == road.b and not survey.finished:
            report.count("Dropped", "roads that end where they start", road.place)
        elif any(road.walkable if mode == "walk" else road.drivable for mode in modes):
            kept.append(road)
        else:
            closed.append(road.kind or "no class")
        if "drive" not in modes and survey.for_cars:
            road.time = road.capacity = None
    who = Message("everyone" if modes[1:] else "walkers" if "walk" in modes else "cars")
    if closed and not kept:
        raise refusal(
            survey.source, "all its roads are closed to {who}. Try another --mode.", who=who
        )
    if closed:
        kinds = some(closed, most=8)
        report.say(
            "Dropped",
            f"{counted(len(closed), 'road')} closed to {who} by class or by tag ({kinds})",
        )
    survey.roads = kept


def time_roads(survey: Survey, modes: Sequence[Mode], options: Options, report: Report) -> None:
    """Give every road a time and a capacity, for each mode that may use it."""
    if not modes[1:]:
        _time(survey, survey.roads, modes[0], options, report)
        return
    driven = [road for road in survey.roads if road.drivable]
    as_cars = [replace(road, time=road.car_time, capacity=road.car_capacity) for road in driven]
    _time(survey, [road for road in survey.roads if road.walkable], "walk", options, report)
    _time(survey, as_cars, "drive", options, report)
    for road in survey.roads:
        road.car_time = road.car_capacity = None
        if not road.walkable:
            road.time = road.capacity = 0
    for road, by_car in zip(driven, as_cars, strict=True):
        road.car_time, road.car_capacity = by_car.time, by_car.capacity


def _flags_of(mode: Mode, options: Options) -> Options:
    """The options as one mode sees them."""
    if options.mode != "both":
        return options
    if mode == "walk":
        return replace(options, lanes={})
    return replace(options, speed=options.car_speed, flow=options.car_flow, width={})


def _time(survey: Survey, roads: list[Road], mode: Mode, options: Options, report: Report) -> None:
    options = _flags_of(mode, options)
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

    for road in roads:
        usual = _usual(road, mode)
        if road.time is None or (_flag(options.speed, road) and road.length is not None):
            if road.length is None:
                raise refusal(
                    road.place,
                    "the road has no time, no length and no coordinates to measure. Add a node "
                    "table, or name a column: --column length=HEADER or time=HEADER.",
                )
            stated = road.speed if mode == "drive" else None
            default = road_classes.WALKING_SPEED if mode == "walk" else usual.speed or 0
            road.time = round(road.length * 0.06 / value(road, "speed", stated, default), 4)
        elif road.length and road.time and not survey.finished:
            _check_speed(road, road.length * 0.06 / road.time, mode, report)
        if road.time > MAX_MINUTES:
            raise refusal(road.place, "it takes more than {limit:,} minutes.", limit=MAX_MINUTES)
        flagged = any(_flag(flag, road) for flag in (options.width, options.lanes, options.flow))
        if road.capacity is None or flagged:
            if mode == "walk":
                size = value(road, "width", road.width, usual.width or 0)
            else:
                size = value(road, "lanes", road.lanes, usual.lanes)
            flow = road_classes.WALKING_FLOW if mode == "walk" else usual.hourly / 60
            road.capacity = round(size * value(road, "flow", None, flow), 4)
        elif road.capacity == 0 and not (survey.finished and road.car_capacity):
            report.count("Check", "roads that nobody can use, as their capacity is 0", road.place)
    for key, by_class in defaults.items():
        figures = [f"{kind} {figure(number)}" for kind, number in sorted(by_class.items())]
        if len(set(by_class.values())) == 1:
            figures = [figure(next(iter(by_class.values())))]
        flag = f"car-{key}" if (options.mode, mode) == ("both", "drive") and key != "lanes" else key
        report.say("Assumed", f"{_DEFAULTS[mode, key]} (--{flag}): {some(figures, most=25)}")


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
