"""A picture of an imported town, with what was dropped marked on it."""

from pathlib import Path

import numpy as np
import pygame
from pygame import Rect

from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.panel import draw_panel
from evacsim.draw.map.layout import extent_of, map_layout
from evacsim.draw.map.picture import draw_map
from evacsim.draw.theme import THEMES
from evacsim.files.atomic import replacing
from evacsim.importers.report import Report
from evacsim.language import figure, tr
from evacsim.level.schema import Level, is_dry_ground
from evacsim.playback.area import box_of
from evacsim.playback.blocks import Row, Section, Text
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.view import FITTED, View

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
    key = Rect(pane.rect.w, 0, side, canvas.rect.h).inflate(-canvas.px(36), -canvas.px(36))
    draw_panel(canvas, key, _key(level, report, beyond), 0)


def _map(canvas: Canvas, level: Level, report: Report) -> int:
    """Returns how many of the dropped points are too far away to show."""
    red, playback = canvas.theme.stranded, Playback.unsolved(level)
    lost = np.reshape(report.dropped_people + report.dropped_shelters, (-1, 2))
    marks = np.vstack([lost, *report.dropped_roads])
    low, high = np.reshape(extent_of(playback), (2, 2))
    reach = (high - low).max() / 2
    near = marks[((marks > low - reach) & (marks < high + reach)).all(axis=1)]
    view = View(Watch(concealed=True), extent=box_of(np.vstack([low, high, near])))
    draw_map(canvas, playback, view, 0)
    layout = map_layout(playback, canvas.rect.size, canvas.unit, FITTED, view.extent, None)
    for i in np.flatnonzero(np.isfinite(playback.closes)).tolist():
        canvas.line(layout.line(i), canvas.theme.moving, canvas.px(1.5))
    for line in report.dropped_roads:
        canvas.line(layout.project(np.array(line)).tolist(), red, canvas.px(2))
    for i, at in enumerate(spots := layout.project(lost).tolist()):
        if i < len(report.dropped_people):
            canvas.disc(at, canvas.px(3), None, red, 2)
        else:
            canvas.cross(at, canvas.px(6), red, canvas.px(2))
    return sum(not canvas.rect.collidepoint(at) for at in spots)


def _key(level: Level, report: Report, beyond: int) -> list[Section]:
    counts = (
        ("unused", tr("Roads kept"), len(level.links)),
        ("travel", tr("Roads that flood"), sum(k.closes is not None for k in level.links)),
        ("waiting", tr("Evacuees"), sum(node.people for node in level.nodes)),
        (
            "house",
            tr("Shelters kept"),
            sum(n.shelter is not None and not is_dry_ground(n) for n in level.nodes),
        ),
        ("cut", tr("Roads dropped"), len(report.dropped_roads)),
        ("ring", tr("Homes dropped"), len(report.dropped_people)),
        ("stranded", tr("Shelters dropped"), len(report.dropped_shelters)),
    )
    rows = (Row(label, (figure(count, 0),), mark=mark) for mark, label, count in counts)
    notes = [tr("Dropped beyond this picture: {count}", count=figure(beyond, 0))] * bool(beyond)
    small_print = tuple(Text(note, "soft") for note in (*notes, level.credit) if note)
    return [(Text(level.title, style="title"), *rows), small_print]
