"""What is left of the optimal plan as fewer people obey it."""

from collections.abc import Iterable
from dataclasses import dataclass

from evacsim.choices import Others, Solver
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent

USUAL = range(0, 101, 10)


@dataclass(frozen=True)
class DrillRow:
    """The town's figures when `obey` per cent of its people keep to the optimal plan."""

    obey: float
    saved: float
    saved_at_risk: float
    total_minutes: float
    finish_minute: float | None


def drill(
    level: Level,
    obey: Iterable[float] | None = None,
    *,
    others: Others | None = None,
    slow: float | None = None,
    solver: Solver = "auto",
    progress: Progress | None = None,
    previous: Plan | None = None,
) -> tuple[DrillRow, ...]:
    """A row for each percentage who obey, in the order asked; by default 0, 10, … 100.

    `others` and `slow` replace the level's own. `previous` may be the level's optimal plan, which
    is then not solved again. For one drill as a `Plan`, use `solve(level.replace(obey=30), "drill")`.

    >>> import evacsim
    >>> [row.total_minutes for row in drill(evacsim.load("nearest-shelter"), [0, 100])]
    [420, 300]
    """
    given = {
        key: value for key, value in {"others": others, "slow": slow}.items() if value is not None
    }
    asked = [Level(obey=share, **given).obey for share in (USUAL if obey is None else obey)]  # type: ignore[arg-type]
    rows: list[DrillRow] = []
    for share in asked:
        (progress or silent)(phrase("Running each drill"), len(rows) / len(asked))
        plan = solve(level.replace(obey=share, **given), "drill", solver=solver, previous=previous)
        figures = plan.saved, plan.saved_at_risk, plan.total_minutes, plan.finish_minute
        rows.append(DrillRow(int(share) if share % 1 == 0 else share, *figures))
        previous = plan
    return tuple(rows)
