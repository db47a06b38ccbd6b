"""Zooming and panning, shared by the map and the STEN."""

from dataclasses import dataclass, replace

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import Point
from evacsim.playback.view import FITTED, Camera


@dataclass(frozen=True, eq=False)
class Viewport:
    """Shows a picture, measured from 0 to 1 each way, in an area of a pane."""

    area: Rect
    fitted: tuple[float, float]  # the picture's size in pixels at zoom 1
    largest: tuple[float, float]  # and the most to which it may grow
    camera: Camera
    free: bool  # whether an edge of the picture may be pulled into the area
    widest: Camera = FITTED  # shows all that there is, if that is more than the picture

    @property
    def size(self) -> Floats:
        """The picture's size in pixels."""
        return np.minimum(np.multiply(self.fitted, self.camera.zoom), self.largest)

    @property
    def centre(self) -> Floats:
        """The point of the picture that is in the middle of the area."""
        margin = np.zeros(2) if self.free else np.minimum(self.area.size / self.size / 2, 0.5)
        reach = 0.5 / self.widest.zoom - margin
        return np.clip(self.camera[1:], self.widest[1:] - reach, self.widest[1:] + reach)

    def under(self, camera: Camera) -> "Viewport":
        """The same area and picture under another camera."""
        return replace(self, camera=camera)

    def to_pane(self, points: Floats) -> Floats:
        """Points of the picture, in pixels."""
        return (points - self.centre) * self.size + self.area.center

    def to_picture(self, pixel: Point | Floats) -> Floats:
        """A pixel, as a point of the picture."""
        return np.subtract(pixel, self.area.center) / self.size + self.centre

    def panned(self, by: Point) -> Camera:
        """The camera after the picture is dragged by so many pixels."""
        return Camera(self.camera.zoom, *(self.centre - np.divide(by, self.size)).tolist())

    def zoomed(self, factor: float, about: Point) -> Camera:
        """The camera after zooming with one pixel held still."""
        most = max(*np.divide(self.largest, self.fitted).tolist(), 1)
        zoom = min(max(self.camera.zoom * factor, self.widest.zoom), most)
        if zoom == self.widest.zoom:
            return self.widest
        after = self.under(Camera(zoom))
        centre = self.to_picture(about) - np.subtract(about, self.area.center) / after.size
        return Camera(zoom, *centre.tolist())


def nearest_segment(pixel: Point, starts: Floats, ends: Floats) -> tuple[int, float]:
    """The index of the segment nearest a pixel, and the distance to it."""
    if not len(starts):
        return -1, np.inf
    span, offset = ends - starts, np.subtract(pixel, starts)
    share = np.clip((offset * span).sum(axis=1) / np.maximum((span**2).sum(axis=1), 1e-9), 0, 1)
    distance = np.hypot(*(offset - span * share[:, None]).T)
    return int(distance.argmin()), float(distance.min())
