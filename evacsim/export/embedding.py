"""Fonts and pictures as text, to go inside an SVG."""

import base64
import io
from collections.abc import Iterable
from functools import lru_cache

import imageio.v3
import numpy as np
import pygame
from fontTools import subset, ttLib

from evacsim.draw.theme import Colour
from evacsim.files.shipped import shipped

FAMILY = "evacsim, 'evacsim JP', 'IBM Plex Sans', 'IBM Plex Sans JP', system-ui, sans-serif"
JAPANESE = "\u2e80"
"""Characters from this one on are in the Japanese font."""


def hex_of(colour: Colour) -> str:
    """A colour as CSS writes it."""
    return "#{:02x}{:02x}{:02x}".format(*colour)


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def picture_address(image: pygame.Surface) -> str:
    """A surface as a data URL."""
    pixels = np.frombuffer(pygame.image.tobytes(image, "RGBA"), np.uint8)
    data = imageio.v3.imwrite("<bytes>", pixels.reshape(-1, image.width, 4), extension=".png")
    return _address("image/png", data)


def font_faces(characters: Iterable[str]) -> str:
    """CSS for the window's fonts, cut down to these characters."""
    used = sorted(set(characters))
    latin = "".join(c for c in used if c < JAPANESE)
    japanese = "".join(c for c in used if c >= JAPANESE)
    faces = (
        ("evacsim", "400", "-Regular", latin),
        ("evacsim", "600", "-SemiBold", latin),
        ("evacsim JP", "400 600", "JP-Medium", japanese),
    )
    return "".join(
        f"@font-face{{font-family:'{family}';font-weight:{weight};src:url({_cut(name, text)})}}"
        for family, weight, name, text in faces
        if text
    )


@lru_cache(maxsize=8)
def _cut(name: str, text: str) -> str:
    font = ttLib.TTFont(shipped("assets", "fonts", f"IBMPlexSans{name}.ttf"), recalcTimestamp=False)
    for table in {"meta", "GPOS", "GSUB", "GDEF", "BASE", "vhea", "vmtx"} & set(font.keys()):
        del font[table]  # reading them would take most of the time
    cutter = subset.Subsetter(subset.Options(hinting=False, name_IDs=[0, 13, 14]))
    cutter.populate(text=text)
    cutter.subset(font)
    font.flavor = "woff"
    font.save(file := io.BytesIO())
    return _address("font/woff", file.getvalue())
