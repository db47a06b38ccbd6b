"""A surface that keeps what is drawn on it as shapes, for SVG and PDF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pygame
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.theme import THEMES, Colour

Point = Sequence[float]


class Mark(NamedTuple):
    """One shape. `points` is x, y, x, y, and so on. The kinds and their styles are:

    line     colour, width, dash
    polygon  colour
    area     the number of points in each ring, colour, opacity; filled by the even-odd rule
    slanted  text, size, colour, halo, degrees anticlockwise; at its centre
    text     text, size, colour, bold, halo, align from 0 (left) to 2; at the middle of its height
    disc     diameter, fill, edge, rim; like the next two, at its centre
    lozenge  width, height, radius, fill, edge
    picture  surface, width, height
    clip     nothing; two corners that confine the later marks, or none to free them
    layer    Tracing, opacity; its origin, then the two corners of the part that shows
    """

    kind: str
    points: tuple[float, ...]
    style: tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Tide:
    """[x, y]: the minute at which water reaches each cell, its change per cell, and its opacity."""

    arrival: Floats
    slope: Floats
    opacity: Floats

    def image(self, colour: Colour, minute: float) -> pygame.Surface:
        """The water at a minute, a pixel to a cell."""
        image = pygame.Surface(self.arrival.shape, pygame.SRCALPHA)
        image.fill(colour)
        # Dividing by the slope makes the water's edge one cell wide, however fast it moves.
        depth = np.clip((minute - self.arrival) / self.slope + 0.8, 0, 1)
        pygame.surfarray.pixels_alpha(image)[:] = depth * self.opacity
        return image


class Tracing:
    """Stands in for a pygame surface, and for the methods of `Canvas` that are `traceable`."""

    def __init__(self, size: tuple[int, int], unit: float) -> None:
        self.size, self.unit, self.alpha = size, unit, 255
        self.width, self.height = size
        self.marks: list[Mark] = []

    def add(self, kind: str, points: Iterable[Point], *style: object) -> None:
        """Keep a mark."""
        self.marks.append(Mark(kind, tuple(chain.from_iterable(points)), style))

    # As a pygame surface.

    def get_rect(self) -> Rect:
        return Rect((0, 0), self.size)

    def fill(self, colour: Colour, rect: Rect | None = None) -> None:
        self.box(Rect(rect or self.get_rect()), colour)

    def set_clip(self, rect: Rect | None) -> None:
        self.add("clip", (rect.topleft, rect.bottomright) if rect else ())

    def set_alpha(self, alpha: int | None) -> None:
        self.alpha = 255 if alpha is None else alpha

    def subsurface(self, rect: Rect) -> "Tracing":
        self.blit(part := Tracing(rect.size, self.unit), rect)
        return part

    def copy(self) -> "Tracing":
        (copy := Tracing(self.size, self.unit)).blit(self)
        return copy

    def blit(
        self, image: "pygame.Surface | Tracing", at: Point | Rect = (0, 0), area: Rect | None = None
    ) -> None:
        if isinstance(image, Tracing):
            area = area or image.get_rect()
            origin = at[0] - area.x, at[1] - area.y
            self.add("layer", (origin, area.topleft, area.bottomright), image, image.alpha / 255)
        else:
            image = image.subsurface(area.clip(image.get_rect())) if area else image
            self.stamp(image, (at[0] + image.width // 2, at[1] + image.height // 2))

    def fblits(self, pairs: Iterable[tuple[pygame.Surface, Point]]) -> None:
        for image, at in pairs:
            self.blit(image, at)

    # As a canvas.

    def box(self, rect: Rect, fill: Colour, edge: Colour | None = None, radius: float = 0) -> None:
        if rect.w > 0 and rect.h > 0:
            centre = rect.x + rect.w / 2, rect.y + rect.h / 2
            self.add("lozenge", [centre], *rect.size, round(radius * self.unit), fill, edge)

    def stamp(self, image: pygame.Surface, centre: Point) -> None:
        kind, style = sprites.look_of(image)
        if kind == "house":
            self._house(centre, *style)
        else:
            self.add(kind, [centre], *style)

    def _house(self, centre: Point, size: int, filled: int, colour: Colour, empty: Colour) -> None:
        outer, inner, brim = sprites.house_outlines(size, filled)
        corner = np.subtract(centre, size / 2)
        self.polygon((outer + corner).tolist(), colour)
        (room := Tracing((size, size), self.unit)).polygon(inner.tolist(), empty)
        self.add("layer", (corner.tolist(), (0, 0), (size, brim)), room, 1)

    def stamps(
        self, images: Iterable[pygame.Surface], centres: Floats, diameter: Floats | int
    ) -> None:
        for image, centre in zip(images, centres.tolist(), strict=False):
            self.stamp(image, centre)

    def line(self, points: Sequence[Point], colour: Colour, width: float = 1) -> None:
        self.add("line", points, colour, round(max(width, 1), 1), 0)

    band = line

    def dashes(
        self, points: Sequence[Point], colour: Colour, width: float = 1, dash: float = 6
    ) -> None:
        self.add("line", points, colour, round(max(width, 1), 1), round(dash * self.unit, 1))

    def polygon(self, points: Sequence[Point], colour: Colour) -> None:
        self.add("polygon", points, colour)

    def area(self, rings: Sequence[Floats], colour: Colour, opacity: float = 1) -> None:
        if len(rings):
            self.add("area", np.vstack(rings).tolist(), tuple(map(len, rings)), colour, opacity)

    def slanted(
        self, text: str, centre: Point, angle: float, size: float, colour: Colour, halo: Colour
    ) -> None:
        self.add("slanted", [centre], text, round(size * self.unit), colour, halo, angle)

    def flood(self, tide: Tide, colour: Colour, minute: float) -> None:
        centre = self.width / 2, self.height / 2
        self.add("picture", [centre], tide.image(colour, minute), *self.size)

    def lift(self, layer: Any, patches: Iterable[Rect]) -> None:
        spots = list(patches)
        self.marks += [
            mark
            for mark in layer.surface.marks[1:]  # the first is its background
            if mark.kind in ("lozenge", "text") and any(r.collidepoint(mark.points) for r in spots)
        ]


TRACED = {name: replace(theme, medium=Tracing) for name, theme in THEMES.items()}
"""The themes with which to draw on a `Tracing`."""
