"""The plans that a frame shows, and the words around them."""

from dataclasses import dataclass

from evacsim.analysis.challenge import Goal
from evacsim.analysis.obedience import DrillRow
from evacsim.playback.controls import Controls
from evacsim.playback.playback import Playback


@dataclass(frozen=True)
class Scene:
    """`playback.staging.scene_of` builds one."""

    playback: Playback
    rival: Playback | None = None  # beside it in a comparison
    original: Playback | None = None  # the same model before the edits
    lesson: str = ""  # a lesson's caption, in place of the running one
    lesson_place: str = ""  # such as "2 / 6"
    goal: Goal | None = None
    controls: Controls | None = None
    drills: tuple[DrillRow, ...] = ()  # of a drill: the same town with each share obeying

    @property
    def sides(self) -> tuple[Playback, ...]:
        """The plans on show, from left to right."""
        return (self.rival, self.playback) if self.rival else (self.playback,)

    @property
    def duration(self) -> float:
        """The minutes on the clock."""
        return max(side.duration for side in self.sides)

    @property
    def pace(self) -> float:
        """Minutes of evacuation per second of watching, at normal speed."""
        return max(self.duration / 16, 0.8 * self.playback.level.step)
