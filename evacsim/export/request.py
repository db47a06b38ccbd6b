"""What an export is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from evacsim.choices import Colouring, Model, Objective, Overlay, ThemeName, ViewName
from evacsim.language import Language
from evacsim.progress import Progress

if TYPE_CHECKING:
    from evacsim.level.schema import Level
    from evacsim.plan.result import Plan

TableName = Literal["flows", "shelters", "instructions", "streets", "districts", "steps"]


@dataclass(frozen=True, kw_only=True)
class Export:
    """The options of `evacsim export`, and how to solve and to report."""

    level: "Level"
    path: Path
    model: Model
    objective: Objective
    view: ViewName
    overlay: Overlay
    colour: Colouring
    theme: ThemeName
    language: Language
    size: tuple[int, int] | None
    selected: int | None
    area: str | None
    at: float | None
    begin: float
    end: float | None
    speed: float
    lesson: bool
    what_if: str | None
    table: TableName
    solve: Callable[["Level", Model, Objective], "Plan"]
    warn: Callable[[str], None]
    progress: Progress

    def plan(self) -> "Plan":
        """The plan of the level, by the model that was asked for."""
        return self.solve(self.level, self.model, self.objective)
