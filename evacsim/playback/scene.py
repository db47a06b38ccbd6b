"""Everything that a frame shows, as plain data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from evacsim.analysis.challenge import Goal
from evacsim.playback.controls import Tool
from evacsim.playback.games.game import Game
from evacsim.playback.playback import Playback


class Notice(NamedTuple):
    """A line over the picture: news, an error, or progress."""

    text: str
    kind: str = "news"  # or "error", or "busy"
    done: float | None = None


@dataclass(frozen=True)
class Controls:
    """What only a live window shows."""

    playing: bool = False
    speed: float = 1.0
    unsaved: bool = False
    notices: tuple[Notice, ...] = ()
    tools: tuple[tuple[Tool, ...], ...] = ()  # at the foot of the panel, each group on new rows
    offer: str = ""  # outside a lesson, what its key would start
    turn: Callable[[int, float | None], object] | None = None  # sets one of a game's dials


@dataclass(frozen=True)
class Scene:
    """The plans on show, and the words around them."""

    playback: Playback
    rival: Playback | None = None  # beside it in the compare view
    original: Playback | None = None  # the same model before the edits
    lesson: str = ""  # a lesson's caption, in place of the running one
    lesson_place: str = ""  # such as "2 / 6"
    goal: Goal | None = None
    controls: Controls | None = None
    game: Game | None = None  # if there is one, `playback` is the player's

    @property
    def duration(self) -> float:
        """The minutes on the clock."""
        return max(self.playback.duration, self.rival.duration if self.rival else 0)

    @property
    def pace(self) -> float:
        """Minutes of evacuation per second of watching, at normal speed."""
        return max(self.duration / 16, 0.8 * self.playback.level.step)
