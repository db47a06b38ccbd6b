"""What is drawn over an overlay's coloured streets."""

import numpy as np

from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.labels import Labels, figure_text
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import band_colour
from evacsim.playback.overlays import Shading


def faint_dots(canvas: Canvas, layout: MapLayout, minute: float) -> None:
    """The crowd, small enough to leave an overlay's colours in view."""
    playback, size = layout.playback, max(layout.dot // 2, 2)
    dots = playback.crowd.at(playback.step_at(minute))
    centres = layout.along(dots.lane, dots.fraction, playback.crowd.side[dots.dot])[0]
    canvas.stamps([sprites.disc(size, canvas.theme.ink)] * len(centres), centres, size, dots.dot)


def places(canvas: Canvas, layout: MapLayout, shades: Shading, sized: bool) -> None:
    """Each origin in its band's colour, where there is room; or `sized` by its figure."""
    if shades.nodes is None or not (sized or layout.cased):
        return
    nodes = np.flatnonzero(layout.visible & (layout.playback.town.people > 0))
    sizes = np.full(len(nodes), round(15 * layout.detail * canvas.unit))
    if sized and shades.figures is not None:
        nodes = nodes[np.isfinite(shades.figures[nodes])]
        area = shades.figures[nodes] / shades.figures[nodes].max(initial=1)
        sizes = np.rint((5 + np.sqrt(area) * max(40 * layout.detail, 14)) * canvas.unit)
    colours = [band_colour(canvas.theme, band) for band in shades.bands]
    images = [
        sprites.disc(size, colours[band], canvas.theme.land)
        for size, band in zip(sizes.astype(int).tolist(), shades.nodes[nodes].tolist(), strict=True)
    ]
    canvas.stamps(images, layout.nodes[nodes], sizes)


def numbers(canvas: Canvas, layout: MapLayout, labels: Labels, shades: Shading) -> None:
    """The figure of each place that has room for it."""
    for n, spot in labels.centres.items():
        assert shades.nodes is not None
        colour = band_colour(canvas.theme, shades.bands[shades.nodes[n]])
        canvas.pill(
            figure_text(shades, n), spot.center, colour, layout.text_size, edge=canvas.theme.land
        )
