"""A lesson: the steps that a teacher writes into a level.

The text under a key, or under a run of keys, is its entry in docs/reference.md.
"""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from evacsim.choices import Colouring, GameName, Model, Objective, Others, Overlay, Policy, ViewName
from evacsim.errors import Message
from evacsim.level.fields import (
    MAX_MINUTES,
    Amount,
    Count,
    Flag,
    Id,
    Minutes,
    Percent,
    Places,
    Table,
    Text,
)
from evacsim.level.problems import Place, Problem, no_such_node, suggestion

KEY = re.compile(
    r"\[((?:(?:Ctrl|Shift|Alt)\+)?"
    r"(?:[A-Z]|Enter|Space|Tab|Esc|Delete|Left|Right|Up|Down|Home|End)|[-+.,])\]"
)
"""A key named in a caption or a notice, such as [Shift+R]. The window makes it a button."""
PLAN_FIGURES = {
    "people": "Everyone in the level.",
    "paths": "How many paths the model found.",
    "by_car": "How many go by car.",
    "obey": "The percentage who obey in a drill.",
    "ratio": "The total, as a multiple of the base total.",
    "minute": "The step's `minute`.",
    "paid": "What everyone pays, tolls included.",
    "worth": "The tolls on all capacity.",
    "bound": "Paid less worth, which is the dual's total.",
    "saved": "How many reach a shelter.",
    "stranded": "How many do not.",
    "total": "The sum of the arrival times.",
    "finish": "The last arrival.",
    **{
        f"{prefix}_{result}": meaning
        for prefix, meaning in {
            "base": "The same for the level as written, with the link model and the least total.",
            "change": "The difference from the base figure, without its sign.",
        }.items()
        for result in ("saved", "stranded", "total", "finish")
    },
}
NODE_FIGURES = {
    "price": "The minutes of total that one more place in the shelter would save.",
    "origin_price": "The minutes of total that one person fewer at the origin would save.",
    "potential": "The node's potential at the step's `minute`.",
    "arrivals": "How many enter the shelter.",
    "places": "How many it holds.",
    "people": "How many start at the node.",
    "parking_price": "The shelter's price for room for one more to come by car.",
}
SLOT = re.compile(
    rf"(?:(?<![_^])|(?=.(?:{'|'.join(PLAN_FIGURES)})\}}|.\w+:))\{{(\w+)(?::([^{{}}]+))?\}}"
)
"""A figure in a caption, such as {total} or {price:school}. The braces of c_{ij} are none."""


def _caption(text: str) -> str:
    for slot in SLOT.finditer(text):
        known = (NODE_FIGURES if slot[2] else PLAN_FIGURES).keys()
        if slot[1] not in known:
            hint = suggestion(slot[1], known)
            hint = hint or Message(". The figures are: {names}.", names=", ".join(known))
            raise Problem((), "has {slot}, which is not a figure{hint}", slot=slot[0], hint=hint)
    return text


def _moment(value: Any) -> Any:
    if value != "end" and not (type(value) in (int, float) and 0 <= value <= MAX_MINUTES):
        raise ValueError(Message('must be a minute, or "end"'))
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
    """A node's id, and its new values."""
    link: Ends | None = None
    time: Minutes | None = None
    capacity: Amount | None = None
    """A road, as `["quay", "hill"]`, and its new values."""
    contraflow: Flag = False
    """Gives all of that road, which must be two-way, to the direction from its first node."""
    deadline: Minutes | None = None
    delay: Minutes | None = None
    """The level's new values."""
    policy: Policy | None = None
    """Who drives."""
    obey: Percent | None = None
    others: Others | None = None
    slow: Percent | None = None
    """How people behave in a drill."""
    unlimited_shelters: Flag = False
    """Lets no shelter fill."""

    @model_validator(mode="after")
    def _check_subject(self) -> Self:
        for subject, keys in (
            ("node", "people start shelter parking"),
            ("link", "time capacity contraflow"),
        ):
            for key in self.model_dump(include=set(keys.split()), exclude_defaults=True):
                if getattr(self, subject) is None:
                    raise Problem((key,), "needs a {key} to apply to.", key=subject)
        return self


class Order(Table):
    """So many people along a route, given by its nodes."""

    route: Annotated[tuple[Id, ...], Field(min_length=1)]
    people: Count
    """As in `{ route = ["quay", "hill"], people = 30 }`."""
    leave: Minutes = 0
    """The minute from which they go."""
    roads: tuple[Count, ...] = ()
    """Each link's place in the file, from 1. Without them, the quickest of parallel roads is taken."""
    timetable: tuple[tuple[Minutes, ...], ...] = ()
    """Groups that wait on the way: for each, its size and then its first minute at each node."""

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if self.roads and len(self.roads) + 1 != len(self.route):
            raise Problem(("roads",), "needs one link between each node of the route and the next.")
        sizes = [group[0] if len(group) == len(self.route) + 1 else -1 for group in self.timetable]
        if sizes and (sum(sizes) != self.people or any(n < 1 or n % 1 for n in sizes)):
            raise Problem(("timetable",), "needs everyone in a group, and a minute for each node.")
        return self


class Toll(Table):
    """A price on a shelter, or a toll on a road."""

    node: Id | None = None
    link: Ends | None = None
    """One of a shelter's id, or a road as `["quay", "hill"]`."""
    price: Minutes
    """In minutes. On a road it is what the first to come pay, and it falls by a step each step."""
    minute: Minutes | None = None
    """Prices only the arc that leaves at this minute."""
    road: Count | None = None
    """The link's place in the file, from 1. Without it, parallel roads are all priced."""

    @model_validator(mode="after")
    def _check_subject(self) -> Self:
        if (self.node is None) == (self.link is None):
            raise Problem(("price",), "needs either a node or a link to apply to.")
        return self


class LessonStep(Table):
    """A caption, and what to show with it.

    The keys from `view` to `minute` hold until a later step sets them. The rest are for one step.
    """

    caption: Caption
    """About 200 characters fit. A key in brackets, such as `[Shift+R]`, becomes a button."""
    caption_ja: Caption = ""
    """The same in Japanese. Without it, `caption` is shown in both languages."""
    view: ViewName | None = None
    """At first "map". Going from "map" to "sten" plays the unrolling. "compare" puts `model` (or
    for "link" the path model) beside the optimum, and the figures are then that rival's."""
    overlay: Overlay | None = None
    """At first "none"."""
    colour: Colouring | None = None
    """At first "plain"."""
    model: Model | None = None
    """At first "link"."""
    objective: Objective | None = None
    """At first "total"."""
    edit: tuple[Edit, ...] | None = None
    """Edits to the level as written. They replace the last list, so `[]` restores the level."""
    minute: Annotated[float | Literal["end"], BeforeValidator(_moment)] | None = None
    """Where the clock is set: a minute, or "end". At first 0, and after a `play` "end"."""
    play: Flag = False
    """Runs the clock from `minute` to the end."""
    ask: Flag = False
    """Hides the plan for the class to predict, unless an earlier step showed it in this view.
    In the view "steps" it is the student's turn to find the path."""
    node: Id | None = None
    """Selects a node, by id."""
    link: Ends | None = None
    """Selects a road instead, as `["quay", "hill"]`."""
    arc: Ends | None = None
    """Selects instead the arc that leaves along that road at `minute`, and shows its equation."""
    follow: Flag = False
    """Follows one evacuee: the next of the selection to leave, from `minute` on."""
    path: Count | None = None
    """Shows this step of a path model's search, from 1. Past the end, it shows where it runs
    dry. In the view "steps" it is the augmentation to show, and past the end the proof."""
    game: GameName | None = None
    """Starts a game."""
    orders: tuple[Order, ...] = ()
    """The routes given so far."""
    tolls: tuple[Toll, ...] = ()
    """The prices set so far."""
    reveal: Flag = False
    """Shows an improving change, or the true prices."""

    @model_validator(mode="after")
    def _check_game(self) -> Self:
        for key, game in (
            ("orders", "routes"),
            ("tolls", "tolls"),
            ("reveal", self.game or "routes"),
        ):
            if getattr(self, key) and self.game != game:
                raise Problem((key,), 'needs game = "{game}".', game=game)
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
                raise no_such_node((*place, key), id, nodes)
        for key, ends in (
            ("link", self.link),
            ("arc", self.arc),
            *(("edit", edit.link) for edit in edits),
            *(("orders", ends) for order in self.orders for ends in pairwise(order.route)),
            *(("tolls", toll.link) for toll in self.tolls),
        ):
            if ends and ends not in links and ends[::-1] not in links:
                raise Problem(
                    (*place, key),
                    'names "{a}" and "{b}", which no link joins.',
                    a=ends[0],
                    b=ends[1],
                )
