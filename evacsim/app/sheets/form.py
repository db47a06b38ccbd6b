"""Type exact values."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

from pygame import Rect

from evacsim.app.actions.editing import chosen, commit
from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.sheets import draw_table, open_sheet
from evacsim.errors import EvacsimError
from evacsim.language import phrase, tr
from evacsim.level.fields import Table
from evacsim.level.schema import ways
from evacsim.playback.pick import SIZES

_LABELS = {
    **SIZES,
    "towers": phrase("New shelters"),
    "places": phrase("Places to build"),
    "start": phrase("Start minute"),
    "shelter": phrase("Shelter places (or unlimited)"),
    "floods": phrase("Floods at minute"),
    "name": phrase("Name"),
    "time": phrase("Travel time, min"),
    "two_way": phrase("Two-way (yes or no)"),
    "closes": phrase("Closes at minute"),
    "cars": phrase("Cars"),
    "riders": phrase("People unable to walk"),
    "parking": phrase("Parking, cars (or unlimited)"),
    "car_time": phrase("Time by car, min"),
    "car_two_way": phrase("Two-way for cars (yes or no)"),
    "delay": phrase("Warning late by"),
    "per_car": phrase("People to a car"),
    "deadline": phrase("Deadline"),
    "step": phrase("Step, min"),
    "title": phrase("Title"),
}
_WORDS = {"": None, "yes": True, "y": True, "no": False, "n": False, "u": "unlimited"}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value if isinstance(value, str) else f"{value:.12g}"


def _value(key: str, text: str) -> Any:
    """What was typed. Anything unknown stays text, for the level to refuse with its reason."""
    if key in ("name", "title"):
        return text.strip()
    text = unicodedata.normalize("NFKC", text).strip().lower()
    if not text and key in ("people", "start", "cars", "riders", "parking", "delay"):
        return 0
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text)  # as the window prints it
    try:
        return float(text.replace(",", "" if grouped else "."))
    except ValueError:
        return _WORDS.get(text, text)


class Form(Sheet):
    """Fields to fill in. Typing replaces the value under the cursor."""

    wants_text = True

    def __init__(
        self,
        session: Session,
        title: str,
        values: dict[str, Any],
        submit: Callable[[dict[str, Any]], None],
    ) -> None:
        super().__init__(session)
        self._title, self._submit, self._error = title, submit, ""
        self._shown = {key: _text(value) for key, value in values.items()}
        self._typed: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self._shown)

    @property
    def _key(self) -> str:
        return list(self._shown)[self.cursor]

    def type(self, text: str) -> None:
        self._typed[self._key] = (self._typed.get(self._key, "") + text)[:200]

    def press(self, key: str) -> None:
        if key == "Backspace":
            self._typed[self._key] = self._typed.get(self._key, self._shown[self._key])[:-1]
        elif key == "Delete":
            self._typed[self._key] = ""
        else:
            super().press(key)

    def click(self, index: int) -> None:
        self.move_to(index)

    def accept(self) -> None:
        self.close()
        try:
            self._submit({key: _value(key, text) for key, text in self._typed.items()})
        except EvacsimError as error:
            self.session.sheet, self._error = self, str(error)

    def draw(self, canvas: Canvas) -> None:
        footer = tr("Type a value; Up and Down choose; Enter applies; Esc cancels.")
        body = open_sheet(canvas, (560, 180 + 28 * len(self)), self._title, footer)
        texts = {key: text or "–" for key, text in self._shown.items()} | self._typed
        if self.composing:
            texts[self._key] = f"{self._typed.get(self._key, '')}「{self.composing}」"
        rows = [(tr(_LABELS[key]), text + "|" * (key == self._key)) for key, text in texts.items()]
        table = Rect(0, 0, body.rect.w, body.px(28) * len(self))
        draw_table(body, table, (), rows, self.cursor)
        self._draw_pad(body, table.bottom + body.px(22))
        below = table.move_to(y=table.bottom + body.px(44), h=body.px(44))
        body.paragraph(self._error, below, SMALL, body.theme.stranded)

    def _draw_pad(self, body: Canvas, y: int) -> None:
        """Keys for those who have only a mouse."""
        pad: dict[str, object] = {sign: partial(self.type, sign) for sign in "1234567890."}
        pad = {} if self._key.startswith(("title", "name")) else pad | {"←": "Backspace"}
        words = {"shelter": ["unlimited"], "parking": ["unlimited"], "two_way": ["yes", "no"]}
        for word in words.get(self._key.removeprefix("car_"), []):
            pad[word] = partial(self._typed.__setitem__, self._key, word)
        x = 0
        for label, action in pad.items():
            x = body.button(label, (x, y), action).right + body.px(3)
        body.button(tr("Apply"), (body.rect.right, y), "Enter", "midright", lit=True)


def edit_values(session: Session) -> None:
    """Open the form for the selected node or link, or else for the level."""
    level = session.document.level
    pick = chosen(session) if session.view.selected else None
    thing: Table = level
    title, keys = tr("The whole level"), ["deadline", "step", "title", "delay", "per_car"]
    if pick and pick.kind == "node":
        thing = node = level.nodes[pick.ref]
        title, keys = node.label, ["people", "start", "shelter", "floods", "name"]
        if node.shelter is not None:
            keys.insert(0, keys.pop(2))
        keys += ["cars", "riders", "parking"] * bool(level.per_car)
    elif pick:
        thing = link = level.links[pick.ref]
        title = f"{level.node(link.from_).label} – {level.node(link.to).label}"
        keys = ["capacity", "time", "two_way", "closes"]
        keys += ["car_capacity", "car_time", "car_two_way"] * bool(level.per_car)
    values = {key: getattr(thing, key) for key in keys}
    if pick and pick.kind == "link" and not ways(link, by_car=False):
        values |= {"capacity": None, "time": None}

    def submit(changes: dict[str, Any]) -> None:
        changes |= {f"{key}_ja": "" for key in ("name", "title") if key in changes}
        if changes and pick and pick.kind == "link":
            changes = values | changes
            if (
                changes["time"] is changes["capacity"] is None
                and changes.get("car_time") is not None
            ):
                changes |= {"time": 0, "capacity": 0}  # closed to walkers, as in the file
        if changes:
            commit(session, pick.changed(level, **changes) if pick else level.replace(**changes))

    Form(session, title, values, submit)
