"""Find the nearest road to each of many points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from evacsim.arrays import Floats, Ints
from evacsim.importers.geometry.shapes import Point

_CANDIDATES = 12
_SAMPLES_PER_SEGMENT = 8
_BATCH = 50_000


class Nearest(NamedTuple):
    """By point: the line, how far along it the foot is, and how far off the point is."""

    line: Ints
    along: Floats
    distance: Floats


class Segments:
    """Every straight piece of some lines, with evenly spaced samples along each."""

    def __init__(self, lines: Sequence[Sequence[Point]]) -> None:
        points = np.array([point for line in lines for point in line], dtype=float)
        owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        inside = owner[:-1] == owner[1:]
        self.line, self.start = owner[:-1][inside], points[:-1][inside]
        self.vector = np.diff(points, axis=0)[inside]
        self.length = np.hypot(*self.vector.T)
        before = self.length.cumsum() - self.length
        self.offset = before - before[np.searchsorted(self.line, self.line)]

    def samples(self, spacing: float) -> tuple[Floats, Ints]:
        """Points at most `spacing` apart, the ends among them, and the segment of each."""
        counts = np.ceil(self.length / spacing).astype(np.int64).clip(1) + 1
        segment = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(len(segment)) - (counts.cumsum() - counts)[segment]
        share = rank / (counts[segment] - 1)
        return self.start[segment] + share[:, None] * self.vector[segment], segment

    def nearest(self, points: Sequence[Point], barred: Ints | None = None) -> Nearest:
        """Each point's nearest line, other than its `barred` one.

        The nearest samples give the candidates, and the distance to each of those is exact.
        """
        samples, segment = self.samples(self.length.mean() / _SAMPLES_PER_SEGMENT or 1)
        tree, batches = KDTree(samples, balanced_tree=False), []
        wanted = np.arange(min(_CANDIDATES, len(samples))) + 1
        for first in range(0, len(points), _BATCH):
            batch = np.array(points[first : first + _BATCH], dtype=float)
            near = np.sort(segment[tree.query(batch, wanted)[1]], axis=1)
            to_point, vector = batch[:, None] - self.start[near], self.vector[near]
            squared = np.maximum(self.length[near] ** 2, 1e-30)
            share = ((to_point * vector).sum(axis=2) / squared).clip(0, 1)
            distance = np.linalg.norm(to_point - share[..., None] * vector, axis=2)
            if barred is not None:
                distance[self.line[near] == barred[first : first + _BATCH, None]] = np.inf
            best = np.arange(len(batch)), distance.argmin(axis=1)
            along = self.offset[near[best]] + share[best] * self.length[near[best]]
            batches.append((self.line[near[best]], along, distance[best]))
        return Nearest(*map(np.concatenate, zip(*batches, strict=True)))
