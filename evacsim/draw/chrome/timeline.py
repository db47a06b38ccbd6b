"""The timeline, with a mark for each event."""

from collections.abc import Iterable
from typing import NamedTuple

from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas, around
from evacsim.language import figure
from evacsim.playback.events import events
from evacsim.playback.scene import Scene
from evacsim.playback.view import View
from evacsim.round_numbers import ticks


class Track(NamedTuple):
    """The part of the timeline that scrubs, `margin` pixels wider than the line at each end."""

    margin: int


def draw_timeline(canvas: Canvas, scene: Scene, view: View, minute: float) -> None:
    """The mode's clock."""
    theme, y, controls = canvas.theme, canvas.px(21), scene.controls
    canvas.surface.fill(theme.paper)
    left = canvas.px(104 if controls else 22)
    track = Rect(left, y - canvas.px(2), canvas.rect.w - left - canvas.px(26), canvas.px(5))
    time, concealed = view.mode.time(scene, minute), view.mode.concealed
    span, now = time.end or 1, time.now

    def x(value: float) -> float:
        return track.left + min(value / span, 1) * track.w

    canvas.box(track, theme.rule, radius=2)
    canvas.box(Rect(track.topleft, (x(now) - track.left, track.h)), theme.moving, radius=2)
    if time.label:
        at_foot = track.centerx, y + canvas.px(17)
        canvas.note(time.label, at_foot, "center")
    else:
        numbered = ticks(span, track.w / span / canvas.px(56), time.tick)
        for value in numbered[: 1 if concealed else None]:  # the last would tell the finish
            canvas.note(figure(value, 3), (x(value), y + canvas.px(17)), "center")
        happenings = (event for side in scene.sides for event in events(side))
        marks = {(e.kind, x(e.minute)) for e in happenings if not concealed or e.minute <= minute}
        for kind, at in apart(marks, canvas.px(11)):
            draw_event(canvas, kind, at, y - canvas.px(12))
    canvas.disc((x(now), track.centery), canvas.px(7), theme.paper, theme.moving, canvas.unit * 3)
    if controls:
        margin = canvas.px(12)
        canvas.clickable(
            Rect(track.left - margin, 0, track.w + 2 * margin, canvas.rect.h), Track(margin)
        )
        _play_button(canvas, (canvas.px(28), track.centery), controls.playing)
        speed = canvas.note(f"×{figure(controls.speed, 3)}", (canvas.px(48), track.centery))
        canvas.clickable(speed.inflate(canvas.px(8), canvas.px(10)), "Up")


def apart(marks: Iterable[tuple[str, float]], gap: int) -> list[tuple[str, float]]:
    """The marks that there is room for, the gravest first."""
    order = ["stranded", "finish", "full", "flood", "start"]
    kept: list[tuple[str, float]] = []
    for kind, at in sorted(marks, key=lambda mark: (order.index(mark[0]), mark[1])):
        if all(abs(at - other) >= gap for _, other in kept):
            kept.append((kind, at))
    return kept


def draw_event(canvas: Canvas, kind: str, x: float, y: float) -> None:
    """The mark for a kind of event."""
    theme, reach = canvas.theme, canvas.px(5)
    if kind == "full":
        canvas.stamp(sprites.house(canvas.px(11), canvas.px(11), theme.full, theme.full), (x, y))
    elif kind == "stranded":
        canvas.cross((x, y), reach * 0.8, theme.stranded, canvas.px(2.4))
    elif kind == "flood":
        canvas.arrowhead((x, y + reach * 1.6), (0, 1), canvas.px(9), theme.flood)
    elif kind == "start":
        canvas.disc((x, y), reach * 0.8, theme.waiting)
    else:
        canvas.box(Rect(x - 1, y - reach * 1.4, canvas.px(2), reach * 3.4), theme.safe)
        canvas.arrowhead((x + canvas.px(12), y - reach / 2), (1, 0), canvas.px(11), theme.safe)


def _play_button(canvas: Canvas, centre: tuple[int, int], playing: bool) -> None:
    (x, y), theme, radius = centre, canvas.theme, canvas.px(14)
    canvas.disc(centre, radius, theme.moving)
    canvas.clickable(around(centre, 2 * radius), "Space")
    if playing:
        for side in (-3.5, 3.5):
            canvas.box(around((x + canvas.px(side), y), canvas.px(4), canvas.px(12)), theme.paper)
    else:
        canvas.arrowhead((x + canvas.px(8), y - 0.5), (1, 0), canvas.px(13), theme.paper)
