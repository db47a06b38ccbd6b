"""Every colour. The signal colours follow Okabe and Ito's colour-blind-safe set."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from evacsim.choices import ThemeName
from evacsim.playback.blocks import Band

Colour = tuple[int, int, int]


def _rgb(code: int) -> Colour:
    return code >> 16, code >> 8 & 255, code & 255


def mix(a: Colour, b: Colour, share: float) -> Colour:
    """`a` moved this share of the way to `b`."""
    red, green, blue = (round(x + (y - x) * share) for x, y in zip(a, b, strict=True))
    return red, green, blue


def ink_on(colour: Colour) -> Colour:
    """Black or white, whichever reads on this colour."""
    light = 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2] > 135
    return (16, 20, 26) if light else (255, 255, 255)


@dataclass(frozen=True, eq=False)
class Theme:
    """The colours by role."""

    paper: Colour
    panel: Colour
    rule: Colour
    ink: Colour
    soft: Colour
    land: Colour
    town: Colour
    wood: Colour
    hill: Colour
    hazard: Colour
    refuge: Colour
    border: Colour
    sea: Colour
    flood: Colour
    road: Colour
    kerb: Colour
    safe: Colour
    moving: Colour
    driving: Colour
    waiting: Colour
    unready: Colour
    trapped: Colour
    stranded: Colour
    full: Colour
    groups: tuple[Colour, ...]
    medium: Callable[[tuple[int, int], float], Any] | None = None
    """Makes a `Tracing` to draw on, in place of pixels. Every cached layer is keyed by theme."""


_GROUPS = (0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0xD55E00, 0x56B4E9, 0x8C6D31, 0x7B61C9, 0x999933, 0x882255, 0x44AA99, 0x777777)  # fmt: skip

THEMES: dict[ThemeName, Theme] = {
    "light": Theme(
        paper=_rgb(0xFFFFFF),
        panel=_rgb(0xF3F5F7),
        rule=_rgb(0xD5DAE0),
        ink=_rgb(0x18212B),
        soft=_rgb(0x55616E),
        land=_rgb(0xF7F4EC),
        town=_rgb(0xECE5D8),
        wood=_rgb(0xD6E6C8),
        hill=_rgb(0xA9C790),
        hazard=_rgb(0xFCEFC0),
        refuge=_rgb(0xE0EFD8),
        border=_rgb(0x8A5A2B),
        sea=_rgb(0xC4E0F0),
        flood=_rgb(0x3F9BEC),
        road=_rgb(0xFFFFFF),
        kerb=_rgb(0x97948A),
        safe=_rgb(0x00875F),
        moving=_rgb(0x0067B0),
        driving=_rgb(0x23282E),
        waiting=_rgb(0xF0A818),
        unready=_rgb(0x9AA9BF),
        trapped=_rgb(0xE89A9C),
        stranded=_rgb(0xC0272D),
        full=_rgb(0x74308F),
        groups=tuple(map(_rgb, _GROUPS)),
    ),
    "dark": Theme(
        paper=_rgb(0x10151C),
        panel=_rgb(0x19212B),
        rule=_rgb(0x323D4A),
        ink=_rgb(0xEEF2F6),
        soft=_rgb(0xA4B0BD),
        land=_rgb(0x1B222A),
        town=_rgb(0x262C34),
        wood=_rgb(0x1F3329),
        hill=_rgb(0x35553C),
        hazard=_rgb(0x3E3822),
        refuge=_rgb(0x1A2E26),
        border=_rgb(0xD0A878),
        sea=_rgb(0x132F47),
        flood=_rgb(0x2F7FC0),
        road=_rgb(0x3A4552),
        kerb=_rgb(0x66737F),
        safe=_rgb(0x2FC79B),
        moving=_rgb(0x62BDF5),
        driving=_rgb(0xF5F0E1),
        waiting=_rgb(0xF0B030),
        unready=_rgb(0x7D8CA3),
        trapped=_rgb(0x9C5560),
        stranded=_rgb(0xFF6F61),
        full=_rgb(0xD29BF0),
        groups=tuple(mix(_rgb(code), (255, 255, 255), 0.22) for code in _GROUPS),
    ),
}

# Darker is dearer, so that the scale also reads in grey.
_STOPS = [_rgb(code) for code in (0xFDF6C3, 0xFBC47A, 0xEE7F5F, 0xBD3D77, 0x5B1F7F)]
HEAT = tuple(mix(_STOPS[i // 8], _STOPS[min(i // 8 + 1, 4)], i % 8 / 8) for i in range(33))

# Cool and pale where there is time in hand; warm, then dark, where there is not.
_RAMP = [_rgb(code) for code in (0x8FD0C4, 0x3FAE9C, 0xE9B820, 0xEE7F2F, 0xB5368C, 0x7A3FD8)]


def band_colour(theme: Theme, band: Band) -> Colour:
    """The colour of a band of an overlay."""
    _, kind, tone = band
    if kind == "ramp":
        colour = _RAMP[round(tone * (len(_RAMP) - 1))]
        return mix(colour, theme.ink, 0.3 * tone**4)  # the worst stands out on any ground
    if kind == "group":
        return theme.groups[int(tone) % len(theme.groups)]
    return theme.stranded if kind == "lost" else mix(theme.kerb, theme.land, 0.25 + tone / 2)
