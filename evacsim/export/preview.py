"""A picture of an imported town, with what was dropped marked on it."""

from pathlib import Path

import numpy as np
import pygame
from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import LARGE, SMALL, Canvas
from evacsim.draw.map.ground import ground
from evacsim.draw.map.layout import MapLayout, extent_of
from evacsim.draw.theme import THEMES, Colour, mix
from evacsim.files.atomic import replacing
from evacsim.importers.report import Report
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.playback.playback import Playback
from evacsim.playback.view import Camera

_SIZE, _UNIT = (1920, 1080), 1.4


def write_preview(level: Level, report: Report, path: Path) -> None:
    """Write the picture as a PNG."""
    canvas = Canvas.blank(_SIZE, THEMES["light"], _UNIT, THEMES["light"].paper)
    draw_preview(canvas, level, report)
    with replacing(path) as scratch, scratch.open("wb") as file:
        pygame.image.save(canvas.surface, file, "png")


def draw_preview(canvas: Canvas, level: Level, report: Report) -> None:
    """The map, and its key beside it."""
    side = canvas.px(290)
    pane = canvas.part(Rect(0, 0, canvas.rect.w - side, canvas.rect.h))
    beyond = _map(pane, level, report)
    key = canvas.part(Rect(pane.rect.w, 0, side, canvas.rect.h).inflate(-canvas.px(36), 0))
    _key(key, level, report, beyond)


def _map(canvas: Canvas, level: Level, report: Report) -> int:
    """Returns how many of the dropped points are too far away to show."""
    theme, playback = canvas.theme, Playback.unsolved(level)
    lost = np.reshape(report.dropped_people + report.dropped_shelters, (-1, 2))
    marks = np.vstack([lost, *report.dropped_roads])
    low, high = np.reshape(extent_of(playback), (2, 2))
    reach = (high - low).max() / 2
    near = marks[((marks > low - reach) & (marks < high + reach)).all(axis=1)]
    extent = extent_of(playback, tuple(near.ravel().tolist()))
    layout = MapLayout(playback, canvas.rect.size, canvas.unit, Camera(), extent)
    canvas.paste(ground(layout, theme))
    for i, link in enumerate(level.links):
        if link.closes is not None:
            canvas.line(layout.line(i), theme.moving, canvas.px(1.5))
    most = max((node.people for node in level.nodes), default=0)
    homes = sum(bool(node.people) for node in level.nodes)
    largest = canvas.px(min(4 + 8 * layout.detail, 150 / max(homes, 1) ** 0.5))
    for node, at in zip(level.nodes, layout.nodes.tolist(), strict=True):
        if node.people:
            radius = max(largest * (node.people / most) ** 0.5, 1.5)
            canvas.disc(at, radius, theme.waiting)
    for line in report.dropped_roads:
        canvas.line(layout.project(np.array(line)).tolist(), theme.stranded, canvas.px(2))
    shown = [canvas.rect.collidepoint(at) for at in layout.project(lost).tolist()]
    for i, at in enumerate(layout.project(lost).tolist()):
        if i < len(report.dropped_people):
            canvas.disc(at, canvas.px(3), None, theme.stranded, 2)
        else:
            canvas.cross(at, canvas.px(6), theme.stranded, canvas.px(2))
    _shelters(canvas, level, layout)
    return shown.count(False)


def _shelters(canvas: Canvas, level: Level, layout: MapLayout) -> None:
    """Each one, with its name where there is room."""
    theme, places = canvas.theme, zip(level.nodes, layout.nodes.tolist(), strict=True)
    shelters = [(node.label, at) for node, at in places if node.shelter is not None]
    size = canvas.px(20 if len(shelters) < 40 else 12)
    taken = [Rect(0, 0, size, size).move_to(center=at) for _, at in shelters]
    for _, at in shelters:
        canvas.stamp(sprites.house(size, size // 2, theme.safe, theme.paper), at)
    for name, (x, y) in shelters[:300]:
        box = Rect(0, 0, min(canvas.width_of(name, SMALL), canvas.px(200)) + 2, canvas.px(18))
        for spot in (
            box.move_to(midleft=(x + size * 0.7, y)),
            box.move_to(midright=(x - size * 0.7, y)),
        ):
            if canvas.rect.contains(spot) and spot.collidelist(taken) < 0:
                canvas.text(name, spot.midleft, SMALL, width=spot.w, halo=theme.land)
                taken.append(spot)
                break


def _key(canvas: Canvas, level: Level, report: Report, beyond: int) -> None:
    theme, width = canvas.theme, canvas.rect.w
    y = canvas.paragraph(
        level.title, Rect(0, canvas.px(20), width, canvas.px(70)), LARGE, bold=True
    )
    rows: list[tuple[str, Colour, str, int]] = [
        ("line", mix(theme.kerb, theme.ink, 0.2), tr("Roads kept"), len(level.links)),
        (
            "line",
            theme.moving,
            tr("Roads that flood"),
            sum(k.closes is not None for k in level.links),
        ),
        ("disc", theme.waiting, tr("Evacuees"), sum(node.people for node in level.nodes)),
        ("house", theme.safe, tr("Shelters kept"), sum(n.shelter is not None for n in level.nodes)),
        ("line", theme.stranded, tr("Roads dropped"), len(report.dropped_roads)),
        ("ring", theme.stranded, tr("Homes dropped"), len(report.dropped_people)),
        ("cross", theme.stranded, tr("Shelters dropped"), len(report.dropped_shelters)),
    ]
    for mark, colour, label, count in rows:
        y += canvas.px(30)
        at, reach = (canvas.px(10), y), canvas.px(6)
        if mark == "line":
            canvas.line([(0, y), (canvas.px(20), y)], colour, canvas.px(2))
        elif mark == "house":
            canvas.stamp(sprites.house(3 * reach, 3 * reach // 2, colour, theme.paper), at)
        elif mark == "cross":
            canvas.cross(at, reach, colour, canvas.px(2))
        else:
            canvas.disc(at, reach, colour if mark == "disc" else None, colour, 2)
        canvas.text(label, (canvas.px(30), y))
        canvas.text(figure(count, 0), (width, y), bold=True, anchor="midright")
    notes = [tr("Dropped beyond this picture: {count}", count=figure(beyond, 0))] * bool(beyond)
    for note in [*notes, level.credit]:
        area = Rect(0, y + canvas.px(24), width, canvas.px(200))
        y = canvas.paragraph(note, area, SMALL, theme.soft)
