"""What the modes that step through an algorithm share."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, Time


@dataclass(frozen=True, kw_only=True)
class Stepping(Watch):
    """The clock counts the algorithm's frames, not minutes."""

    frame: float = 0

    @abstractmethod
    def clock(self, playback: Playback) -> Time:
        """Where the frames stand."""

    @abstractmethod
    def highlights(self, playback: Playback, after: int) -> Iterator[int]:
        """The later frames that are worth skipping to."""

    def time(self, scene: Scene, minute: float) -> Time:
        return self.clock(scene.playback)

    def at(self, time: float) -> tuple[Mode, float]:
        return replace(self, frame=time), 0

    def revealed(self) -> Mode:
        return self

    def skipped(self, playback: Playback) -> Self:
        """At the next highlight, or else at the end."""
        now = self.clock(playback)
        return replace(self, frame=next(self.highlights(playback, int(now.now)), now.end))
