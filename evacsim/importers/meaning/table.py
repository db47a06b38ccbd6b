"""Read a layer's columns as values, with errors that name the row."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from statistics import median_low
from typing import TypeVar

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.importers.conventions import column_aliases, notation, osm_tags, units, words
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.notation import Cell
from evacsim.importers.layer import Layer, headers
from evacsim.importers.options import Decimal, Options, Places, Role
from evacsim.importers.report import Report, printable, quoted
from evacsim.importers.survey import Source
from evacsim.level.fields import MAX_PEOPLE

T = TypeVar("T")
_LATEST = {"start": 240, "floods": 600, "closes": 600}  # minutes
_HOURS = 4  # on a clock, this many is taken for a time of day


class _Unreadable(EvacsimError):
    """What is wrong with a cell."""


class _Unknown(Exception):
    """The cell is a code for no data."""


class _Ambiguous(_Unreadable):
    """The cell has two readings, so not even a default may stand in for it."""


def _check_known(key: str, value: float) -> None:
    if value in words.NO_DATA or value < -1e30 or value in words.NINES.get(key, ()):
        raise _Unknown


def size_of(key: str, unit: str, source: str) -> float:
    """What to multiply by to leave this unit. Refuses one that the key cannot be in."""
    if not (size := units.factor(key, unit)):
        raise refusal(
            source,
            "{unit} is not a known unit of {key}. Give --unit {key}=UNIT, with {choices}.",
            unit=quoted(unit),
            key=key,
            choices=units.choices(key),
        )
    return size


class Table:
    """A layer seen as roads, nodes, people or shelters. A missing column reads as all blank."""

    def __init__(self, layer: Layer, role: Role, options: Options, report: Report) -> None:
        self.layer, self.role, self._options, self._report = layer, role, options, report
        self._found = column_aliases.match(layer.header, role, options.columns)
        self._used: dict[str, str] = {}
        self._own_units: set[str] = set()  # the keys with cells that state a unit

    def has(self, *keys: str) -> bool:
        """Whether each of these keys has a column."""
        return all(key in self._found for key in keys)

    def missing(self, template: str, /, *keys: str) -> EvacsimError:
        """The error for a layer without these columns."""
        flags = " ".join(f"--column {key}=HEADER" for key in keys if not self.has(key))
        return refusal(
            self.layer.name,
            "no column gives {what}. Its columns are {headers}. Say which with {flags}",
            what=Message(template),
            headers=headers(self.layer.header),
            flags=flags,
        )

    def spare(self) -> list[int]:
        """The columns that no key has."""
        taken = {i for found in self._found.values() for i in found}
        return [i for i in range(len(self.layer.header)) if i not in taken]

    def take(self, key: str, column: int) -> None:
        """Give the key this column."""
        self._found[key] = [column]

    def peek(self, key: str) -> list[Cell]:
        """The column's cells, which this does not count as reading them."""
        return [row[self._found[key][0]] for row in self.layer.rows]

    def raw(self, key: str) -> list[Cell]:
        """The column's cells."""
        if key not in self._found:
            return [""] * len(self.layer.rows)
        first, *others = self._found[key]
        if any(row[first] != row[other] for other in others for row in self.layer.rows):
            raise refusal(
                self.layer.name,
                "columns {first} and {others} could both be the {key}: {title} and {header}. "
                "Rename one.",
                first=first + 1,
                others=others[0] + 1,
                key=key,
                title=quoted(self.title(key)),
                header=quoted(self.layer.header[others[0]]),
            )
        self._used.setdefault(key, "")
        column = self.peek(key)
        for cell in filter(notation.is_formula, dict.fromkeys(column) if key != "name" else ()):
            raise refusal(
                self.layer.place(column.index(cell)),
                "the formula {cell} has no saved result under {title}. Open the workbook, "
                "recalculate and save it.",
                cell=quoted(cell),
                title=quoted(self.title(key)),
            )
        return column

    def each(self, key: str, read: Callable[[Cell], T], lenient: bool = False) -> list[T | None]:
        """The column read cell by cell. If `lenient`, a bad cell is reported and left blank."""
        known: dict[Cell, T | None] = {}
        values = []
        for i, cell in enumerate(self.raw(key)):
            try:
                if cell not in known:
                    known[cell] = None if notation.is_blank(cell) else read(cell)
            except _Unknown:
                where = f"{self.layer.place(i)}: {quoted(cell)}"
                self._report.count("Assumed", f'a code for "unknown" {key} is a blank', where)
            except _Unreadable as cause:
                if isinstance(cause, _Ambiguous) or not lenient:
                    raise self.error(i, key, "{cause}", cause=cause) from None
                where = f"{self.layer.place(i)}: {quoted(cell)}"
                self._report.count("Assumed", f"the default {key} where it is unreadable", where)
            values.append(known.get(cell))
        return values

    def error(self, row: int, key: str, template: str, /, **values: object) -> EvacsimError:
        """The error for one cell."""
        cell = self.layer.rows[row][self._found[key][0]]
        shown = "" if cell == "" else f" {quoted(cell)}"
        cause = Message(template, **values)
        return refusal(
            self.layer.place(row), "{cell} {cause}", cell=self.title(key) + shown, cause=cause
        )

    def texts(self, key: str) -> list[str]:
        """Names and the like."""
        return [printable(value or "").strip()[:200] for value in self.each(key, notation.text)]

    def ids(self, key: str) -> list[str]:
        """Ids, of which none may be empty."""
        values = [printable(notation.identifier(cell)).strip() for cell in self.raw(key)]
        if "" in values:
            raise self.error(values.index(""), key, "is empty.")
        return values

    def flags(self, key: str) -> list[bool | None]:
        """Yes or no."""

        def read(cell: Cell) -> bool:
            if (value := notation.yes_or_no(cell)) is None:
                raise _Unreadable(
                    "must be yes or no. To ignore the column: --column {key}=", key=key
                )
            return value

        return self.each(key, read)

    def suitabilities(self, key: str) -> list[bool | None]:
        """Marks such as ○ and ×. A blank is no, and None is a yes on conditions."""
        column = self.raw(key)
        marks = {notation.identifier(cell).lower() for cell in column}
        # A lone x may be a tick or a cross; beside either, it is the other.
        tick, cross = bool(marks & words.YES), bool(marks & words.NO)

        def read(cell: Cell) -> bool | None:
            word = notation.identifier(cell).lower()
            if word == "x" and (tick or cross):
                return not tick
            with suppress(ValueError):
                return word != "-1" and notation.suitability(cell)
            raise _Unreadable("must be yes or no. To ignore the column: --column {key}=", key=key)

        values = zip(column, self.each(key, read), strict=True)
        return [not notation.is_blank(cell) and value for cell, value in values]

    def unit(self, key: str) -> str:
        """The unit that a flag, the header or the format gives the column, if any does."""
        stated = column_aliases.name_and_unit(self.title(key))[1] if self.has(key) else ""
        usual = self.layer.units.get(key) or self.layer.tool.units.get(key, "")
        return self._options.units.get(key) or stated or usual

    def source(self) -> Source:
        """The units of the measures that were read."""
        source = Source(self.layer.name, is_model=self.layer.tool.for_cars)
        for key in filter(units.MEASURES.__contains__, self._used):
            source.units[key] = self.unit(key) or units.names(key)[0]
            if not self.unit(key) and key not in self._own_units:
                source.guessed[key] = self.title(key)
        return source

    def measures(self, key: str, lenient: bool = False) -> list[float | None]:
        """Amounts that cannot be negative, in the importers' own units."""
        if not self.has(key):
            return [None] * len(self.layer.rows)
        unit = self.unit(key) or units.names(key)[0]
        scale = 1 if unit == "?" else size_of(key, unit, self.layer.name)
        marks = notation.marks_in(self.raw(key))

        def read(cell: Cell) -> float:
            value, own_unit = self._duration(key, cell) or self._number(cell, marks)
            _check_known(key, value)
            self._own_units |= {key} if own_unit else set()
            size = units.factor(key, own_unit) if own_unit else scale
            if size is None or not 0 <= value * size <= 1e12:
                raise _Unreadable(
                    "must be a number from 0 up, in {units}.", units=units.choices(key)
                )
            return value * size

        values = self.each(key, read, lenient)
        self._used[key] = f" in {unit}" if self.unit(key) not in ("", "?") else ""
        is_guess = not self.unit(key) and key not in self._own_units and any(values)
        if is_guess and median_low(filter(None, values)) > _LATEST.get(key, math.inf):
            self._own_units.add(key)
            self._report.say(
                "Check",
                f"{self.layer.name}: {quoted(self.title(key))} is read in s, as it is too long "
                f"after the earthquake in minutes (--unit {key}=UNIT)",
            )
            return [value and value / 60 for value in values]
        if is_guess and self.role != "roads":  # theirs are checked against the map first
            self._report.say(
                "Assumed",
                f"{self.layer.name}: {quoted(self.title(key))} is in {unit} (--unit {key}=UNIT)",
            )
        return values

    def numbers(self, key: str, lenient: bool = False) -> list[float | None]:
        """Plain numbers, such as coordinates."""
        marks = notation.marks_in(self.raw(key))
        if key in ("lon", "lat") and not marks:  # degrees have no thousands
            marks = {"comma" if any("," in str(cell) for cell in self.raw(key)) else "point"}

        def read(cell: Cell) -> float:
            if key in ("lon", "lat", "x", "y") and isinstance(cell, str):
                is_plain = (notation.split_number(cell) or ("", "?"))[1] in ("", "m")
                if (not is_plain or cell.count(".") > 1) and (angle := notation.degrees(cell)):
                    return angle
            value, rest = self._number(cell, marks)
            if key in ("lon", "lat") and value < -360:
                _check_known(key, value)
            if rest not in ("", "°", "度", "m", "車線") or not abs(value) <= 1e12:
                raise _Unreadable("must be a number.")
            return value

        return self.each(key, read, lenient)

    def counts(self, key: str) -> list[float | None]:
        """Numbers of people or places, which may stand in free text. Unlimited is inf."""
        marks, scale = notation.marks_in(self.raw(key)), self._multiple(key)
        texts = " ".join(cell for cell in dict.fromkeys(self.raw(key)) if isinstance(cell, str))
        # Nobody writes 1.200 for part of a place, or for part of a person beside a plain 350.
        is_whole = key == "places" or re.search(r"(?<![\d.,])[1-9]\d*(?![\d.,])", texts)
        if scale == 1 and not marks and is_whole and re.search(r"\d\.\d\d0", texts):
            marks = {"comma"} if self._table_marks else marks  # whatever the coordinates use

        def read(cell: Cell) -> float:
            if key != "people" and plain(notation.text(cell)) in words.UNLIMITED:
                return float("inf")
            if key == "people" and cell in words.SUPPRESSED:
                raise _Unknown
            parts: list[Cell] = [cell]
            if isinstance(cell, str):
                cell = notation.without_note(notation.in_digits(cell))
                bare = cell.lower().split("(")[0].strip()
                is_other = any(word in bare for word in (*words.NOT_HEADS, *"千万"))
                if is_other or re.fullmatch(words.FLOORS, bare):
                    raise _Unreadable(
                        "is not a plain number of people. Correct the cell, or clear it."
                    )
                parts = [cell] if notation.split_number(cell) else list(notation.counts_in(cell))
            values = [self._number(part, marks, counting=scale == 1)[0] for part in parts]
            if len(values) == 1:
                _check_known(key, values[0])
            values = [round(value * scale, 6) for value in values]
            if not values or min(values) < 0 or not sum(values) <= MAX_PEOPLE:
                raise _Unreadable("must be a number from 0 to {limit:,}.", limit=MAX_PEOPLE)
            if len(values) > 1 and self._options.pick is None:
                raise _Ambiguous(
                    "holds {count} numbers. Choose with --pick first, --pick last or "
                    "--pick sum, or leave one number in the cell.",
                    count=len(values),
                )
            return {"first": values[0], "last": values[-1]}.get(
                self._options.pick or "", sum(values)
            )

        for i, cell in enumerate(self.raw(key)):
            if isinstance(cell, str) and notation.has_note(cell):
                where = f"{self.layer.place(i)}: {quoted(cell)}"
                self._report.count("Assumed", "the words beside a count do not change it", where)
        return self.each(key, read)

    def places(self, key: str) -> list[Places | None]:
        """Shelter capacities."""
        values = self.counts(key)
        for i, value in enumerate(values):
            if value is not None and value != float("inf") and not value.is_integer():
                self._report.count("Assumed", "places rounded down", self.layer.place(i))
        return [None if v is None else "unlimited" if v == float("inf") else int(v) for v in values]

    def describe(self, what: str) -> None:
        """Report what the layer held, and which columns were used for it."""
        used = [f"{key} = {quoted(self.title(key))}{unit}" for key, unit in self._used.items()]
        self._report.say("Read", f"{self.layer.name}: {'; '.join([what, *used])}")
        taken = {self._found[key][0] for key in self._used}
        rest = [title for i, title in enumerate(self.layer.header) if title and i not in taken]
        if self.layer.tags:
            rest = [t for t in rest if t.lower() not in (*osm_tags.USED, *osm_tags.PACKED)]
        if back := self.layer.back_header:
            rest = [title for title in rest if back[self.layer.header.index(title)] == title]
        if rest:
            self._report.say("Dropped", f"{self.layer.name}: the columns {headers(rest)}")

    def title(self, key: str) -> str:
        """The header of the key's column."""
        return printable(self.layer.header[self._found[key][0]]).lstrip("# ")

    @cached_property
    def _table_marks(self) -> set[Decimal]:
        return notation.marks_in(cell for row in self.layer.rows for cell in row)

    def _multiple(self, key: str) -> int:
        """What one stands for in a column of counts, as under "人口(千人)"."""
        unit = column_aliases.name_and_unit(self.title(key))[1] if self.has(key) else ""
        if any(word in unit for word in words.NOT_HEADS):
            raise refusal(
                self.layer.name,
                "the column {title} is not a number of people. Name another with --column "
                "{key}=HEADER, or none with --column {key}=",
                title=quoted(self.title(key)),
                key=key,
            )
        unit = re.sub(r"^(単位:?|in |x|×)|[人名',\s]", "", unit)
        return 1000 if unit in ("1000", "1000s") else words.MULTIPLES.get(unit, 1)

    def _duration(self, key: str, cell: Cell) -> tuple[float, str] | None:
        """The value and unit of a cell such as 0:05:00."""
        found = isinstance(cell, str) and units.factor(key, "min") and notation.duration(cell)
        if not found or key == "capacity":
            return None
        is_checked = key == "time" and (self.has("length") or self.layer.geometry)
        if not (found[1] or self.unit(key) or is_checked):
            raise _Ambiguous(
                "could be hours and minutes (--unit {key}=h) or minutes and seconds "
                "(--unit {key}=min). A time of day must become the minutes after the earthquake.",
                key=key,
            )
        is_late_clock = found[1] and found[0] >= _HOURS * 60 and ":" in str(cell)
        if key != "time" and is_late_clock and key not in self._options.units:
            raise _Ambiguous(
                "looks like a time of day. Give the minutes after the earthquake, or if it is "
                "that long after, --unit {key}=h.",
                key=key,
            )
        return found

    def _number(self, cell: Cell, marks: set[Decimal], counting: bool = False) -> tuple[float, str]:
        """A cell's value and unit. `marks` are the decimal marks seen in its column."""
        if not isinstance(cell, str):
            return cell, ""
        digits, unit = notation.split_number(cell) or ("?", "")
        mark = self._options.decimal
        if mark is None and notation.reads_both_ways(digits):
            mark = self._decide(digits, marks, counting)
        for attempt in (mark,) if mark else ("point", "comma"):
            if (value := notation.number(digits, attempt)) is not None:
                return value, unit
        if mark:
            raise _Unreadable("must be a number with a decimal {mark}.", mark=mark)
        raise _Unreadable("must be a number.")

    def _decide(self, digits: str, marks: set[Decimal], counting: bool) -> Decimal:
        """The decimal mark of a number such as 1,234."""
        marks = marks or self._table_marks
        if len(marks) == 1:
            return next(iter(marks))
        if counting and "," in digits and self.layer.separator != ";":
            return "point"  # people come whole
        if not marks and not counting and "." in digits and self.layer.separator != ";":
            return "point"
        raise _Ambiguous(
            "could be {small} or {large}. Say which mark is the decimal one: --decimal point or "
            "--decimal comma.",
            small=digits.replace(",", "."),
            large=re.sub("[,.]", "", digits),
        )
