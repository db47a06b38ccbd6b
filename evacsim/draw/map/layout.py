"""Where everything on the map goes, and how large it is."""

from functools import lru_cache

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats, Ints
from evacsim.draw.canvas import Point
from evacsim.draw.viewport import Viewport, nearest_segment
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import Camera

_FAR = 30_000  # pixels; pygame's line clipping overflows not far beyond


def extent_of(playback: Playback, at_least: tuple[float, ...] = ()) -> tuple[float, ...]:
    """West, south, east and north of the town."""
    points = np.vstack([playback.roads.nodes, playback.roads.points, np.reshape(at_least, (-1, 2))])
    points = points if len(points) else np.zeros((1, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    if np.array_equal(low, high):
        low, high = low - (5, 3), high + np.array((5, 3))
    return (*low.tolist(), *high.tolist())


class MapLayout:
    """One town in one pane, under one camera."""

    def __init__(
        self,
        playback: Playback,
        size: tuple[int, int],
        unit: float,
        camera: Camera,
        extent: tuple[float, ...],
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
        margin = np.minimum(
            np.multiply((110, 80) if few else (56, 44), unit), np.divide(size, 5.5 if few else 13)
        )
        room = np.subtract(size, 2 * margin) / np.maximum([east - west, north - south], side * 1e-6)
        fitted = float(room.min()) * side
        typical = side / max(2 * town.nodes**0.5, 4)
        if len(roads.length):
            typical = float(np.median(roads.length))
        largest = min(max(fitted * 4, 320 * unit * side / max(typical, side / 1000)), fitted * 200)
        self.viewport = Viewport(
            Rect((0, 0), size), (fitted, fitted), (largest, largest), camera, True
        )
        self.scale = float(self.viewport.size[0]) / side

        self.detail = min(max(typical * self.scale / (100 * unit), 0.14), 1.7 if few else 1.25)
        """How large markers are drawn: about 1 where a link is 100 design pixels long."""
        self.cased = self.detail > 0.36
        """Whether roads are wide enough for kerbs and arrows."""
        self.roomy = self.detail > 0.7
        self.spacious = self.detail > 0.88 or few
        self.compact = not self.spacious and len(town.shelters) >= 10
        """Whether shelters get only their names."""
        marker = self.detail * unit
        self.nodes, self.points = self.project(roads.nodes), self.project(roads.points)
        self.visible = np.all(
            (self.nodes > -40 * unit) & (self.nodes < np.add(size, 40 * unit)), axis=1
        )
        least = 15 if len(town.shelters) > 20 or few else 20
        self.gauge = round(unit * min(max(30 * self.detail, least), 52))
        self.dot = max(round(5.6 * marker), round(4 * unit))
        self.text_size = 18 if self.detail > 1.4 else 14
        peaks = [side.census.peak for side in (playback, beside) if side]
        longest = max(1, *(peak.max(initial=0) for peak in peaks))
        widest = max(min(26 * marker, margin.min() - 2 * unit), 11 * unit)
        self._queue_scale = widest / np.sqrt(longest)
        tenth = 0.1 * (east - west) * (north - south) * self.scale**2  # what many queues may cover
        if town.nodes > 60 and tenth:
            everyone = max(1, *(peak.sum() for peak in peaks))
            self._queue_scale = min(self._queue_scale, np.sqrt(tenth / np.pi / everyone))
        capacity, self.two_way = roads.capacity, roads.two_way
        usual = (beside or playback).roads.capacity.max(initial=0)
        share = np.minimum(capacity / (usual or capacity.max(initial=0) or 1), 3)
        lane = marker * (1.5 + 5 * share if few else 2 + 4.5 * np.sqrt(share))
        self.road_width = lane * np.where(self.two_way, 2, 1.4) * np.where(roads.footpath, 0.55, 1)
        self.reach = np.maximum(self.queue_radius(playback.census.peak), 4 * marker)
        """The radius that each node's marker may grow to."""
        self.reach[town.shelters] = np.maximum(self.reach[town.shelters], self.gauge * 0.66)

    def magnified(self, factor: int) -> "MapLayout":
        """The same picture with more pixels."""
        size = (self.size[0] * factor, self.size[1] * factor)
        unit, camera = self.unit * factor, self.viewport.camera
        return MapLayout(self.playback, size, unit, camera, self._extent, self._beside)

    def project(self, points: Floats, within: float = _FAR) -> Floats:
        """The level's coordinates, in pixels."""
        picture = (points - self._middle) / self._side * (1, -1) + 0.5
        return np.clip(self.viewport.to_pane(picture), -within, within)

    def unproject(self, pixel: Point) -> tuple[float, float]:
        """A pixel in the level's coordinates, to no more digits than the pixel is worth."""
        x, y = (self.viewport.to_picture(pixel) - 0.5) * (1, -1) * self._side + self._middle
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
        heading = heading * (1, -1)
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
