"""One frame as SVG: the window's own drawing calls, kept as shapes and text."""

import html
import re
from collections.abc import Sequence
from itertools import islice

import pygame

from evacsim.draw.theme import Colour
from evacsim.draw.tracing import Tracing
from evacsim.export.embedding import FAMILY, font_faces, hex_of, picture_address
from evacsim.export.shots import Shot

Points = Sequence[float]
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def svg_of(shot: Shot, size: tuple[int, int]) -> str:
    """The frame as a document that stands alone."""
    writer = _Writer()
    body, title = writer.marks(shot.trace(size)), _escaped(shot.title)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{size[0]}" height="{size[1]}" viewBox="0 0 {size[0]} {size[1]}" '
        f'xml:lang="{shot.view.language}" xml:space="preserve" font-family="{FAMILY}" '
        f'stroke-linejoin="round">\n<title>{title}</title>\n'
        f"<style>{font_faces(writer.characters)}</style>\n{body}</svg>\n"
    )


def _escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub("\ufffd", text))


def _tag(name: str, inside: str = "", **attributes: object) -> str:
    """An element. A float is rounded, a tuple is a colour, and None is left out."""
    said = "".join(
        f' {key.replace("__", ":").replace("_", "-")}="{_value(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{said}>{inside}</{name}>\n" if inside else f"<{name}{said}/>\n"


def _value(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(_value, value))
    if isinstance(value, tuple):
        return hex_of(value)
    return f"{round(value, 2):g}" if isinstance(value, float) else str(value)


class _Writer:
    """A method for each kind of mark."""

    def __init__(self) -> None:
        self.characters: set[str] = set()
        self._clips = 0

    def marks(self, tracing: Tracing) -> str:
        parts, closing = [], ""
        for kind, points, style in tracing.marks:
            if kind == "clip":
                parts.append(closing + (self._confined(points) if points else ""))
                closing = "</g>\n" if points else ""
            else:
                parts.append(getattr(self, kind)(points, *style))
        return "".join(parts) + closing

    def _confined(self, corners: Points) -> str:
        left, top, right, bottom = corners
        self._clips += 1
        box = _tag("rect", x=left, y=top, width=right - left, height=bottom - top)
        return _tag("clipPath", box, id=f"c{self._clips}") + f'<g clip-path="url(#c{self._clips})">'

    def layer(self, points: Points, tracing: Tracing, opacity: float) -> str:
        return _tag(
            "g",
            self._confined(points[2:]) + self.marks(tracing) + "</g>",
            transform=f"translate({points[0]} {points[1]})" if any(points[:2]) else None,
            opacity=opacity if opacity < 1 else None,
        )

    def line(self, points: Points, colour: Colour, width: float, dash: float) -> str:
        return _tag(
            "polyline",
            points=list(points),
            fill="none",
            stroke=colour,
            stroke_width=width,
            stroke_dasharray=dash or None,
            stroke_linecap=None if dash else "round",
        )

    def polygon(self, points: Points, colour: Colour) -> str:
        return _tag("polygon", points=list(points), fill=colour)

    def text(
        self,
        at: Points,
        text: str,
        size: int,
        colour: Colour,
        bold: bool,
        halo: Colour | None,
        align: int,
    ) -> str:
        self.characters.update(text)
        font = {
            "x": at[0],
            "y": at[1] + 0.35 * size,
            "font_size": size,
            "font_weight": 600 if bold else None,
            "text_anchor": (None, "middle", "end")[align],
        }
        inside = _escaped(text)
        # Two elements, since not every program that prints SVG knows paint-order.
        under = halo and _tag(
            "text", inside, stroke=halo, stroke_width=size / 3.5, fill=halo, **font
        )
        return (under or "") + _tag("text", inside, fill=colour, **font)

    def area(self, points: Points, sizes: Sequence[int], colour: Colour, opacity: float) -> str:
        rest = iter(points)
        path = "".join(f"M{_value(list(islice(rest, 2 * size)))}Z" for size in sizes)
        return _tag("path", d=path, fill=colour, fill_rule="evenodd", opacity=opacity)

    def slanted(
        self, at: Points, text: str, size: int, colour: Colour, halo: Colour, angle: float
    ) -> str:
        inside = self.text(at, text, size, colour, False, halo, 1)
        return _tag("g", inside, transform=f"rotate({_value([-angle, *at])})")

    def disc(
        self, at: Points, diameter: int, fill: Colour | None, edge: Colour | None, rim: float
    ) -> str:
        radius, width = (diameter - rim * bool(edge)) / 2, edge and rim
        return _tag(
            "circle",
            cx=at[0],
            cy=at[1],
            r=radius,
            fill=fill or "none",
            stroke=edge,
            stroke_width=width,
        )

    def lozenge(
        self, at: Points, width: int, height: int, radius: int, fill: Colour, edge: Colour | None
    ) -> str:
        width, height = width - bool(edge), height - bool(edge)
        x, y = at[0] - width / 2, at[1] - height / 2
        return _tag(
            "rect", x=x, y=y, width=width, height=height, rx=radius or None, fill=fill, stroke=edge
        )

    def picture(self, at: Points, image: pygame.Surface, width: float, height: float) -> str:
        return _tag(
            "image",
            x=at[0] - width / 2,
            y=at[1] - height / 2,
            width=width,
            height=height,
            preserveAspectRatio="none",
            xlink__href=picture_address(image),
        )
