"""The named options that the API, the command line, lessons and the window share."""

from typing import TYPE_CHECKING, Literal, NamedTuple

from evacsim.language import phrase


class ModelInfo(NamedTuple):
    """What a model is called, and what it offers. Pass its words to `tr`."""

    title: str
    short: str  # to head a narrow column
    solver: str  # "module:function" in `evacsim.models`, from a `Town` and a `Job` to a `Plan`
    optimal: bool = False  # it pursues an objective, and for the least total it has prices
    slow: bool = False  # a city takes it minutes, and it can share the work among processes
    traceable: bool = False  # its plan has `paths`, a search that can be stepped through
    variable: str = ""  # what `Plan.variables` counts, if anything
    compared: bool = True  # `compare` includes it unless told otherwise


MODELS = {
    "link": ModelInfo(
        phrase("Link-based"), phrase("Link"), "link:solve_link", optimal=True, variable="arc"
    ),
    "path": ModelInfo(
        phrase("Path-based"),
        phrase("Path"),
        "path.model:solve_path",
        slow=True,
        traceable=True,
        variable="path",
    ),
    "path-repaired": ModelInfo(
        phrase("Path-based, repaired"),
        phrase("Repaired"),
        "path.model:solve_repaired",
        slow=True,
        traceable=True,
        variable="path",
    ),
    "nearest": ModelInfo(phrase("Nearest shelter"), phrase("Nearest"), "nearest:solve_nearest"),
    "drill": ModelInfo(
        phrase("Drill (some obey)"), phrase("Drill"), "drill:solve_drill", compared=False
    ),
    "greedy": ModelInfo(
        phrase("Greedy, no undoing"),
        phrase("Greedy"),
        "stepwise:solve_greedy",
        slow=True,
        variable="path",
        compared=False,
    ),
    "successive": ModelInfo(
        phrase("Successive paths"),
        phrase("Successive"),
        "stepwise:solve_successive",
        slow=True,
        variable="path",
        compared=False,
    ),
    "simple": ModelInfo(
        phrase("Simple plan"), phrase("Simple"), "simple:solve_simple", compared=False
    ),
}
"""Every model, in the order of the menus. Each takes every level, and is loaded when first used."""

if TYPE_CHECKING:
    Model = str
else:
    Model = Literal[tuple(MODELS)]
Objective = Literal["total", "quickest"]
Policy = Literal["mix", "walk", "drive"]
Others = Literal["nearest", "selfish"]
Solver = Literal["auto", "highs"]
ViewName = Literal["map", "sten", "both", "compare", "maths", "steps"]
Overlay = Literal[
    "none",
    "potentials",
    "time",
    "time-empty",
    "latest",
    "pace",
    "stranded",
    "shelter",
    "congestion",
]
GameName = Literal["routes", "tolls"]
Colouring = Literal["plain", "origin", "shelter", "obey"]
ThemeName = Literal["light", "dark"]

SMALLEST, LARGEST = (640, 360), (3840, 2160)
"""The limits of a frame's size."""
