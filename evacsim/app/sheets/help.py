"""The menu, which is also the help screen."""

from collections.abc import Callable

from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.sheets import Entry, draw_keys, open_sheet, turn_pages
from evacsim.language import tr


class Help(Sheet):
    """The first few keys, and then all of them a page at a time. Each can be clicked."""

    def __init__(self, session: Session, entries: Callable[[bool], list[Entry]]) -> None:
        super().__init__(session)
        self._entries, self._pages = entries, 1

    def __len__(self) -> int:
        return 1 + self._pages

    def press(self, key: str) -> None:
        super().press("Esc" if key == "H" else key)

    def draw(self, canvas: Canvas) -> None:
        title, page = tr("Menu: press a key, or click it"), self.cursor - 1
        if page < 0:
            body = open_sheet(canvas, (520, 336), title, tr("Esc closes."))
            draw_keys(body, self._entries(False), 0)
            body.button(
                tr("All the keys") + " →", body.rect.bottomright, "Right", "bottomright", True
            )
            return
        hint = tr(
            "Click to select; drag the ground to pan, or one place to another for a road; the wheel zooms."
        )
        body = open_sheet(canvas, (1230, 600), title, hint)
        self._pages = draw_keys(body, self._entries(True), page)
        turn_pages(canvas, body, page % self._pages, self._pages, ("Left", "Right"))
