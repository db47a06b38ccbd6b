"""Where each node copy of the STEN is drawn."""

import math
from functools import cached_property, lru_cache

import numpy as np
from pygame import Rect

from evacsim.arrays import Counts, Floats, Ints
from evacsim.draw import sprites
from evacsim.draw.canvas import BODY, SMALL, Point
from evacsim.draw.viewport import Viewport, nearest_segment
from evacsim.language import Language
from evacsim.playback.diagram import Diagram
from evacsim.playback.pick import Pick
from evacsim.playback.view import Camera


class StenLayout:
    """One diagram in one pane, under one camera. Names are on the left, the sink on the right."""

    def __init__(
        self,
        diagram: Diagram,
        size: tuple[int, int],
        unit: float,
        camera: Camera,
        language: Language,
    ) -> None:
        self.diagram, self.playback, self.size, self.unit = diagram, diagram.playback, size, unit
        self._rows, self._columns = max(len(diagram.rows), 1), diagram.steps + 1
        self.text_size = BODY if self._rows <= 14 else SMALL
        names = [self.playback.names.brief(n) for n in diagram.rows[:200].tolist()]
        widths = (sprites.width_of(name, round(self.text_size * unit), True) for name in names)
        left = min(max([46 * unit, *widths]) + 40 * unit, size[0] * 0.24)
        self.area = Rect(
            left, 52 * unit, max(size[0] - left - 76 * unit, 9), max(size[1] - 58 * unit, 9)
        )
        self.picture = self.area.move_to(w=size[0] - self.area.x)
        """The area, and the sink beside it."""
        cells = np.array([self._columns, self._rows])
        fitted = np.minimum(self.area.size, cells * (170, 190) * unit)
        largest = np.maximum(fitted, cells * (80, 64) * unit)
        self.viewport = Viewport(self.area, tuple(fitted), tuple(largest), camera, False)
        self.column, self.row = (self.viewport.size / cells).tolist()
        self._x, self._y = self.viewport.to_pane((0.5, 0.4) / cells).tolist()
        self.radius = min(self.column * 0.2, self.row * 0.2, 9 * unit)
        self.drop = min(self.row * 0.42, 52 * unit)
        """How far below a shelter's row its collector runs."""

    def x(self, step: Counts | float) -> Counts:
        """The x of a step."""
        return self._x + np.multiply(step, self.column)

    def step_at(self, x: float) -> int:
        """The step whose column is nearest."""
        return min(max(round((x - self._x) / self.column), 0), self.diagram.steps)

    def y(self, node: Ints | int) -> Counts:
        """The y of a node's row."""
        return self._y + self.diagram.row_of[node] * self.row

    def copy(self, node: int, step: float) -> tuple[float, float]:
        """Where a node copy is."""
        return float(self.x(step)), float(self.y(node))

    def arcs(self, lane: Ints, step: Ints) -> Floats:
        """[arc, end, xy] for travel arcs."""
        town = self.playback.town
        start = self.x(step), self.y(town.tail[lane])
        end = self.x(step + town.tau[lane]), self.y(town.head[lane])
        return np.column_stack([*start, *end]).reshape(-1, 2, 2)

    def segment(self, arc: Pick) -> list[tuple[float, float]] | None:
        """The two ends of an arc, if it starts in the diagram."""
        town = self.playback.town
        ends = [town.tail[arc.ref], town.head[arc.ref]] if arc.kind == "travel" else [arc.ref] * 2
        arrive = arc.step + (town.tau[arc.ref] if arc.kind == "travel" else arc.kind == "wait")
        cut = arc.kind == "travel" and not town.rate[arc.ref]
        if self.diagram.row_of[ends].min() < 0 or arc.step > self.diagram.steps or cut:
            return None
        x, y = self.copy(ends[0], arc.step)
        if arc.kind == "exit":
            return [(x, y), (x + self.column * 0.45, y + self.drop)]
        # One that ends beyond the picture stops at its edge.
        share = min((self.diagram.steps + 0.5 - arc.step) / max(arrive - arc.step, 1e-9), 1)
        end_x, end_y = self.copy(ends[1], arrive)
        return [(x, y), (x + (end_x - x) * share, y + (end_y - y) * share)]

    def to_sink(self, shelter: int) -> list[tuple[float, float]]:
        """The curve from the end of a shelter's collector to the edge of the sink."""
        (x, y), share = self.sink, np.linspace(0, 1, 12)
        end, rail = x - 48 * self.unit, self.y(shelter) + self.drop
        ys = rail + (y - rail) * (3 - 2 * share) * share**2
        return list(zip((end + share * 28 * self.unit).tolist(), ys.tolist(), strict=True))

    @cached_property
    def sink(self) -> tuple[float, float]:
        """Where the sink is: to the right, level with the collectors in view."""
        area, margin = self.area, 24 * self.unit
        rails = self.y(np.intersect1d(self.seen_nodes, self.playback.town.shelters)) + self.drop
        rails = rails[rails < area.bottom]
        y = np.clip(rails.mean() if len(rails) else 0, area.top + margin, area.bottom - margin)
        return min(area.right, float(self.x(self.diagram.steps + 0.5))) + 48 * self.unit, float(y)

    @property
    def seen_steps(self) -> Ints:
        """The steps whose columns are in the area."""
        steps = np.arange(self._columns)
        return steps[(self.x(steps) >= self.area.left) & (self.x(steps) <= self.area.right)]

    @property
    def seen_nodes(self) -> Ints:
        """The nodes whose rows are in the area."""
        y = self.y(self.diagram.rows)
        return self.diagram.rows[(y >= self.area.top) & (y <= self.area.bottom)]

    def all_arcs(self) -> tuple[Ints, Ints]:
        """The lane and step of every travel arc in view, or none where they would be a blur."""
        town, lanes, seen = self.playback.town, self.diagram.lanes, self.seen_steps
        if not len(lanes) or not len(seen) or self.column < 3 * self.unit:
            return lanes[:0], lanes[:0]
        steps = np.arange(max(seen[0] - town.tau[lanes].max(), 0), seen[-1] + 1)[:, None]
        t, i = np.nonzero(
            (town.capacity(lanes, steps) > 0) & (steps + town.tau[lanes] <= self.diagram.steps)
        )
        return lanes[i], steps[t, 0]

    def pick(self, pixel: Point) -> Pick | None:
        """The node or arc at a pixel."""
        nodes, diagram, town = self.seen_nodes, self.diagram, self.playback.town
        if not len(nodes) or pixel[1] < self.area.top:
            return None
        node = int(nodes[np.abs(self.y(nodes) - pixel[1]).argmin()])
        step = int(np.clip((pixel[0] - self._x) // self.column, 0, diagram.steps))
        on_copy = any(math.dist(pixel, self.copy(node, t)) < self.radius for t in (step, step + 1))
        if pixel[0] < self.area.left or on_copy:
            return Pick("node", node)
        near = [Pick("wait", node, step)] if step < min(diagram.steps, town.last_copy[node]) else []
        if node in town.shelters and step <= town.last_copy[node]:
            near.append(Pick("exit", node, step))
        for lane, t in ((diagram.travel.where, diagram.travel.step), self.all_arcs()):
            ends = self.arcs(lane, t)
            i, distance = nearest_segment(pixel, ends[:, 0], ends[:, 1])
            if distance < 6 * self.unit:  # an arc in use wins over one that is not
                near.append(Pick("travel", int(lane[i]), int(t[i])))
                break
        ends = np.array([self.segment(arc) for arc in near]).reshape(-1, 2, 2)
        i, distance = nearest_segment(pixel, ends[:, 0], ends[:, 1])
        return near[i] if distance < 10 * self.unit else None


sten_layout = lru_cache(maxsize=2)(StenLayout)
