"""What is picked out on the map: the selection, an evacuee, a path, a diagnosis."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from evacsim.analysis.diagnosis import Diagnosis
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.outline import outline
from evacsim.draw.theme import Colour, mix
from evacsim.playback.crowd import Crowd
from evacsim.playback.generation import blockades_of, diagnosis_of
from evacsim.playback.playback import Playback
from evacsim.playback.routes import place_of
from evacsim.playback.view import View


def under(canvas: Canvas, layout: MapLayout, view: View, minute: float) -> None:
    """The roads that are picked out, drawn beneath the people."""
    playback, theme = layout.playback, canvas.theme

    def light(lanes: Iterable[int], colour: Colour, share: float = 1) -> None:
        for link in {int(playback.town.link[lane]) for lane in lanes}:
            canvas.line(
                layout.line(link), colour, max(layout.road_width[link] * share, 3 * canvas.unit)
            )

    edged = set()
    if view.selected and (place := place_of(playback, view.selected)).kind == "link":
        edged.add(place.ref)
    if view.followed is not None:
        edged |= {int(playback.town.link[lane]) for lane in playback.trips[view.followed].lanes}
    for link in edged:
        gap = max(layout.road_width[link], 2 * canvas.unit) + 6 * canvas.unit
        outline(canvas, layout.line(link), gap, theme.ink, (3 if layout.cased else 2) * canvas.unit)
    if search := view.mode.search(playback):
        earlier = (lane for path in search.found for lane, _ in path.legs)
        light(earlier, mix(theme.road, theme.moving, 0.35))
        light((lane for lane, _ in search.now.legs), theme.moving, 0.7)
    if found := _diagnosis(playback, view, minute):
        for blockade in blockades_of(playback):
            light(blockade.behind, mix(theme.road, theme.stranded, 0.6))
            light(blockade.beyond, mix(theme.road, theme.safe, 0.6))
        for link in found.missing_links:
            width = max(layout.road_width[link] * 0.55, 3 * canvas.unit)
            canvas.dashes(layout.line(link), theme.stranded, width, 8)


def over(canvas: Canvas, layout: MapLayout, view: View, minute: float) -> None:
    """The nodes and the person that are picked out."""
    playback, theme = layout.playback, canvas.theme

    if view.selected and (place := place_of(playback, view.selected)).kind == "node":
        ring(canvas, layout, place.ref, theme.ink)
    if found := _diagnosis(playback, view, minute):
        for node in found.unreached:
            ring(canvas, layout, node, theme.stranded)
        for node in found.overflowing:
            ring(canvas, layout, node, theme.full)
    if search := view.mode.search(playback):
        now = search.now
        blocked = search.blocked if now.shelter is None else now.blocked
        ring(canvas, layout, now.origin, theme.stranded if now.shelter is None else theme.moving)
        lanes = np.array(sorted({lane for lane, _ in blocked}), dtype=np.int64)
        for xy in layout.middles(lanes)[0].tolist():
            canvas.barrier(xy, 9 * canvas.unit)
    if view.followed is not None:
        draw_evacuee(canvas, _whereabouts(layout, view.followed, playback.step_at(minute)))


def draw_evacuee(canvas: Canvas, at: list[float]) -> None:
    """The marker of the person being followed: a pin that points at them."""
    x, y = at[0], at[1] - 26 * canvas.unit
    canvas.arrowhead((x, at[1] - 6 * canvas.unit), (0, 1), 17 * canvas.unit, canvas.theme.ink)
    canvas.disc(
        (x + 0.5, y), 9 * canvas.unit, canvas.theme.paper, canvas.theme.ink, 3 * canvas.unit
    )


@lru_cache(maxsize=2)
def _alone(playback: Playback, trip: int) -> Crowd:
    return Crowd(playback.town, [playback.trips[trip]._replace(origin=0)], [1])


def _whereabouts(layout: MapLayout, index: int, step: float) -> list[float]:
    playback, trip = layout.playback, layout.playback.trips[index]
    dots = _alone(playback, index).at(step)
    if len(dots.dot):
        return layout.along(dots.lane, dots.fraction)[0][0].tolist()
    reached = [
        playback.town.head[lane] for lane, t in trip.legs if t + playback.town.tau[lane] <= step
    ]
    return layout.nodes[reached[-1] if reached else trip.origin].tolist()


def _diagnosis(playback: Playback, view: View, minute: float) -> Diagnosis | None:
    """It appears once the plan has played out."""
    has_ended = minute >= playback.duration and not view.mode.concealed
    return diagnosis_of(playback) if has_ended else None


def ring(canvas: Canvas, layout: MapLayout, node: int, colour: Colour) -> None:
    """Pick out a place."""
    least = 12 * canvas.unit * min(layout.detail * 1.4, 1.3)
    radius = max(layout.reach[node], least) + 4 * canvas.unit
    canvas.disc(layout.at(node), radius, None, colour, 3 * canvas.unit)
