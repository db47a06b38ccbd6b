"""Tracings as the pages of a PDF: shapes, and text that can be selected and searched."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pygame
from PIL import Image
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas

from evacsim.draw import fonts, sprites
from evacsim.draw.theme import Colour
from evacsim.draw.tracing import Tracing
from evacsim.files.atomic import replacing
from evacsim.language import current_language

Points = Sequence[float]
Page = tuple[Tracing, Sequence[str]]
"""What is drawn, and the bookmarks that lead to it."""

_ROUND, _FILLED, _OUTLINED = 1, 0, 1  # PDF's numbers for a line's ends, and for kinds of text
_JAPANESE = re.compile(f"([{fonts.CJK}]+)")
_SHARP = 96  # pixels high, for letters that go in as a picture


def write_pdf(path: Path, pages: Iterable[Page], title: str) -> Path:
    """Write the pages, each as long as A4. The same pages give the same bytes."""
    file = io.BytesIO()
    settings = {"initialFontName": _font(fonts.SHIPPED[0]), "lang": current_language()}
    pdf = Canvas(file, invariant=True, pageCompression=True, **settings)
    pdf.setTitle(title)
    pdf.setAuthor("")
    pdf.setSubject("")
    pdf.setCreator("evacsim")
    for number, (tracing, bookmarks) in enumerate(pages):
        scale = max(A4) / max(tracing.size)
        pdf.setPageSize((tracing.width * scale, tracing.height * scale))
        for i, name in enumerate(bookmarks):
            pdf.bookmarkPage(f"{number}.{i}")
            pdf.addOutlineEntry(name, f"{number}.{i}")
        pdf.transform(scale, 0, 0, -scale, 0, tracing.height * scale)  # y runs down, in pixels
        pdf.setLineJoin(_ROUND)
        _Writer(pdf).marks(tracing)
        pdf.showPage()
    pdf.save()
    with replacing(path) as scratch:
        scratch.write_bytes(file.getvalue())
    return path


@cache
def _font(path: str) -> str | None:
    """None for a font of the system's, which may need its letters joined, or forbid embedding."""
    if path not in fonts.SHIPPED:
        return None
    pdfmetrics.registerFont(TTFont(name := Path(path).stem, path))
    return name


def _shares(colour: Colour) -> list[float]:
    return [round(part / 255, 3) for part in colour]


class _Writer:
    """A method for each kind of mark."""

    def __init__(self, pdf: Canvas, opacity: float = 1) -> None:
        self.pdf, self.opacity = pdf, opacity

    def marks(self, tracing: Tracing) -> None:
        self.pdf.saveState()
        for kind, points, style in tracing.marks:
            getattr(self, kind)(points, *style)
        self.pdf.restoreState()

    def clip(self, corners: Points) -> None:
        self.pdf.restoreState()
        self.pdf.saveState()
        if corners:
            self._confine(corners)

    def _confine(self, corners: Points) -> None:
        left, top, right, bottom = corners
        (path := self.pdf.beginPath()).rect(left, top, right - left, bottom - top)
        self.pdf.clipPath(path, stroke=0)

    def _paint(self, fill: Colour | None, edge: Colour | None, width: float = 1) -> dict[str, int]:
        """Set the colours. Returns the arguments that make a shape use them."""
        if fill:
            self.pdf.setFillColorRGB(*_shares(fill), self.opacity)
        if edge:
            self.pdf.setStrokeColorRGB(*_shares(edge), self.opacity)
            self.pdf.setLineWidth(width)
        return {"fill": bool(fill), "stroke": bool(edge)}

    def _path(self, *lines: Points) -> Any:
        path = self.pdf.beginPath()
        for line in lines:
            x, y, *rest = (round(value, 1) for value in line)
            path.moveTo(x, y)
            for x, y in zip(rest[::2], rest[1::2], strict=True):
                path.lineTo(x, y)
        return path

    def layer(self, points: Points, tracing: Tracing, opacity: float) -> None:
        self.pdf.saveState()
        self.pdf.translate(*points[:2])
        self._confine(points[2:])
        _Writer(self.pdf, self.opacity * opacity).marks(tracing)
        self.pdf.restoreState()

    def line(self, points: Points, colour: Colour, width: float, dash: float) -> None:
        self.pdf.setLineCap(0 if dash else _ROUND)
        if dash:
            self.pdf.setDash(dash, dash)
        self.pdf.drawPath(self._path(points), **self._paint(None, colour, width))
        if dash:
            self.pdf.setDash()

    def polygon(self, points: Points, colour: Colour) -> None:
        self.pdf.drawPath(self._path(points), **self._paint(colour, None))

    def area(self, points: Points, sizes: Sequence[int], colour: Colour, opacity: float) -> None:
        rest = iter(points)
        path = self._path(*(list(islice(rest, 2 * size)) for size in sizes))
        self.pdf.setFillColorRGB(*_shares(colour), self.opacity * opacity)
        self.pdf.drawPath(path, stroke=0, fill=1, fillMode=FILL_EVEN_ODD)

    def disc(
        self, at: Points, diameter: int, fill: Colour | None, edge: Colour | None, rim: float
    ) -> None:
        self.pdf.circle(*at, (diameter - rim * bool(edge)) / 2, **self._paint(fill, edge, rim))

    def lozenge(
        self, at: Points, width: int, height: int, radius: int, fill: Colour, edge: Colour | None
    ) -> None:
        width, height = width - bool(edge), height - bool(edge)
        box = at[0] - width / 2, at[1] - height / 2, width, height
        if radius:
            self.pdf.roundRect(*box, min(radius, width / 2, height / 2), **self._paint(fill, edge))
        else:
            self.pdf.rect(*box, **self._paint(fill, edge))

    def picture(self, at: Points, image: pygame.Surface, width: float, height: float) -> None:
        pixels = Image.frombytes("RGBA", image.size, pygame.image.tobytes(image, "RGBA"))
        self.pdf.saveState()
        self.pdf.transform(width, 0, 0, -height, at[0] - width / 2, at[1] + height / 2)
        self.pdf.setFillAlpha(self.opacity)
        self.pdf.drawImage(ImageReader(pixels), 0, 0, 1, 1, mask="auto")
        self.pdf.restoreState()

    def slanted(
        self, at: Points, text: str, size: int, colour: Colour, halo: Colour, angle: float
    ) -> None:
        self.pdf.saveState()
        self.pdf.translate(*at)
        self.pdf.rotate(-angle)
        self.text((0, 0), text, size, colour, False, halo, 1)
        self.pdf.restoreState()

    def text(
        self,
        at: Points,
        text: str,
        size: int,
        colour: Colour,
        bold: bool,
        halo: Colour | None,
        align: int,
    ) -> None:
        # The Japanese font is heavier, so in English a Japanese name must not take the whole line.
        parts = [text] if current_language() == "ja" else filter(None, _JAPANESE.split(text))
        pieces = [(_font(f), piece) for part in parts for f, _, piece in fonts.faces(part, bold)]
        widths = [
            pdfmetrics.stringWidth(piece, font, size)
            if font
            else sprites.width_of(piece, size, bold)
            for font, piece in pieces
        ]
        x, baseline = at[0] - sum(widths) * align / 2, at[1] + 0.35 * size
        for (font, piece), width in zip(pieces, widths, strict=True):
            if font:
                self._letters((x, baseline), piece, font, size, colour, halo)
            else:
                image = sprites.lettering(piece, _SHARP, colour, bold, halo)
                self.picture((x + width / 2, at[1]), image, *np.multiply(image.size, size / _SHARP))
            x += width

    def _letters(
        self, start: Points, text: str, font: str, size: int, colour: Colour, halo: Colour | None
    ) -> None:
        def write(mode: int) -> None:
            line = self.pdf.beginText()
            line.setTextTransform(1, 0, 0, -1, *start)
            line.setFont(font, size)
            line.setTextRenderMode(mode)
            line.textOut(text)
            line.setTextRenderMode(_FILLED)
            self.pdf.drawText(line)

        self._paint(colour, halo, size / 3.5)
        if halo:  # marked as saying nothing, or a search would find the words twice
            self.pdf.addLiteral("/Span << /ActualText () >> BDC")
            write(_OUTLINED)
            self.pdf.addLiteral("EMC")
        write(_FILLED)
