"""The words that belong to the ground: "stay here", and the names of bridges and districts."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas, Point, around
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Colour, ink_on, mix
from evacsim.language import tr
from evacsim.playback.playback import Playback
from evacsim.playback.zones import zones_of

Claim = Callable[[list[Rect], int], Rect | None]
"""Takes the best of these places that is free by a margin, if any is."""
_SIZE = 13
_MOST_BRIDGES = 12
_NARROW = 530  # design pixels; a pane that shares the frame has no room for more names
_APART = 300  # design pixels between one "stay here" and the next


class Landmark(NamedTuple):
    """Some words, and their place."""

    kind: Literal["safe", "bridge", "district"]
    text: str
    rect: Rect


def place_landmarks(layout: MapLayout, ruler: Canvas, claim: Claim) -> list[Landmark]:
    """Those that have room, the most needed first."""
    kinds = [_stay_here] + [_bridges, _district_names] * (layout.size[0] > _NARROW * layout.unit)
    return [landmark for kind in kinds for landmark in kind(layout, ruler, claim)]


def _stay_here(layout: MapLayout, ruler: Canvas, claim: Claim) -> Iterator[Landmark]:
    """On safe ground, near the safety line, and a few times at most."""
    zones, text = zones_of(layout.playback), tr("Safe ground") + "\n" + tr("Stay here")
    if not zones.safety_line:
        return
    from scipy.spatial import KDTree

    size = np.array(
        [max(ruler.width_of(row, SMALL, True) for row in text.split("\n")), ruler.px(36)]
    )
    pitch = ruler.px(14)
    at = np.mgrid[0 : layout.size[0] : pitch, 0 : layout.size[1] : pitch].reshape(2, -1).T
    corners = np.mgrid[-1:2, -1:2].reshape(2, -1).T * (size / 2 + ruler.px(5))
    at = at[zones.is_safe(layout.to_level(at))]
    outside = np.sum([~zones.is_safe(layout.to_level(at + by)) for by in corners], axis=0)
    gap = KDTree(layout.project(np.vstack(zones.safety_line))).query(at)[0]
    clear = (outside == 0) | (gap > 0.55 * size[0])  # or it overhangs only ground that is plain
    off_centre = np.hypot(*(at - np.divide(layout.size, 2)).T)
    badness = np.abs(gap - size[0]) + 0.25 * off_centre + 3 * outside * size[0]
    at = at[clear][np.argsort(badness[clear], kind="stable")]
    for _ in range(2):
        rects = [around(xy, *size) for xy in at[:200].tolist()]
        if spot := next(
            filter(None, (claim(rects[i : i + 67], pitch) for i in range(0, 200, 67))), None
        ):
            yield Landmark("safe", text, spot)
            at = at[np.hypot(*(at - spot.center).T) > ruler.px(_APART)]


def _bridges(layout: MapLayout, ruler: Canvas, claim: Claim) -> Iterator[Landmark]:
    """Each name once, beside its longest span. Those with names of their own come first."""
    playback, named = layout.playback, set[str]()
    names, roads = playback.names, playback.roads
    seen = [i for i in layout.seen_links() if roads.bridge[i] and names.bridge(i)]
    for i in sorted(seen, key=lambda i: (names.bridge(i) != names.street(i), -roads.length[i])):
        text, noticed = names.bridge(i), roads.length[i] * layout.scale > 4 * layout.unit
        noticed &= text == names.street(i) or layout.detail > 0.25
        if noticed and text not in named and len(named) < _MOST_BRIDGES:
            size = np.array([ruler.width_of(text, _SIZE), ruler.px(_SIZE * 1.2)])
            at = layout.project(roads.along(np.array([i]), np.array([0.5]))[0])[0]
            away = size / 2 + layout.road_width[i] / 2 + ruler.px(5)
            sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0)])
            if spot := claim(
                [around(xy, *size) for xy in (at + sides * away).tolist()], ruler.px(2)
            ):
                named.add(text)
                yield Landmark("bridge", text, spot)


def _district_names(layout: MapLayout, ruler: Canvas, claim: Claim) -> Iterator[Landmark]:
    """Each at its middle, if the district is larger on the map than its name is high."""
    for name, members in _districts(layout.playback).items():
        at, text = layout.nodes[members], layout.playback.names.district(members[0]).upper()
        at, size = at[layout.within(at)], (ruler.width_of(text, _SIZE, True), ruler.px(_SIZE * 1.2))
        if len(at) > len(members) / 4 and np.ptp(at, axis=0).max() > 2 * size[1]:
            nudges = np.array([(0, 0), (0, -1), (0, 1), (-2, 0), (2, 0), (0, -2), (0, 2)]) * size[1]
            spots = np.median(at, axis=0) + nudges
            nearest = np.hypot(*(layout.nodes[:, None] - spots).T).argmin(axis=1)
            spots = spots[[layout.playback.level.nodes[n].district == name for n in nearest]]
            if spot := claim([around(xy, *size) for xy in spots.tolist()], ruler.px(8)):
                yield Landmark("district", text, spot)


@lru_cache(maxsize=4)
def _districts(playback: Playback) -> dict[str, list[int]]:
    """The nodes of each of the level's districts, those with most people at risk first."""
    members: defaultdict[str, list[int]] = defaultdict(list)
    for n, node in enumerate(playback.level.nodes):
        members[node.district].append(n)
    at_risk = playback.town.people * ~playback.town.dry
    order = sorted(filter(None, members), key=lambda name: -at_risk[members[name]].sum())
    return {name: members[name] for name in order}


def tally(canvas: Canvas, at: Point, size: int, count: int, fill: Colour) -> None:
    """On an icon of this size and colour: how many shelters it stands for."""
    centre = at[0], at[1] + 0.07 * size
    canvas.slanted(str(count), centre, 0, round(0.56 * size / canvas.unit), ink_on(fill), fill)


def draw_landmarks(canvas: Canvas, landmarks: list[Landmark]) -> None:
    """Write them."""
    theme = canvas.theme
    for kind, text, rect in landmarks:
        if kind == "safe":
            green = mix(theme.safe, theme.ink, 0.35)
            for row, share in zip(text.split("\n"), (0.25, 0.75), strict=True):
                at = rect.centerx, rect.top + round(share * rect.h)
                canvas.text(row, at, SMALL, green, share > 0.5, "center", halo=theme.refuge)
        else:
            colour = theme.ink if kind == "bridge" else theme.border
            canvas.text(
                text, rect.center, _SIZE, colour, kind == "district", "center", halo=theme.land
            )
