"""Turn a validation failure into one sentence that names the place and the cause."""

import difflib
import json
import typing
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from evacsim.errors import LevelError
from evacsim.language import figure

Place = tuple[str | int, ...]

_CAUSES = {
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "string_type": "must be text in quotes",
    "bool_type": "must be true or false",
    "finite_number": "must be a finite number",
    "tuple_type": "must be a list in [ ]",
    "model_type": "must be a table in { }",
    "dict_type": "must be a table in { }",
}
_SYNONYMS = {
    "edges": "links",
    "roads": "links",
    "arcs": "links",
    "source": "from",
    "target": "to",
    "population": "people",
    "capacity": "shelter",
}
_ENTRIES = {"nodes": "node", "links": "link", "lesson": "lesson step", "ready": "ready point"}


class Problem(ValueError):
    """What is wrong, and the keys and indices that lead to it."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(place, cause)
        self.place, self.cause = place, cause

    def as_error(self, data: Any, prefix: str = "") -> LevelError:
        """The error for the user; `data` is what was being validated."""
        words: list[str] = []
        for key in self.place:
            data = _child(data, key)
            if isinstance(key, int) and words:
                words[-1] = f"{_ENTRIES.get(words[-1], words[-1])} {key + 1}{_nickname(data)}"
            else:
                words.append(str(key))
        where = ": ".join(words) + (" " if words else "")
        cause = self.cause if self.cause.endswith("?") else self.cause + "."
        return LevelError(f"{prefix}{where}{cause}")


def first_problem(error: ValidationError, table: type[BaseModel]) -> Problem:
    """The most telling failure: a misspelt key also shows up as a missing one."""
    failures = error.errors()
    failure = next((f for f in failures if f["type"] == "extra_forbidden"), failures[0])
    kind, place, context = failure["type"], failure["loc"], failure.get("ctx", {})
    inner = context.get("error")
    if isinstance(inner, Problem):
        return Problem(place + inner.place, inner.cause)
    if kind == "extra_forbidden":
        keys = _keys(table, place[:-1])
        meant = _SYNONYMS.get(str(place[-1]), "")
        word = meant if meant in keys else str(place[-1])
        hint = suggestion(word, keys) or f". The keys here are: {', '.join(keys)}"
        return Problem(place, f"is not a known key{hint}")
    if kind == "missing":
        return Problem(place, "is missing")
    if kind == "greater_than_equal":
        cause = f"must be at least {figure(context['ge'], 3)}"
    elif kind == "less_than_equal":
        cause = f"must be at most {figure(context['le'], 3)}"
    elif kind == "literal_error":
        cause = f"must be {context['expected']}".replace("'", '"')
    else:
        cause = str(inner) if inner else _CAUSES.get(kind, f"is not valid: {failure['msg']}")
    return Problem(place, f"{cause}, not {_shown(failure['input'])}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A "Did you mean" to end a sentence with, or nothing."""
    by_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_case, n=1)
    return f'. Did you mean "{by_case[close[0]]}"?' if close else ""


def _keys(table: type[BaseModel], place: Place) -> list[str]:
    for key in place:
        if isinstance(key, str):
            kind: Any = table.model_fields[key].annotation
            while typing.get_args(kind):
                kind = typing.get_args(kind)[0]
            table = kind
    return [field.alias or name for name, field in table.model_fields.items()]


def _child(data: Any, key: str | int) -> Any:
    if isinstance(data, Mapping):
        return next((value for name, value in data.items() if str(name).lower() == key), None)
    if isinstance(data, list | tuple) and isinstance(key, int) and key < len(data):
        return data[key]
    return None


def _nickname(entry: Any) -> str:
    name, start, end = (_child(entry, key) for key in ("id", "from", "to"))
    if name is not None:
        return f" ({_shown(name)})"
    return f" ({_shown(start)} to {_shown(end)})" if None not in (start, end) else ""


def _shown(value: Any) -> str:
    text = (
        str(value)
        if isinstance(value, float)
        else json.dumps(value, ensure_ascii=False, default=str)
    )
    return text if len(text) <= 40 else text[:37] + "..."
