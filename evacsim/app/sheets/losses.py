"""What if a bridge falls."""

from collections.abc import Sequence
from functools import partial

from evacsim.analysis.losses import RoadLoss, loads, road_losses
from evacsim.app.actions.editing import commit
from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Advice, explain, playback_now, with_map
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.sheets import draw_table
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.level.edits import scaled
from evacsim.playback import words
from evacsim.playback.view import Pick

_LINKS_SOLVED = 150_000
"""About the most that roads tried * links may come to, so that a city answers in seconds."""
_FEWEST = 20


class Losses(Advice):
    """The roads, by the harm of losing each."""

    answer: Sequence[RoadLoss] | None
    width = 1180

    def __init__(self, session: Session) -> None:
        level = session.document.level
        if session.objective != "total":
            raise EvacsimError(tr("Roads are ranked by the total: press O first."))
        self._town = playback_now(session)
        self._used = int((loads(self._town.plan) > 0).sum())
        limit = max(_LINKS_SOLVED // max(len(level.links), 1), _FEWEST)
        super().__init__(session, level, partial(road_losses, level, limit=limit))

    def accept(self) -> None:
        self.close()
        if self.answer:
            link = self.answer[self.cursor].link
            commit(self.session, scaled(self.level, link, 0))
            select(self.session, Pick("link", link))

    def headings(self) -> tuple[str, str]:
        return tr("What if a road is lost?"), tr("Up and Down choose; Enter cuts it; Esc closes.")

    def draw_answer(self, body: Canvas) -> None:
        now = self._town.plan
        if not self._used:
            note = tr("The plan uses no road, so none can be missed.")
        elif len(self) == self._used:
            note = tr("Each road that the plan uses, lost in turn. No other road can matter.")
        else:
            note = tr(
                "Of the {used} roads that the plan uses, the {n} with the longest detours, lost in turn.",
                used=figure(self._used),
                n=figure(len(self)),
            )
        header = [tr("Road"), tr("Taken by"), tr("If lost: saved"), tr("If lost: total")]
        header += [tr("Doubled: saved"), tr("Doubled: total")]
        rows = [
            (
                self._town.names.link(road.link),
                figure(road.people),
                *words.against(now, road.saved_if_lost, road.total_if_lost),
                *words.against(now, road.saved_if_widened, road.total_if_widened),
            )
            for road in self.answer or ()
        ]
        picks = [Pick("link", road.link) for road in self.answer or ()]
        area = with_map(body, explain(body, note), self._town, picks[self.cursor :][:1], 0)
        draw_table(body, area, header if rows else (), rows, self.cursor)
