"""The size past which the path-based models refuse a level."""

from evacsim.errors import TooLargeError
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
    model, each = ("path-repaired", "origin and shelter pair") if repaired else ("path", "origin")
    if steps > longest_horizon(town):
        limit = f"The limit for this town is {longest_horizon(town):,} steps."
    else:
        limit = f"That makes {searches * steps:,}, and the limit is {MAX_SEARCH_STEPS:,}."
    coarser = step_to_fit(town, 2 * steps, most_steps(town, searches))
    helps = coarser is not None and rounding_error(town, coarser) < 2 * TOLERANCE
    advice = "Use --model nearest or link" + (f", or try --step {coarser}" if helps else ".")
    return TooLargeError(
        "The level is too large for the {model} model: it would search {steps:,} steps or more "
        "for {searches:,} {each}{value}. {limit} {advice}",
        model=model,
        steps=steps,
        searches=searches,
        each=each,
        value="s" * (searches != 1),
        limit=limit,
        advice=advice,
    )


def check_legs(legs: int) -> None:
    """Refuse to keep paths with this many arcs."""
    if legs > MAX_LEGS:
        raise TooLargeError(
            "The level is too large for the path models: its paths have over {limit:,} arcs in "
            "all. Use --model nearest or link, or a coarser --step.",
            limit=MAX_LEGS,
        )
