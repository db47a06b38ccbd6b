"""The window's picture through time, recorded as marks whose styles change from frame to frame.

Whatever moves between frames is recorded once, as a mark of its own kind:

    crowd   Walkers, the lines of the links, each dot's look
    glide   a sprite's look, and the paths that it follows
    slide   a recording, and the pixels that it moves in a step
    enter   the start of a pane, between two corners; `leave` ends it
    spot    somewhere to tap: its width, its cards, the pixels and steps for which it repeats
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
import pygame
from pygame import Rect

from evacsim.arrays import Floats, Ints
from evacsim.draw import sprites
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.pictures import draw_picture
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.theme import THEMES, Theme, Twin, in_the_dark
from evacsim.draw.tracing import Mark, Tide, Tracing
from evacsim.export.embedding import hex_of, picture_address
from evacsim.export.web.packing import changing
from evacsim.playback.diagram import TINY
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View

FINE = 4
"""Positions are whole numbers, so many to a pixel."""
TICKS = 64
"""Times are whole numbers, so many to a step."""
_TIMELESS = ("crowd", "glide", "slide", "tide")
_FAMILIES = {"line": 1, "polygon": 1, "text": 2, "lozenge": 2, "disc": 3, "house": 3}
_FEW = 300  # marks

Recording = tuple["Batch", ...]


class Batch(NamedTuple):
    """Marks by column. Each starts at the running sums of x and y, and its shape goes on from there."""

    looks: tuple[tuple[Any, ...], ...]  # the kind, or None while it is absent, and then the style
    shapes: tuple[tuple[int, ...], ...]
    x: tuple[int, ...]
    y: tuple[int, ...]


class Walkers(NamedTuple):
    """`Crowd`'s timetable, by trip. A leg is twice its link, plus one if it goes backwards."""

    legs: tuple[tuple[int, ...], ...]
    starts: tuple[int, ...]
    times: tuple[tuple[int, ...], ...]  # from the start: when each leg is entered, and left
    leads: tuple[tuple[int, ...], ...]  # one for each of its dots
    sides: tuple[float, ...]  # for the first dots, and then over again


class Recorder(Tracing):
    """A tracing that keeps how things move, in place of where they are."""

    def __init__(self, size: tuple[int, int], unit: float) -> None:
        super().__init__(size, unit)
        self.is_pane = False

    def subsurface(self, rect: Rect) -> Tracing:
        self.blit(pane := Recorder(rect.size, self.unit), rect)
        pane.is_pane = True
        return pane

    def stamps(
        self,
        images: Iterable[pygame.Surface],
        centres: Floats,
        diameter: Floats | int,
        who: Ints | None = None,
    ) -> None:
        if who is None:
            super().stamps(images, centres, diameter)
        else:
            self.add("crowd", (), who.tolist(), images)

    def glide(self, image: pygame.Surface, paths: Floats, step: float) -> None:
        self.add("glide", (), image, paths)

    @contextmanager
    def sliding(self, step: float, pixels_per_step: float) -> Iterator[None]:
        first, sliding = len(self.marks), self.blank(self.size)
        yield
        sliding.marks, self.marks = self.marks[first:], self.marks[:first]
        self.add("slide", (), sliding, pixels_per_step, step)

    def lift(self, layer: Any, patches: Iterable[Rect]) -> None:
        self.blit(_labels(layer.surface))


def _both_themes() -> Theme:
    light, dark = THEMES["light"], THEMES["dark"]

    def twin(a: Any, b: Any) -> Any:
        return Twin(a, b) if isinstance(a[0], int) else tuple(map(twin, a, b))

    roles = [field.name for field in fields(Theme) if field.name != "medium"]
    return Theme(**{r: twin(getattr(light, r), getattr(dark, r)) for r in roles}, medium=Recorder)


THEME = _both_themes()


def blank(size: tuple[int, int]) -> Canvas:
    """A canvas that records."""
    return Canvas(Recorder(size, 1), THEME, 1)  # type: ignore[arg-type]


def marks_of(canvas: Canvas) -> list[Mark]:
    """What was drawn on one."""
    assert isinstance(canvas.surface, Tracing)
    return canvas.surface.marks


class Picture(NamedTuple):
    """The map, the STEN or both, at one size."""

    size: tuple[int, int]
    recording: Recording
    spots: Recording


def film(frames: Sequence[tuple[View, float]], scene: Scene, size: tuple[int, int]) -> Picture:
    """Record the picture under each (view, minute)."""
    recorded, looks = [], [dict[int, pygame.Surface]() for _ in range(2)]
    for (view, minute), same in groupby(frames):
        draw_picture(canvas := blank(size), scene, view, minute, canvas)
        panes = [r for r in canvas.regions if isinstance(r.target, MapLayout | StenLayout)]
        maps = [pane.target for pane in panes if isinstance(pane.target, MapLayout)]
        marks = list(_flattened(marks_of(canvas)))
        crowds = [i for i, mark in enumerate(marks) if mark.kind == "crowd"]
        for i, layout, look in zip(crowds, maps, looks, strict=False):
            look.update(zip(*marks[i].style, strict=False))
            marks[i] = Mark("crowd", (), (layout, look))
        recorded += [marks for _ in same]
    spots = [_spots(pane.target, pane.rect.topleft) for pane in panes]
    return Picture(size, recording(recorded), sum(spots, ()))


def _flattened(marks: list[Mark]) -> Iterator[Mark]:
    """Open up the panes, and any layer that only adds a little to another, as these change often."""
    for mark in marks:
        inner = mark.style[0] if mark.kind == "layer" else None
        if inner and inner.is_pane:
            x, y = mark.points[:2]
            yield Mark("enter", (x, y, x + inner.width, y + inner.height), ())
            yield from _flattened(inner.marks)
            yield Mark("leave", (), ())
        elif inner and 0 < len(inner.marks) < _FEW and inner.marks[0].kind == "layer":
            yield from _flattened(inner.marks)
        else:
            yield mark


def recording(frames: Sequence[Sequence[Mark]]) -> Recording:
    """Marks of one kind at one place are taken to be the same from frame to frame."""
    styles: dict[Any, list[Any]] = {}
    after: dict[Any, Any] = {None: None}  # the order of drawing, as a linked list
    for i, marks in enumerate(frames):
        seen, before, pane = dict[object, int](), None, 0
        for kind, points, style in marks:
            pane += kind in ("enter", "leave")
            place = kind, points, pane
            count = seen[place] = seen.get(place, 0) + 1
            key = (*place, count)
            if (track := styles.get(key)) is None:
                track = styles[key] = [None] * len(frames)
                after[key], after[before] = after[before], key
            track[i], before = style, key
    tracks, key = [], after[None]
    while key:
        tracks.append((key[0], key[1], _look(key[0], styles[key])))
        key = after[key]
    return tuple(_batch(list(run)) for _, run in groupby(tracks, lambda t: _FAMILIES.get(t[0])))


def _look(kind: str, by_frame: list[Any]) -> tuple[Any, ...]:
    held = next(style for style in by_frame if style is not None)
    shown = changing([None if style is None else kind for style in by_frame])
    if kind in _TIMELESS:
        return shown, *_timeless(kind, *held)
    if by_frame.count(held) + by_frame.count(None) == len(by_frame):
        return shown, *_plain(held)
    styles = [_plain(held := held if style is None else style) for style in by_frame]
    return shown, *map(changing, zip(*styles, strict=True))


def _batch(tracks: list[tuple[str, Sequence[float], tuple[Any, ...]]]) -> Batch:
    x, y, shapes = zip(*(_shape(tuple(points)) for _, points, _ in tracks), strict=True)
    return Batch(tuple(look for *_, look in tracks), shapes, _gaps(x), _gaps(y))


@lru_cache(maxsize=2**16)
def _shape(points: tuple[float, ...]) -> tuple[int, int, tuple[int, ...]]:
    whole = [round(value * FINE) for value in points or (0, 0)]
    return whole[0], whole[1], tuple(b - a for a, b in zip(whole, whole[2:], strict=False))


def _gaps(numbers: Iterable[int]) -> tuple[int, ...]:
    return tuple(b - a for a, b in pairwise([0, *numbers]))


def _whole(values: Floats, scale: float) -> list[int]:
    return np.rint(values * scale).astype(int).tolist()


@lru_cache(maxsize=2**14)
def _plain(style: tuple[Any, ...]) -> tuple[Any, ...]:
    """A style as the script reads it. A colour is its light code and then its dark one."""

    def plain(value: Any) -> Any:
        if isinstance(value, tuple):
            return hex_of(value) + hex_of(in_the_dark(value))
        if isinstance(value, Tracing):
            return recording([value.marks])
        if isinstance(value, pygame.Surface):
            return picture_address(value, "webp")
        return value.item() if isinstance(value, np.generic) else value

    return tuple(map(plain, style))


def _sprite(image: pygame.Surface) -> tuple[Any, ...]:
    kind, style = sprites.look_of(image)
    return kind, *_plain(style)


@lru_cache(maxsize=8)
def _labels(layer: Tracing) -> Tracing:
    """The labels in a layer's clipped part."""
    first = next((i for i, mark in enumerate(layer.marks) if mark.kind == "clip"), 0)
    labels = layer.blank(layer.size)
    for tag, text in pairwise(layer.marks[first:]):
        labels.marks += [tag, text] if (tag.kind, text.kind) == ("lozenge", "text") else []
    return labels


def _timeless(kind: str, *style: Any) -> tuple[Any, ...]:
    if kind == "slide":
        tracing, speed, step = style
        return recording([tracing.marks]), speed, step
    if kind == "glide":
        image, paths = style
        ends = [paths[:, 0], paths[:, 1] - paths[:, 0]]
        (begin, span) = (np.rint(end * (1, FINE, FINE)).astype(int).T.tolist() for end in ends)
        return _sprite(image), *map(_gaps, begin), *map(tuple, span)
    if kind == "tide":
        return *_plain(style[:1]), *_tide(style[1])
    layout, looks = style
    usual = next(iter(looks.values()), None)
    if usual is None:
        return None, (), (None,)
    each = [looks.get(dot, usual) for dot in range(len(layout.playback.crowd.trip))]
    sprite = {image: _sprite(image) for image in set(each)}
    by_dot = changing([sprite[image] for image in each])
    return _walkers(layout.playback), _lanes(layout), (by_dot,)


@lru_cache(maxsize=16)
def _tide(tide: Tide) -> tuple[Any, ...]:
    """A coarser grid, which the script smooths; the simpler the water, the coarser."""
    bend = max(np.abs(np.diff(tide.arrival, 2, axis) / tide.slope.mean()).mean() for axis in (0, 1))
    gap = 2 if bend > 0.08 else 4
    picks = (np.linspace(0, n - 1, n // gap + 2).round().astype(int) for n in tide.arrival.shape)
    arrival, opacity = (field[np.ix_(*p)] for p in [list(picks)] for field in (tide.arrival, tide.opacity))  # fmt: skip
    unit = float(arrival.max()) / 250 or 1
    rows = (_gaps(_whole(field.T.ravel(), k)) for field, k in ((arrival, 1 / unit), (opacity, 1 / 8)))  # fmt: skip
    return len(arrival), unit, float(tide.slope.min()), *rows


@lru_cache(maxsize=16)
def _walkers(playback: Playback) -> Walkers:
    crowd, link = playback.crowd, playback.town.link[playback.crowd.lane]
    legs = (2 * link + playback.town.back[crowd.lane]).tolist()
    times = _whole(np.column_stack([crowd.enter, crowd.leave]).ravel(), TICKS)
    leads = _whole(crowd.lead, TICKS)
    by_leg, by_dot = (
        list(pairwise([*np.unique(trip, return_index=True)[1].tolist(), len(trip)]))
        for trip in (crowd.trip_of_leg, crowd.trip)
    )
    return Walkers(
        tuple(tuple(legs[a:b]) for a, b in by_leg),
        _gaps(times[2 * a] for a, _ in by_leg),
        tuple(_gaps(t - times[2 * a] for t in times[2 * a : 2 * b]) for a, b in by_leg),
        tuple(tuple(leads[a:b]) for a, b in by_dot),
        tuple(crowd.side[: None if crowd.by_car.any() else 53].round(2).tolist()),
    )


@lru_cache(maxsize=16)
def _lanes(layout: MapLayout) -> Recording:
    """Each link's line, how far left of it people keep, and how widely they spread."""
    links = np.arange(len(layout.playback.level.links))
    half = np.full(len(links), 0.5)
    middle = layout.project(layout.playback.roads.along(links, half)[0])
    left, outer = (np.hypot(*(layout.along(links, half, side)[0] - middle).T) for side in (0, 1))
    styles = np.column_stack([left, outer - left]).round(1).tolist()
    return recording([[Mark("lane", _flat(layout.line(i)), (*s,)) for i, s in enumerate(styles)]])


def _flat(points: Iterable[Sequence[float]], by: Sequence[float] = (0, 0)) -> tuple[float, ...]:
    return tuple(v for x, y in points for v in (x + by[0], y + by[1]))


def picks(playback: Playback) -> list[Pick]:
    """What has a card, in order: every place and road, and in a tiny town every lane's arcs."""
    town = playback.town
    return [
        *(Pick("node", n) for n in range(town.nodes)),
        *(Pick("link", k) for k in range(len(playback.level.links))),
        *(Pick("travel", lane) for lane in range(town.lanes if town.nodes <= TINY else 0)),
    ]


@lru_cache(maxsize=16)
def _spots(layout: MapLayout | StenLayout, corner: tuple[int, int]) -> Recording:
    """A spot's first card is the one that a tap opens; it lights up for its second too."""
    town, links, marks = layout.playback.town, len(layout.playback.level.links), list[Mark]()

    def add(points: Iterable[Sequence[float]], width: float, *style: float) -> None:
        marks.append(Mark("spot", _flat(points, corner), (round(width), *style)))

    if isinstance(layout, MapLayout):
        for n, at in enumerate(layout.nodes.tolist()):
            add([at], 2 * max(layout.reach[n], 8 * min(layout.detail * 1.4, 1.3)), n)
        for k in range(links):
            add(layout.line(k), layout.road_width[k], town.nodes + k)
        return recording([marks])
    steps = layout.diagram.steps
    for n in layout.diagram.rows.tolist():
        width = min(max(layout.radius * 3.2, 10), 34)
        add([layout.copy(n, 0)], width, n, n, layout.column, min(steps, town.last_copy[n]))
    for lane in layout.diagram.lanes.tolist():
        road = town.nodes + town.link[lane]
        arc = town.nodes + links + lane if town.nodes <= TINY else road
        if town.rate[lane] and layout.diagram.row_of[[town.tail[lane], town.head[lane]]].min() >= 0:
            ends = layout.arcs(np.array([lane]), np.array([0]))[0].tolist()
            add(ends, 4, arc, road, layout.column, steps - town.tau[lane])
    return recording([marks])
