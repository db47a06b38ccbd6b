"""Import the files that are dropped on the window, and show the report."""

import re
import unicodedata
from functools import partial
from pathlib import Path

from pygame import Rect

from evacsim.app import folders
from evacsim.app.actions import files
from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.sheets import open_sheet, scroll_bar
from evacsim.errors import EvacsimError
from evacsim.importers.conventions.hazard_maps import HEIGHTS, words_of
from evacsim.importers.options import Options
from evacsim.importers.report import Report, Section, printable
from evacsim.language import figure, phrase, tr
from evacsim.level.saving import save
from evacsim.level.schema import Level
from evacsim.progress import Progress

_FIELDS = (phrase("People in all (--people)"), phrase("Flood's minute (--arrival)"))
_HEADINGS: dict[Section, str] = {
    "Check": phrase("To check"),
    "Made": phrase("What was made"),
    "Dropped": phrase("What was dropped"),
    "Assumed": phrase("What was assumed"),
    "Read": phrase("What was read"),
}


def take_dropped(session: Session, paths: list[Path]) -> None:
    """Open a level. Anything else is imported, with whatever else was dropped on the report."""
    if data := [path for path in paths if path.suffix.lower() != ".toml"]:
        (session.sheet if isinstance(session.sheet, Import) else Import(session)).add(data)
    elif paths:
        files.open_level(session, paths[0])


def _holds_heights(path: Path) -> bool:
    """The window has no flags, so a grid's name must say it."""
    is_grid = path.suffix.lower() in (".asc", ".tif", ".tiff")
    return is_grid and bool(re.search(HEIGHTS, words_of(path.stem)))


def _imported(paths: list[Path], options: Options, progress: Progress) -> tuple[Level, Report]:
    from evacsim.importers.pipeline import import_level

    report = Report()
    return import_level(paths, options, report, progress), report


class Import(Sheet):
    """The report, under the two figures that files most often lack. The cursor scrolls it."""

    wants_text = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.paths: list[Path] = []
        self.answer: tuple[Level, Report] | EvacsimError | None = None
        self._typed, self._used, self._field, self._scroll = ["", ""], ["", ""], 0, 0

    def __len__(self) -> int:
        return self._scroll + 1

    def add(self, paths: list[Path]) -> None:
        """Import again, with these as well."""
        self.paths += paths
        self._start()

    def _start(self) -> None:
        self.answer, self._used, self.cursor = None, list(self._typed), 0
        people, minute = (float(text) if text.strip(".") else None for text in self._typed)
        options = Options(
            people=None if people is None else int(people),
            arrival=minute,
            roles={path: "elevation" for path in self.paths if _holds_heights(path)},
            title=printable(self.paths[0].name.partition(".")[0]),
        )
        job = partial(_imported, list(self.paths), options)
        self.session.analyst.start(job, partial(setattr, self, "answer"))

    def type(self, text: str) -> None:
        typed = self._typed[self._field] + unicodedata.normalize("NFKC", text)
        digits = typed.replace(".", "", self._field)
        if digits.isascii() and digits.isdecimal() and len(typed) < 8:
            self._typed[self._field] = typed

    def press(self, key: str) -> None:
        if key in ("Tab", "Shift+Tab"):
            self._field = 1 - self._field
        elif key == "Backspace":
            self._typed[self._field] = self._typed[self._field][:-1]
        else:
            super().press(key)

    def click(self, index: int) -> None:
        if index < len(_FIELDS):
            self._field = index
        else:
            self.accept()

    def accept(self) -> None:
        """Apply what was typed, or else save the town in the user's folder and open it."""
        if self._typed != self._used or isinstance(self.answer, EvacsimError):
            self._start()
        elif self.answer:
            level = self.answer[0]
            save(level, path := folders.fresh_path(level.title, ".toml"))
            files.open_level(self.session, path)
            self.session.say(tr("Saved to {path}", path=path), seconds=4)

    def draw(self, canvas: Canvas) -> None:
        title = tr("Import {names}", names=printable(", ".join(path.name for path in self.paths)))
        footer = tr("Drop more files to add them. Tab: other box. Up, Down: scroll. Esc cancels.")
        body = open_sheet(canvas, (1100, 680), title, footer)
        theme, third, high = body.theme, body.rect.w // 3, body.px(30)
        for i, label in enumerate(_FIELDS):
            box = Rect(i * third, body.px(22), third - body.px(20), high)
            body.note(tr(label), (box.x, body.px(9)), width=box.w)
            body.box(box, theme.paper, theme.moving if i == self._field else theme.rule, 5)
            body.text(self._typed[i] + "|" * (i == self._field), (box.x + body.px(8), box.centery))
            body.clickable(box, i)
        if self.answer or self._typed != self._used:
            ready = isinstance(self.answer, tuple) and self._typed == self._used
            box = Rect(2 * third, body.px(22), third, high)
            body.box(box, theme.moving, radius=5)
            label = tr("Open the town (Enter)") if ready else tr("Import again (Enter)")
            body.text(label, box.center, colour=theme.paper, bold=True, anchor="center")
            body.clickable(box, len(_FIELDS))
        top = body.px(66)
        self._draw_report(body.part(Rect(0, top, body.rect.w, body.rect.h - top)))

    def _draw_report(self, canvas: Canvas) -> None:
        theme, pitch, indent = canvas.theme, canvas.px(21), canvas.px(14)
        if not isinstance(self.answer, tuple):
            waiting = (tr(self.session.analyst.stage[0]) or tr("Starting")) + "…"
            colour = theme.stranded if self.answer else theme.soft
            canvas.paragraph(self._short(str(self.answer or waiting)), canvas.rect, colour=colour)
            return
        level, report = self.answer
        summary = tr(
            "Roads: {roads}. Evacuees: {people}. Shelters: {shelters}.",
            roads=figure(len(level.links), 0),
            people=figure(sum(node.people for node in level.nodes), 0),
            shelters=figure(
                sum(n.shelter is not None and not n.dry_ground for n in level.nodes), 0
            ),
        )
        rows = [(summary, 0)]
        for section, heading in _HEADINGS.items():
            rows += [(tr(heading), 0)] * bool(report.lines(section))
            for line in report.lines(section):
                parts = canvas.lines_of(self._short(line), canvas.rect.w - 3 * indent, SMALL)
                rows += [(part, indent * (1 + bool(i))) for i, part in enumerate(parts)]
        fit = canvas.rect.h // pitch
        self._scroll = max(len(rows) - fit, 0)
        for i, (text, x) in enumerate(rows[self.cursor :][:fit]):
            canvas.text(text, (x, (i + 0.5) * pitch), SMALL, bold=not x)
        if self._scroll:
            scroll_bar(canvas, canvas.rect, self.cursor, fit, len(rows))

    def _short(self, line: str) -> str:
        """The line, less the folders that the files were dropped from."""
        for folder in {path.parent for path in self.paths if len(path.parts) > 2}:
            line = line.replace(str(folder / "x")[:-1], "")
        return printable(line)
