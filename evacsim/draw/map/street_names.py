"""Street names, written along their streets once these are long enough to hold them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas, around
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import mix
from evacsim.draw.viewport import nearest_segment

_SIZE = 13
_MOST, _TRIES = 60, 14
_ZOOM = 1.4  # a town that fits the pane has only its places named


class StreetName(NamedTuple):
    """A name with its middle at a pixel, turned by so many degrees."""

    text: str
    at: tuple[float, float]
    angle: float


def place_street_names(
    layout: MapLayout, taken: list[Rect], drawn_width: float = 0
) -> list[StreetName]:
    """Each street at most once, the longest first, clear of what is `taken`.

    A page to print gives the `drawn_width` of its routes, and gets names at any zoom.
    """
    whole_town = layout.viewport.camera.zoom < _ZOOM * layout.viewport.widest.zoom
    if (whole_town or layout.detail < 0.2) and not drawn_width:
        return []
    playback, size = layout.playback, round(_SIZE * layout.unit)
    streets: defaultdict[str, list[int]] = defaultdict(list)
    for link in layout.seen_links():
        if (name := playback.names.street(link)) and not playback.roads.bridge[link]:
            streets[name].append(link)
    pane, taken, placed = Rect((0, 0), layout.size), list(taken), list[StreetName]()
    longest = sorted(streets, key=lambda name: -playback.roads.length[streets[name]].sum())
    for name in longest[:_MOST]:
        width = sprites.width_of(name, size)
        for middle, heading in _straights(layout, streets[name], width, drawn_width):
            run = np.linspace(-width / 2, width / 2, width // size + 2)[:, None] * heading + middle
            room = [around(xy, size) for xy in run.tolist()]
            if all(pane.contains(r) and r.collidelist(taken) < 0 for r in room):
                taken += room
                angle = -np.degrees(np.arctan2(heading[1], heading[0]))
                placed.append(StreetName(name, tuple(middle.tolist()), round(float(angle), 1)))
                break
    return placed


def _straights(
    layout: MapLayout, links: list[int], width: int, drawn_width: float
) -> Iterator[tuple[Floats, Floats]]:
    """Places beside a street where it runs straight for this long, and the heading at each."""
    lines = [np.array(layout.line(link)) for link in links]
    starts, ends = (np.concatenate([line[part] for line in lines]) for part in np.s_[:-1, 1:])
    middles = (starts + ends) / 2
    aside = max(layout.road_width[links].max(), 1.5 * drawn_width) / 2 + 0.62 * _SIZE * layout.unit
    central = np.argsort(np.hypot(*(middles - np.clip(middles, 0, layout.size).mean(axis=0)).T))
    for i in central[:: len(central) // _TRIES + 1]:
        span = (ends[i] - starts[i]) * (1 if ends[i, 0] >= starts[i, 0] else -1)
        heading = span / max(np.hypot(*span), 1e-9)
        tips = (middles[i] + heading * width * side for side in (-0.5, 0.5))
        if span.any() and all(nearest_segment(p, starts, ends)[1] < 5 * layout.unit for p in tips):
            for side in (1, -1):
                yield middles[i] + heading[::-1] * (1, -1) * aside * side, heading


def draw_street_names(canvas: Canvas, names: list[StreetName]) -> None:
    """Write them."""
    for name in names:
        colour = mix(canvas.theme.soft, canvas.theme.ink, 0.4)
        canvas.slanted(name.text, name.at, name.angle, _SIZE, colour, canvas.theme.land)
