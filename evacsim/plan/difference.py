"""How one plan's figures stand to another's, and whether their totals compare at all."""

from typing import NamedTuple, Protocol

SAME = 1e-3
"""Two plans whose numbers saved differ by less than this save as many. Some save fractions."""


class Figures(Protocol):
    """A plan, or any record of what one came to."""

    @property
    def saved(self) -> float: ...
    @property
    def total_minutes(self) -> float: ...
    @property
    def finish_minute(self) -> float | None: ...


class Difference(NamedTuple):
    """The change in each figure. The last two are None unless as many people are saved."""

    saved: float
    total_minutes: float | None
    finish_minute: float | None

    @property
    def comparable(self) -> bool:
        """Whether the totals and the finishes compare."""
        return self.total_minutes is not None


def difference(before: Figures, after: Figures) -> Difference:
    """`after` less `before`. Over fewer people, a total is smaller for the wrong reason.

    >>> import evacsim
    >>> level = evacsim.load("shelter-on-the-way")
    >>> difference(evacsim.solve(level), evacsim.solve(level, "simple"))
    Difference(saved=0, total_minutes=120, finish_minute=3)
    >>> difference(evacsim.solve(level), evacsim.solve(level, "path"))
    Difference(saved=-60, total_minutes=None, finish_minute=None)
    """
    if abs(saved := round(after.saved - before.saved, 6)) >= SAME:
        return Difference(saved, None, None)
    finish = (after.finish_minute or 0) - (before.finish_minute or 0)
    return Difference(0, round(after.total_minutes - before.total_minutes, 6), round(finish, 6))
