"""How a scene asks for the plans that it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from evacsim.choices import MODELS, Model, Objective
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback.playback import Playback


@dataclass(frozen=True, eq=False)
class Request:
    """One plan. Levels are compared by identity, since comparing a city takes a while."""

    level: Level
    model: Model = "link"
    objective: Objective = "total"

    @property
    def _key(self) -> tuple[int, Model, Objective]:
        return id(self.level), self.model, self.objective if MODELS[self.model].optimal else "total"

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self._key == other._key


Plans = Callable[[Request], Playback | None]
"""Answers a request, or gives None while the plan is still being solved."""


def solved_by(solve: Callable[[Level, Model, Objective], Plan]) -> Callable[[Request], Playback]:
    """Plans that are each solved when first asked for, and then kept."""
    playback_of = cache(Playback)
    return cache(lambda asked: playback_of(solve(asked.level, asked.model, asked.objective)))
