"""How a plan is being looked at: the mode that the screen is in, and everything beside it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

from evacsim.choices import Colouring, Model, Objective, Overlay, ThemeName, ViewName
from evacsim.language import Language
from evacsim.level.schema import Level
from evacsim.playback.blocks import Entry, Section
from evacsim.playback.generation import Search
from evacsim.playback.pick import Pick
from evacsim.playback.plans import Plans, Request
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene

UNROLLING_SECONDS = 2.4


class Time(NamedTuple):
    """Where a mode's clock stands. It counts minutes, unless it has a `label`."""

    now: float
    end: float
    tick: float
    pace: float  # how far it moves in a second of watching
    label: str = ""


class Prompt(NamedTuple):
    """What stands across the top of the picture. Keys are in [brackets]."""

    text: str
    won: bool = False


@dataclass(frozen=True, kw_only=True)
class Mode(ABC):
    """What the screen is doing. Each of `playback.modes` fixes the fields that it cannot vary."""

    picture: ViewName = "map"
    model: Model = "link"
    objective: Objective = "total"
    concealed: bool = False  # the outcome is hidden

    def request(self, level: Level) -> Request:
        """The plan that the mode is about."""
        return Request(level, self.model, self.objective)

    def sides(self, level: Level, plans: Plans) -> tuple[Playback | None, ...]:
        """The plan to play, and any rival to play beside it."""
        return (plans(self.request(level)),)

    def time(self, scene: Scene, minute: float) -> Time:
        """What the timeline shows, and the keys of the clock move."""
        return Time(minute, scene.duration, scene.playback.level.step, scene.pace)

    def at(self, time: float) -> tuple["Mode", float]:
        """The mode and the minute when its clock stands here."""
        return self, time

    def search(self, playback: Playback) -> Search | None:
        """The search for paths to draw in place of the people, if any."""
        return None

    def prompt(self, scene: Scene) -> Prompt | None:
        """How things stand, and what to do next, if the mode asks anything of the user."""
        return None

    def suits(self, level: Level) -> bool:
        """Whether the mode can go on with this version of the level."""
        return True

    def revealed(self) -> "Mode":
        """The same, once the class has made its guess."""
        return replace(self, concealed=False) if self.concealed else self

    @abstractmethod
    def left(self) -> "Mode":
        """The mode that Esc goes back to."""

    @abstractmethod
    def caption(self, scene: Scene, view: "View", minute: float) -> str:
        """The words under the picture."""

    @abstractmethod
    def legend(self, scene: Scene, view: "View") -> list[Entry]:
        """What the picture's marks mean, the most needed first."""

    @abstractmethod
    def panel(self, scene: Scene, view: "View", minute: float) -> list[Section]:
        """What stands beside the picture."""


class Camera(NamedTuple):
    """A magnification, and the point at the centre, from 0 to 1 across and down the picture."""

    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5


FITTED = Camera()


@dataclass(frozen=True)
class View:
    """Everything about a frame but the plans, the time and the size."""

    mode: Mode
    overlay: Overlay = "none"
    colouring: Colouring = "plain"
    theme: ThemeName = "light"
    language: Language = "en"
    text_scale: float = 1.0
    map_camera: Camera = FITTED
    extent: tuple[float, ...] = ()  # west, south, east, north: keeps the map still while drawing
    sten_camera: Camera = FITTED
    selected: Pick | None = None
    focus: Pick | None = None  # whose routes the STEN of a large town shows
    followed: int | None = None  # the index of a trip
    unrolled: float = 1.0  # from 0, the map, to 1, the STEN
    withheld: frozenset[str] = frozenset()  # the topics that a lesson has not yet reached
