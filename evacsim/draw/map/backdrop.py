"""A level's picture, under the roads."""

import numpy as np
import pygame

from evacsim.draw.canvas import Canvas
from evacsim.draw.map.layout import MapLayout
from evacsim.playback.backdrop import backdrop_of

_STRENGTH = 0.65  # washed out, so that the roads and people stay in front


def draw_backdrop(canvas: Canvas, layout: MapLayout) -> None:
    """The part of it that is in the pane."""
    picture = backdrop_of(layout.playback.level)
    if isinstance(picture, str):
        return
    from PIL import Image

    height, width = picture.pixels.shape[:2]
    origin, across, down = layout.project(picture.corners, within=np.inf)
    turn = np.linalg.inv(np.column_stack([(across - origin) / width, (down - origin) / height]))
    shrink = int(np.clip(np.abs(turn).max(), 1, min(width, height)))  # or fine lines would sparkle
    image = Image.fromarray(picture.pixels).reduce(shrink)
    to_pixels = np.column_stack([turn, -turn @ origin]) / shrink
    image = image.transform(
        layout.size, Image.Transform.AFFINE, to_pixels.ravel().tolist(), Image.Resampling.BILINEAR
    )
    image.putalpha(image.getchannel("A").point(lambda alpha: alpha * _STRENGTH))
    canvas.surface.blit(pygame.image.frombytes(image.tobytes(), layout.size, "RGBA"), (0, 0))
