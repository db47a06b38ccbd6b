"""The kinds of value that a level holds, and the base of its tables."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from evacsim.errors import Message
from evacsim.level.problems import Problem, first_problem

MAX_PEOPLE = 10**12
MAX_MINUTES = 10**6
MIN_STEP = 0.001


def _whole(value: Any) -> Any:
    """Accept 40.0 for 40, and numpy's integers."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value.__index__() if type(value) is not bool and hasattr(value, "__index__") else value


def _id(value: Any) -> str:
    if type(value) is str and value.isalnum():  # as nearly all of a town's are
        return value
    value = _whole(value)
    if type(value) not in (int, str) or not str(value).strip():
        raise ValueError(Message("must be text or a whole number"))
    return _printable(str(value))


def _places(value: Any) -> int | str:
    value = _whole(value)
    if isinstance(value, str) and value.strip().lower() == "unlimited":
        return "unlimited"
    if type(value) is not int or not 0 <= value <= MAX_PEOPLE:
        raise ValueError(
            Message(
                'must be a whole number of places from 0 to {n:,}, or "unlimited"', n=MAX_PEOPLE
            )
        )
    return value


def _points(curve: Any) -> Any:
    """Say what a curve looks like, where the bare types would leave the user guessing."""
    pairs = isinstance(curve, list | tuple) and all(isinstance(p, list | tuple) for p in curve)
    if isinstance(curve, str | int | float | list | tuple) and not pairs:
        raise ValueError(Message("must be a list of [minute, share], as in [[10, 0], [20, 1]]"))
    for i, point in enumerate(curve if pairs else ()):
        if len(point) == 2 and isinstance(point[1], int | float) and point[1] > 1:
            raise Problem((i,), "must have a share from 0 to 1. For 50%, write 0.5.")
    return curve


def _rising(curve: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for i, (before, point) in enumerate(pairwise(curve), 1):
        if point[0] <= before[0]:
            raise Problem((i,), "must have a later minute than the point before.")
        if point[1] < before[1]:
            raise Problem((i,), "must not have a lower share than the point before.")
    if curve and curve[-1][1] != 1:
        raise Problem((len(curve) - 1,), "is the last point, so its share must be 1.")
    return curve


def _printable(text: str) -> str:
    if not text.isprintable() and re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", text):
        raise ValueError(Message("must have no control characters"))
    return text


Id = Annotated[str, BeforeValidator(_id)]
Text = Annotated[str, Field(strict=True, max_length=2000), AfterValidator(_printable)]
Flag = Annotated[bool, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=0, le=MAX_PEOPLE), BeforeValidator(_whole)]
Places = Annotated[int | Literal["unlimited"], BeforeValidator(_places)]
Minutes = Annotated[float, Field(strict=True, ge=0, le=MAX_MINUTES)]
Step = Annotated[float, Field(strict=True, ge=MIN_STEP, le=MAX_MINUTES)]
Amount = Annotated[float, Field(strict=True, ge=0, le=MAX_PEOPLE)]
Coordinate = Annotated[float, Field(strict=True, ge=-1e12, le=1e12)]
Percent = Annotated[float, Field(strict=True, ge=0, le=100)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Curve = Annotated[
    tuple[tuple[Minutes, Share], ...],
    Field(max_length=1000),
    BeforeValidator(_points),
    AfterValidator(_rising),
]
"""Points of (minute, share of the people ready by then)."""
Point = tuple[Coordinate, Coordinate]


class Table(BaseModel):
    """An immutable table that checks itself and raises `LevelError`."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_by_name=True
    )

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise first_problem(error, type(self)).as_error(values) from None

    # Tells pydantic not to send nested tables through __init__, which would lose their place.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @model_validator(mode="before")
    @classmethod
    def _fold_case(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        folded = {str(key).lower(): value for key, value in values.items()}
        if len(folded) < len(values):
            keys = [str(key).lower() for key in values]
            twice = next(key for key in keys if keys.count(key) > 1)
            raise Problem((twice,), "is given twice, in different letter case.")
        return folded

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed."""
        return type(self)(**{**dict(self), **changes})
