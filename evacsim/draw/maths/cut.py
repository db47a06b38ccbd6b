"""The minimum cut, on the map and the STEN: who is behind it, and the full arcs that cross it."""

from functools import lru_cache

import numpy as np
import pygame
from pygame import Rect

from evacsim.analysis.cut import Cut, minimum_cut
from evacsim.arrays import Bools
from evacsim.draw.canvas import Canvas, Point, around
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.tags import Tags, arrow, panes
from evacsim.draw.theme import Colour
from evacsim.language import figure, tr
from evacsim.plan.prices import PERSON
from evacsim.playback.maths import why_not
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback

_MOST_TAGS = 12
_cut_of = lru_cache(maxsize=2)(minimum_cut)


def draw_cut(frame: Canvas, playback: Playback, minute: float) -> None:
    """Mark every pane of the frame, if people are stranded."""
    if not playback.plan.stranded or why_not(playback):
        return
    for tags, layout in panes(frame):
        if isinstance(layout, MapLayout):
            _on_map(tags, layout, _cut_of(playback.plan), playback.whole_step(minute))
        else:
            _on_sten(tags, layout, _cut_of(playback.plan))


def _behind(playback: Playback) -> Bools:
    """[step, node]: the copies from which any way out crosses the cut."""
    assert playback.prices is not None
    return playback.prices.potential[: playback.steps + 1] > PERSON / 2


def _blade(canvas: Canvas, at: Point, heading: Point, reach: float) -> None:
    """A stroke across a line with this unit heading."""
    across = np.multiply(heading[::-1], (reach, -reach))
    ends = [np.add(at, across).tolist(), np.subtract(at, across).tolist()]
    canvas.line(ends, canvas.theme.paper, reach / 2.6 + 3 * canvas.unit)
    canvas.line(ends, canvas.theme.stranded, reach / 2.6)


def _wash(size: tuple[int, int], colour: Colour) -> pygame.Surface:
    wash = pygame.Surface(size, pygame.SRCALPHA)
    wash.fill((*colour, 0))
    return wash


@lru_cache(maxsize=2)
def _map_wash(layout: MapLayout, behind: bytes, colour: Colour) -> pygame.Surface:
    wash, radius = _wash(layout.size, colour), 34 * layout.detail * layout.unit + 2
    for n in np.flatnonzero(np.frombuffer(behind, dtype=bool) & layout.visible).tolist():
        pygame.draw.circle(wash, (*colour, 50), layout.at(n), max(radius, layout.reach[n] * 1.2))
    return wash


def _on_map(tags: Tags, layout: MapLayout, cut: Cut, step: int) -> None:
    canvas, red, town = tags.canvas, tags.canvas.theme.stranded, layout.playback.town
    canvas.surface.blit(_map_wash(layout, _behind(layout.playback)[step].tobytes(), red), (0, 0))
    passing = np.bincount(cut.roads.where, cut.roads.people, town.lanes)
    lanes = np.argsort(-passing, kind="stable")[: np.count_nonzero(passing)]
    points, headings = layout.middles(lanes)
    for at, heading in zip(points.tolist(), headings.tolist(), strict=True):
        reach = max(15 * layout.detail, 6) * canvas.unit
        _blade(canvas, at, heading, reach)
        tags.taken.append(around(at, 1.6 * reach))
    shelters = cut.shelters[np.argsort(-town.places[cut.shelters], kind="stable")].tolist()
    for k in shelters:
        canvas.disc(layout.at(k), layout.gauge * 0.85, None, red, 2.5 * canvas.unit)
    for lane in lanes[:_MOST_TAGS].tolist():
        tags.on_lane(layout, lane, tr("cut: {n}", n=figure(passing[lane])), red)
    for k in shelters[:_MOST_TAGS]:
        tags.by_node(layout, k, tr("cut: {n}", n=figure(town.places[k])), red)


@lru_cache(maxsize=2)
def _sten_wash(layout: StenLayout, colour: Colour) -> pygame.Surface:
    wash, behind, town = _wash(layout.size, colour), _behind(layout.playback), layout.playback.town
    wash.set_clip(layout.area)
    half = min(layout.row * 0.36, 20 * layout.unit)
    for n in layout.seen_nodes.tolist():
        row = behind[: min(town.last_copy[n], layout.diagram.steps) + 1, n]
        for first, end in np.flatnonzero(np.diff([False, *row, False])).reshape(-1, 2).tolist():
            x, y = layout.copy(n, first - 0.4)
            band = Rect(x, y - half, (end - first - 0.2) * layout.column, 2 * half)
            pygame.draw.rect(wash, (*colour, 50), band, border_radius=round(half))
    return wash


def _on_sten(tags: Tags, layout: StenLayout, cut: Cut) -> None:
    canvas, red, town = tags.canvas, tags.canvas.theme.stranded, layout.playback.town
    canvas.surface.blit(_sten_wash(layout, red), (0, 0))
    arcs = [(layout.segment(Pick("travel", lane, t)), n) for lane, t, n in cut.roads.rows()]
    for k in cut.shelters[np.isin(cut.shelters, layout.seen_nodes)].tolist():
        curve = layout.to_sink(k)
        rail = (curve[0][0] - layout.column, curve[0][1])
        arcs.append(([rail, *curve], town.places[k]))
    lines = [(line, people) for line, people in arcs if line and layout.area.collidepoint(line[0])]
    for line, _ in lines:
        arrow(canvas, line, red, min(max(layout.column / 5, 2), 7 * canvas.unit))
    for line, people in lines if layout.column > 30 * canvas.unit else ():
        tags.on_arc(line[:2], figure(people), red)
