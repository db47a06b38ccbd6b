"""Marks laid over a map or STEN that is already drawn, with labels that keep clear of its own."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import pygame
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import BODY, SMALL, Canvas, Point, around
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.theme import Colour

_ALONG = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78])
_AROUND = ((0, -1), (1, 0), (-1, 0), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


class Tags:
    """One pane of a frame, and the room in it that text has taken."""

    def __init__(self, frame: Canvas, rect: Rect) -> None:
        self.canvas = frame.part(rect)
        self.taken = [w.rect.move(-rect.x, -rect.y) for w in frame.written]

    def fade(self, area: Rect, opacity: int) -> None:
        """Lay the paper's colour over an area, at so much of 255."""
        self.canvas.surface.blit(_veil(area.size, self.canvas.theme.paper, opacity), area)

    def veil(self, area: Rect) -> None:
        """Fade an area until its words cannot be read, and free its room."""
        self.fade(area, 205)
        self.canvas.cover(area)
        self.taken = [rect for rect in self.taken if not rect.colliderect(area)]

    def put(self, text: str, spots: Sequence[Point], fill: Colour, size: float = SMALL) -> None:
        """A tag on the first free spot, if there is one."""
        canvas = self.canvas
        for x, y in spots:
            rect = around((round(x), round(y)), *canvas.pill_size(text, size))
            if canvas.rect.contains(rect) and rect.inflate(2, 2).collidelist(self.taken) < 0:
                self.taken.append(
                    canvas.pill(text, rect.center, fill, size, edge=canvas.theme.paper)
                )
                return

    def on_lane(self, layout: MapLayout, lane: int, text: str, fill: Colour) -> None:
        """A tag on a road."""
        spots = layout.along(np.full(len(_ALONG), lane), _ALONG)[0]
        aside = [(np.add(spots, (0, way * self.canvas.px(26)))).tolist() for way in (0, 1, -1)]
        self.put(text, [spot for row in aside for spot in row], fill, _size(layout))

    def by_node(self, layout: MapLayout, node: int, text: str, fill: Colour) -> None:
        """A tag beside a place."""
        size = np.array(self.canvas.pill_size(text, _size(layout)))
        reach = layout.reach[node] + size / 2 + 3 * layout.unit
        reaches = reach, np.add(reach, (0, 1.1 * size[1]))
        spots = np.vstack(
            [layout.nodes[node] + np.multiply(_AROUND, far) for far in reaches]
        ).tolist()
        self.put(text, spots if layout.text_size > SMALL else spots[:4], fill, _size(layout))

    def on_arc(self, ends: Sequence[Point], text: str, fill: Colour) -> None:
        """A tag on a straight line."""
        a, b = np.array(ends)
        self.put(text, (a + _ALONG[:, None] * (b - a)).tolist(), fill)


@lru_cache(maxsize=2)
def _veil(size: tuple[int, int], colour: Colour, opacity: int) -> pygame.Surface:
    veil = pygame.Surface(size, pygame.SRCALPHA)
    veil.fill((*colour, opacity))
    return veil


def _size(layout: MapLayout) -> int:
    return BODY if layout.text_size > SMALL else SMALL


def panes(frame: Canvas) -> Iterator[tuple[Tags, MapLayout | StenLayout]]:
    """Each map and STEN drawn so far."""
    for rect, target in list(frame.regions):
        if isinstance(target, MapLayout | StenLayout):
            tags = Tags(frame, rect)
            if isinstance(target, MapLayout):
                shelters, side = target.nodes[target.playback.town.shelters], target.gauge
                tags.taken += [around(at, side) for at in shelters.tolist()]
            yield tags, target


@lru_cache(maxsize=64)
def lane_line(layout: MapLayout, lane: int) -> list[list[float]]:
    """A lane's line, from the edge of one end's marker to that of the other."""
    town = layout.playback.town
    points = layout.along(np.full(41, lane), np.linspace(0, 1, 41))[0]
    clear = np.ones(len(points), dtype=bool)
    for end in (town.tail[lane], town.head[lane]):
        clear &= np.hypot(*(points - layout.nodes[end]).T) > max(
            layout.reach[end], 14 * layout.unit
        )
    return (points[clear] if clear.sum() > 2 else points).tolist()


def arrow(
    canvas: Canvas, points: Sequence[Point], colour: Colour, width: float, dashed: bool = False
) -> None:
    """A line with a head, on a rim that lifts it off the picture."""
    if shape := _arrow(tuple(map(tuple, points)), width, dashed, canvas.unit):
        (rim, *pieces), tip, heading, head = shape
        canvas.polygon(rim, canvas.theme.paper)
        for piece in pieces:
            canvas.polygon(piece, colour)
        canvas.arrowhead(tip, heading, head, colour)


@lru_cache(maxsize=256)
def _arrow(
    points: tuple[Point, ...], width: float, dashed: bool, unit: float
) -> tuple[list[list[list[float]]], Point, Point, float] | None:
    """The outlines of the rim and of each dash; and the head's tip, heading and size."""
    line = np.array(points, dtype=float)
    run = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    if not 1 < run[-1] < 10_000:
        return None

    def stretch(first: float, last: float) -> Floats:
        marks = [first, *run[(first + 1 < run) & (run < last - 1)], last]
        return np.column_stack([np.interp(marks, run, axis) for axis in line.T])

    head = min(2.2 * width + 6 * unit, run[-1] * 0.7)
    neck, pitch = run[-1] - head * 0.9, 13 * unit
    dashes = [(at, min(at + 0.62 * pitch, neck)) for at in np.arange(0, neck - 1, pitch).tolist()]
    outlines = [_outline(stretch(0, neck), width + 3 * unit)]
    outlines += [_outline(stretch(*span), width) for span in (dashes if dashed else [(0, neck)])]
    base, tip = stretch(neck, run[-1])[[0, -1]]
    heading = (tip - base) / max(float(np.hypot(*(tip - base))), 1e-9)
    return outlines, tip.tolist(), heading.tolist(), head


def _outline(line: Floats, width: float) -> list[list[float]]:
    """Out along one side of a wide line, and back along the other."""
    along = np.gradient(line, axis=0)
    across = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    across *= max(width - 1, 1) / 2
    return np.concatenate([line + across, (line - across)[::-1]]).tolist()
