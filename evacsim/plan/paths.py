"""How the paths were generated, kept so that it can be stepped through and diagnosed."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from evacsim.sten.limits import MAX_STEPS

Arc = tuple[int, int]
"""A travel arc: its lane, and the step of departure."""


class PathStep(NamedTuple):
    """One shortest-path search and what its path did to the arcs, on the town as it is drawn."""

    origin: int
    target: int | None  # the one shelter searched for, in the repaired model
    legs: tuple[Arc, ...]
    shelter: int | None  # None if the search ran dry
    arrive: int  # the horizon, if the search ran dry
    blocked: tuple[Arc, ...]  # became full; each origin and target starts with empty roads
    freed: tuple[Arc, ...]  # stopped being full


class Steps(Sequence[PathStep]):
    """Every step, in order. A city has too many to keep, so `replay` finds a search's again."""

    def __init__(self, paths: list[int], replay: Callable[[int], list[PathStep]]) -> None:
        self._first = [0, *accumulate(count + 1 for count in paths)]  # a search ends by running dry
        self._replay = replay
        self._last: tuple[int, list[PathStep]] = (-1, [])

    def __len__(self) -> int:
        return self._first[-1]

    def __getitem__(self, index: Any) -> Any:
        at = range(len(self))[index]
        if isinstance(at, range):
            return tuple(self[i] for i in at)
        first, steps = self.search(at)
        return steps[at - first]

    def search(self, index: int) -> tuple[int, list[PathStep]]:
        """Where the search that this step belongs to begins, and all its steps."""
        search = bisect_right(self._first, index) - 1
        if self._last[0] != search:
            self._last = search, self._replay(search)
        return self._first[search], self._last[1]


@dataclass(frozen=True)
class PathRecord:
    """The searches, and where their paths go."""

    steps: Steps
    horizon: int
    savable: int  # how many the link-based model saves
    lanes: tuple[int, ...]  # those on any path
    ends: tuple[tuple[int, int], ...]  # each origin and shelter that a path joins
    longest: int = MAX_STEPS  # the horizon that the model allows itself
