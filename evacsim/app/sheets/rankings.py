"""Which shelter to enlarge, and which roads matter."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from pygame import Rect

from evacsim.analysis.roads import rank_roads, road_losses
from evacsim.analysis.shelters import CurvePoint, ShelterGain, rank_shelters, shelter_curve
from evacsim.app.actions.editing import commit
from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Listing, playback_now
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.charts import draw_curve
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.level.edits import scaled
from evacsim.playback import advice
from evacsim.playback.blocks import Curve, Table
from evacsim.playback.pick import Pick

_WIDENED, _LOST = 30, 10  # roads listed


class Shelters(Listing):
    """The paper's Table 3, and the curves of the shelter under the cursor."""

    answer: Sequence[ShelterGain] | None

    def __init__(self, session: Session) -> None:
        level, objective = session.document.level, session.mode.objective
        self.town = playback_now(session)
        self._curves: dict[str, Sequence[CurvePoint]] = {}
        super().__init__(session, level, partial(rank_shelters, level, objective=objective))

    def receive(self, answer: Any) -> None:
        super().receive(answer)
        self._fetch_curve()

    def move_to(self, index: int) -> None:
        super().move_to(index)
        self._fetch_curve()

    def _fetch_curve(self) -> None:
        id = self.answer[self.cursor].id if self.answer else None
        if id is None or id in self._curves or self.session.analyst.busy:
            return

        def keep(points: Sequence[CurvePoint] | EvacsimError) -> None:
            self._curves[id] = () if isinstance(points, EvacsimError) else points
            self._fetch_curve()

        self.session.analyst.start(
            partial(shelter_curve, self.level, id, objective=self.town.plan.objective), keep
        )

    def accept(self) -> None:
        self.close()
        if self.answer and (gain := self.answer[self.cursor]).capacity:
            commit(self.session, self.level.with_node(gain.id, shelter=2 * gain.capacity))
            select(self.session, Pick("node", self.level.index(gain.id)))

    def height(self) -> int:
        return min(super().height() + 170, 680)

    def headings(self) -> tuple[str, str]:
        return tr("Which shelter should be enlarged?"), tr(
            "Up and Down choose; Enter doubles it; Esc closes."
        )

    def table(self) -> Table:
        return advice.shelter_gains(self.town, self.answer or ())._replace(picks=())

    def draw_answer(self, body: Canvas) -> None:
        (width, height), gap = body.rect.size, body.px(8)
        top = height - min(body.px(160), height // 3)
        super().draw_answer(body.part(Rect(0, 0, width, top)))
        if self.answer and len(points := self._curves.get(self.answer[self.cursor].id, ())) > 1:
            places, size = tuple(p.places for p in points), self.answer[self.cursor].capacity
            curves = {
                tr("Total against places"): tuple(p.total_minutes for p in points),
                tr("Finish against places"): tuple(p.finish_minute or 0 for p in points),
            }
            for i, (title, values) in enumerate(curves.items()):
                area = Rect(i * (width // 2 + gap), top, width // 2 - gap, height - top)
                draw_curve(body, area, Curve(title, places, values, size))


class Roads(Listing):
    """On one page the roads that are best to double, and on the other those worst to lose."""

    width = 1180

    def __init__(self, session: Session, lost: bool = False) -> None:
        level = session.document.level
        if session.mode.objective != "total":
            raise EvacsimError("Roads are ranked by the total: press O first.")
        self.town, self._lost = playback_now(session), lost
        rank, limit = (road_losses, _LOST) if lost else (rank_roads, _WIDENED)
        super().__init__(session, level, partial(rank, level, limit=limit))

    def press(self, key: str) -> None:
        if key in ("Left", "Right"):
            self.close()
            Roads(self.session, not self._lost)
        else:
            super().press(key)

    def accept(self) -> None:
        self.close()
        if len(self):
            pick = self.table().picks[self.cursor]
            commit(self.session, scaled(self.level, pick.ref, 0 if self._lost else 2))
            select(self.session, pick)

    def headings(self) -> tuple[str, str]:
        if self._lost:
            footer = tr("Enter cuts it; [Left] asks which to widen; Esc closes.")
            return tr("What if a road is lost?"), footer
        footer = tr("Enter doubles it; [Right] asks what if one is lost; Esc closes.")
        return tr("Which road should be widened?"), footer

    def table(self) -> Table:
        return (advice.road_harms if self._lost else advice.road_gains)(self.town, self.answer)
