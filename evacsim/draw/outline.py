"""Pick a line out by its edges, so that its own colour still says what it means."""

from collections.abc import Sequence

import numpy as np

from evacsim.draw.canvas import Canvas, Point
from evacsim.draw.theme import Colour


def beside(points: Sequence[Point], left: float) -> Sequence[Point]:
    """The path that runs so many pixels to the left of this one."""
    line = np.array(points, dtype=float)
    line = line[np.append(True, np.hypot(*np.diff(line, axis=0).T) > 0.01)]
    if len(line) < 2:
        return points
    span = np.diff(line, axis=0)
    normal = span[:, ::-1] * (1, -1) / np.hypot(*span.T)[:, None]
    before, after = np.vstack([normal[:1], normal]), np.vstack([normal, normal[-1:]])
    mitre = (before + after) / np.maximum(1 + (before * after).sum(axis=1), 0.5)[:, None]
    return (line + mitre * left).tolist()


def outline(
    canvas: Canvas, points: Sequence[Point], gap: float, colour: Colour, width: float
) -> None:
    """Two lines, `gap` pixels apart, one on each side of a path."""
    for side in (-0.5, 0.5):
        canvas.line(beside(points, side * (gap + width)), colour, width)
