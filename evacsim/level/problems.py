"""Turn a validation failure into one sentence that names the place and the cause."""

import difflib
import json
import typing
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from evacsim.errors import LevelError, Message, passed_on
from evacsim.language import figure, phrase

Place = tuple[str | int, ...]

_CAUSES = {
    "float_type": phrase("must be a number"),
    "int_type": phrase("must be a whole number"),
    "string_type": phrase("must be text in quotes"),
    "bool_type": phrase("must be true or false"),
    "finite_number": phrase("must be a finite number"),
    "tuple_type": phrase("must be a list in [ ]"),
    "model_type": phrase("must be a table in { }"),
    "dict_type": phrase("must be a table in { }"),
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
_ENTRIES = {
    "nodes": phrase("node {n}{name}"),
    "links": phrase("link {n}{name}"),
    "lesson": phrase("lesson step {n}{name}"),
    "ready": phrase("ready point {n}{name}"),
}


class Problem(ValueError):
    """What is wrong, as the rest of a sentence, and the keys and indices that lead to it."""

    def __init__(self, place: Place, template: str, /, **values: object) -> None:
        self.place, self.cause = place, Message(template, **values)

    def as_error(self, data: Any) -> LevelError:
        """The error for the user; `data` is what was being validated."""
        words: list[object] = []
        for key in self.place:
            data = _child(data, key)
            if isinstance(key, int) and words:
                entry = _ENTRIES.get(str(words[-1]), "{key} {n}{name}")
                words[-1] = Message(entry, key=words[-1], n=key + 1, name=_nickname(data))
            else:
                words.append(key)
        message = self.cause
        for i, word in enumerate(reversed(words)):
            message = Message("{a}: {b}" if i else "{a} {b}", a=word, b=message)
        return LevelError(message)


def first_problem(error: ValidationError, table: type[BaseModel]) -> Problem:
    """The most telling failure: a misspelt key also shows up as a missing one."""
    failures = error.errors()
    failure = next((f for f in failures if f["type"] == "extra_forbidden"), failures[0])
    kind, place, context = failure["type"], failure["loc"], failure.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, Problem):
        cause.place = place + cause.place
        return cause
    if kind == "extra_forbidden":
        keys = _keys(table, place[:-1])
        meant = _SYNONYMS.get(str(place[-1]), "")
        hint = suggestion(meant if meant in keys else str(place[-1]), keys)
        hint = hint or Message(". The keys here are: {keys}.", keys=", ".join(keys))
        return Problem(place, "is not a known key{hint}", hint=hint)
    if kind == "missing":
        return Problem(place, "is missing.")
    if kind == "greater_than_equal":
        cause = Message("must be at least {n}", n=figure(context["ge"], 3))
    elif kind == "less_than_equal":
        cause = Message("must be at most {n}", n=figure(context["le"], 3))
    elif kind == "literal_error":
        cause = Message("must be {choices}", choices=context["expected"].replace("'", '"'))
    elif kind in _CAUSES:
        cause = Message(_CAUSES[kind])
    cause = cause or Message("is not valid: {cause}", cause=passed_on(failure["msg"]))
    return Problem(place, "{cause}, not {value}.", cause=cause, value=_shown(failure["input"]))


def suggestion(word: str, known: Iterable[str]) -> Message | None:
    """A "Did you mean" to end a sentence with, if one of the known words is close."""
    by_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_case, n=1)
    return Message('. Did you mean "{name}"?', name=by_case[close[0]]) if close else None


def no_such_node(place: Place, id: str, known: Iterable[str]) -> Problem:
    """The problem of a key that names a node that the level lacks."""
    hint = suggestion(id, known) or Message(".")
    return Problem(place, 'names "{id}", which is not a node{hint}', id=id, hint=hint)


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


def _nickname(entry: Any) -> object:
    name, start, end = (_child(entry, key) for key in ("id", "from", "to"))
    if name is not None:
        return f" ({_shown(name)})"
    return "" if None in (start, end) else Message(" ({a} to {b})", a=_shown(start), b=_shown(end))


def _shown(value: Any) -> str:
    text = (
        str(value)
        if isinstance(value, float)
        else json.dumps(value, ensure_ascii=False, default=str)
    )
    return text if len(text) <= 40 else text[:37] + "..."
