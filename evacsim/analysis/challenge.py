"""Judge an attempt at a challenge."""

from typing import NamedTuple

from evacsim.analysis.spending import Spending, spending
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.plan.result import Plan


class Goal(NamedTuple):
    """How a challenge stands."""

    deadline: float
    budget: float
    spent: float
    verdict: str
    met: bool


def judge(original: Level, quickest: Plan, bill: Spending | None = None) -> Goal:
    """`quickest` is the earliest-finish plan of the edited level, and `bill` that of its edits."""
    challenge = original.challenge
    assert challenge is not None
    bill = bill or spending(original, quickest.level)
    finish, met = quickest.finish_minute or 0, False
    if bill.forbidden:
        verdict = tr("Not allowed: {edits}.", edits=bill.forbidden[0])
    elif quickest.stranded:
        verdict = tr("Not yet: {n} stranded.", n=figure(quickest.stranded))
    elif finish > challenge.deadline:
        verdict = tr("Not yet: minute {n} at best.", n=figure(finish, 3))
    elif bill.cost > challenge.budget:
        verdict = tr("In time, but over budget.")
    else:
        verdict, met = tr("Goal met!"), True
    return Goal(challenge.deadline, challenge.budget, bill.cost, verdict, met)
