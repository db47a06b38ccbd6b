"""The colour and the number of a potential, on one scale for the whole run and both views."""

import math

import numpy as np

from evacsim.draw.theme import HEAT, Colour, Theme, mix
from evacsim.plan.prices import is_person
from evacsim.playback import words
from evacsim.playback.playback import Playback

PERSON_SIGN = "!"
"""Stands for a price that is a person, not minutes."""


def potential_colour(playback: Playback, theme: Theme, steps: float) -> Colour:
    """Its colour. Grey means that there is no way out."""
    if math.isinf(steps):
        return theme.rule
    share = min(max(_steps(playback, steps) / playback.heat.top, 0), 1)
    if is_person(steps):
        return mix(mix(theme.stranded, HEAT[0], 0.55), mix(theme.stranded, (0, 0, 0), 0.6), share)
    return HEAT[round(share * (len(HEAT) - 1))]


def _steps(playback: Playback, steps: float) -> float:
    return float(playback.heat.steps(np.array(steps))) if is_person(steps) else steps


def potential_text(playback: Playback, steps: float) -> str:
    """Its number of minutes, after the sign of a person if it costs one too."""
    if math.isinf(steps) or not is_person(steps):
        return toll_text(playback, steps)
    return f"{PERSON_SIGN}+" + words.minutes(playback.town, _steps(playback, steps))


def toll_text(playback: Playback, steps: float) -> str:
    """A delay or a price, in minutes."""
    if is_person(steps):
        return "–" if math.isinf(steps) else PERSON_SIGN
    return words.minutes(playback.town, steps)


def widest_potential(playback: Playback) -> str:
    """A text as wide as any potential of the run."""
    whole = potential_text(playback, playback.heat.top).partition(".")[0]
    decimals = words.minutes(playback.town, 1).partition(".")[2]
    return f"{PERSON_SIGN}+" * bool(playback.plan.stranded) + whole + (decimals and "." + decimals)
