"""A challenge or a game for each student: the lecturer's level, with other numbers."""

import math
from collections.abc import Iterator
from random import Random

from evacsim.analysis.design import design
from evacsim.analysis.games.rules import why_not
from evacsim.choices import GameName
from evacsim.errors import EvacsimError, Message
from evacsim.homework.variation import character, likeness, varied
from evacsim.language import figure, in_each_language, phrase, tr
from evacsim.level.schema import Level
from evacsim.level.writing import dumps
from evacsim.models import solve

_PATIENCE = 300  # draws in a row that give nothing new
_SECONDS = 20  # to prove one variant's cheapest works


def variants(level: Level, game: GameName | None, seed: int) -> Iterator[Level]:
    """Variants of a game on this level, or else of its challenge, until they run out."""
    r, seen, failures = Random(seed), set[str](), 0
    setter = _Game(level, game) if game else _Challenge(level)
    while failures < _PATIENCE:
        failures += 1
        if (text := dumps(town := varied(level, r))) not in seen and (found := setter.set(town)):
            seen.add(text)
            failures = 0
            yield found


def named(variant: Level, name: str) -> Level:
    """A variant whose title says whose it is. That is how `marking` finds it again."""
    title_ja = variant.title_ja and f"{variant.title_ja}（{name}）"
    return variant.replace(title=f"{variant.title} ({name})".strip(), title_ja=title_ja)


class _Challenge:
    """A variant needs the same kinds of works, and its budget leaves the same share to spare."""

    def __init__(self, level: Level) -> None:
        assert level.challenge is not None
        self._challenge = level.challenge
        self._kinds, self._least = self._cheapest(level)
        if not 0 < self._least <= level.challenge.budget:
            raise EvacsimError(
                "the challenge must need some works, and be possible within its budget. See evacsim design."
            )

    def _cheapest(self, level: Level) -> tuple[set[str], float]:
        fix = design(level, self._challenge.deadline, time_limit=_SECONDS)
        if fix.gap:
            raise EvacsimError(
                "the challenge is too large to vary: its cheapest works were not proved in {n} seconds.",
                n=_SECONDS,
            )
        return {work.kind for work in fix.works}, fix.cost if fix.feasible else math.inf

    def set(self, town: Level) -> Level | None:
        kinds, least = self._cheapest(town)
        if kinds != self._kinds or not 0 < least < math.inf:
            return None
        budget = math.ceil(round(least * self._challenge.budget / self._least, 6))
        goal = Message(
            "Get everyone to safety by minute {t}, for no more than {n} credits.",
            t=figure(self._challenge.deadline),
            n=figure(budget),
        )
        how = phrase(
            "Choose a shelter or a road to see what its works cost. [Ctrl+S] saves the file to hand in."
        )
        return _briefed(town, goal, how).replace(challenge=self._challenge.replace(budget=budget))


class _Game:
    """A variant has the character of the original."""

    def __init__(self, level: Level, game: GameName) -> None:
        if reason := why_not(game, plan := solve(level)):
            raise EvacsimError("{cause}", cause=reason)
        self._game, self._traits = game, list(character(plan))

    def set(self, town: Level) -> Level | None:
        if why_not(self._game, plan := solve(town)) or not all(likeness(plan, self._traits)):
            return None
        goal, how = (
            Message("Match the optimum."),
            phrase("[Ctrl+S] saves your game as a new file. Hand in the last one."),
        )
        return _briefed(town, goal, how, self._game).replace(challenge=None)


def _briefed(town: Level, goal: Message, how: str, game: GameName | None = None) -> Level:
    """The lesson and the description speak of the old numbers, so the task takes their place."""
    short, long = in_each_language(goal.__str__), in_each_language(lambda: f"{goal} {tr(how)}")
    step = {"caption": long["en"], "caption_ja": long["ja"], "game": game}
    return town.replace(description=short["en"], description_ja=short["ja"], lesson=[step])
