"""How large the town is, for the scale bar and for speeds."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.errors import EvacsimError
from evacsim.importers.geometry import crs
from evacsim.language import figure, tr
from evacsim.playback.playback import Playback
from evacsim.round_numbers import round_down

_A_SKETCH = 30  # fewer links than this are a diagram, unless the level gives its scale


class Scale(NamedTuple):
    """What one unit of x and y stands for; None where that is not known."""

    metres: float | None
    minutes: float | None  # of travel, on a typical road
    walked: bool = False  # those minutes are on foot, where there are cars too


@lru_cache(maxsize=4)
def scale_of(playback: Playback) -> Scale:
    """The level's scale. With no `metres` or `crs`, the links' times may still give it one."""
    level, length = playback.level, playback.roads.length
    if not level.nodes or level.nodes[0].x is None:
        return Scale(None, None)
    try:
        system = crs.standard(level.crs, "")
        metres = level.metres or (
            None if crs.is_geographic(system) else crs.metres_per_unit(system)
        )
    except EvacsimError:  # the crs matters only to an export, which reports it
        metres = level.metres
    time = np.array([link.time or 0 for link in level.links])
    slowness = time[time > 0] / length[time > 0]
    if len(slowness) < (1 if metres else _A_SKETCH):
        return Scale(metres, None)
    low, middle, high = np.percentile(slowness, (25, 50, 75)).tolist()
    return Scale(metres, middle if metres or high < 1.2 * low else None, bool(level.per_car))


def scale_bar(scale: Scale, longest: float) -> tuple[float, str] | None:
    """A round length of at most so many units of x, and its label."""
    if not (size := scale.metres or scale.minutes):
        return None
    value = round_down(longest * size)
    if not scale.metres:
        text = tr("{n} min on foot") if scale.walked else tr("{n} min of travel")
        return value / size, text.format(n=figure(value, 3))
    return value / size, f"{figure(value, 3)} m" if value < 1000 else f"{figure(value / 1000)} km"
