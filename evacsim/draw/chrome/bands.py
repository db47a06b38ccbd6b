"""An overlay's legend: as swatches under the picture, and as a table in the panel."""

from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.column import Column
from evacsim.draw.theme import band_colour, mix
from evacsim.language import figure
from evacsim.playback.overlays import Band, Shading


def _swatch(canvas: Canvas, band: Band, spot: Rect) -> None:
    """A piece of street in this band. The lost are dashed, so that colour is not the only sign."""
    ends, colour = [spot.midleft, spot.midright], band_colour(canvas.theme, band.kind, band.tone)
    if band.kind == "lost":
        canvas.dashes(ends, colour, canvas.px(5), spot.w / canvas.unit / 3)
    else:
        canvas.box(spot.inflate(0, canvas.px(7) - spot.h), colour, radius=2)


def draw_swatches(canvas: Canvas, strip: Rect, shades: Shading, rival: Shading | None) -> None:
    """The title, and as many of the bands as fit in one line. The shelters need no list."""
    x = canvas.text(shades.title, strip.midleft, SMALL, bold=True, width=strip.w).right
    bands = dict.fromkeys(shades.bands + (rival.bands if rival else ()))
    for band in bands if shades.counts is not None else shades.bands[-1:]:
        spot = strip.move_to(x=x + canvas.px(12), w=canvas.px(18))
        at = spot.right + canvas.px(4), strip.centery
        if at[0] + canvas.width_of(band.label, SMALL) <= strip.right:
            _swatch(canvas, band, spot)
            x = canvas.text(band.label, at, SMALL, canvas.theme.soft).right


def draw_bands(column: Column, shades: Shading) -> None:
    """A row for each band, with how many are in it."""
    canvas, theme = column.canvas, column.canvas.theme
    assert shades.counts is not None
    column.say(shades.title, SMALL, bold=True)
    pitch = min(max(column.room / max(len(shades.bands), 1) - 0.6, 17), 26)
    for band, count in zip(shades.bands, shades.counts.tolist(), strict=True):
        if not (strip := column.take(pitch)):
            break
        bar = strip.inflate(0, -canvas.px(3))
        bar.w = round(strip.w * count / max(shades.counts.max(), 1))
        canvas.box(bar, mix(theme.panel, band_colour(theme, band.kind, band.tone), 0.2))
        _swatch(canvas, band, Rect(strip.x + canvas.px(3), strip.y, canvas.px(18), strip.h))
        left = strip.x + canvas.px(28)
        number = canvas.text(figure(count, 0), strip.midright, SMALL, bold=True, anchor="midright")
        canvas.text(band.label, (left, strip.centery), SMALL, width=number.left - left - 4)
