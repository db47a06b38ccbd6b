"""A lesson: the steps that a teacher writes into a level. docs/lessons.md describes every key."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from evacsim.choices import Colouring, GameName, Model, Objective, Overlay, Policy, ViewName
from evacsim.level.fields import MAX_MINUTES, Amount, Count, Flag, Id, Minutes, Places, Table, Text
from evacsim.level.problems import Place, Problem, suggestion

SLOT = re.compile(r"\{(\w+)(?::([^{}]+))?\}")
KEY = re.compile(
    r"\[((?:(?:Ctrl|Shift|Alt)\+)?"
    r"(?:[A-Z]|Enter|Space|Tab|Esc|Delete|Left|Right|Up|Down|Home|End)|[-+.,])\]"
)
"""A key named in a caption or a notice, such as [Shift+R]. The window makes it a button."""
_RESULTS = ("saved", "stranded", "total", "finish")
PLAN_FIGURES = (
    "people",
    "paths",
    "by_car",
    "minute",
    "paid",
    "worth",
    "bound",
    *(f"{a}{b}" for a in ("", "base_", "change_") for b in _RESULTS),
)
NODE_FIGURES = (
    "price",
    "origin_price",
    "potential",
    "arrivals",
    "places",
    "people",
    "parking_price",
)


def _caption(text: str) -> str:
    for slot in SLOT.finditer(text):
        known = NODE_FIGURES if slot[2] else PLAN_FIGURES
        if slot[1] not in known:
            hint = suggestion(slot[1], known) or f". The figures are: {', '.join(known)}"
            raise Problem((), f"has {slot[0]}, which is not a figure{hint}")
    return text


def _moment(value: Any) -> Any:
    if value != "end" and not (type(value) in (int, float) and 0 <= value <= MAX_MINUTES):
        raise ValueError('must be a minute, or "end"')
    return value


Caption = Annotated[Text, AfterValidator(_caption)]
Ends = Annotated[tuple[Id, ...], Field(min_length=2, max_length=2)]


class Edit(Table):
    """A change to a node, to a link, or else to the whole level."""

    node: Id | None = None
    people: Count | None = None
    start: Minutes | None = None
    shelter: Places | None = None
    parking: Places | None = None
    link: Ends | None = None
    time: Minutes | None = None
    capacity: Amount | None = None
    contraflow: Flag = False
    deadline: Minutes | None = None
    delay: Minutes | None = None
    policy: Policy | None = None
    unlimited_shelters: Flag = False

    @model_validator(mode="after")
    def _check_subject(self) -> Self:
        for subject, keys in (
            ("node", "people start shelter parking"),
            ("link", "time capacity contraflow"),
        ):
            for key in self.model_dump(include=set(keys.split()), exclude_defaults=True):
                if getattr(self, subject) is None:
                    raise Problem((key,), f"needs a {subject} to apply to")
        return self


class Order(Table):
    """So many people along a route, given by its nodes."""

    route: Annotated[tuple[Id, ...], Field(min_length=1)]
    people: Count


class Toll(Table):
    """A price on a shelter, or the first toll on a road."""

    node: Id | None = None
    link: Ends | None = None
    price: Minutes

    @model_validator(mode="after")
    def _check_subject(self) -> Self:
        if (self.node is None) == (self.link is None):
            raise Problem(("price",), "needs either a node or a link to apply to")
        return self


class LessonStep(Table):
    """A caption, and what to show with it."""

    caption: Caption
    caption_ja: Caption = ""
    # These hold until a later step changes them.
    view: ViewName | None = None
    overlay: Overlay | None = None
    colour: Colouring | None = None
    model: Model | None = None
    objective: Objective | None = None
    edit: tuple[Edit, ...] | None = None
    minute: Annotated[float | Literal["end"], BeforeValidator(_moment)] | None = None
    # These are for this step alone.
    play: Flag = False
    ask: Flag = False
    node: Id | None = None
    link: Ends | None = None
    arc: Ends | None = None
    follow: Flag = False
    path: Count | None = None
    game: GameName | None = None
    orders: tuple[Order, ...] = ()
    tolls: tuple[Toll, ...] = ()
    reveal: Flag = False

    @model_validator(mode="after")
    def _check_game(self) -> Self:
        for key, game in (
            ("orders", "routes"),
            ("tolls", "tolls"),
            ("reveal", self.game or "routes"),
        ):
            if getattr(self, key) and self.game != game:
                raise Problem((key,), f'needs game = "{game}"')
        return self

    def check_names(
        self, place: Place, nodes: Collection[str], links: Collection[tuple[str, str]]
    ) -> None:
        """Raise `Problem` if the step names a node or link that the level lacks."""
        edits = self.edit or ()
        named = [
            (key, slot[2])
            for key in ("caption", "caption_ja")
            for slot in SLOT.finditer(getattr(self, key))
        ]
        named += [("orders", id) for order in self.orders for id in order.route]
        named += [("tolls", toll.node) for toll in self.tolls if toll.node]
        for key, id in (*named, ("node", self.node), *(("edit", edit.node) for edit in edits)):
            if id is not None and id not in nodes:
                raise Problem(
                    (*place, key), f'names "{id}", which is not a node{suggestion(id, nodes)}'
                )
        for key, ends in (
            ("link", self.link),
            ("arc", self.arc),
            *(("edit", edit.link) for edit in edits),
            *(("orders", ends) for order in self.orders for ends in pairwise(order.route)),
            *(("tolls", toll.link) for toll in self.tolls),
        ):
            if ends and ends not in links and ends[::-1] not in links:
                raise Problem(
                    (*place, key), f'names "{ends[0]}" and "{ends[1]}", which no link joins'
                )
