"""The map's geometry, in whole units that run right and down."""

import base64
import io
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from evacsim.arrays import Floats
from evacsim.playback.area import Box, opening, whole
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.flood import arrival_at, has_water
from evacsim.playback.playback import Playback
from evacsim.playback.scale import scale_of
from evacsim.playback.shelters import safe_ground
from evacsim.playback.zones import on_safe_ground, outline_of, zones_of

_UNITS_A_ROAD = 100  # of typical length
_CELLS = 3_000, 40_000  # of the water's grid, without an outline and with one
_BACKDROP = 1600  # pixels


class Ground:
    """One town's ground."""

    def __init__(self, playback: Playback) -> None:
        self.playback, self.zones = playback, zones_of(playback)
        west, south, east, north = whole(playback)
        self.scale = max(_UNITS_A_ROAD / (playback.roads.typical or 1), 2000 / max(east - west, north - south))  # fmt: skip
        self.corner = np.array([west, north])

    def flat(self, points: Any) -> list[int]:
        """Points of the level, listed as x, y, x, y."""
        moved = (np.reshape(points, (-1, 2)) - self.corner) * (self.scale, -self.scale)
        return np.rint(moved).astype(np.int64).ravel().tolist()

    def box(self, box: Box) -> list[int]:
        """Left, top, right and bottom."""
        west, south, east, north = box
        return self.flat([west, north, east, south])

    def layers(self) -> list[dict[str, Any]]:
        """The areas and lines under the roads, in the order in which they are painted."""
        zones, scenery = self.zones, self.playback.level.scenery

        def layer(role: str, rings: Iterable[Floats], line: bool = False) -> dict[str, Any]:
            return {"role": role, "rings": [self.flat(ring) for ring in rings], "line": line}

        def sketched(*kinds: str) -> Iterator[dict[str, Any]]:
            for piece in (piece for piece in scenery if piece.kind in kinds):
                is_river = piece.kind == "river"
                yield layer("sea" if is_river else piece.kind, [outline_of(piece)], is_river)

        below = ("sea", "town") if zones.hazard else ()
        layers = [
            layer("town", zones.land),
            *sketched(*below),
            layer("refuge", zones.safe),
            layer("hazard", zones.hazard),
            *sketched(*{"sea", "town", "hill", "wood", "river"}.difference(below)),
            layer("sea", zones.sea),
            layer("safe", zones.safety_line, line=True),
        ]
        return [layer for layer in layers if layer["rings"]]

    def data(self, extent: Box) -> dict[str, Any]:
        """All of it. The map opens on `extent`, or else on the people at risk."""
        playback, roads, scale = self.playback, self.playback.roads, scale_of(self.playback)
        points, first = self.flat(roads.points), (2 * roads.first).tolist()
        return {
            "nodes": np.reshape(self.flat(roads.nodes), (-1, 2)).tolist(),
            "lines": [points[a:b] for a, b in pairwise(first)],
            "box": self.box(extent or opening(playback)),
            "typical": (roads.typical or 1) * self.scale,
            "layers": self.layers(),
            "water": self._water() if has_water(playback) else None,
            "backdrop": self._backdrop(),
            "safe": np.flatnonzero(on_safe_ground(playback)).tolist(),
            "waysOut": safe_ground(playback.town).tolist(),
            "named": [n for n in range(len(roads.nodes)) if self._is_named(n)],
            "stayHere": [self.flat(spot) for spot in self.zones.stay_here],
            "metres": scale.metres and scale.metres / self.scale,
            "speed": scale.metres and scale.minutes and scale.metres / scale.minutes / 60,
        }

    def _is_named(self, node: int) -> bool:
        names, is_shelter = self.playback.names, self.playback.level.nodes[node].shelter is not None
        return bool(names.own(node) or (is_shelter and names.corner(node)))

    def _water(self) -> dict[str, Any]:
        """A grid of hundredths of a minute. With no outline it fades, in tenths, far from any node."""
        hazard, roads = self.zones.hazard, self.playback.roads
        points, reach = np.vstack(hazard or [roads.nodes]), 1.5 * (roads.typical or 1)
        low, high = points.min(axis=0) - reach, points.max(axis=0) + reach
        side = np.sqrt(np.prod(high - low) / _CELLS[bool(hazard)])
        width, height = np.ceil((high - low) / side).astype(int).tolist()
        across, down = np.meshgrid(np.arange(width) + 0.5, np.arange(height) + 0.5)
        cells = np.column_stack([low[0] + side * across.ravel(), high[1] - side * down.ravel()])
        known = np.ones(len(cells))
        if not hazard:
            from scipy.spatial import KDTree

            known = np.clip(2 - 2 * KDTree(roads.nodes).query(cells)[0] / reach, 0, 1)
        minutes = np.minimum(arrival_at(self.playback, cells), 10_000)
        return {
            "box": self.box((low[0], high[1] - side * height, low[0] + side * width, high[1])),
            "width": width,
            "minutes": (np.rint(minutes * 50) * 2).astype(int).tolist(),
            "known": np.rint(known * 10).astype(int).tolist(),
            "within": [self.flat(ring) for ring in hazard],
        }

    def _backdrop(self) -> dict[str, Any] | None:
        picture = backdrop_of(self.playback.level)
        if isinstance(picture, str):
            return None
        from PIL import Image

        image = Image.fromarray(picture.pixels)
        image.thumbnail((_BACKDROP, _BACKDROP))
        image.save(file := io.BytesIO(), "webp")
        address = f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}"
        return {"picture": address, "corners": [self.flat(corner) for corner in picture.corners]}
