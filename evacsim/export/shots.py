"""What a film shows, frame by frame."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pygame

from evacsim.choices import Model, Objective
from evacsim.draw.frame import draw_frame
from evacsim.errors import TooLargeError
from evacsim.language import speaking
from evacsim.level.schema import Level
from evacsim.playback.games import staged
from evacsim.playback.lesson import Cue, cues
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import UNROLLING_SECONDS, View

FRAME = 60
"""Milliseconds. A GIF counts in tens of them."""
MAX_FRAMES = 20_000
Solved = Callable[[Level, Model, Objective], Playback]


class Shot(NamedTuple):
    """One frame, and for how many milliseconds it stays."""

    scene: Scene
    view: View
    minute: float
    duration: int = FRAME

    def render(self, size: tuple[int, int]) -> pygame.Surface:
        """The frame."""
        surface = pygame.Surface(size, 0, 32)
        draw_frame(surface, self.scene, self.view, self.minute)
        return surface


def run(
    scene: Scene, view: View, speed: float = 1, begin: float = 0, end: float | None = None
) -> list[Shot]:
    """The plan played from one minute to another, with its first and last frames held."""
    end = scene.duration if end is None else min(end, scene.duration)
    frames = max(math.ceil((end - begin) / (scene.pace * speed) * 1000 / FRAME), 1)
    if frames > MAX_FRAMES:
        raise TooLargeError(
            "The film would have {frames:,} frames; the limit is {max_frames:,}. Raise --speed.",
            frames=frames,
            max_frames=MAX_FRAMES,
        )
    shots = [Shot(scene, view, minute) for minute in np.linspace(begin, end, frames + 1).tolist()]
    return [
        shots[0]._replace(duration=10 * FRAME),
        *shots[1:-1],
        shots[-1]._replace(duration=50 * FRAME),
    ]


def unrolling(scene: Scene, view: View, minute: float) -> list[Shot]:
    """The map turning into the STEN."""
    shares = np.arange(0, 1, FRAME / 1000 / UNROLLING_SECONDS).tolist()
    return [Shot(scene, replace(view, unrolled=share), minute) for share in shares]


def staged_lesson(level: Level, look: View, solved: Solved) -> Iterator[tuple[Cue, Scene, View]]:
    """What each step of the level's lesson shows."""
    base, view = solved(level, "link", "total"), look
    for cue in cues(level):
        subject = solved(cue.level, cue.model, cue.objective)
        with speaking(look.language):
            caption = cue.caption(subject, base.plan)
        scene = Scene(subject, lesson=caption, lesson_place=cue.place)
        if cue.step.view == "compare":
            scene = replace(scene, playback=solved(cue.level, "link", cue.objective), rival=subject)
        elif cue.level is not level:
            scene = replace(scene, original=solved(level, cue.model, cue.objective))
        if game := staged(cue.step, subject):
            scene = replace(scene, playback=game.playback, game=game)
        view = cue.view(scene.playback, view)
        yield cue, scene, view


def lesson(level: Level, look: View, speed: float, solved: Solved) -> Iterator[Shot]:
    """The level's lesson, each step held for long enough to read."""
    before = look
    for cue, scene, view in staged_lesson(level, look, solved):
        minute = cue.minute(scene.duration)
        if (before.name, view.name) == ("map", "sten"):
            yield from unrolling(scene, view, minute)
        if cue.step.play:
            yield from run(scene, view, 1.5 * speed, minute)
        else:
            reading = 2000 + len(scene.lesson.encode()) * 45
            yield Shot(scene, view, minute, min(round(reading / speed / FRAME) + 1, 1000) * FRAME)
        before = view
