"""What the two games have in common. A game is immutable: each move gives a new one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, Self

from evacsim.choices import GameName
from evacsim.language import Language, current_language, phrase
from evacsim.plan.movement import Movement
from evacsim.plan.result import Plan
from evacsim.playback.blocks import Dial
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback

TITLES: dict[GameName, str] = {
    "routes": phrase("Beat the optimum"),
    "tolls": phrase("Be the toll keeper"),
}


@dataclass(frozen=True, eq=False)
class Game(ABC):
    """`playback` is what the player's choices come to, and `best` the optimum."""

    name: ClassVar[GameName]
    rules: ClassVar[str]
    best: Playback
    playback: Playback
    cursor: int = 0  # the dial that the keys turn

    @property
    def dials(self) -> list[Dial]:
        """Everything that can be set."""
        return _dials(self, current_language())

    @abstractmethod
    def list_dials(self) -> list[Dial]:
        """`dials`, worked out afresh."""

    @property
    @abstractmethod
    def prompt(self) -> str:
        """How things stand, and what to do next. Keys are in [brackets]."""

    @property
    @abstractmethod
    def won(self) -> bool:
        """Whether the player has reached the optimum."""

    @abstractmethod
    def turn(self, dial: int, value: int) -> Self:
        """Set a dial."""

    @abstractmethod
    def choose(self, pick: Pick) -> Self:
        """Act on a place, road or arc that was clicked."""

    @abstractmethod
    def reveal(self) -> Self:
        """Show what the optimum knows."""

    @abstractmethod
    def point(self, pick: Pick | None) -> Self:
        """Follow the selection."""

    @abstractmethod
    def enter(self) -> Self:
        """Do what the prompt says that Enter does."""

    def back(self) -> Self | None:
        """Drop whatever is half done; None if nothing is."""
        return None

    def move_cursor(self, by: int) -> Self:
        """Go to another dial."""
        return replace(self, cursor=(self.cursor + by) % max(len(self.dials), 1))


@lru_cache(maxsize=2)
def _dials(game: Game, language: Language) -> list[Dial]:
    return game.list_dials()


def playback_of(best: Playback, movement: Movement) -> Playback:
    """A movement to watch, on a clock that runs at least as long as the optimum's."""
    return Playback(Plan("link", "total", best.town, movement), steps=best.steps)
