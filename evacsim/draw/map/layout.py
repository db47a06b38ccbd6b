"""Where everything on the map goes, and how large it is."""

from functools import cached_property, lru_cache

import numpy as np
from pygame import Rect

from evacsim.arrays import Bools, Floats, Ints
from evacsim.draw.canvas import Point
from evacsim.draw.viewport import Viewport, nearest_segment
from evacsim.playback.area import Box, opening, whole
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.playback.scale import scale_of
from evacsim.playback.shelters import real_shelters, safe_ground
from evacsim.playback.view import FITTED, Camera

_UPRIGHT = np.array([(1.0, 0), (0, -1)])  # where east and north point, on the screen
_WORTH_TURNING = 1.5  # times as large
_FAR = 30_000  # pixels; pygame's line clipping overflows not far beyond


def extent_of(playback: Playback, extent: Box = ()) -> Box:
    """The box that the map fits: a view's `extent`, or else the people at risk."""
    return extent or opening(playback)


def spaced(points: Floats, gap: float) -> Ints:
    """For each point, the earliest that stands for it. Those that stand for any are `gap` apart.

    >>> spaced(np.array([(0, 0), (2, 0), (4, 0), (5, 0)]), 3).tolist()
    [0, 0, 2, 2]
    """
    leader, left = np.arange(len(points)), np.arange(len(points))
    while len(left):
        near = np.hypot(*(points[left] - points[left[0]]).T) <= gap
        leader[left[near]] = left[0]
        left = left[1:][~near[1:]]
    return leader


def _on_its_side(playback: Playback) -> Floats:
    """A quarter turn, for a long coast in a wide pane, that puts the dry ground at the top."""
    x, dry = playback.roads.nodes[:, 0], playback.town.dry
    dry_to_the_west = dry.any() and x[dry].mean() < x.mean()
    return np.array([(0, 1.0), (1, 0)]) * (1 if dry_to_the_west else -1)


def outdoors(playback: Playback, people: Floats) -> Floats:
    """These people by node, less those who are only counted at a way out, being safe already."""
    people = people.copy()
    people[safe_ground(playback.town)] = 0
    return people


class MapLayout:
    """One town in one pane, under one camera."""

    def __init__(
        self,
        playback: Playback,
        size: tuple[int, int],
        unit: float,
        camera: Camera,
        extent: Box,
        beside: Playback | None = None,
    ) -> None:
        """Queues and roads are drawn to the same scale as those of the plan `beside`."""
        self.playback, self.size, self.unit = playback, size, unit
        self._extent, self._beside = extent, beside
        town, roads = playback.town, playback.roads
        west, south, east, north = extent_of(playback, extent)
        side = max(east - west, north - south)
        self._middle, self._side = np.array([west + east, south + north]) / 2, side
        few = town.nodes <= 14
        border = (110, 80) if few else (56, 44) if town.nodes <= 5 * SKETCH else (24, 18)
        margin = np.minimum(np.multiply(border, unit), np.divide(size, 5.5 if few else 13))
        room, sides = (
            np.subtract(size, 2 * margin),
            np.maximum([east - west, north - south], side * 1e-6),
        )
        typical = roads.typical or side / max(2 * town.nodes**0.5, 4)
        upright, lying = float(min(room / sides)), float(min(room / sides[::-1]))
        tiny = typical * upright < 10 * unit and size[0] > 700 * unit and any(scale_of(playback))
        self._turn = (
            _on_its_side(playback) if tiny and lying > _WORTH_TURNING * upright else _UPRIGHT
        )
        fitted = (upright if self._turn is _UPRIGHT else lying) * side
        largest = min(max(fitted * 4, 320 * unit * side / max(typical, side / 1000)), fitted * 200)
        farthest = self._widest(np.abs(self._turn) @ room * side / fitted)
        self.viewport = Viewport(
            Rect((0, 0), size), (fitted, fitted), (largest, largest), camera, True, farthest
        )
        self.scale = float(self.viewport.size[0]) / side

        self.detail = min(max(typical * self.scale / (100 * unit), 0.14), 1.7 if few else 1.25)
        """How large markers are drawn: about 1 where a link is 100 design pixels long."""
        self.cased = self.detail > 0.36
        """Whether roads are wide enough for kerbs and arrows."""
        self.roomy = self.detail > 0.7
        self.spacious = self.detail > 0.88 or few
        self.shelters = real_shelters(town)
        self.compact = not self.spacious and len(self.shelters) >= 10
        """Whether shelters get only their names."""
        marker = self.detail * unit
        self.nodes, self.points = self.project(roads.nodes), self.project(roads.points)
        self.visible = self.within(self.nodes, 40 * unit)
        least = 14 if len(self.shelters) > 20 else 15 if few else 20
        self.gauge = round(unit * min(max(30 * self.detail, least), 52))
        self.dot = max(round(5.6 * marker), round(4 * unit))
        self.text_size = 18 if self.detail > 1.4 else 14
        peaks = [outdoors(side, side.census.peak) for side in (playback, beside) if side]
        self.peak = peaks[0]
        """The longest queue at each node."""
        longest = max(1, *(peak.max(initial=0) for peak in peaks))
        widest = max(min(26 * marker, margin.min() - 2 * unit), 11 * unit)
        self._queue_scale = widest / np.sqrt(longest)
        tenth = 0.1 * (east - west) * (north - south) * self.scale**2  # what many queues may cover
        if town.nodes > SKETCH and tenth:
            everyone = max(1, *(peak.sum() for peak in peaks))
            self._queue_scale = min(self._queue_scale, np.sqrt(tenth / np.pi / everyone))
        capacity, self.two_way = roads.capacity, roads.two_way
        usual = (beside or playback).roads.capacity.max(initial=0)
        share = np.minimum(capacity / (usual or capacity.max(initial=0) or 1), 3)
        lane = marker * (1.5 + 5 * share if few else 2 + 4.5 * np.sqrt(share))
        lane *= np.clip(typical * self.scale / (12 * unit), 0.5, 1)  # or small blocks fill with ink
        self.road_width = lane * np.where(self.two_way, 2, 1.4) * np.where(roads.footpath, 0.55, 1)
        self.reach = np.maximum(self.queue_radius(self.peak), 4 * marker)
        """The radius that each node's marker may grow to."""
        self.reach[self.shelters] = np.maximum(self.reach[self.shelters], self.gauge * 0.66)

    def _widest(self, room: Floats) -> Camera:
        """The camera that shows the whole town too, given the `room` in the level's units."""
        corners = np.reshape(whole(self.playback) + extent_of(self.playback, self._extent), (4, 2))
        low, high = corners.min(axis=0), corners.max(axis=0)
        if np.array_equal([low, high], corners[2:]):
            return FITTED
        zoom = min(*(room / np.maximum(high - low, 1e-9)), self._side / max(high - low), 0.999)
        return Camera(float(zoom), *self._to_picture((low + high) / 2).tolist())

    def icon(self, shelters: int) -> int:
        """The size of the icon that stands for so many shelters."""
        return self.gauge if shelters == 1 else max(self.gauge, round(19 * self.unit))

    @cached_property
    def clusters(self) -> list[list[int]]:
        """The shelters in view. Those that would collide share the icon of their largest."""
        order = self.shelters[np.argsort(-self.playback.town.places[self.shelters], kind="stable")]
        leader = spaced(self.nodes[order], 1.05 * self.gauge)
        if len(np.unique(leader)) < len(order):
            leader = spaced(self.nodes[order], 1.2 * self.icon(2))
        return [order[leader == i].tolist() for i in np.unique(leader) if self.visible[order[i]]]

    def magnified(self, factor: int) -> "MapLayout":
        """The same picture with more pixels."""
        size = (self.size[0] * factor, self.size[1] * factor)
        unit, camera = self.unit * factor, self.viewport.camera
        return MapLayout(self.playback, size, unit, camera, self._extent, self._beside)

    def project(self, points: Floats, within: float = _FAR) -> Floats:
        """The level's coordinates, in pixels."""
        return np.clip(self.viewport.to_pane(self._to_picture(points)), -within, within)

    def heading(self, headings: Floats) -> Floats:
        """Headings in the level's coordinates, as they lie on the screen."""
        return headings @ self._turn

    def _to_picture(self, points: Floats) -> Floats:
        return self.heading(points - self._middle) / self._side + 0.5

    def to_level(self, pixels: Point | Floats) -> Floats:
        """Pixels, in the level's coordinates."""
        return (self.viewport.to_picture(pixels) - 0.5) @ self._turn.T * self._side + self._middle

    def within(self, pixels: Floats, margin: float = 0) -> Bools:
        """Whether each pixel is in the pane, or within a margin of it."""
        return np.all((pixels > -margin) & (pixels < np.add(self.size, margin)), axis=1)

    def shows(self, points: Floats) -> bool:
        """Whether a line or a ring may cross the pane."""
        corners = self.project(np.array([points.min(axis=0), points.max(axis=0)]))
        (left, top), (right, bottom) = np.sort(corners, axis=0)
        return right > 0 and bottom > 0 and left < self.size[0] and top < self.size[1]

    def unproject(self, pixel: Point) -> tuple[float, float]:
        """A pixel in the level's coordinates, to no more digits than the pixel is worth."""
        x, y = self.to_level(pixel)
        digits = int(np.ceil(np.log10(self.scale / 2)))
        return round(float(x), digits), round(float(y), digits)

    def queue_radius(self, people: Floats) -> Floats:
        """The radius of a disc whose area is so many people."""
        return np.sqrt(np.maximum(people, 0)) * self._queue_scale

    def at(self, node: int) -> list[float]:
        """Where a node is."""
        return self.nodes[node].tolist()

    def middles(self, lanes: Ints) -> tuple[Floats, Floats]:
        """The middle of each lane, and the heading there."""
        return self.along(lanes, np.full(len(lanes), 0.5))

    def line(self, link: int) -> list[list[float]]:
        """A link's line."""
        first = self.playback.roads.first
        return self.points[first[link] : first[link + 1]].tolist()

    def seen_links(self) -> list[int]:
        """The links that may cross the pane."""
        first = self.playback.roads.first[:-1]
        if not len(first):
            return []
        low, high = (extreme.reduceat(self.points, first) for extreme in (np.minimum, np.maximum))
        return np.flatnonzero(np.all((high > -20) & (low < np.add(self.size, 20)), axis=1)).tolist()

    def along(
        self, lane: Ints, fraction: Floats, side: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """Points along lanes, and the heading at each. Traffic keeps left, as in Japan."""
        points, heading = self.playback.roads.along(lane, fraction)
        link = self.playback.town.link[lane]
        heading = self.heading(heading)
        left = self.road_width[link] * np.where(self.two_way[link], 0.24 + side * 0.3, side * 0.55)
        if not self.roomy:  # a crowd spills over a road that is only a line wide
            left = left + side * 4 * self.unit
        return self.project(points) + heading[:, ::-1] * (1, -1) * left[:, None], heading

    def pick(self, pixel: Point) -> Pick | None:
        """The node or link at a pixel."""
        gap = np.hypot(*(self.nodes - pixel).T) - np.maximum(self.reach, 5 * self.unit)
        if len(gap) and gap.min() < 2 * self.unit:
            return Pick("node", int(gap.argmin()))
        first = self.playback.roads.first
        starts = np.setdiff1d(np.arange(len(self.points)), first[1:] - 1)
        i, distance = nearest_segment(pixel, self.points[starts], self.points[starts + 1])
        if distance < 10 * self.unit:
            return Pick("link", int(np.searchsorted(first, starts[i], side="right")) - 1)
        return None


map_layout = lru_cache(maxsize=4)(MapLayout)
