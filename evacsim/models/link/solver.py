"""Choose between the simplex, which starts at once, and the compiled method, which scales."""

from dataclasses import dataclass

import numpy as np

from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models.compiling import has_numba
from evacsim.models.engines.interface import Engine
from evacsim.models.link.potentials import price_everywhere
from evacsim.models.link.search import SOLVING, Search, Solution
from evacsim.models.link.tie_breaks import break_ties
from evacsim.plan.movement import Movement
from evacsim.plan.prices import Tolls
from evacsim.progress import Progress, silent
from evacsim.sten.limits import check_memory, free_flow_finish, too_large
from evacsim.sten.town import Town

LARGE = 150_000
"""The simplex takes about as long on this many crowded arcs as numba takes to load."""
_BYTES_AN_ARC = 300
LOADING = phrase("Loading the solver for large towns (slow only the first time)")


class _Large(Exception):
    """A network that the compiled method should have."""


@dataclass(frozen=True)
class Solver:
    """Works with `engine` until a network passes `LARGE`, if it may use `compiled` code."""

    engine: Engine
    compiled: bool

    def least_total(self, town: Town, progress: Progress, guess: Tolls | None = None) -> Solution:
        """Some optimal plan, and the least prices. Both methods find the same prices."""
        return self.by_simplex(town, progress, guess) or _by_auction(town.streets, progress)

    def by_simplex(self, town: Town, progress: Progress, guess: Tolls | None) -> Solution | None:
        """The same, or None if the town is too large for that."""
        try:
            return Search(town.streets, self.engine, self._afford, progress).run(guess)
        except _Large:
            return None

    def break_ties(self, town: Town, solution: Solution, progress: Progress) -> Movement:
        """The plan to report. It depends on the town alone, however the solution was found."""
        try:
            progress(phrase("Breaking ties"), None)
            return break_ties(town.streets, *solution, self.engine, self._afford)
        except _Large:
            if is_by_auction(solution.movement):
                return solution.movement
            return self.break_ties(town, _by_auction(town.streets, progress), progress)

    def _afford(self, arcs: int) -> None:
        if arcs > LARGE and self.compiled and has_numba():
            raise _Large
        check_memory(_BYTES_AN_ARC * arcs)


def is_by_auction(movement: Movement) -> bool:
    """Whether the compiled method made this plan. Only it follows each group."""
    return movement.known_trips is not None


def warm_up() -> None:
    """Compile all of the method for large towns, by solving one person's."""
    nodes = [{"id": "a", "people": 1}, {"id": "s", "shelter": 1}]
    links = [{"from": "a", "to": "s", "time": 1, "capacity": 1}]
    if has_numba():
        _by_auction(Town.of(Level.model_validate({"nodes": nodes, "links": links})), silent)


def _by_auction(town: Town, progress: Progress) -> Solution:
    progress(LOADING, None)
    from evacsim.models.link.primal_dual import Auction

    auction = Auction(town, lambda done: progress(SOLVING, done))
    progress(phrase("Following each group"), None)
    (tolls, paid), movement = auction.tolls(), auction.movement()
    del auction  # its tables are large, and so are the potentials
    progress(phrase("Pricing every place and minute"), None)
    prices = price_everywhere(town, tolls, max(movement.finish or 0, free_flow_finish(town)))
    if not np.array_equal(prices.origin[town.origins], paid):
        raise too_large(town)  # someone has a cheaper way, past the longest horizon
    return Solution(movement, prices)
