"""The menu, which is also the help screen."""

from collections.abc import Callable

from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.sheets import Entry, draw_keys, open_sheet, turn_pages
from evacsim.language import tr


class Help(Sheet):
    """The table of keys, a page at a time. Each can be clicked, so the mouse can do all that they can."""

    def __init__(self, session: Session, entries: Callable[[], list[Entry]]) -> None:
        super().__init__(session)
        self._entries, self._pages = entries, 1

    def __len__(self) -> int:
        return self._pages

    def press(self, key: str) -> None:
        super().press("Esc" if key in ("H", "F1") else key)

    def draw(self, canvas: Canvas) -> None:
        body = open_sheet(
            canvas,
            (1230, 600),
            tr("Menu: press a key, or click it"),
            tr(
                "Click to select; drag the ground to pan, or one place to another for a road; the wheel zooms."
            ),
        )
        self._pages = draw_keys(body, self._entries(), self.cursor)
        turn_pages(canvas, body, self.cursor % self._pages, self._pages, ("Left", "Right"))
