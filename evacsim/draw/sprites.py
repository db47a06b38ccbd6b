"""Small cached pictures: text, discs and shelter gauges."""

import re
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pygame

from evacsim.arrays import Floats
from evacsim.draw.fonts import CJK, runs
from evacsim.draw.theme import Colour

# A word, or one Japanese character with any closing marks, which must not start a line.
_UNBREAKABLE = re.compile(f"[「（]?(?:[^\\s{CJK}]+|[{CJK}])[、。）」：？！ーっゃゅょッャュョ]*\\s*")
_FINE = 4  # shapes are drawn this many times larger, then shrunk
_LOOKS: WeakKeyDictionary[pygame.Surface, tuple[str, tuple[object, ...]]] = WeakKeyDictionary()


@lru_cache(maxsize=8192)
def width_of(text: str, size: int, bold: bool = False) -> int:
    """The width of one line, in pixels."""
    return sum(font.size(piece)[0] for font, piece in runs(text, size, bold))


@lru_cache(maxsize=2048)
def shortened(text: str, size: int, bold: bool, width: int) -> str:
    """One line that fits the width, ending in an ellipsis if it was cut."""
    text = " ".join(text.split())
    if width_of(text, size, bold) <= width:
        return text
    text = text[: max(4 * width // size, 0)]
    while text and width_of(text + "…", size, bold) > width:
        text = text[:-1]
    return text.rstrip() + "…"


@lru_cache(maxsize=512)
def wrapped(text: str, size: int, bold: bool, width: int) -> tuple[str, ...]:
    """The text broken into lines that fit the width."""
    lines = [""]
    for word in _UNBREAKABLE.findall(text.replace("\n", " ")):
        too_long = width_of(word.rstrip(), size, bold) > width  # a file path, perhaps
        for piece in word if too_long else [word]:
            if lines[-1] and width_of((lines[-1] + piece).rstrip(), size, bold) > width:
                lines.append("")
            lines[-1] += piece
    return tuple(line.strip() for line in lines)


@lru_cache(maxsize=4096)
def lettering(
    text: str, size: int, colour: Colour, bold: bool, halo: Colour | None
) -> pygame.Surface:
    """One line, on the same baseline in every font, with a margin of 2 pixels for the halo."""
    image = pygame.Surface((width_of(text, size, bold) + 4, round(1.3 * size) + 4), pygame.SRCALPHA)
    reach = (-2, -1, 0, 1, 2)
    rim = [(x, y) for x in reach for y in reach if abs(x * y) < 4]
    for ink, shifts in ((halo, rim), (colour, [(0, 0)])):
        left = 2
        for font, piece in runs(text, size, bold):
            if ink and (width := font.size(piece)[0]):
                drawn, top = font.render(piece, True, ink), 2 + size - font.get_ascent()
                image.fblits([(drawn, (left + x, top + y)) for x, y in shifts])
                left += width
    return image


@lru_cache(maxsize=256)
def turned(text: str, size: int, angle: float, colour: Colour, halo: Colour) -> pygame.Surface:
    """One line, turned at twice the size and then shrunk, to stay sharp."""
    large = lettering(text, 2 * size, colour, False, halo)
    clear = pygame.Surface(large.size, pygame.SRCALPHA)
    clear.fill((*halo, 1))  # or the edges would blend with black
    clear.blit(large)
    return pygame.transform.rotozoom(clear, angle, 0.5)


def _shrunk(fine: pygame.Surface, kind: str, *style: object) -> pygame.Surface:
    image = pygame.transform.smoothscale(fine, (fine.width // _FINE, fine.height // _FINE))
    _LOOKS[image] = kind, style
    return image


def look_of(image: pygame.Surface) -> tuple[str, tuple[Any, ...]]:
    """The kind and style of the `Mark` that stands for a sprite, or for any other surface."""
    return _LOOKS.get(image) or ("picture", (image, *image.size))


@lru_cache(maxsize=2048)
def disc(
    diameter: int, fill: Colour | None, edge: Colour | None = None, rim: float = 1
) -> pygame.Surface:
    """A smooth disc, or a ring if it has no fill."""
    fine = pygame.Surface((diameter * _FINE, diameter * _FINE), pygame.SRCALPHA)
    outer, centre = edge or fill or (0, 0, 0), fine.get_rect().center
    fine.fill((*outer, 0))
    pygame.draw.circle(fine, outer, centre, fine.width / 2)
    if edge:
        pygame.draw.circle(fine, fill or (*edge, 0), centre, fine.width / 2 - rim * _FINE)
    return _shrunk(fine, "disc", diameter, fill, edge, rim)


@lru_cache(maxsize=512)
def lozenge(
    size: tuple[int, int], radius: int, fill: Colour, edge: Colour | None
) -> pygame.Surface:
    """A small smooth rounded rectangle."""
    fine = pygame.Surface((size[0] * _FINE, size[1] * _FINE), pygame.SRCALPHA)
    fine.fill((*(edge or fill), 0))
    pygame.draw.rect(fine, edge or fill, fine.get_rect(), border_radius=radius * _FINE)
    inner = fine.get_rect().inflate(-2 * _FINE, -2 * _FINE)
    pygame.draw.rect(fine, fill, inner, border_radius=max(radius - 1, 0) * _FINE)
    return _shrunk(fine, "lozenge", *size, radius, fill, edge)


def traveller(
    size: int, colour: Colour, by_car: bool, edge: Colour | None = None
) -> pygame.Surface:
    """A round dot on foot, and a square one by car, so that colour is not the only sign."""
    return lozenge((size, size), size // 6, colour, edge) if by_car else disc(size, colour, edge)


@lru_cache(maxsize=1024)
def house(size: int, filled: int, colour: Colour, empty: Colour) -> pygame.Surface:
    """A shelter, filled to a height of so many pixels."""
    outer, inner, brim = house_outlines(size, filled)
    fine = pygame.Surface((size * _FINE, size * _FINE), pygame.SRCALPHA)
    fine.fill((*colour, 0))
    pygame.draw.polygon(fine, colour, (outer * _FINE).tolist())
    fine.set_clip((0, 0, fine.width, brim * _FINE))
    pygame.draw.polygon(fine, empty, (inner * _FINE).tolist())
    return _shrunk(fine, "house", size, filled, colour, empty)


def house_outlines(size: int, filled: int) -> tuple[Floats, Floats, float]:
    """The outside and the inside of its walls, and how far down the inside is empty."""
    shape, wall = np.array([(0.5, 0), (1, 0.36), (1, 1), (0, 1), (0, 0.36)]), max(0.075 * size, 1.4)
    inner = shape * (size - 2 * wall, size - 2.25 * wall) + (wall, 1.25 * wall)
    return shape * size, inner, (size - wall) * (1 - filled / size)
