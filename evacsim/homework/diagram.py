"""A question's town as a textbook draws a network. Unlike the map, it never leaves a number out."""

import io
from itertools import combinations, product

import numpy as np
import pygame
from PIL import Image
from pygame import Rect

from evacsim.arrays import Bools, Floats
from evacsim.draw.canvas import BODY, SMALL, Canvas, around
from evacsim.draw.theme import THEMES, mix
from evacsim.homework.question import link_facts, node_facts
from evacsim.level.layout import positions
from evacsim.level.schema import Level, Node

WIDE, TALL = (720, 240), (360, 380)
"""Sizes for a page and for a phone, in design pixels, for a town of up to four places."""
_PAD, _LINE, _LONGEST_NAME, _ARROW = 8, 18, 130, 12
_LETTERS = 18  # about so many bytes of a name fill a line
_BENDS = (0, 30, -30, 60, -60, 90, -90, 120, -120, 160, -160)
_SAMPLES = 81  # along a road


def size_for(level: Level, usual: tuple[int, int]) -> tuple[int, int]:
    """The size of a level's diagram: taller, if it has many places or roads, or long names."""
    long = sum(len(node.label.encode()) // _LETTERS for node in level.nodes)
    more = max(len(level.nodes) - 4, len(level.links) - 5, 0) + long / 2
    return usual[0], round(usual[1] * (1 + more / 6))


def as_png(level: Level, usual: tuple[int, int]) -> bytes:
    """The diagram at twice its size, in few colours, since a question bank holds hundreds."""
    (width, height), theme = size_for(level, usual), THEMES["light"]
    canvas = Canvas.blank((2 * width, 2 * height), theme, 2, theme.paper)
    draw_diagram(canvas, level)
    image = Image.frombytes("RGB", canvas.rect.size, pygame.image.tobytes(canvas.surface, "RGB"))
    image.quantize(32, Image.Quantize.MAXCOVERAGE).save(file := io.BytesIO(), "png")
    return file.getvalue()


def draw_diagram(canvas: Canvas, level: Level) -> None:
    """A box for each place, and an arrow with a label for each road."""
    theme, boxes = canvas.theme, _boxes(canvas, level)
    labels: list[Rect] = []
    lines: list[Floats] = []
    for link in level.links:
        ends = boxes[level.index(link.from_)], boxes[level.index(link.to)]
        size = _size(canvas, [], link_facts(link), 4)
        line, label = _road(canvas, ends, size, boxes + labels, lines)
        labels.append(label)
        lines.append(line)
        canvas.line(line[1:-1].tolist(), theme.soft, canvas.px(2))
        for tip, before in [line[[-1, -4]], line[[0, 3]]][: 1 + link.two_way]:
            heading = (tip - before) / (np.hypot(*(tip - before)) or 1)
            canvas.arrowhead(tip.tolist(), heading.tolist(), canvas.px(_ARROW), theme.soft)
    for link, label in zip(level.links, labels, strict=True):
        canvas.box(label, theme.paper, radius=6)
        _write(canvas, label, [], link_facts(link))
    for node, box in zip(level.nodes, boxes, strict=True):
        colour = theme.safe if node.shelter is not None else theme.waiting
        colour = colour if node.people or node.shelter is not None else theme.kerb
        radius = 2 if node.shelter is not None else 14
        canvas.box(box, colour, radius=radius)
        inside = box.inflate(-canvas.px(4), -canvas.px(4))
        canvas.box(inside, mix(theme.paper, colour, 0.14), radius=radius - 2)
        _write(canvas, box, *_lines(canvas, node))


def _lines(canvas: Canvas, node: Node) -> tuple[list[str], list[str]]:
    """Its name, on as many lines as it takes, and its facts."""
    name = canvas.lines_of(node.label, canvas.px(_LONGEST_NAME), BODY, True)
    return list(name), node_facts(node)


def _size(canvas: Canvas, name: list[str], facts: list[str], pad: float) -> tuple[int, int]:
    widths = [canvas.width_of(line, BODY, line in name) for line in name + facts]
    return max(widths) + canvas.px(2 * pad), canvas.px(_LINE * len(widths) + 1.5 * pad)


def _write(canvas: Canvas, box: Rect, name: list[str], facts: list[str]) -> None:
    for i, line in enumerate(lines := name + facts):
        y, bold = box.centery + canvas.px(_LINE * (i - (len(lines) - 1) / 2)), i < len(name)
        canvas.text(line, (box.centerx, y), BODY if bold else SMALL + 1, None, bold, "center")


def _boxes(canvas: Canvas, level: Level) -> list[Rect]:
    """The places, spread over the canvas as on the map, and then pushed apart."""
    sizes = np.array(
        [_size(canvas, *_lines(canvas, node), _PAD) for node in level.nodes], dtype=float
    )
    xy, room = positions(level) * (1, -1), np.array(canvas.rect.size)
    if (np.ptp(xy, axis=0).argmax() == 0) != (room[0] > room[1]):  # the long way along the canvas
        xy = xy[:, ::-1] * (1, -1)
    span = np.ptp(xy, axis=0)
    share = (xy - (xy.max(axis=0) + xy.min(axis=0)) / 2) / np.maximum(span, span.max() / 8 or 1)
    low, high = sizes / 2 + 2, room - sizes / 2 - 2
    xy = low + (share + 0.5) * (high - low)
    joined = {frozenset(map(level.index, (link.from_, link.to))) for link in level.links}
    for _, (a, b) in product(range(60), combinations(range(len(xy)), 2)):
        gap = canvas.unit * np.array((100, 80) if {a, b} in joined else (24, 24))
        apart, needed = xy[b] - xy[a] + (0.1, 0.2), (sizes[a] + sizes[b]) / 2 + gap
        if (near := np.abs(apart / needed).max()) < 1:
            push = apart * (1 / near - 1) / 3
            xy[a], xy[b] = (
                np.clip(xy[a] - push, low[a], high[a]),
                np.clip(xy[b] + push, low[b], high[b]),
            )
    return [around(centre, *size) for centre, size in zip(xy.tolist(), sizes.tolist(), strict=True)]


def _road(
    canvas: Canvas,
    ends: tuple[Rect, Rect],
    size: tuple[int, int],
    taken: list[Rect],
    roads: list[Floats],
) -> tuple[Floats, Rect]:
    """The least bent line, and the place on it for a label, that run into the least."""
    (a, b), t = np.array([end.center for end in ends]), np.linspace(0, 1, _SAMPLES)[:, None]
    across = (b - a)[::-1] * (1, -1) / (np.hypot(*(b - a)) or 1)
    others, choices = np.concatenate([np.zeros((0, 2)), *roads]), []
    for bend in _BENDS:
        line = a + t * (b - a) + 4 * t * (1 - t) * across * canvas.px(bend)
        outside = ~(_inside(line, ends[0]) | _inside(line, ends[1]))
        line = line[outside] if outside.sum() > 3 else line
        hits = sum(_inside(line, rect.inflate(8, 8)).sum() for rect in taken if rect not in ends)
        hits += (~_inside(line, canvas.rect)).sum()
        for along in (0.47, 0.35, 0.62, 0.25, 0.72):
            label = around(line[int(along * len(line))].tolist(), *size)
            clashes = len(label.collidelistall(taken)) + (not canvas.rect.contains(label))
            trouble = 100 * clashes + 10 * (hits + _inside(others, label.inflate(8, 8)).sum())
            choices.append((trouble + abs(bend) / 30 + abs(along - 0.47), line, label))
        if min(choice[0] for choice in choices) < 1:
            break
    return min(choices, key=lambda choice: choice[0])[1:]


def _inside(points: Floats, rect: Rect) -> Bools:
    return np.logical_and(*((points >= rect.topleft) & (points <= rect.bottomright)).T)
