"""A question with a few answers."""

from collections.abc import Callable, Mapping

from pygame import Rect

from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.sheets import draw_table, open_sheet
from evacsim.language import tr


class Question(Sheet):
    """Each answer has its action. Esc gives none."""

    def __init__(
        self, session: Session, title: str, text: str, answers: Mapping[str, Callable[[], object]]
    ) -> None:
        super().__init__(session)
        self._title, self._text, self._answers = title, text, list(answers.items())

    def __len__(self) -> int:
        return len(self._answers)

    def accept(self) -> None:
        self.close()
        self._answers[self.cursor][1]()

    def draw(self, canvas: Canvas) -> None:
        width, footer = 640, tr("Up and Down choose; Enter answers; Esc closes.")
        lines = len(canvas.lines_of(self._text, canvas.px(width - 48)))
        body = open_sheet(canvas, (width, 112 + 22 * lines + 28 * len(self)), self._title, footer)
        top = body.paragraph(self._text, body.rect) + body.px(12)
        area = Rect(0, top, body.rect.w, body.px(28) * len(self))
        draw_table(body, area, (), [[answer] for answer, _ in self._answers], self.cursor)
