"""What a film shows, frame by frame."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
import pygame

from evacsim.draw.frame import Draw, draw_frame
from evacsim.draw.tracing import TRACED, Tracing
from evacsim.errors import TooLargeError
from evacsim.language import speaking
from evacsim.level.schema import Level
from evacsim.playback import words
from evacsim.playback.lesson import Cue, cues
from evacsim.playback.plans import Plans
from evacsim.playback.scene import Scene
from evacsim.playback.staging import scene_of
from evacsim.playback.view import UNROLLING_SECONDS, View

FRAME = 60
"""Milliseconds. A GIF counts in tens of them."""
MAX_FRAMES = 20_000


class Shot(NamedTuple):
    """One frame, and for how many milliseconds it stays."""

    scene: Scene
    view: View
    minute: float
    duration: int = FRAME
    draw: Draw = draw_frame

    def render(self, size: tuple[int, int]) -> pygame.Surface:
        """The frame."""
        surface = pygame.Surface(size, 0, 32)
        self.draw(surface, self.scene, self.view, self.minute, None)
        return surface

    def trace(self, size: tuple[int, int]) -> Tracing:
        """The frame as shapes."""
        tracing, theme = Tracing(size, 1), TRACED[self.view.theme]
        self.draw(cast(pygame.Surface, tracing), self.scene, self.view, self.minute, theme)
        return tracing

    @property
    def title(self) -> str:
        """The level's title."""
        with speaking(self.view.language):
            return words.title(self.scene.playback.level)


def run(
    scene: Scene, view: View, speed: float = 1, begin: float = 0, end: float | None = None
) -> list[Shot]:
    """The mode's clock run from one time to another, with the first and last frames held."""
    time = view.mode.time(scene, 0)
    end = time.end if end is None else min(end, time.end)
    frames = max(math.ceil((end - begin) / (time.pace * speed) * 1000 / FRAME), 1)
    if frames > MAX_FRAMES:
        raise TooLargeError(
            "The film would have {frames:,} frames; the limit is {limit:,}. Raise --speed.",
            frames=frames,
            limit=MAX_FRAMES,
        )
    moments = map(view.mode.at, np.linspace(begin, end, frames + 1).tolist())
    shots = [Shot(scene, replace(view, mode=mode), minute) for mode, minute in moments]
    return [
        shots[0]._replace(duration=10 * FRAME),
        *shots[1:-1],
        shots[-1]._replace(duration=50 * FRAME),
    ]


def unrolling(scene: Scene, view: View, minute: float) -> list[Shot]:
    """The map turning into the STEN."""
    shares = np.arange(0, 1, FRAME / 1000 / UNROLLING_SECONDS).tolist()
    return [Shot(scene, replace(view, unrolled=share), minute) for share in shares]


def staged_lesson(level: Level, look: View, plans: Plans) -> Iterator[tuple[Cue, Scene, View]]:
    """What each step of the level's lesson shows."""
    for cue in cues(level):
        playback = cue.mode.sides(cue.level, plans)[0]
        assert playback
        view = cue.view(playback, look)
        with speaking(look.language):
            scene = scene_of(cue.level, view.mode, plans, level, cue)
        assert scene
        yield cue, scene, view


def lesson(level: Level, look: View, speed: float, plans: Plans) -> Iterator[Shot]:
    """The level's lesson, each step held for long enough to read."""
    before = look
    for cue, scene, view in staged_lesson(level, look, plans):
        minute = cue.minute(scene.duration)
        if (before.mode.picture, view.mode.picture) == ("map", "sten"):
            yield from unrolling(scene, view, minute)
        if cue.step.play:
            yield from run(scene, view, 1.5 * speed, view.mode.time(scene, minute).now)
        else:
            reading = 2000 + len(scene.lesson.encode()) * 45
            yield Shot(scene, view, minute, min(round(reading / speed / FRAME) + 1, 1000) * FRAME)
        before = view
