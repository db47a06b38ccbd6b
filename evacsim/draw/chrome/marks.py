"""The picture's symbols at a small size, for the legend and the panel."""

from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.arrows import dart, lost_sign, way_out
from evacsim.draw.map.causes import pencil
from evacsim.draw.map.ground import parapets
from evacsim.draw.map.landmarks import tally
from evacsim.draw.map.people import follower
from evacsim.draw.potentials import life_colour
from evacsim.draw.tags import arrow
from evacsim.draw.theme import HEAT, Colour, Theme, band_colour, mix
from evacsim.playback.blocks import Band, Mark

_WIDTHS = {"": 0, "heat": 64, "life": 32, "more": 36, "fewer": 36}
_ARCS = {
    "travel": "moving",
    "drive": "driving",
    "wait": "waiting",
    "exit": "safe",
    "saturated": "full",
    "unused": "rule",
    "cut": "stranded",
}


def width_of(mark: Mark) -> int:
    """In design pixels."""
    return 18 if isinstance(mark, Band) else _WIDTHS.get(mark, 18)


def colour_of(theme: Theme, mark: Mark) -> Colour:
    """The colour of a band, or of a role."""
    return band_colour(theme, mark) if isinstance(mark, Band) else getattr(theme, mark)


def draw_mark(canvas: Canvas, mark: Mark, x: int, y: int) -> int:
    """Draw a mark from the middle of its left edge. Returns the x at which text can follow."""
    theme, size = canvas.theme, canvas.px(14)
    spot = Rect(x, y - canvas.px(6), canvas.px(width_of(mark)), canvas.px(12))
    across = [spot.midleft, spot.midright]
    match mark:
        case Band(kind="lost"):  # dashed, so that colour is not the only sign
            canvas.dashes(across, colour_of(theme, mark), canvas.px(5), 6)
        case Band():
            canvas.box(spot.inflate(0, -canvas.px(5)), colour_of(theme, mark), radius=2)
        case "moving" | "waiting" | "unready" | "trapped":
            canvas.disc(spot.center, canvas.px(4 if mark == "moving" else 7), getattr(theme, mark))
        case "obeys" | "strays":
            canvas.stamp(follower(theme, canvas.px(10), mark == "obeys"), spot.center)
        case "driving":
            canvas.stamp(sprites.traveller(canvas.px(8), theme.driving, True), spot.center)
        case "house" | "safe" | "priced":
            colour = theme.full if mark == "priced" else theme.safe
            filled = size // 3 if mark == "house" else size
            canvas.house(spot.center, size, filled, colour)
        case "stranded":
            canvas.cross(spot.center, canvas.px(5), theme.stranded, canvas.px(2.5))
        case "ring":
            canvas.disc(spot.center, canvas.px(6), None, theme.stranded, 2)
        case "barred":
            canvas.barrier(spot.center, canvas.px(7))
        case "supply":
            canvas.arrowhead(spot.midbottom, (0, 1), spot.h, theme.unready)
        case "road":
            canvas.box(spot.inflate(0, -canvas.px(2)), theme.full)
            canvas.box(spot.inflate(0, -canvas.px(6)), mix(theme.road, theme.full, 0.24))
        case "pencil":
            pencil(canvas, spot.center)
        case "water":
            canvas.box(spot, mix(theme.hazard, theme.flood, 0.6))
        case "hazard":
            canvas.box(spot, theme.hazard, mix(theme.hazard, theme.ink, 0.3))
        case "refuge":
            canvas.box(spot, theme.refuge, mix(theme.refuge, theme.ink, 0.3))
            canvas.box(spot.move_to(w=canvas.px(3)), theme.safe)
        case "cluster":
            canvas.house(spot.center, canvas.px(18), 0, theme.safe)
            tally(canvas, spot.center, canvas.px(18), 3, theme.paper)
        case "border":
            canvas.dashes(across, theme.border, canvas.unit, 3.5)
        case "way out":
            way_out(canvas, spot.center, (1, 0), spot.w / 2)
        case "direction":
            canvas.line(across, theme.moving, canvas.px(2))
            dart(canvas, spot.center, (1, 0), canvas.px(11), mix(theme.moving, theme.ink, 0.65))
        case "lost":
            canvas.line(across, theme.stranded, canvas.px(2))
            lost_sign(canvas, spot.center, canvas.px(5))
        case "cars":
            canvas.line(across, theme.moving, canvas.px(5))
            canvas.dashes(across, theme.road, canvas.px(2), 4)
        case "bridge":
            parapets(
                canvas,
                [(x + canvas.px(3), y), (spot.right - canvas.px(3), y)],
                canvas.px(4),
                canvas.unit,
            )
        case "behind":
            canvas.box(spot, mix(theme.paper, theme.stranded, 0.2), radius=6)
        case "delay":
            canvas.text("+n", spot.center, SMALL, theme.full, True, "center")
        case "heat":
            _ramp(canvas, spot, list(HEAT))
        case "life":
            _ramp(canvas, spot, [life_colour(theme, i / 7) for i in range(8)])
        case "more":
            arrow(canvas, across, theme.moving, canvas.px(4))
        case "fewer":
            arrow(canvas, across[::-1], theme.stranded, canvas.px(4), dashed=True)
        case str() if mark:
            _arc(canvas, spot, mark)
    return spot.right + canvas.px(6 * bool(mark))


def _ramp(canvas: Canvas, spot: Rect, colours: list[Colour]) -> None:
    for i, colour in enumerate(colours):
        left = spot.x + spot.w * i // len(colours)
        canvas.box(Rect(left, spot.y, spot.w // len(colours) + 1, spot.h), colour)


def _arc(canvas: Canvas, spot: Rect, mark: str) -> None:
    colour, (x, y) = getattr(canvas.theme, _ARCS[mark]), spot.center
    slant = 0 if mark == "wait" else spot.h / 2.4
    canvas.line([(spot.left, y - slant), (spot.right, y + slant)], colour, canvas.px(3))
    if mark == "saturated":
        bar = [(x - slant / 1.6, spot.bottom), (x + slant / 1.6, spot.top)]
        canvas.line(bar, colour, canvas.px(2))
