"""The scale bar and the north arrow."""

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.arrows import dart
from evacsim.draw.map.layout import MapLayout
from evacsim.playback.scale import scale_bar, scale_of

_LONGEST = 150  # design pixels


def compass_corner(layout: MapLayout) -> Rect | None:
    """The room that they take; None on a diagram, or in a small pane."""
    if not any(scale_of(layout.playback)) or layout.size[0] < 300 * layout.unit:
        return None
    width, height = round((_LONGEST + 44) * layout.unit), round(48 * layout.unit)
    return Rect(0, layout.size[1] - height, width, height)


def draw_compass(canvas: Canvas, layout: MapLayout) -> None:
    """Both, in the bottom left corner."""
    corner, theme = compass_corner(layout), canvas.theme
    bar = scale_bar(scale_of(layout.playback), _LONGEST * layout.unit / layout.scale)
    if not (corner and bar):
        return
    x, y = canvas.px(18), corner.bottom - canvas.px(12)
    north = layout.heading(np.array([0.0, 1.0])).tolist()
    dart(canvas, (x, y - canvas.px(7)), north, canvas.px(17), theme.ink)
    canvas.text("N", (x, y - canvas.px(25)), SMALL, theme.ink, True, "center", halo=theme.land)
    whole = Rect(canvas.px(38), y - canvas.px(5), round(bar[0] * layout.scale), canvas.px(6))
    canvas.box(whole, theme.paper, theme.ink)
    canvas.box(whole.move_to(w=whole.w // 2), theme.ink)
    canvas.text(bar[1], (whole.x, y - canvas.px(17)), SMALL, halo=theme.land)
