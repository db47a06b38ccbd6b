"""Areas with holes, as pixels."""

from collections.abc import Sequence

import numpy as np
import pygame

from evacsim.arrays import Floats
from evacsim.draw.theme import Colour
from evacsim.playback.rings import covered


def painted(
    rings: Sequence[Floats], size: tuple[int, int], colour: Colour, opacity: float
) -> pygame.Surface:
    """A clear picture with the inside of the rings in a colour, by the even-odd rule."""
    image = pygame.Surface(size, pygame.SRCALPHA)
    image.fill(colour)
    pygame.surfarray.pixels_alpha(image)[:] = covered(rings, size) * np.uint8(255 * opacity)
    return image
