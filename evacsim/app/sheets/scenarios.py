"""What a late warning costs, and who should drive."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from pygame import Rect

from evacsim.analysis.delay import DelayPoint, delay_curve
from evacsim.analysis.policies import POLICIES, PolicyResult, compare_policies
from evacsim.app.actions.editing import commit, set_delay
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Advice, explain, playback_now
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.scenarios import draw_cards, draw_delays
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.playback.advice import leaving, policy_card


class Delays(Advice):
    """People saved against the delay in the warning."""

    answer: Sequence[DelayPoint] | None

    def __init__(self, session: Session) -> None:
        level = session.document.level
        self._at_risk = playback_now(session).plan.at_risk
        super().__init__(session, level, partial(delay_curve, level))

    def receive(self, answer: Any) -> None:
        super().receive(answer)
        if self.answer:
            self.move_to([point.delay for point in self.answer].index(self.level.delay))

    def accept(self) -> None:
        self.close()
        if self.answer:
            set_delay(self.session, self.answer[self.cursor].delay)

    def height(self) -> int:
        return 540

    def headings(self) -> tuple[str, str]:
        footer = tr("Arrows choose; Enter applies it; Esc closes.")
        return tr("What does a late warning cost?"), footer

    def draw_answer(self, body: Canvas) -> None:
        assert self.answer
        point = self.answer[self.cursor]
        said = tr(
            "With the warning {n} min late, people leave at minute {start}. Of the {people} at risk, the optimum saves {best}, and the nearest shelter {nearest}.",
            n=figure(point.delay, 3),
            start=leaving(point),
            people=figure(self._at_risk),
            best=figure(point.optimum_at_risk, 0),
            nearest=figure(point.nearest_at_risk, 0),
        )
        if self.level.per_car:
            said += " " + tr("They drive wherever that looks quicker.")
        explain(body, said)
        area = Rect(0, body.px(50), body.rect.w, body.rect.h - body.px(50))
        draw_delays(body, area, self.answer, self._at_risk, self.cursor)


class Policies(Advice):
    """All walk, all drive and the optimal mix, side by side."""

    answer: Sequence[PolicyResult] | None

    def __init__(self, session: Session) -> None:
        level = session.document.level
        if not level.per_car:
            raise EvacsimError("Nobody here has a choice of walking or driving.")
        self.cursor = list(POLICIES).index(level.policy)
        self._people = sum(node.people for node in level.nodes)
        job = partial(compare_policies, level, objective=session.mode.objective)
        super().__init__(session, level, job)

    def accept(self) -> None:
        self.close()
        if self.answer:
            if (policy := self.answer[self.cursor].policy) != self.level.policy:
                commit(self.session, self.level.replace(policy=policy))
            self.session.minute, self.session.playing = 0, True

    def height(self) -> int:
        return 380

    def headings(self) -> tuple[str, str]:
        return tr("Who should drive?"), tr("Arrows choose; Enter applies it; Esc closes.")

    def draw_answer(self, body: Canvas) -> None:
        assert self.answer
        said = tr(
            "Each is the best plan that keeps to its policy. Walkers and cars do not slow one another, and shared cars are always full."
        )
        cards = [policy_card(result, self._people) for result in self.answer]
        draw_cards(body, explain(body, said), cards, self.cursor)
