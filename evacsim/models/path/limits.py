"""The size past which the path-based models refuse a level."""

from evacsim.errors import Message, TooLargeError
from evacsim.sten.accuracy import TOLERANCE, rounding_error
from evacsim.sten.limits import longest_horizon, step_to_fit
from evacsim.sten.town import Town

MAX_SEARCH_STEPS = 1_000_000
"""The most that searches * steps may come to. The number of paths grows with this."""
OVERRUN = 3
"""How far past that limit the horizon may be lengthened, while that saves more people."""
MAX_LEGS = 150_000_000
"""The most arcs that the paths may have in all. Each takes 9 bytes."""


def most_steps(town: Town, searches: int, overrun: int = 1) -> int:
    """The longest horizon allowed. A search is an origin, or in the repair an origin and shelter."""
    return min(overrun * MAX_SEARCH_STEPS // max(searches, 1), longest_horizon(town))


def too_large(town: Town, repaired: bool, searches: int, steps: int) -> TooLargeError:
    """The refusal of a level that needs at least this many steps."""
    limit = Message(
        "That makes {n:,}, and the limit is {limit:,}.", n=searches * steps, limit=MAX_SEARCH_STEPS
    )
    if steps > longest_horizon(town):
        limit = Message("The limit for this town is {n:,} steps.", n=longest_horizon(town))
    coarser = step_to_fit(town, 2 * steps, most_steps(town, searches))
    helps = coarser is not None and rounding_error(town, coarser) < 2 * TOLERANCE
    return TooLargeError(
        "The level is too large for the {model} model: it would search {steps:,} steps or more "
        "for each {each}, of {searches:,}. {limit} Use --model nearest or link{advice}",
        model="path-repaired" if repaired else "path",
        steps=steps,
        searches=searches,
        each=Message("origin and shelter pair" if repaired else "origin"),
        limit=limit,
        advice=Message(", or try --step {step}", step=coarser) if helps else Message("."),
    )


def check_legs(legs: int) -> None:
    """Refuse to keep paths with this many arcs."""
    if legs > MAX_LEGS:
        raise TooLargeError(
            "The level is too large for the path models: its paths have over {limit:,} arcs in "
            "all. Use --model nearest or link, or a coarser --step.",
            limit=MAX_LEGS,
        )
