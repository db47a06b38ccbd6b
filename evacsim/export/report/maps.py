"""The report's maps: the guide to where to go, with marks of the report's own on top."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats, Ints
from evacsim.draw.canvas import Canvas, Point, around
from evacsim.draw.map.guide import Guide
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.printout import draw_keyed_map, signs_of
from evacsim.draw.theme import Colour
from evacsim.playback.area import Box, box_of, district_box, opening
from evacsim.playback.blocks import Entry
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import FITTED

_AROUND = 12  # typical links, to show on each side of a place
_A_CITY = 400  # nodes, from which their dots show its shape
_TRIES = 160


def draw_districts(
    canvas: Canvas, playback: Playback, box: Box, labels: Sequence[tuple[str, Floats, bool]]
) -> None:
    """The town, with each label at its point. Those that tell of the stranded are red."""
    pane, guide = draw_keyed_map(canvas, playback, box)
    fills = canvas.theme.paper, canvas.theme.stranded
    _tags(pane, guide, [(text, point, fills[strands]) for text, point, strands in labels])


def draw_roads(
    canvas: Canvas, playback: Playback, roads: Mapping[str, list[int]], entry: Entry
) -> None:
    """Some roads, each with its sign on its first link."""
    links = [link for road in roads.values() for link in road]
    box = _round(playback, np.vstack([playback.roads.line(link) for link in links]), _AROUND / 4)
    ends = playback.reach.ends[links].ravel()
    pane, guide = draw_keyed_map(canvas, playback, box, focus=ends, more=[entry])
    for colour, width in ((canvas.theme.paper, 9), (canvas.theme.full, 5)):
        for link in links:
            pane.line(guide.layout.line(link), colour, width * canvas.unit)
    middles = [playback.roads.middle(Pick("link", road[0])) for road in roads.values()]
    _tags(pane, guide, zip(roads, middles, repeat(canvas.theme.full)))


def draw_site(canvas: Canvas, playback: Playback, node: int, text: str) -> None:
    """The streets round a node, with a tag on it."""
    point = playback.roads.nodes[node]
    pane, guide = draw_keyed_map(canvas, playback, _round(playback, point[None]))
    _tags(pane, guide, [(text, point, canvas.theme.full)])
    _locator(
        pane,
        guide,
        np.flatnonzero(np.hypot(*(playback.roads.nodes - point).T) <= 3 * playback.roads.typical),
    )


def draw_district(canvas: Canvas, playback: Playback, members: Ints) -> None:
    """The directions from these nodes, and where in the town they lie."""
    homes = members[~playback.town.dry[members]]
    corners = np.reshape(district_box(playback.level, homes), (2, 2))
    least = np.reshape(_round(playback, corners.mean(axis=0)[None], _AROUND / 3), (2, 2))
    box = box_of(np.vstack([corners, least]))
    pane, guide = draw_keyed_map(canvas, playback, box, signs_of(playback), members)
    _locator(pane, guide, homes)


def _round(playback: Playback, points: Floats, links: float = _AROUND) -> Box:
    reach = np.multiply([[-1], [1]], links * playback.roads.typical)
    corners = np.reshape(box_of(np.vstack([points, points + 1e-6])), (2, 2)) + reach
    limits = box_of(np.vstack([np.reshape(opening(playback), (2, 2)), points]))
    return box_of(np.clip(corners, *np.reshape(limits, (2, 2))))


def _locator(pane: Canvas, guide: Guide, members: Ints) -> None:
    """The whole town in a free corner, with these nodes picked out."""
    playback, theme = guide.layout.playback, pane.theme
    if playback.town.nodes < _A_CITY or guide.layout.visible.mean() > 0.75:
        return
    west, south, east, north = opening(playback)
    shape = np.clip(((east - west + 1e-9) / (north - south + 1e-9)) ** 0.5, 0.6, 1.7)
    box, frame = Rect(0, 0, pane.px(120 * shape), pane.px(120 / shape)), pane.rect.inflate(-4, -4)
    corners = (
        box.move_to(**{c: getattr(frame, c)}) for c in ("topleft", "topright", "bottomright")
    )
    free = (r for r in corners if r.collidelist(guide.taken) < 0)
    if not (spot := next((r for r in free if not _covered(r, guide.layout.nodes[members])), None)):
        return
    pane.box(spot, theme.paper, theme.soft)
    inset = pane.part(spot.inflate(-4, -4))
    at = MapLayout(playback, inset.rect.size, pane.unit / 8, FITTED, ()).nodes
    for points, colour in ((at, theme.rule), (at[members], theme.moving)):
        for cell in np.unique(points // pane.px(2), axis=0).tolist():
            inset.box(Rect([pane.px(2) * i for i in cell], [pane.px(2)] * 2), colour)


def _covered(rect: Rect, points: Floats) -> int:
    return int(((points >= rect.topleft) & (points <= rect.bottomright)).all(axis=1).sum())


def _tags(pane: Canvas, guide: Guide, tags: Iterable[tuple[str, Floats, Colour]]) -> None:
    """Pills, each with a line to its point. One that finds no room is left out."""
    placed = []
    for text, point, fill in tags:
        at = guide.layout.project(point[None])[0].tolist()
        if pane.rect.collidepoint(at) and (spot := _room(pane, guide, at, pane.pill_size(text))):
            pane.line([at, spot.center], pane.theme.ink, pane.unit)
            pane.disc(at, pane.px(2.5), pane.theme.ink)
            guide.taken.extend([spot.inflate(pane.px(6), pane.px(6)), around(at, pane.px(10))])
            placed.append((text, spot.center, fill))
    for text, centre, fill in placed:
        pane.pill(text, centre, fill, edge=pane.theme.ink)


def _room(pane: Canvas, guide: Guide, at: Point, size: tuple[int, int]) -> Rect | None:
    """Near a point, clear of every label, and over few streets."""
    turns = np.arange(_TRIES)[:, None]
    headings = np.hstack([np.cos(2.4 * turns), np.sin(2.4 * turns)])  # the golden angle
    centres = headings * (np.divide(size, 2) + (16 + 0.8 * turns) * pane.unit) + at
    spots = [around(centre, *size) for centre in centres.tolist()]
    costs = {
        i: i + 25 * _covered(spot, guide.layout.nodes)
        for i, spot in enumerate(spots)
        if pane.rect.contains(spot) and spot.collidelist(guide.taken) < 0
    }
    return spots[min(costs, key=costs.__getitem__)] if costs else None
