"""The colour and the number of a potential, on one scale for the whole run and both views."""

import math

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import Canvas, Point
from evacsim.draw.sprites import width_of
from evacsim.draw.theme import HEAT, Colour, Theme, mix
from evacsim.language import tr
from evacsim.plan.prices import is_person
from evacsim.playback import words
from evacsim.playback.playback import Playback


def life_colour(theme: Theme, share: float) -> Colour:
    """The reds of the potentials that cost a person, which darken as minutes are added."""
    return mix(mix(theme.stranded, HEAT[0], 0.55), mix(theme.stranded, (0, 0, 0), 0.6), share)


def potential_colour(playback: Playback, theme: Theme, steps: float) -> Colour:
    """Its colour. Grey means that there is no way out."""
    if math.isinf(steps):
        return theme.rule
    shown = float(playback.heat.steps(np.array(steps))) if is_person(steps) else steps
    share = min(max(shown / playback.heat.top, 0), 1)
    return life_colour(theme, share) if is_person(steps) else HEAT[round(share * (len(HEAT) - 1))]


def potential_text(playback: Playback, steps: float) -> str:
    """A potential or a price: its minutes, or a word if it costs a person."""
    if is_person(steps):
        return "–" if math.isinf(steps) else tr("a life")
    return words.minutes(playback.town, steps)


def delay_text(playback: Playback, steps: float) -> str:
    """A full road's delay."""
    return "+" * (not is_person(steps)) + potential_text(playback, steps)


def widest_potential(playback: Playback) -> str:
    """A text as wide as any potential of the run."""
    whole = potential_text(playback, playback.heat.top).partition(".")[0]
    decimals = words.minutes(playback.town, 1).partition(".")[2]
    number = whole + (decimals and "." + decimals)
    words_too = [tr("a life")] * playback.heat.costs_a_person
    return max([number, *words_too], key=lambda text: width_of(text, 14, True))


def potential_pill(canvas: Canvas, playback: Playback, steps: float, at: Point, size: int) -> Rect:
    """Its number, on its colour."""
    colour = potential_colour(playback, canvas.theme, steps)
    return canvas.pill(potential_text(playback, steps), at, colour, size, edge=canvas.theme.soft)
