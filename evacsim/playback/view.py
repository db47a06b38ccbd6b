"""How a plan is being looked at."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from evacsim.choices import Colouring, Overlay, ThemeName, ViewName
from evacsim.language import Language

UNROLLING_SECONDS = 2.4


class Pick(NamedTuple):
    """Something selected: a node or link of the town, or an arc of the STEN."""

    kind: Literal["node", "link", "travel", "wait", "exit"]
    ref: int  # the index of the node or link; for a travel arc, of the lane
    step: int = 0


class Camera(NamedTuple):
    """A magnification, and the point at the centre, from 0 to 1 across and down the picture."""

    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5


FITTED = Camera()


@dataclass(frozen=True)
class View:
    """Everything about a frame but the plans, the time and the size."""

    name: ViewName = "map"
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
    path_step: int | None = None  # how far path generation has been stepped through
    unrolled: float = 1.0  # from 0, the map, to 1, the STEN
    page: bool = False  # the plan on one page, to print, in place of the frame
    concealed: bool = False  # the outcome is hidden while the class predicts it
