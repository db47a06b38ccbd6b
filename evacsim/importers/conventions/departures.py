"""The departure curves that `--ready` can name."""

import math

from evacsim.errors import LevelError, refusal
from evacsim.level.fields import MAX_MINUTES, Curve
from evacsim.level.schema import Level

SEASIDE = "rayleigh:10,1.65"
"""The delay and sigma, in minutes, of the studies of Seaside, Oregon."""
_POINTS, _GAP = 20, 0.15  # in sigmas: by the last point 99% are ready


def departure_curve(text: str) -> Curve:
    """The curve that `seaside`, `rayleigh:DELAY,SIGMA` or `MINUTE:SHARE,...` stands for.

    >>> departure_curve("10:0, 12:0.5, 20:1"), departure_curve("seaside")[-1]
    (((10.0, 0.0), (12.0, 0.5), (20.0, 1.0)), (14.95, 1.0))
    """
    words = SEASIDE if text.strip().lower() == "seaside" else text.lower()
    flag = f"--ready {text}"
    name, _, numbers = words.partition(":")
    try:
        if name.strip() == "rayleigh":
            delay, sigma = map(float, numbers.split(","))
            if not (0 <= delay <= MAX_MINUTES and 0.01 <= sigma <= 1000):
                raise refusal(flag, "the delay must be from 0 up, and sigma from 0.01 to 1,000.")
            points = _rayleigh(delay, sigma)
        else:
            pairs = (point.split(":") for point in words.split(","))
            points = [(float(minute), float(share)) for minute, share in pairs]
    except ValueError:
        raise refusal(
            flag,
            "give seaside, rayleigh:DELAY,SIGMA, or minutes and shares as in 10:0,12:0.5,20:1.",
        ) from None
    try:
        return Level(ready=tuple(points)).ready
    except LevelError as error:
        raise LevelError("--{error}", error=error) from None


def _rayleigh(delay: float, sigma: float) -> list[tuple[float, float]]:
    """Its tail has no end, so the last one in a hundred are ready at three sigmas."""
    shares = [round(1 - math.exp(-((k * _GAP) ** 2) / 2), 4) for k in range(_POINTS)]
    return [(round(delay + k * _GAP * sigma, 6), share) for k, share in enumerate([*shares, 1])]
