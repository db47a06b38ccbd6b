"""The sea to draw, from a coastline. OpenStreetMap draws one with the land on its left."""

import math
from collections import defaultdict

import numpy as np

from evacsim.arrays import Floats
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Point, inside
from evacsim.importers.report import Report
from evacsim.importers.survey import Survey

_FAR = 6  # times the town's radius
_POINTS = (100, 3000)  # of an outline: the window would round off one with few
_MOST_AFLOAT = 0.2  # of the junctions, as on bridges and piers


def draw_sea(survey: Survey, report: Report) -> None:
    """Turn the pieces of coastline into the sea and its islands."""
    pieces = [line for kind, line in survey.scenery if kind == "coast"]
    survey.scenery = [(kind, line) for kind, line in survey.scenery if kind != "coast"]
    if not pieces or not survey.placed:
        return
    nodes = np.array([junction.point for junction in survey.junctions.values()], dtype=float)
    centre = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    chains = [np.array(chain) - centre for chain in _joined(pieces)]
    nodes = nodes[:: len(nodes) // 300 + 1] - centre
    radius = 1.5 * np.hypot(*nodes.T).max()
    radius = max(radius, 1.5 * min(np.hypot(*chain.T).min() for chain in chains))
    for way in (1, -1):  # other sources draw it either way round
        seas, islands = _outlines([chain[::way] for chain in chains], radius)
        afloat = sum((inside(ring, nodes) for ring in seas + islands), np.zeros(len(nodes))) % 2
        if seas and afloat.mean() <= _MOST_AFLOAT:
            shapes = [("sea", ring) for ring in seas] + [("town", ring) for ring in islands]
            survey.scenery[:0] = [(kind, _resampled(ring + centre)) for kind, ring in shapes]
            report.say("Made", "the sea is drawn from the coastline")
            return
    report.say("Dropped", "the coastline, which is too broken to show where the sea is")


def _joined(pieces: list[list[Point]]) -> list[list[Point]]:
    starting: defaultdict[Point, list[list[Point]]] = defaultdict(list)
    for piece in pieces:
        starting[piece[0]].append(piece)
    ends, chains = {piece[-1] for piece in pieces}, []
    for start in sorted(starting, key=ends.__contains__):  # open chains first, from their heads
        while starting[start]:
            chain = list(starting[start].pop())
            while chain[-1] != start and starting.get(chain[-1]):
                chain += starting[chain[-1]].pop()[1:]
            chains.append(chain)
    return chains


def _outlines(chains: list[Floats], radius: float) -> tuple[list[Floats], list[Floats]]:
    """The seas and the islands. Near the town is the coast, and beyond it a far circle."""
    runs, seas, islands = [], list[Floats](), list[Floats]()
    for chain in chains:
        near = np.hypot(*chain.T) < radius
        if (chain[0] == chain[-1]).all():
            if near.all():
                x, y = chain.T
                (islands if x[:-1] @ y[1:] > x[1:] @ y[:-1] else seas).append(chain)
                continue
            order = np.append(np.roll(np.arange(len(chain) - 1), -near.argmin()), near.argmin())
            chain, near = chain[order], near[order]
        edges = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2)
        runs += [chain[max(first - 1, 0) : last + 1] for first, last in edges.tolist()]
    starts = np.array([math.atan2(run[0][1], run[0][0]) for run in runs])
    left = set(range(len(runs)))
    while left:
        i, ring = min(left), []
        while i in left:  # with the sea on the right, go clockwise to the next run's start
            left.remove(i)
            run = runs[i]
            end = math.atan2(run[-1][1], run[-1][0])
            turns = (end - starts) % math.tau
            i = int(turns.argmin())
            ring += [run, _arc(end, end - turns[i], _FAR * radius)]
        seas.append(np.vstack(ring))
    if islands and not runs:
        seas.append(_arc(0, -math.tau, _FAR * radius))
    return seas, islands


def _arc(start: float, end: float, radius: float) -> Floats:
    angles = np.linspace(start, end, 16)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def _resampled(ring: Floats) -> list[Point]:
    fewest, most = _POINTS
    count = len(ring) - 1
    at = np.linspace(0, count, min(count * -(-fewest // count), most) + 1)
    return crs.as_points(np.column_stack([np.interp(at, range(len(ring)), v) for v in ring.T]))
