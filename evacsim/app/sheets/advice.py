"""What the sheets whose answer is worked out in the background share."""

from abc import abstractmethod
from typing import Any

from pygame import Rect

from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.app.worker import Job
from evacsim.draw.canvas import BODY, Canvas, around
from evacsim.draw.chrome.sheets import draw_table, open_sheet
from evacsim.draw.chrome.thumbnails import draw_locator
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.level.schema import Level
from evacsim.playback.blocks import Table
from evacsim.playback.plans import Request
from evacsim.playback.playback import Playback


class Advice(Sheet):
    """A sheet that shows progress until its answer comes."""

    width = 900  # in design pixels

    def __init__(self, session: Session, level: Level, job: Job) -> None:
        super().__init__(session)
        self.level, self.error = level, ""
        self.answer: Any = None
        session.analyst.start(job, self.receive)

    def receive(self, answer: Any) -> None:
        """Take the worker's answer."""
        if isinstance(answer, EvacsimError):
            self.error = str(answer)
        else:
            self.answer = answer

    def __len__(self) -> int:
        return len(self.answer or ())

    @abstractmethod
    def headings(self) -> tuple[str, str]:
        """The title and the footer."""

    @abstractmethod
    def draw_answer(self, body: Canvas) -> None:
        """Fill the sheet's body."""

    def height(self) -> int:
        """In design pixels: enough for the rows."""
        return min(max(230 + 28 * len(self), 300), 680)

    def draw(self, canvas: Canvas) -> None:
        body = open_sheet(canvas, (self.width, self.height()), *self.headings())
        if self.answer is not None:
            self.draw_answer(body)
        elif self.error:
            body.paragraph(self.error, body.rect, BODY, body.theme.stranded)
        else:
            stage, done = self.session.analyst.stage
            bar = around(body.rect.center, body.rect.w // 2, body.px(6))
            at = bar.centerx, bar.y - body.px(20)
            body.text((tr(stage) or tr("Starting")) + "…", at, anchor="center", width=body.rect.w)
            body.box(bar, body.theme.rule)
            body.box(Rect(bar.topleft, (bar.w * (done or 0), bar.h)), body.theme.moving)


class Listing(Advice):
    """Advice that is a table, with a map of its rows where they are places or roads."""

    town: Playback  # as it is now

    @abstractmethod
    def table(self) -> Table:
        """The answer, once it has come."""

    def __len__(self) -> int:
        return 0 if self.answer is None else len(self.table().rows)

    def draw_answer(self, body: Canvas) -> None:
        note, header, rows, picks = self.table()
        area = explain(body, note)
        side = min(body.px(340), area.w - body.px(110 * len(header) + 30))
        if picks and min(side, area.h) >= body.px(120):
            pane = Rect(area.right - side, area.y, side, area.h)
            draw_locator(body.part(pane), self.town, picks, self.cursor)
            area.w -= side + body.px(16)
        draw_table(body, area, header if rows else (), rows, self.cursor)


def playback_now(session: Session) -> Playback:
    """The optimal plan for the level as it is, to compare an answer with."""
    request = Request(session.document.level, "link", session.mode.objective)
    if (playback := session.solutions.get(request)) is None:
        raise EvacsimError("There is no plan yet.")
    return playback


def explain(body: Canvas, text: str) -> Rect:
    """Write a note at the top, and return the room below it."""
    top = body.paragraph(text, Rect(0, 0, body.rect.w, body.px(70)), BODY) + body.px(6)
    return Rect(0, top, body.rect.w, body.rect.h - top)
