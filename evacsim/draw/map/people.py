"""The people on the map: those on the move as dots, and those who wait as discs."""

from functools import lru_cache

import numpy as np
from pygame import Surface

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.labels import (
    Labels,
)
from evacsim.draw.map.layout import MapLayout, outdoors
from evacsim.draw.theme import Colour, Theme, ink_on, mix
from evacsim.language import figure
from evacsim.playback.playback import Playback
from evacsim.playback.view import View


@lru_cache(maxsize=4)
def _group_of(playback: Playback, by_origin: bool) -> dict[int, int]:
    """Each node's number among the origins or the shelters, west to east so that neighbours differ."""
    members = (playback.town.origins if by_origin else playback.town.shelters).tolist()
    return {n: i for i, n in enumerate(sorted(members, key=lambda n: playback.roads.nodes[n, 0]))}


def group_colour(playback: Playback, theme: Theme, view: View, node: int) -> Colour:
    """The colour of an origin's or a shelter's people."""
    if node < 0:
        return theme.stranded
    group = _group_of(playback, view.colouring == "origin").get(node, 0)
    return theme.groups[group % len(theme.groups)]


def follower(theme: Theme, size: int, obeys: bool, by_car: bool = False) -> Surface:
    """A drill's dot: solid if it obeys the plan, and hollow in another colour if not."""
    if obeys:
        return sprites.traveller(size, theme.moving, by_car)
    if by_car:
        return sprites.traveller(size, theme.paper, True, theme.groups[4])
    return sprites.disc(size, theme.paper, theme.groups[4], round(size / 4, 1))


def draw_dots(
    canvas: Canvas, layout: MapLayout, view: View, minute: float, faint: bool = False
) -> None:
    """The crowd. A `faint` one is small enough to leave an overlay's colours in view."""
    playback, theme, crowd = layout.playback, canvas.theme, layout.playback.crowd
    dots = crowd.at(playback.step_at(minute))
    centres = layout.along(dots.lane, dots.fraction, crowd.side[dots.dot])[0]
    by_car = crowd.by_car[dots.dot]
    sizes = (max(layout.dot // 2, 2),) * 2 if faint else (layout.dot, round(1.25 * layout.dot))
    groups = {"origin": crowd.origin, "shelter": crowd.shelter, "obey": crowd.obeys}.get(
        view.colouring
    )
    looks = (by_car if groups is None else 2 * groups[dots.dot] + by_car).tolist()

    def image(node: int, car: int) -> Surface:
        if view.colouring == "obey" and not faint:
            return follower(theme, round(1.3 * sizes[car]), bool(node), bool(car))
        plain = theme.driving if car else theme.moving
        colour = plain if groups is None else group_colour(playback, theme, view, node)
        return sprites.traveller(sizes[car], theme.ink if faint else colour, bool(car))

    images = {look: image(*divmod(look, 2)) for look in set(looks)}
    drawn = [images[look] for look in looks]
    canvas.stamps(drawn, centres, np.array([image.width for image in drawn], dtype=float))


def _trapped(playback: Playback, view: View, minute: float) -> Floats:
    """Those for whom the plan has no way out, unless that is a secret."""
    return playback.census.left_behind(minute) * (not view.mode.concealed)


def draw_queues(canvas: Canvas, layout: MapLayout, view: View, minute: float, muted: bool) -> None:
    """A disc at each node, with a ring for each kind of waiting. `muted` ones are pale."""
    playback, theme = layout.playback, canvas.theme
    faint = mix(theme.land, theme.waiting, 0.6)
    for n in playback.town.origins.tolist() if layout.text_size > SMALL else ():  # as it began
        radius = layout.queue_radius(layout.peak)[n]
        canvas.disc(layout.at(n), radius, None, faint, canvas.unit * 1.5)
    stranded, unready = playback.census.stranded(minute), playback.census.unready(minute)
    unready, trapped = outdoors(playback, unready), _trapped(playback, view, minute)
    outside = outdoors(playback, playback.census.waiting(minute)) + stranded
    for people, colour in (
        (outside * (unready > 0), theme.unready),
        (outside - unready, theme.waiting),
        ((trapped + stranded) * (trapped > 0), theme.trapped),
        (stranded, theme.stranded),
    ):
        nodes = np.flatnonzero((people > 0.01) & layout.visible)
        sizes = np.maximum(np.rint(2 * layout.queue_radius(people[nodes])), canvas.px(3))
        fills = [colour] * len(nodes)
        if colour == theme.waiting and view.colouring == "origin":
            fills = [group_colour(playback, theme, view, n) for n in nodes.tolist()]
        elif colour != theme.stranded and muted:
            fills = [mix(colour, theme.land, 0.55)] * len(nodes)
        draw_discs(canvas, layout.nodes[nodes], sizes, fills, theme.land)
        if colour == theme.stranded and not layout.roomy:
            for n, d in zip(nodes[sizes > 9].tolist(), sizes[sizes > 9].tolist(), strict=True):
                canvas.cross(layout.at(n), d / 5, ink_on(colour), 1)


def draw_queue_numbers(
    canvas: Canvas, layout: MapLayout, labels: Labels, view: View, minute: float
) -> None:
    """How many wait at each node that has room to say so."""
    playback, theme, size = layout.playback, canvas.theme, layout.text_size
    waiting, stranded = playback.census.waiting(minute), playback.census.stranded(minute)
    unready, trapped = playback.census.unready(minute), _trapped(playback, view, minute)
    for n, spot in labels.centres.items():
        if waiting[n] >= 0.5:
            own = group_colour(playback, theme, view, n)
            fill = own if view.colouring == "origin" else theme.waiting
            queue = waiting[n] - unready[n]
            if playback.has_curves and min(queue, unready[n]) >= 0.5:
                both = (unready[n], theme.unready, "midright"), (queue, fill, "midleft")
                for count, colour, anchor in both:
                    canvas.pill(figure(count, 0), spot.center, colour, size, anchor, theme.land)
            else:
                fill = fill if queue >= 0.5 else theme.unready
                fill = theme.trapped if waiting[n] - trapped[n] < 0.5 else fill
                canvas.pill(figure(waiting[n], 0), spot.center, fill, size)
        elif stranded[n] >= 0.5:
            canvas.pill("×" + figure(stranded[n], 0), spot.center, theme.stranded, size)


def draw_discs(
    canvas: Canvas, at: Floats, sizes: Floats, fills: list[Colour], edge: Colour
) -> None:
    """Many discs, with an edge on those that are large enough for one."""
    pairs = zip(sizes.astype(int).tolist(), fills, strict=True)
    canvas.stamps([sprites.disc(d, fill, edge if d > 6 else None) for d, fill in pairs], at, sizes)
