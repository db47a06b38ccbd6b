"""How the paths were generated, kept so that it can be stepped through and diagnosed."""

from dataclasses import dataclass
from typing import NamedTuple

Arc = tuple[int, int]
"""A travel arc: its lane, and the step of departure."""


class PathStep(NamedTuple):
    """One shortest-path search, and what its path did to the arcs."""

    origin: int
    target: int | None  # the one shelter searched for, in the repaired model
    legs: tuple[Arc, ...]
    shelter: int | None  # None if the search ran dry
    arrive: int  # the horizon, if the search ran dry
    blocked: tuple[Arc, ...]  # became full; each origin and target starts with empty roads
    freed: tuple[Arc, ...]  # stopped being full


@dataclass(frozen=True)
class PathRecord:
    """Every search, in order."""

    steps: tuple[PathStep, ...]
    horizon: int
    savable: int = 0  # how many the link-based model saves
