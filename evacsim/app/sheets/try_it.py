"""The choice between the two games and the mathematics."""

from pygame import Rect

from evacsim.analysis.games.rules import uncovered, why_not
from evacsim.app.actions import games
from evacsim.app.sheets.base import Sheet
from evacsim.app.solutions import Request
from evacsim.draw.canvas import BODY, LARGE, Canvas
from evacsim.draw.chrome.sheets import open_sheet
from evacsim.draw.theme import mix
from evacsim.language import phrase, tr
from evacsim.playback.games.game import TITLES

_ABOUT = (
    phrase("Send the crowds along routes of your own. If you lose, a negative cycle shows why."),
    phrase("Set prices, watch selfish evacuees answer them, and prove how good a plan can be."),
    phrase("This level's LP beside its dual. If anyone is stranded, the cut that proves it."),
)


class TryIt(Sheet):
    """A game that cannot run on this level says why."""

    def __len__(self) -> int:
        return len(_ABOUT)

    def _refusals(self) -> list[str]:
        level = self.session.document.level
        best, maths = self.session.solutions.get(Request(level)), tr("The mathematics view")
        return [why_not(name, best.plan) if best else "" for name in TITLES] + [
            uncovered(level, maths)
        ]

    def click(self, index: int) -> None:
        self.move_to(index)
        self.accept()

    def accept(self) -> None:
        self.close()
        if refusal := self._refusals()[self.cursor]:
            self.session.say(refusal)
        elif self.cursor < len(TITLES):
            games.start(self.session, list(TITLES)[self.cursor])
        elif self.session.view.name != "maths":
            games.mathematics(self.session)

    def draw(self, canvas: Canvas) -> None:
        body = open_sheet(
            canvas, (720, 350), tr("Try it"), tr("Arrows choose; Enter opens; Esc closes.")
        )
        theme, height, pad = body.theme, body.rect.h // len(self), body.px(14)
        titles = [*map(tr, TITLES.values()), tr("Show the mathematics")]
        for i, (title, about, refusal) in enumerate(
            zip(titles, _ABOUT, self._refusals(), strict=True)
        ):
            card, here = Rect(0, i * height, body.rect.w, height - body.px(8)), i == self.cursor
            fill = mix(theme.paper, theme.moving, 0.12 * here)
            body.box(card, fill, theme.moving if here else theme.rule, 8)
            colour = theme.soft if refusal else theme.moving
            top = body.text(title, (pad, card.y + body.px(20)), LARGE, colour, True).bottom
            area = Rect(pad, top, card.w - 2 * pad, card.bottom - top)
            body.paragraph(refusal or tr(about), area, BODY, theme.soft if refusal else None)
            body.clickable(card, i)
