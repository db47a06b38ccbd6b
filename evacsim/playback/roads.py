"""The line that each link follows on the map."""

from collections import defaultdict

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.playback.pick import Pick
from evacsim.sten.town import Town

SKETCH = 60
"""A level with no more nodes than this is a diagram, and not a survey of a town."""
_FEW_LINKS = 300  # more than this are surveyed roads, whose corners are real


def rounded(points: Floats, passes: int = 2, closed: bool = False) -> Floats:
    """Chaikin's corner cutting. An open line keeps its ends."""
    for _ in range(passes):
        a, b = (points, np.roll(points, -1, axis=0)) if closed else (points[:-1], points[1:])
        cut = np.stack([0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b], axis=1).reshape(-1, 2)
        points = cut if closed else np.concatenate([points[:1], cut[1:-1], points[-1:]])
    return points


class Roads:
    """Every link's line in one array, so that many points along them are found at once."""

    def __init__(self, town: Town, nodes: Floats) -> None:
        self.nodes, self._link, self._back = nodes, town.link, town.back
        links, ahead = len(town.level.links), ~town.back
        per_minute = town.rate / town.level.step
        self.capacity = np.bincount(town.link[ahead], per_minute[ahead], links).round(9)
        """The people a minute that each link takes, on foot and by car together."""
        counted = (per_minute > 0) | (self.capacity[town.link] == 0)
        self.two_way = np.isin(np.arange(links), town.link[town.back & counted])
        self.footpath = ~np.isin(np.arange(links), town.link[town.by_car]) & town.by_car.any()
        """The links that are closed to cars, in a town that has them."""
        self.bridge = np.array([link.bridge for link in town.level.links], dtype=bool)
        lines = _lines(town, nodes)
        self.points = np.concatenate([np.zeros((0, 2)), *lines])
        self.first = np.cumsum([0, *map(len, lines)])
        # Link i's points are keyed from 2i at its start to 2i + 1 at its end.
        owner = np.repeat(np.arange(len(lines)), np.diff(self.first))
        gaps = np.hypot(*np.diff(self.points, axis=0, prepend=self.points[:1]).T)
        gaps[self.first[:-1]] = 0
        run = np.cumsum(gaps + gaps.mean() * 1e-6 + 1e-12) if lines else gaps
        run -= run[self.first[:-1]][owner]
        self.length = run[self.first[1:] - 1]
        self.typical = float(np.median(self.length)) if lines else 0.0
        """The length of a typical link."""
        self._key = 2 * owner + run / self.length[owner]

    def line(self, link: int) -> Floats:
        """The points of one link, from its start to its end."""
        return self.points[self.first[link] : self.first[link + 1]]

    def along(self, lane: Ints, fraction: Floats) -> tuple[Floats, Floats]:
        """The points so far along these lanes, and the unit heading at each."""
        link, back = self._link[lane], self._back[lane]
        key = 2 * link + np.where(back, 1 - fraction, fraction)
        i = np.clip(np.searchsorted(self._key, key), self.first[link] + 1, self.first[link + 1] - 1)
        span = self.points[i] - self.points[i - 1]
        share = (key - self._key[i - 1]) / np.maximum(self._key[i] - self._key[i - 1], 1e-15)
        heading = span * (np.where(back, -1, 1) / np.maximum(np.hypot(*span.T), 1e-15))[:, None]
        return self.points[i - 1] + span * share[:, None], heading

    def middle(self, place: Pick) -> Floats:
        """Where a node is, or the middle of a link."""
        if place.kind == "node":
            return self.nodes[place.ref]
        return self.along(np.array([place.ref]), np.array([0.5]))[0][0]


def _lines(town: Town, nodes: Floats) -> list[Floats]:
    links = town.level.links
    ends = np.column_stack([town.tail, town.head])[: len(links)]
    lines = list(nodes[ends])
    straight: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for i, (link, pair) in enumerate(zip(links, np.sort(ends).tolist(), strict=True)):
        if link.shape:
            line = np.concatenate([lines[i][:1], link.shape, lines[i][1:]])
            lines[i] = rounded(line) if len(links) <= _FEW_LINKS else line
        else:
            straight[tuple(pair)].append(i)
    for (a, b), parallel in straight.items():
        if len(parallel) > 1:  # bow them apart
            across = (nodes[b] - nodes[a])[::-1] * (1, -1)
            for k, i in enumerate(parallel):
                bow = lines[i].mean(axis=0) + across * 0.2 * (k - (len(parallel) - 1) / 2)
                lines[i] = rounded(np.array([lines[i][0], bow, lines[i][1]]))
    return lines
