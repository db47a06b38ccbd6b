"""The direction of each street, the ways out across the safety line, and where neither is enough."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import Canvas, Point, around
from evacsim.draw.map.layout import MapLayout, spaced
from evacsim.draw.theme import Colour
from evacsim.playback.directions import directions_of, divides_of
from evacsim.playback.shelters import ways_out

_ARROW = np.array(
    [(-1, -0.2), (0.1, -0.2), (0.1, -0.58), (1, 0), (0.1, 0.58), (0.1, 0.2), (-1, 0.2)]
)
_DART = np.array([(-0.5, -0.42), (0.55, 0), (-0.5, 0.42), (-0.25, 0)])


def _turned(shape: Floats, at: Point, heading: Point, size: float) -> list[list[float]]:
    (dx, dy) = heading
    return (shape @ np.array([(dx, dy), (-dy, dx)]) * size + at).tolist()


def way_out(canvas: Canvas, at: Point, heading: Point, size: float) -> None:
    """A broad arrow, `size` from its middle to its tip."""
    outline = _turned(_ARROW, at, heading, size)
    canvas.line([*outline, outline[0]], canvas.theme.paper, 2.4 * canvas.unit)
    canvas.polygon(outline, canvas.theme.safe)


def dart(canvas: Canvas, at: Point, heading: Point, size: float, colour: Colour) -> None:
    """A street's direction."""
    canvas.polygon(_turned(_DART, at, heading, size), colour)


def lost_sign(canvas: Canvas, at: Point, radius: float) -> None:
    """On the printed map: where the plan cannot save everyone."""
    canvas.disc(at, radius, canvas.theme.stranded)
    canvas.cross(at, 0.4 * radius, canvas.theme.paper, radius / 5)


@lru_cache(maxsize=4)
def _exits(layout: MapLayout) -> tuple[float, list[tuple[Point, Point]]]:
    """Their size, and the place and heading of the busiest that have room."""
    ways, size = ways_out(layout.playback), np.clip(24 * layout.detail, 8, 13) * layout.unit
    at, heading = layout.project(ways.at), layout.heading(ways.heading)
    houses = layout.nodes[[members[0] for members in layout.clusters]]
    crowded = (
        np.hypot(*(at[:, None] - houses).T).min(axis=0, initial=np.inf) < size + layout.gauge / 2
    )
    free = np.flatnonzero(~crowded & layout.within(at))
    kept = free[np.unique(spaced(at[free], 2.3 * size))]
    return size, list(zip(at[kept].tolist(), heading[kept].tolist(), strict=True))


def exit_rects(layout: MapLayout) -> list[Rect]:
    """The room that the ways out take."""
    size, exits = _exits(layout)
    return [around(at, 1.7 * size) for at, _ in exits]


def draw_ways_out(canvas: Canvas, layout: MapLayout) -> None:
    """They thin out, and return with zoom."""
    size, exits = _exits(layout)
    for at, heading in exits:
        way_out(canvas, at, heading, size)


def draw_directions(canvas: Canvas, layout: MapLayout, colours: Sequence[Colour | None]) -> None:
    """A dart on each link that has a colour, and more on a long one. The busiest get room first."""
    directions, roads = directions_of(layout.playback), layout.playback.roads
    size = np.clip(22 * layout.detail, 6.5, 14) * layout.unit
    links = np.array([i for i in layout.seen_links() if colours[i]], dtype=np.int64)
    links = links[(directions.lane[links] >= 0) & (roads.length[links] > roads.typical / 8)]
    links = links[np.lexsort((-roads.length[links], -directions.people[links]))]
    counts = np.minimum(roads.length[links] * layout.scale // (7 * size) + 1, 200).astype(np.int64)
    divides = divides_of(layout.playback)
    counts = np.maximum(counts, 2 * (divides[links] > 0.25))
    nth = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    links, share = links.repeat(counts), (nth + 0.5) / counts.repeat(counts)
    points, headings = roads.along(directions.lane[links], share)
    headings[share < divides[links]] *= -1
    at, headings = layout.project(points), layout.heading(headings)
    seen = np.flatnonzero(layout.within(at))
    for i in seen[np.unique(spaced(at[seen], 1.7 * size))].tolist():
        dart(canvas, at[i], headings[i], size, colours[links[i]] or canvas.theme.ink)
