"""The named options that the API, the command line, lessons and the window share."""

from typing import Literal

Model = Literal["link", "path", "path-repaired", "nearest", "simple"]
Objective = Literal["total", "quickest"]
Policy = Literal["mix", "walk", "drive"]
Solver = Literal["auto", "highs"]
ViewName = Literal["map", "sten", "both", "compare", "maths"]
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
Colouring = Literal["plain", "origin", "shelter"]
ThemeName = Literal["light", "dark"]

SMALLEST, LARGEST = (640, 360), (3840, 2160)
"""The limits of a frame's size."""
