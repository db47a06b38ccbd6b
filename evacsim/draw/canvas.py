"""A surface to draw on, which remembers what it says and what can be clicked."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pygame
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.masks import painted
from evacsim.draw.theme import Colour, Theme, ink_on
from evacsim.draw.tracing import Tide, Tracing

Point = Sequence[float]
Method = TypeVar("Method", bound=Callable[..., Any])
SMALL, BODY, LARGE = 14, 16, 20
"""Text sizes, in pixels at 1280x720."""


class Written(NamedTuple):
    """A piece of text on the frame."""

    text: str
    rect: Rect
    size: int


class Region(NamedTuple):
    """Somewhere to click: a key's name or a list of them, a function, a selection, or a pane."""

    rect: Rect
    target: object


def around(centre: Point, width: float, height: float | None = None) -> Rect:
    """The rectangle, or the square, with this centre."""
    return Rect(0, 0, width, width if height is None else height).move_to(center=centre)


def traceable(method: Method) -> Method:
    """On a `Tracing`, call its method of the same name in place of the one that sets pixels."""

    @wraps(method)
    def either(canvas: "Canvas", *args: object, **named: object) -> object:
        if canvas.theme.medium:
            return getattr(canvas.surface, method.__name__)(*args, **named)
        return method(canvas, *args, **named)

    return cast(Method, either)


class Canvas:
    """`unit` is the size, in pixels, of one pixel of the 1280x720 design."""

    def __init__(self, surface: pygame.Surface, theme: Theme, unit: float) -> None:
        self.surface, self.theme, self.unit = surface, theme, unit
        self.rect = surface.get_rect()
        self.written: list[Written] = []
        self.regions: list[Region] = []
        self._corner = (0, 0)
        if isinstance(surface, Tracing):
            surface.unit = unit

    @classmethod
    def blank(cls, size: tuple[int, int], theme: Theme, unit: float, colour: Colour) -> "Canvas":
        """A new canvas of one colour."""
        surface = theme.medium(size, unit) if theme.medium else pygame.Surface(size, 0, 32)
        surface.fill(colour)
        return cls(surface, theme, unit)

    def part(self, rect: Rect) -> "Canvas":
        """A pane of this canvas, with its own origin."""
        rect = rect.clip(self.rect)
        pane = Canvas(self.surface.subsurface(rect), self.theme, self.unit)
        pane.written, pane.regions = self.written, self.regions
        pane._corner = rect.move(self._corner).topleft
        return pane

    def paste(self, layer: "Canvas", area: Rect | None = None) -> None:
        """Copy a layer of the same size, or an area of it."""
        area = area or layer.rect
        self.surface.blit(layer.surface, area, area)
        inside = (w for w in layer.written if area.contains(w.rect))
        self.written += [w._replace(rect=w.rect.move(self._corner)) for w in inside]

    @traceable
    def lift(self, layer: "Canvas", patches: Iterable[Rect]) -> None:
        """Bring the labels in these parts of a pasted layer back to the top."""
        for patch in patches:
            self.surface.blit(layer.surface, patch, patch)

    def cover(self, rect: Rect) -> None:
        """Forget the text under something opaque."""
        hidden = rect.move(self._corner)
        self.written[:] = [w for w in self.written if not w.rect.colliderect(hidden)]

    def clickable(self, rect: Rect, target: object) -> None:
        """Make a region that lies over all earlier ones."""
        self.regions.append(Region(rect.move(self._corner), target))

    def px(self, length: float) -> int:
        """A design length in pixels."""
        return round(length * self.unit)

    def width_of(self, text: str, size: float = BODY, bold: bool = False) -> int:
        """The width of one line."""
        return sprites.width_of(text, self.px(size), bold)

    def text(
        self,
        text: str,
        at: Point,
        size: float = BODY,
        colour: Colour | None = None,
        bold: bool = False,
        anchor: str = "midleft",
        width: float | None = None,
        halo: Colour | None = None,
    ) -> Rect:
        """Write one line with its `anchor` at a point, cut short to `width`."""
        pixels = round(size * self.unit)
        if width is not None:
            text = sprites.shortened(text, pixels, bold, int(width))
        rect = Rect(0, 0, sprites.width_of(text, pixels, bold), round(1.3 * pixels))
        setattr(rect, anchor, at)
        style = text, pixels, colour or self.theme.ink, bold, halo
        if self.theme.medium:
            align = 0 if "left" in anchor else 2 if "right" in anchor else 1
            spot = (rect.midleft, rect.center, rect.midright)[align]
            cast(Tracing, self.surface).add("text", [spot], *style, align)
        else:
            self.surface.blit(sprites.lettering(*style), rect.move(-2, -2))
        self.written.append(
            Written(text, rect.inflate(0, -pixels * 0.3).move(self._corner), pixels)
        )
        return rect

    @traceable
    def slanted(
        self, text: str, centre: Point, angle: float, size: float, colour: Colour, halo: Colour
    ) -> None:
        """Write one line, turned anticlockwise by so many degrees."""
        self.stamp(sprites.turned(text, self.px(size), angle, colour, halo), centre)

    def note(
        self, text: str, at: Point, anchor: str = "midleft", width: float | None = None
    ) -> Rect:
        """Write one line that is small and faint."""
        return self.text(text, at, SMALL, self.theme.soft, anchor=anchor, width=width)

    def lines_of(
        self, text: str, width: float, size: float = BODY, bold: bool = False
    ) -> tuple[str, ...]:
        """The text broken to a width."""
        return sprites.wrapped(text, self.px(size), bold, int(width))

    def paragraph(
        self,
        text: str,
        area: Rect,
        size: float = BODY,
        colour: Colour | None = None,
        bold: bool = False,
    ) -> int:
        """Write as much as fits, from the top of an area. Returns the y below it."""
        lines, pitch = list(self.lines_of(text, area.width, size, bold)), self.px(size * 1.35)
        room = max(area.height // pitch, 0)
        if 0 < room < len(lines):
            lines[room - 1] = " ".join(lines[room - 1 :])
        for i, line in enumerate(lines[:room]):
            self.text(
                line, (area.x, area.y + (i + 0.5) * pitch), size, colour, bold, width=area.width
            )
        return area.y + min(len(lines), room) * pitch

    def pill_size(self, text: str, size: float = SMALL) -> tuple[int, int]:
        """The size of `pill`."""
        height = self.px(size * 1.45)
        return max(self.width_of(text, size, True) + self.px(size * 0.65), height), height

    def pill(
        self,
        text: str,
        at: Point,
        fill: Colour,
        size: float = SMALL,
        anchor: str = "center",
        edge: Colour | None = None,
    ) -> Rect:
        """A short text on a rounded tag."""
        rect = Rect((0, 0), self.pill_size(text, size)).move_to(
            **{anchor: (round(at[0]), round(at[1]))}
        )
        self.surface.blit(sprites.lozenge(rect.size, rect.height // 2, fill, edge), rect)
        self.text(text, rect.center, size, ink_on(fill), True, "center")
        return rect

    def button_size(self, text: str) -> tuple[int, int]:
        """The size of `button`, lit or not."""
        return self.width_of(text, SMALL, True) + self.px(16), self.px(26)

    def button(
        self, text: str, at: Point, action: object, anchor: str = "midleft", lit: bool = False
    ) -> Rect:
        """A button that does what a key does, or calls a function."""
        size = self.button_size(text)
        rect = Rect((0, 0), size).move_to(**{anchor: (round(at[0]), round(at[1]))})
        fill = self.theme.moving if lit else self.theme.paper
        self.surface.blit(
            sprites.lozenge(size, self.px(6), fill, None if lit else self.theme.rule), rect
        )
        self.text(text, rect.center, SMALL, ink_on(fill) if lit else None, lit, "center")
        self.clickable(rect, action)
        return rect

    @traceable
    def box(self, rect: Rect, fill: Colour, edge: Colour | None = None, radius: float = 0) -> None:
        """A rectangle."""
        pygame.draw.rect(self.surface, fill, rect, border_radius=self.px(radius))
        if edge:
            pygame.draw.rect(self.surface, edge, rect, 1, self.px(radius))

    @traceable
    def stamp(self, image: pygame.Surface, centre: Point) -> None:
        """A sprite, centred on a point."""
        self.surface.blit(
            image, (round(centre[0] - image.width / 2), round(centre[1] - image.height / 2))
        )

    def disc(
        self,
        centre: Point,
        radius: float,
        fill: Colour | None,
        edge: Colour | None = None,
        rim: float = 1,
    ) -> None:
        """A disc or a ring."""
        self.stamp(sprites.disc(max(round(2 * radius), 2), fill, edge, round(rim, 1)), centre)

    @traceable
    def stamps(
        self, images: Iterable[pygame.Surface], centres: Floats, diameter: Floats | int
    ) -> None:
        """Many round sprites at once."""
        x, y = np.rint(centres - np.reshape(diameter, (-1, 1)) / 2).astype(int).T.tolist()
        # One pair at a time: a list of thousands sets off the garbage collector, and drops frames.
        self.surface.fblits(zip(images, zip(x, y, strict=True), strict=False))

    @traceable
    def flood(self, tide: Tide, colour: Colour, minute: float) -> None:
        """The water at a minute, over the whole canvas."""
        self.surface.blit(pygame.transform.smoothscale(tide.image(colour, minute), self.rect.size))

    @traceable
    def line(self, points: Sequence[Point], colour: Colour, width: float = 1) -> None:
        """A smooth line through the points, with round joints."""
        pixels = max(round(width), 1)
        if pixels == 1:
            pygame.draw.aalines(self.surface, colour, False, points)
            return
        for a, b in pairwise(points):
            pygame.draw.aaline(self.surface, colour, a, b, pixels)
        if pixels > 3:
            size = pixels - (len(points) > 2)  # a full-size joint would bulge
            joint, shift = sprites.disc(size, colour), (size - 1) / 2
            self.surface.fblits([(joint, (round(x - shift), round(y - shift))) for x, y in points])

    @traceable
    def band(self, points: Sequence[Point], colour: Colour, width: float) -> None:
        """A wide line of exact width but hard edges, for a canvas that will be shrunk."""
        if width < 6:
            self.line(points, colour, width)
            return
        for (x0, y0), (x1, y1) in pairwise(points):
            scale = (width - 1) / 2 / max(math.hypot(x1 - x0, y1 - y0), 1e-9)
            dx, dy = (y1 - y0) * scale, (x0 - x1) * scale
            left = [(x0 + dx, y0 + dy), (x1 + dx, y1 + dy)]
            right = [(x1 - dx, y1 - dy), (x0 - dx, y0 - dy)]
            pygame.draw.polygon(self.surface, colour, left + right)
        for point in points:
            pygame.draw.circle(self.surface, colour, point, (width - 1) / 2)

    @traceable
    def dashes(
        self, points: Sequence[Point], colour: Colour, width: float = 1, dash: float = 6
    ) -> None:
        """A dashed line."""
        line = np.array(points, dtype=float)
        run = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
        pitch = max(dash * self.unit, run[-1] / 400)
        marks = np.arange(0, run[-1] + pitch, pitch)
        ends = np.column_stack([np.interp(marks, run, axis) for axis in line.T]).tolist()
        for a, b in zip(ends[::2], ends[1::2], strict=False):
            pygame.draw.aaline(self.surface, colour, a, b, max(round(width), 1))

    @traceable
    def polygon(self, points: Sequence[Point], colour: Colour) -> None:
        """A filled shape with a smooth edge."""
        pygame.draw.polygon(self.surface, colour, points)
        pygame.draw.aalines(self.surface, colour, True, points)

    @traceable
    def area(self, rings: Sequence[Floats], colour: Colour, opacity: float = 1) -> None:
        """Fill the inside of some rings, by the even-odd rule."""
        self.surface.blit(painted(rings, self.rect.size, colour, opacity))

    def arrowhead(self, tip: Point, heading: Point, size: float, colour: Colour) -> None:
        """A triangle that points along a unit heading."""
        (x, y), (dx, dy) = tip, (heading[0] * size, heading[1] * size)
        barbs = [(x - dx - dy * side, y - dy + dx * side) for side in (0.45, -0.45)]
        self.polygon([(x, y), *barbs], colour)

    def barrier(self, centre: Point, radius: float) -> None:
        """A no-entry sign, for a road or an arc that cannot be taken."""
        (x, y), reach = centre, 0.55 * radius
        self.disc(centre, radius, self.theme.ink)
        self.line([(x - reach, y), (x + reach, y)], self.theme.paper, min(radius / 2.5, 3))

    def cross(self, centre: Point, reach: float, colour: Colour, width: float = 2) -> None:
        """An X, which stands for the stranded."""
        x, y = centre
        self.line([(x - reach, y - reach), (x + reach, y + reach)], colour, width)
        self.line([(x - reach, y + reach), (x + reach, y - reach)], colour, width)

    def house(self, centre: Point, size: int, filled: int, colour: Colour) -> None:
        """A shelter, filled to a height of so many pixels."""
        self.stamp(sprites.house(size, filled, colour, self.theme.paper), centre)
