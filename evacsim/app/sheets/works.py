"""The cheapest fix."""

import math
from functools import partial
from typing import Any

from evacsim.analysis.design import Design, design
from evacsim.app.actions.editing import commit
from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Listing
from evacsim.app.sheets.form import Form
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.playback import advice
from evacsim.playback.blocks import Table
from evacsim.playback.diagram import TINY


class Works(Listing):
    """The cheapest works that get everyone safe by a deadline."""

    answer: Design | None

    def __init__(self, session: Session, level: Level, deadline: float) -> None:
        self._deadline = deadline
        super().__init__(
            session, level, partial(design, level, deadline, gap=0.01 * (len(level.nodes) > TINY))
        )

    @property
    def _improved(self) -> Level | None:
        """The level that Enter would build."""
        found = self.answer
        return found.level if found and found.feasible and found.works else None

    def accept(self) -> None:
        self.close()
        if self._improved:
            commit(self.session, self._improved)
            select(self.session, None)

    def headings(self) -> tuple[str, str]:
        title = tr(
            "The cheapest way to have everyone safe by minute {n}", n=figure(self._deadline, 3)
        )
        return title, tr("Enter builds it; Esc closes.") if self._improved else tr("Esc closes.")

    def table(self) -> Table:
        assert self.answer
        if not self.answer.feasible:
            left = self.answer.unreachable.items()
            note = tr("No works can do it. These people cannot be reached in time:")
            return Table(note, (), [(self.level.node(k).label, figure(n)) for k, n in left])
        table = advice.cheapest_works(self.level, self.answer)
        if goal := self.session.scene.goal:
            spent = tr("You have spent {n}.", n=figure(goal.spent))
            return table._replace(note=f"{table.note} {spent}")
        return table


def ask_for_works(session: Session) -> None:
    """A challenge sets its own deadline, and must be met first; otherwise ask for one."""
    level, original = session.document.level, session.document.original
    if original.challenge:
        if not (session.scene.goal and session.scene.goal.met):
            raise EvacsimError("The cheapest answer is shown once you have met the goal.")
        Works(session, original, original.challenge.deadline)
        return
    usual = (
        math.floor(0.8 * session.playback.duration) if level.deadline is None else level.deadline
    )

    def submit(typed: dict[str, Any]) -> None:
        deadline = level.replace(**typed).deadline if typed else usual
        Works(session, level, usual if deadline is None else deadline)

    Form(session, tr("Everyone safe by which minute?"), {"deadline": usual}, submit)
