"""Areas with holes, as pixels."""

from collections.abc import Sequence

import pygame

from evacsim.arrays import Floats
from evacsim.draw.theme import Colour
from evacsim.playback.rings import covered


def painted(
    rings: Sequence[Floats], size: tuple[int, int], colour: Colour, opacity: float
) -> pygame.Surface:
    """A clear picture with the inside of the rings in a colour, by the even-odd rule."""
    image = pygame.image.frombytes(covered(rings, size).T.tobytes(), size, "P")
    image.set_palette([[255 - part for part in colour], colour])
    image.set_colorkey(0)
    image.set_alpha(round(255 * opacity))
    return image
