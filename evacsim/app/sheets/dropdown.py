"""A drop-down, while it is open."""

from pygame import Rect

from evacsim.app.session import Session
from evacsim.app.sheets.base import Sheet
from evacsim.draw.canvas import SMALL, Canvas, around
from evacsim.draw.theme import mix
from evacsim.playback.controls import Dropdown


class OpenList(Sheet):
    """The choices, under their button. One click takes one."""

    def __init__(self, session: Session, dropdown: Dropdown) -> None:
        super().__init__(session)
        self._dropdown = dropdown
        self._options = [option for group in dropdown.groups for option in group]
        self.cursor = next((i for i, option in enumerate(self._options) if option.lit), 0)

    def __len__(self) -> int:
        return len(self._options)

    def click(self, index: int) -> None:
        self.move_to(index)
        self.accept()

    def accept(self) -> None:
        self.close()
        action = self._options[self.cursor].action
        assert callable(action)
        action()

    def draw(self, canvas: Canvas) -> None:
        theme, pad, line = canvas.theme, canvas.px(6), canvas.px(28)
        width = canvas.px(380 if any(option.note for option in self._options) else 240)
        notes = [
            canvas.lines_of(o.note, width - 7 * pad, SMALL) if o.note else () for o in self._options
        ]
        heights = [line + len(note) * canvas.px(SMALL * 1.35 + 2) for note in notes]
        box = around(canvas.rect.center, width, sum(heights) + 2 * pad)
        for rect, target in canvas.regions:
            if isinstance(target, Dropdown) and target.name == self._dropdown.name:
                box = box.move_to(topleft=rect.bottomleft).clamp(canvas.rect)
        canvas.clickable(canvas.rect, "Esc")
        canvas.cover(box)
        canvas.box(box, theme.paper, theme.soft, 6)
        y = box.y + pad
        for i, option in enumerate(self._options):
            strip = Rect(box.x + pad, y, box.w - 2 * pad, heights[i])
            if i == self.cursor:
                canvas.box(strip, mix(theme.paper, theme.moving, 0.14), radius=4)
            if any(option is group[0] for group in self._dropdown.groups[1:]):
                canvas.box(strip.move_to(h=1), theme.kerb)
            if option.lit:
                canvas.disc((strip.x + 2 * pad, y + line / 2), canvas.px(4), theme.moving)
            canvas.text(option.label, (strip.x + 4 * pad, y + line / 2), bold=option.lit)
            below = Rect(strip.x + 4 * pad, y + line - pad // 2, width - 7 * pad, strip.h - line)
            canvas.paragraph(option.note, below, SMALL, theme.soft)
            canvas.clickable(strip, i)
            y = strip.bottom
