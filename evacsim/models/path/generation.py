"""Step 1: one origin's paths, found as if nobody else were on the roads."""

from collections.abc import Callable

from evacsim.models.path.packing import Packing
from evacsim.models.path.search import Roads, shortest_path
from evacsim.plan.paths import PathStep


class Generator:
    """The paths from an origin to any of these shelters, or to one `target` in the repair."""

    def __init__(self, origin: int, shelters: list[int], target: int | None = None) -> None:
        self.origin, self.shelters, self.target = origin, shelters, target
        self.steps: list[PathStep] = []
        self._packing = Packing([])

    def run(self, roads: Roads, report: Callable[[float], None]) -> list[PathStep]:
        """Add shortest paths until none is left. With a longer horizon, it carries on."""
        self._packing.capacity = roads.capacity
        open_ = list(roads.arcs)
        for lane, t in self._packing.full:
            open_[lane] ^= 1 << t
        # A path of no roads never fills, and none is shorter: the search ends with it.
        while not self.steps or self.steps[-1].legs:
            path = shortest_path(roads, open_, self.origin, self.shelters)
            if path is None:
                break
            if len(self.steps) % 100 == 99:
                report(path.arrive / (roads.horizon + 1))
            blocked, freed = self._packing.add(path.legs) if path.legs else ((), ())
            for lane, t in blocked + freed:
                open_[lane] ^= 1 << t
            self.steps.append(PathStep(self.origin, self.target, *path, blocked, freed))
        return [*self.steps, PathStep(self.origin, self.target, (), None, roads.horizon, (), ())]
