"""Which shelter to enlarge, and which road to widen."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from pygame import Rect

from evacsim.analysis.roads import RoadGain, rank_roads
from evacsim.analysis.shelters import CurvePoint, ShelterGain, rank_shelters, shelter_curve
from evacsim.app.actions.editing import commit
from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Advice, explain, playback_now, with_map
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.sheets import Curve, draw_curve, draw_table
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.level.edits import scaled
from evacsim.level.schema import Link
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.view import Pick

_ROADS = 30


def _gain_headings() -> list[str]:
    return [tr("More saved"), tr("Total changes"), tr("New finish")]


def _capacity(link: Link) -> str:
    walkers, cars = figure(link.capacity), link.car_capacity
    return walkers if cars is None else tr("{walkers} + {n} cars", walkers=walkers, n=figure(cars))


def _gains(gain: ShelterGain | RoadGain, now: Plan) -> list[str]:
    equal = abs(gain.saved - now.saved) < 0.5  # or the totals would not compare
    return [
        words.change(gain.saved - now.saved),
        words.change(gain.total_minutes - now.total_minutes) if equal else "–",
        figure(gain.finish_minute or 0, 3),
    ]


class Shelters(Advice):
    """The paper's Table 3, and the curves of the shelter under the cursor."""

    answer: Sequence[ShelterGain] | None

    def __init__(self, session: Session) -> None:
        level, objective = session.document.level, session.objective
        self._now = playback_now(session).plan
        self._curves: dict[str, Sequence[CurvePoint]] = {}
        super().__init__(session, level, partial(rank_shelters, level, objective=objective))

    def receive(self, answer: Any) -> None:
        super().receive(answer)
        self._fetch_curve()

    def move_to(self, index: int) -> None:
        super().move_to(index)
        self._fetch_curve()

    def _fetch_curve(self) -> None:
        if (
            not self.answer
            or self.session.analyst.busy
            or (id := self.answer[self.cursor].id) in self._curves
        ):
            return

        def keep(points: Sequence[CurvePoint] | EvacsimError) -> None:
            self._curves[id] = () if isinstance(points, EvacsimError) else points
            self._fetch_curve()

        self.session.analyst.start(
            partial(shelter_curve, self.level, id, objective=self._now.objective), keep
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

    def draw_answer(self, body: Canvas) -> None:
        note = tr(
            "A price speaks of one more place. The last three columns come from solving again with the shelter doubled."
        )
        area, gains = (
            explain(
                body, note if self.answer else tr("There is no shelter yet: give a node a shelter.")
            ),
            self.answer or (),
        )
        charts = min(body.px(160), area.h * 2 // 5)
        header = (tr("Shelter"), tr("Price"), tr("Places"), tr("Arrivals"), *_gain_headings())
        unpriced = tr("1 person") if self._now.objective == "total" else "–"
        rows = [
            (
                self.level.node(gain.id).label,
                unpriced if gain.price is None else figure(gain.price, 3),
                tr("unlimited") if gain.capacity is None else figure(gain.capacity),
                figure(gain.arrivals),
                *_gains(gain, self._now),
            )
            for gain in gains
        ]
        draw_table(body, Rect(area.x, area.y, area.w, area.h - charts), header, rows, self.cursor)
        if gains and len(points := self._curves.get(gains[self.cursor].id, ())) > 1:
            places, size = tuple(p.places for p in points), gains[self.cursor].capacity
            curves = [
                Curve(
                    tr("Total against places"), places, tuple(p.total_minutes for p in points), size
                ),
                Curve(
                    tr("Finish against places"),
                    places,
                    tuple(p.finish_minute or 0 for p in points),
                    size,
                ),
            ]
            for i, curve in enumerate(curves):
                draw_curve(
                    body,
                    Rect(
                        i * (area.w // 2 + body.px(8)),
                        area.bottom - charts,
                        area.w // 2 - body.px(8),
                        charts,
                    ),
                    curve,
                )


class Roads(Advice):
    """The roads, by what doubling each really gains."""

    answer: Sequence[RoadGain] | None
    width = 1180

    def __init__(self, session: Session) -> None:
        level = session.document.level
        if session.objective != "total":
            raise EvacsimError(tr("Roads are ranked by the total: press O first."))
        self._town = playback_now(session)
        super().__init__(session, level, partial(rank_roads, level, limit=_ROADS))

    def accept(self) -> None:
        self.close()
        if self.answer:
            gain = self.answer[self.cursor]
            commit(self.session, scaled(self.level, gain.link, 2))
            select(self.session, Pick("link", gain.link))

    def headings(self) -> tuple[str, str]:
        return tr("Which road should be widened?"), tr(
            "Up and Down choose; Enter doubles it; Esc closes."
        )

    def draw_answer(self, body: Canvas) -> None:
        note = tr(
            "The roads with the most delay, each doubled in turn. Delays predict a gain; solving again finds the real one."
        )
        area = explain(
            body, note if self.answer else tr("No road has a delay, so widening gains nothing.")
        )
        header = (tr("Road"), tr("Capacity"), tr("Predicted"), *_gain_headings())
        rows = []
        for gain in self.answer or ():
            name, predicted = self._town.names.link(gain.link), gain.predicted_minutes
            rows.append(
                (
                    name,
                    _capacity(self.level.links[gain.link]),
                    tr("1 person") if predicted is None else words.change(-predicted),
                    *_gains(gain, self._town.plan),
                )
            )
        picks = [Pick("link", gain.link) for gain in self.answer or ()]
        area = with_map(body, area, self._town, picks, self.cursor)
        draw_table(body, area, header if rows else (), rows, self.cursor)
