"""The picture in the middle of a frame. `_PICTURES` gives each mode's."""

from collections.abc import Callable
from dataclasses import replace

from pygame import Rect

from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.header import draw_side_heading
from evacsim.draw.games import draw_marks
from evacsim.draw.map.layout import extent_of
from evacsim.draw.map.picture import draw_map
from evacsim.draw.maths.cut import draw_cut
from evacsim.draw.maths.picture import draw_maths
from evacsim.draw.solving import draw_step
from evacsim.draw.sten.picture import draw_sten
from evacsim.playback import maths
from evacsim.playback.diagram import whole
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.mathematics import Mathematics
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.watch import Watch
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, View


def draw_picture(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    """The map, the STEN or more, in a part of the `frame`."""
    _PICTURES.get(type(view.mode), _plan)(canvas, scene, view, minute, frame)


def _plan(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    playback, picture = scene.playback, view.mode.picture
    if picture == "both":
        first, second = _both(canvas, scene, view)
        draw_map(canvas.part(first), playback, view, minute, scene.original)
        draw_sten(canvas.part(second), playback, view, minute)
    elif picture == "sten" or view.unrolled < 1:
        draw_sten(canvas, playback, view, minute)
    else:
        draw_map(canvas, playback, view, minute, scene.original)


def _comparison(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    sides, bar = scene.sides, canvas.px(32)
    panes = _split(canvas, _flatness(canvas, scene, view) > 1.3, 0.5)
    strands = not view.mode.concealed and any(side.plan.stranded for side in sides)
    for side, other, pane in zip(sides, sides[::-1], panes, strict=True):
        draw_side_heading(canvas.part(pane.move_to(h=bar)), side, minute, strands)
        own = view if side is scene.playback else replace(view, followed=None)
        below = canvas.part(Rect(pane.x, pane.y + bar, pane.w, pane.h - bar))
        draw_map(below, side, own, minute, other)


def _mathematics(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    draw_maths(canvas, scene.playback, view, minute)
    draw_cut(frame, scene.playback, minute)


def _game(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    assert isinstance(view.mode, Play)
    _plan(canvas, scene, replace(view, selected=None), minute, frame)
    draw_marks(frame, view.mode.game)


def _solving(canvas: Canvas, scene: Scene, view: View, minute: float, frame: Canvas) -> None:
    """The flow so far, as it ends, under the marks of this step."""
    mode = view.mode
    assert isinstance(mode, Solving)
    moment, (first, second) = mode.moment(scene.playback), _both(canvas, scene, view, 0.42)
    so_far, view = moment.playback, replace(view, mode=Watch(picture="both"), followed=None)
    draw_map(canvas.part(first), so_far, replace(view, overlay="none"), so_far.duration, water_at=0)
    if moment.step.path:
        diagram = whole(so_far, mode.places(scene.playback))
        draw_sten(canvas.part(second), so_far, replace(view, overlay="none"), None, diagram)
        draw_step(frame, mode, scene.playback)
    else:
        priced = not (maths.why_not(so_far) or so_far.plan.stranded)
        view = replace(view, overlay="potentials" if priced else "none")
        draw_sten(canvas.part(second), so_far, view, None)
        draw_cut(frame, so_far, 0)


_PICTURES: dict[type[Mode], Callable[[Canvas, Scene, View, float, Canvas], None]] = {
    Compare: _comparison,
    Mathematics: _mathematics,
    Play: _game,
    Solving: _solving,
}


def _both(canvas: Canvas, scene: Scene, view: View, top: float = 0.36) -> tuple[Rect, Rect]:
    """Panes for the map and the STEN. `top` is the map's share, if it stands above."""
    stacked = canvas.rect.h > canvas.rect.w or _flatness(canvas, scene, view) > 1.8
    return _split(canvas, stacked, top if stacked else 0.42)


def _flatness(canvas: Canvas, scene: Scene, view: View) -> float:
    """Above 1, the town is a wider shape than the canvas."""
    west, south, east, north = extent_of(scene.playback, view.extent)
    return (east - west) / max(north - south, (east - west) / 100) / (canvas.rect.w / canvas.rect.h)


def _split(canvas: Canvas, stacked: bool, share: float) -> tuple[Rect, Rect]:
    """Two panes, with a line drawn between them."""
    width, height = canvas.rect.size
    cut = round((height if stacked else width) * share)
    line = Rect(0, cut - 1, width, 2) if stacked else Rect(cut - 1, 0, 2, height)
    canvas.box(line, canvas.theme.kerb)
    if stacked:
        return Rect(0, 0, width, cut - 1), Rect(0, cut + 1, width, height - cut - 1)
    return Rect(0, 0, cut - 1, height), Rect(cut + 1, 0, width - cut - 1, height)
