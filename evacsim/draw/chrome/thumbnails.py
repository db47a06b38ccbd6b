"""Small maps: beside a table, to say where its rows are, and in the list of levels."""

from collections.abc import Sequence
from functools import lru_cache

import pygame
from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.ground import ground
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.theme import Theme
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import Camera


def draw_locator(canvas: Canvas, playback: Playback, picks: Sequence[Pick], cursor: int) -> None:
    """The town, with these nodes or links marked, and a ring round the one under the cursor."""
    theme = canvas.theme
    layout, town = thumbnail(playback, canvas.rect.size, theme, canvas.unit)
    canvas.surface.blit(town)
    for i, pick in sorted(enumerate(picks), key=lambda pair: pair[0] == cursor):
        at = layout.project(playback.roads.middle(pick)).tolist()
        if pick.kind == "node":
            canvas.disc(at, canvas.px(5), theme.moving)
        else:
            canvas.line(layout.line(pick.ref), theme.stranded, canvas.px(4 if i == cursor else 2))
        if i == cursor:
            canvas.disc(at, canvas.px(12), None, theme.ink, canvas.px(2))


@lru_cache(maxsize=32)
def thumbnail(
    playback: Playback, size: tuple[int, int], theme: Theme, unit: float
) -> tuple[MapLayout, pygame.Surface]:
    """A small map of the town, with everyone at home."""
    layout = MapLayout(playback, size, unit * 0.4, Camera(), ())
    canvas = Canvas(ground(layout, theme).surface.copy(), theme, unit)
    radius = 0.8 * layout.queue_radius(layout.peak)
    for n in playback.town.origins.tolist():
        canvas.disc(layout.at(n), radius[n], theme.waiting)
    for k, *_ in layout.clusters:
        canvas.house(layout.at(k), layout.gauge, layout.gauge // 3, theme.safe)
    return layout, canvas.surface


def draw_tiles(
    canvas: Canvas,
    tiles: Sequence[tuple[str, Playback | None]],
    first: int,
    cursor: int,
    grid: tuple[int, int],
) -> None:
    """A page of titled thumbnails. `first` is the index of the first."""
    theme, gap = canvas.theme, canvas.px(6)
    width, height = canvas.rect.w // grid[0], canvas.rect.h // grid[1]
    for i, (title, playback) in enumerate(tiles):
        cell = Rect(i % grid[0] * width, i // grid[0] * height, width, height).inflate(-gap, -gap)
        here = first + i == cursor
        canvas.box(cell, theme.moving if here else theme.paper, theme.rule, 6)
        lines = min(len(canvas.lines_of(title, cell.w - 2 * gap, SMALL, True)), 2)
        words = Rect(cell.x + gap, 0, cell.w - 2 * gap, lines * canvas.px(SMALL * 1.35))
        words.bottom = cell.bottom - gap // 2
        picture = Rect(cell.x + gap // 2, cell.y + gap // 2, cell.w - gap, words.y - cell.y - gap)
        if playback:
            canvas.surface.blit(thumbnail(playback, picture.size, theme, canvas.unit)[1], picture)
        canvas.paragraph(title, words, SMALL, theme.paper if here else None, True)
        canvas.clickable(cell, first + i)
