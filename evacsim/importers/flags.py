"""Read the flags that hold more than one plain value."""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.importers.conventions import column_aliases, units
from evacsim.importers.conventions.road_classes import standard_class
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.options import Places
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.problems import suggestion


def within(flag: str, value: float | None, low: float, high: float) -> None:
    """Refuse a number outside its range."""
    if value is not None and not low <= value <= high:
        raise EvacsimError(
            "{flag} must be from {low:,} to {high:,}, not {value:g}.",
            flag=flag,
            low=low,
            high=high,
            value=value,
        )


def count(text: str) -> int | None:
    """The whole number that the text is, if it is one."""
    digits = unicodedata.normalize("NFKC", text).strip()
    groups = digits.split(",")
    if all(len(group) == 3 for group in groups[1:]):
        digits = "".join(groups)
    return int(digits) if digits.isdecimal() and len(digits) < 20 else None


def column_flags(words: Iterable[str]) -> dict[str, str]:
    """`--column KEY=HEADER`."""
    return _pairs("--column", "KEY=HEADER", words, column_aliases.KEYS)


def unit_flags(words: Iterable[str]) -> dict[str, str]:
    """`--unit KEY=UNIT`."""
    given = _pairs("--unit", "KEY=UNIT", words, units.MEASURES)
    for key, unit in given.items():
        if units.factor(key, unit) is None and (key, unit) != ("xy", "none"):
            flag = f"--unit {key}={unit}"
            raise refusal(flag, "the unit must be {choices}.", choices=units.choices(key))
    return given


def class_flags(flag: str, words: Iterable[str]) -> dict[str, float]:
    """`--speed 4` or `--speed steps=2`.

    >>> class_flags("--speed", ["4", "Steps=2"])
    {'': 4.0, 'steps': 2.0}
    """
    values = {}
    for word in words:
        name, _, text = word.rpartition("=")
        value = _number(text)
        if value is None or not 0.01 <= value <= 10_000:
            raise refusal(f"{flag} {word}", "give a number from 0.01 to 10,000, or CLASS=NUMBER.")
        values[standard_class(name)] = value
    return values


def shelter_flag(word: str) -> tuple[str | Point, Places | None]:
    """`--shelter NODE[=PLACES]` or `--shelter X,Y[=PLACES]`.

    >>> shelter_flag("141.3, 38.4=500"), shelter_flag("12")
    (((141.3, 38.4), 500), ('12', None))
    """
    where, given, text = (part.strip() for part in word.partition("="))
    places = places_flag(f"--shelter {word}", text) if given else None
    match [_number(part) for part in where.split(",")]:
        case [float(x), float(y)]:
            return (x, y), places
        case [float(), float(), *_]:
            raise refusal(f"--shelter {word}", "write X,Y=PLACES, as in 141.30,38.43=500.")
    return where, places


def places_flag(flag: str, text: str) -> Places:
    """A count of places, for people or for cars."""
    places: Places | None = "unlimited" if text.lower() == "unlimited" else count(text)
    if places is None or (places != "unlimited" and places > MAX_PEOPLE):
        raise refusal(flag, 'the places must be a whole number or "unlimited".')
    return places


def _pairs(flag: str, form: str, words: Iterable[str], keys: Iterable[str]) -> dict[str, str]:
    pairs, known = {}, list(keys)
    for word in words:
        key, given, value = (part.strip() for part in word.partition("="))
        if not given:
            raise refusal(f"{flag} {word}", "write it as {form}.", form=form)
        if key.lower() not in known:
            hint = suggestion(key, known) or Message(
                ". The keys here are: {keys}.", keys=", ".join(known)
            )
            raise refusal(f"{flag} {word}", '"{key}" is not a known key{hint}', key=key, hint=hint)
        pairs[key.lower()] = value
    return pairs


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return value if abs(value := float(text)) < 1e12 else None
    return None
