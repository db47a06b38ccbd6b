"""Cross-check the units of a table of roads: length over time is a speed, and so on."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from operator import attrgetter
from statistics import median_low

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.importers.conventions import units
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report, Section, quoted
from evacsim.importers.survey import Road, Source
from evacsim.language import figure

ROAD_LENGTHS = (10, 50_000)
"""The metres that a table's middling road may have. The ranges below are for such a road too."""
_SPEEDS = {"walk": (1.2, 150), "drive": (4, 150)}  # km/h; a table for walking may time cars
_RUNNING = 15
_LANE_FLOWS = (1, 50)  # cars a minute
_ROAD_FLOWS = (1, 200)  # the same, with the lanes unknown
_CROWD_FLOWS = (2, 200)  # people a minute for each metre of width
_WIDE = 15  # metres
_CROWD = 1600  # people a minute, which fill 20 m


def change(key: str, old: str, new: str) -> float:
    """What to multiply by, if what was read in one unit is really in another."""
    return (units.factor(key, new) or 1) / (units.factor(key, old) or 1)


@dataclass
class Readings:
    """A table's roads. A unit is changed where it is implausible and just one other is not."""

    source: Source
    roads: list[Road]
    options: Options
    report: Report
    in_feet: bool = False  # the map's coordinates
    in_mph_land: bool = False

    def settle(self, mode: Mode, as_given: bool, is_mapped: bool) -> None:
        """Check each measure. `is_mapped` says that the map bears the lengths out."""
        by_car = self._times(mode, is_mapped) > _RUNNING
        has_lanes = self._middle(lambda r: r.capacity and r.lanes) and not self._middle(
            lambda r: r.width
        )
        both, for_cars = self.options.mode == "both", mode == "drive" or by_car
        of_cars = ["time"] * for_cars + ["capacity"] * bool(for_cars or has_lanes)
        if mode == "walk" and not (as_given or both):
            self._ignore(of_cars)
        self._speeds("drive" if both else mode)
        self._widths()
        self._capacities(bool(of_cars), as_given)
        for key, title in self.source.guessed.items():
            if self._middle(attrgetter(key)) and (key != "speed" or mode == "drive" or both):
                self._say(
                    "Assumed", f"{quoted(title)} is in {self.source.units[key]} (--unit {key}=UNIT)"
                )
        for road, key in product(self.roads, of_cars if both else ()):
            setattr(road, f"car_{key}", getattr(road, key))
            setattr(road, key, None)

    def reread(self, key: str, unit: str, why: str) -> None:
        """Take a column to be in this unit."""
        old = self.source.units[key]
        size = change(key, old, unit)
        if size != 1:
            for road in self.roads:
                if value := getattr(road, key):
                    setattr(road, key, value * size)
        if size != 1 or old == "?":
            self.source.units[key] = unit
            self.source.guessed.pop(key, None)
            self._say("Check", f"the {key} is read in {unit}, as {why} (--unit {key}=UNIT)")

    def _times(self, mode: Mode, is_mapped: bool) -> float:
        """Returns the middling speed, or 0 if there is none."""
        speed = self._middle(lambda r: r.length and r.time and r.length * 0.06 / r.time)
        if not speed:
            return 0
        length = self._middle(attrgetter("length"))
        stated = self._middle(attrgetter("speed"))
        was = self.source.units.get("length", "m"), self.source.units["time"]
        is_stated = "time" not in self.source.guessed
        lengths = (
            was[:1] if is_mapped or "length" in self.options.units else ("m", "km", "ft", "mi")
        )
        times = was[1:] if "time" in self.options.units else units.names("time")
        ranked: defaultdict[tuple[bool, ...], dict[str, float]] = defaultdict(dict)
        for metres, minutes in product(lengths, times):
            longer, slower = change("length", was[0], metres), change("time", was[1], minutes)
            new, changes = speed * longer / slower, (was[0] != "?" and longer != 1) + (slower != 1)
            is_road = len(lengths) == 1 or ROAD_LENGTHS[0] <= length * longer <= ROAD_LENGTHS[1]
            low, high = (0.3, 200) if is_stated and slower == 1 else _SPEEDS[mode]
            if changes < 2 and is_road and low <= new <= high:
                disagrees = not 0.25 < new / (stated or new) < 4
                rank = disagrees, bool(changes), self.options.mode == "walk" and new > _RUNNING
                ranked[rank].setdefault(minutes, new)
        fits = ranked[min(ranked)] if ranked else {}
        if len(fits) == 1:
            [(unit, speed)] = fits.items()
            self.reread("time", unit, f"only that gives a sensible speed, {figure(speed, 1)} km/h")
        elif "time" not in self.options.units:
            raise self._doubt("time", speed, "km/h")
        return speed if fits else 0

    def _ignore(self, keys: list[str]) -> None:
        for key in (key for key in keys if self._middle(attrgetter(key))):
            self._say("Dropped", f"the {key} of each road, as it is that of cars (--mode drive)")
            for road in self.roads:
                setattr(road, key, None)

    def _speeds(self, mode: Mode) -> None:
        speeds = {road.speed for road in self.roads if road.speed and road.time is None}
        is_open = "speed" in self.source.units and "speed" not in self.options.units
        if mode == "walk" or not speeds or not is_open:
            return
        if "speed" in self.source.guessed:
            # Speed limits are round numbers in the unit of the signs.
            off = [abs((speed * 3.6 + 2.5) % 5 - 2.5) < 0.1 and speed < 40 for speed in speeds]
            if all(off) and any(speed % 1 for speed in speeds):
                self.reread("speed", "m/s", "only that gives round speed limits")
            elif self._is_imperial():
                self.reread("speed", "mph", "the lengths are in miles or feet")
            elif all(speed % 5 == 0 and speed <= 85 for speed in speeds):
                # Limits in km/h are whole tens, but for the slowest.
                fives = any(speed % 10 and speed > 20 for speed in speeds)
                if self.in_mph_land and (fives or self._middle(attrgetter("speed")) <= 30):
                    self.reread("speed", "mph", "the signs in that country are")
                elif self.in_mph_land or fives:
                    self._suspect("speed", "mph")
        middle = self._middle(attrgetter("speed"))
        if len(self.roads) > 1:
            self._fit("speed", middle, _SPEEDS["drive"], ("km/h", "m/s", "m/min"), "km/h")

    def _widths(self) -> None:
        width = self._middle(attrgetter("width"))
        if width > 100 and "width" in self.source.guessed:
            self._fit("width", width, (1, 40), ("cm",), "m wide")
        elif width > 8 and "width" in self.source.guessed and self._is_imperial():
            self.reread("width", "ft", "the lengths are in miles or feet")
        elif width > _WIDE and "width" in self.source.guessed and self.in_mph_land:
            self.reread("width", "ft", f"most roads are not {figure(width)} m wide")
        elif width > _WIDE and "width" in self.source.guessed:
            self._suspect("width", "ft")

    def _suspect(self, key: str, unit: str) -> None:
        self._say("Check", f"the {key} may be in {unit} (--unit {key}={unit})")

    def _capacities(self, by_car: bool, as_given: bool) -> None:
        whole = self._middle(attrgetter("capacity"))
        if not whole or "capacity" in self.options.units:
            return
        unit, is_guess = self.source.units["capacity"], "capacity" in self.source.guessed
        lane = self._middle(lambda r: r.capacity and r.lanes and r.capacity / r.lanes)
        metre = self._middle(lambda r: r.capacity and r.width and r.capacity / r.width)
        rates = units.names("capacity")
        if by_car and units.per_lane(unit) and lane > _LANE_FLOWS[1]:
            shared = self._middle(lambda r: r.capacity and r.lanes and r.capacity / r.lanes**2)
            if shared > _LANE_FLOWS[1]:
                raise self._doubt("capacity", lane, "a minute in each lane")
            for road in self.roads:
                road.capacity = road.capacity and road.capacity / (road.lanes or 1)
            line = "the capacity is read as that of all lanes together, as it is too much for one"
            self._say("Check", f"{line} (--unit capacity=UNIT)")
        elif by_car and lane and (is_guess or lane > 2 * _LANE_FLOWS[1]):
            self._fit("capacity", lane, _LANE_FLOWS, rates, "a minute in each lane")
        elif by_car and is_guess and whole > _ROAD_FLOWS[1]:
            self._fit("capacity", whole, _ROAD_FLOWS, rates, "cars a minute")
        elif metre and is_guess:
            self._fit("capacity", metre, _CROWD_FLOWS, rates, "a minute for each metre")
        elif is_guess and whole > _CROWD:
            if not as_given:
                raise self._doubt("capacity", whole, "people a minute")
            self._say("Check", f"most roads carry {figure(whole)} a minute (--unit capacity=/h)")

    def _fit(
        self,
        key: str,
        value: float,
        limits: tuple[float, float],
        others: Sequence[str],
        template: str,
        /,
    ) -> None:
        """Keep the unit if `value` is within the limits, or else take the one that puts it there."""
        if not limits[0] <= value <= limits[1]:
            sizes = {unit: change(key, self.source.units[key], unit) for unit in others}
            fits = [unit for unit, size in sizes.items() if limits[0] <= value * size <= limits[1]]
            if len(fits) != 1:
                raise self._doubt(key, value, template)
            self.reread(
                key,
                fits[0],
                f"only that is sensible: {figure(value * sizes[fits[0]], 1)} {template}",
            )

    def _doubt(self, key: str, value: float, template: str, /) -> EvacsimError:
        return refusal(
            self.source.name,
            "reading the {key} in {units} gives {value} {what} on most roads, and no one other unit puts that right. "
            "Give --unit {key}=UNIT, with {choices}, or ignore the column with --column {key}=",
            key=key,
            units=self.source.units[key],
            value=figure(value),
            what=Message(template),
            choices=units.choices(key),
        )

    def _is_imperial(self) -> bool:
        size = units.factor("length", self.source.units.get("length", "m"))
        return self.in_feet or size in (units.factor("length", "ft"), units.factor("length", "mi"))

    def _middle(self, value: Callable[[Road], float | None]) -> float:
        return median_low(list(filter(None, map(value, self.roads))) or [0])

    def _say(self, section: Section, line: str) -> None:
        self.report.say(section, f"{self.source.name}: {line}")
