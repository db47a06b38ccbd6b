"""The level picker."""

import math
from functools import lru_cache
from pathlib import Path

from evacsim.app import folders
from evacsim.app.actions.lessons import open_lesson
from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import BODY, Canvas
from evacsim.draw.chrome.sheets import open_sheet, turn_pages
from evacsim.draw.chrome.thumbnails import draw_tiles
from evacsim.errors import EvacsimError
from evacsim.language import pick, tr
from evacsim.level.reading import built_in, load
from evacsim.playback import words
from evacsim.playback.playback import Playback

_GRID = (5, 4)
_PREVIEWED = 150_000  # bytes: a larger level would hold up the window


@lru_cache(maxsize=64)
def _preview(path: Path, changed: float) -> Playback | None:
    try:
        return Playback.unsolved(load(path)) if path.stat().st_size < _PREVIEWED else None
    except (EvacsimError, OSError):
        return None


class Picker(Sheet):
    """The built-in levels, then the user's own."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shipped = list(built_in().values())
        self._paths = self._shipped + folders.own_levels()
        self._changed = [path.stat().st_mtime for path in self._paths]
        if session.document.path in self._paths:
            self.cursor = self._paths.index(session.document.path)

    def __len__(self) -> int:
        return len(self._paths)

    def press(self, key: str) -> None:
        page = _GRID[0] * _GRID[1]
        jumps = {"Up": -_GRID[0], "Down": _GRID[0], "Page Up": -page, "Page Down": page}
        if key in jumps:
            self.move_to(self.cursor + jumps[key])
        else:
            super().press("Esc" if key == "L" else key)

    def click(self, index: int) -> None:
        self.move_to(index)
        self.accept()

    def accept(self) -> None:
        self.close()
        open_lesson(self.session, self._paths[self.cursor], 0)

    def draw(self, canvas: Canvas) -> None:
        page, own = _GRID[0] * _GRID[1], len(self._paths) - len(self._shipped)
        footer = tr("Arrows choose; Enter opens; Esc closes.")
        if own:
            footer += " " + tr("Your own levels and drafts ({n}) follow the lessons.", n=own)
        body = open_sheet(canvas, (1120, 700), tr("Levels"), footer)
        pages = math.ceil(len(self) / page)
        turn_pages(canvas, body, self.cursor // page, pages, ("Page Up", "Page Down"))
        first, tiles = self.cursor // page * page, []
        for i in range(first, min(first + page, len(self._paths))):
            preview = _preview(self._paths[i], self._changed[i])
            title = self._paths[i].stem
            if preview and i < len(self._shipped):
                title = f"{title.partition('-')[0].lstrip('0')}. {words.title(preview.level)}"
            tiles.append((title, preview))
        grid = body.rect.move_to(h=body.rect.h - body.px(48))
        draw_tiles(body.part(grid), tiles, first, self.cursor, _GRID)
        if preview := tiles[self.cursor - first][1]:
            about = pick(preview.level.description, preview.level.description_ja)
            body.paragraph(about, grid.move_to(y=grid.h + body.px(3), h=body.px(48)), BODY)
