"""The map at one moment."""

from functools import lru_cache

import numpy as np
from pygame import Surface

from evacsim.arrays import Floats
from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map import highlights
from evacsim.draw.map.arrows import draw_ways_out
from evacsim.draw.map.causes import congested, draw_edits
from evacsim.draw.map.compass import draw_compass
from evacsim.draw.map.labels import (
    Labels,
    figure_text,
    full_text,
    gauge_text,
    label_text,
    place_labels,
    road_text,
    short_price,
)
from evacsim.draw.map.landmarks import draw_landmarks, tally
from evacsim.draw.map.layout import MapLayout, map_layout, outdoors
from evacsim.draw.map.street_names import draw_street_names
from evacsim.draw.map.water import flooded_ground
from evacsim.draw.potentials import delay_text, potential_colour, potential_pill
from evacsim.draw.theme import Colour, Theme, band_colour, ink_on, mix
from evacsim.language import figure
from evacsim.plan.prices import Prices
from evacsim.playback.causes import full_lanes
from evacsim.playback.overlays import Shading, shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.view import View
from evacsim.sten.town import UNLIMITED


def draw_map(
    canvas: Canvas,
    playback: Playback,
    view: View,
    minute: float,
    beside: Playback | None = None,
    water_at: float | None = None,
) -> None:
    """Fill the canvas with the map. `beside` is the rival's plan, or else the original's.

    The water and the closed roads are those of the minute `water_at`, if it is given.
    """
    tide = minute if water_at is None else water_at
    size = canvas.rect.size
    layout = map_layout(playback, size, canvas.unit, view.map_camera, view.extent, beside)
    potentials = view.overlay == "potentials" and playback.prices is not None
    shades = shading_in(playback, view, beside)
    labels = place_labels(layout, potentials, view.mode.picture == "map", view.language, shades)
    base, delays = flooded_ground(layout, canvas.theme, tide, shades), dict[int, float]()
    if not (shades or view.mode.concealed):
        base = congested(base, layout, full_lanes(playback, minute))
    canvas.paste(base)
    canvas.clickable(canvas.rect, layout)
    _closures(canvas, layout, tide)
    highlights.under(canvas, layout, view, minute)
    draw_street_names(canvas, labels.streets)
    draw_ways_out(canvas, layout)
    if potentials and playback.prices:
        step = playback.whole_step(minute)
        now, delays = playback.prices.potential[step], _delays(playback.prices, playback, step)
        _queues(canvas, layout, view, minute, muted=True)
        _potential_discs(canvas, layout, labels, now)
        _dots(canvas, layout, view, minute)
        _shelters(canvas, layout, labels, view, minute)
        for n, spot in labels.centres.items():
            potential_pill(canvas, playback, now[n], spot.center, layout.text_size)
    elif shades:
        _dots(canvas, layout, view, minute, faint=True)
        _places(canvas, layout, shades, view.overlay == "stranded")
        _shelters(canvas, layout, labels, view, playback.duration)  # as they end up
        for n, spot in labels.centres.items():
            assert shades.nodes is not None
            colour = band_colour(canvas.theme, shades.bands[shades.nodes[n]])
            text = figure_text(shades, n)
            if n in labels.totals:  # of every cause
                text, colour = "×" + figure(labels.totals[n]), canvas.theme.ink
            canvas.pill(text, spot.center, colour, layout.text_size, edge=canvas.theme.land)
    else:
        _dots(canvas, layout, view, minute)
        _queues(canvas, layout, view, minute, muted=False)
        _shelters(canvas, layout, labels, view, minute)
        _queue_numbers(canvas, layout, labels, view, minute)
    highlights.over(canvas, layout, view, minute)
    if beside and view.mode.picture != "compare":
        draw_edits(canvas, layout, beside)
    _names(canvas, layout, labels, playback.duration if shades else minute, not view.mode.concealed)
    draw_landmarks(canvas, labels.landmarks)
    draw_compass(canvas, layout)
    for link, spot in labels.roads.items():
        text, colour = road_text(playback, link), canvas.theme.soft
        if potentials:
            text = delay_text(playback, delays[link]) if link in delays else ""
            colour = canvas.theme.full
        for i, row in enumerate(rows := text.splitlines()):
            at = spot.centerx, spot.top + (2 * i + 1) * spot.h // (2 * len(rows))
            canvas.text(row, at, SMALL, colour, potentials, "center", halo=canvas.theme.land)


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


def _closures(canvas: Canvas, layout: MapLayout, minute: float) -> None:
    closed = np.flatnonzero(layout.playback.closes <= minute)
    if layout.detail > 0.45 and len(closed):
        for xy in layout.middles(closed)[0].tolist():
            canvas.barrier(xy, 7 * layout.detail * canvas.unit)


def _delays(prices: Prices, playback: Playback, step: int) -> dict[int, float]:
    """The greatest delay of each link that has one at this step."""
    tolls = prices.tolls
    now = np.flatnonzero(tolls.step == step)
    now = now[np.argsort(tolls.delay[now])]
    return dict(
        zip(playback.town.link[tolls.lane[now]].tolist(), tolls.delay[now].tolist(), strict=True)
    )


def follower(theme: Theme, size: int, obeys: bool, by_car: bool = False) -> Surface:
    """A drill's dot: solid if it obeys the plan, and hollow in another colour if not."""
    if obeys:
        return sprites.traveller(size, theme.moving, by_car)
    if by_car:
        return sprites.traveller(size, theme.paper, True, theme.groups[4])
    return sprites.disc(size, theme.paper, theme.groups[4], round(size / 4, 1))


def _dots(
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


def _queues(canvas: Canvas, layout: MapLayout, view: View, minute: float, muted: bool) -> None:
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
        _discs(canvas, layout.nodes[nodes], sizes, fills, theme.land)
        if colour == theme.stranded and not layout.roomy:
            for n, d in zip(nodes[sizes > 9].tolist(), sizes[sizes > 9].tolist(), strict=True):
                canvas.cross(layout.at(n), d / 5, ink_on(colour), 1)


def _queue_numbers(
    canvas: Canvas, layout: MapLayout, labels: Labels, view: View, minute: float
) -> None:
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


def _shelters(canvas: Canvas, layout: MapLayout, labels: Labels, view: View, minute: float) -> None:
    playback, theme, town = layout.playback, canvas.theme, layout.playback.town
    inside, shades = playback.census.safe(minute), shading_in(playback, view)
    for k, *others in layout.clusters:
        size = layout.icon(len(others) + 1)
        people, room = inside[[k, *others]].sum(), town.places[[k, *others]].sum(dtype=float)
        if leader := labels.leaders.get(k):
            canvas.line([layout.at(k), leader], theme.soft, canvas.unit)
        full = people >= room - 1e-4
        # A shelter with no limit fills towards everyone, and never quite gets there.
        places = 1.4 * playback.plan.people + 1 if room >= UNLIMITED else room
        height = size if full else min(int(np.ceil(0.9 * size * people / places)), size - 3)
        colour = theme.full if full else theme.safe
        if shades and view.overlay == "shelter":
            colour = band_colour(theme, shades.bands[np.searchsorted(town.shelters, k)])
            height = size
        elif view.colouring == "shelter":
            colour = group_colour(playback, theme, view, k)
        if shades:  # an outline, or it would be lost among the coloured streets
            rim, edge = size + 2 * canvas.px(1.5), theme.ink if height == size else theme.paper
            canvas.stamp(sprites.house(rim, rim, edge, edge), layout.at(k))
        x, y = layout.at(k)
        canvas.house((x, y), size, height, colour)
        if full and not others:
            bar = [(x + size * side, y + size * 0.12) for side in (-0.24, 0.24)]
            canvas.line(bar, theme.paper, size / 7)
        if others:
            tally(
                canvas, (x, y), size, len(others) + 1, colour if height > size / 2 else theme.paper
            )
        if full and k in labels.roofed and not view.mode.concealed:
            canvas.pill(short_price(playback, k).lstrip(" ·"), (x, y + size * 0.15), theme.full)
        if (spot := labels.gauges.get(k)) and full:
            text = full_text(playback, k, not (view.mode.concealed or shades))
            canvas.pill(text, spot.center, theme.full, layout.text_size)
        elif spot:
            text, green = gauge_text(playback, k, inside[k]), mix(theme.safe, theme.ink, 0.3)
            canvas.text(
                text, spot.center, layout.text_size, green, False, "center", halo=theme.land
            )


def _places(canvas: Canvas, layout: MapLayout, shades: Shading, sized: bool) -> None:
    """Each origin in its band's colour, where there is room; or `sized` by its figure."""
    if not (shades.nodes is not None and (sized or layout.cased)):
        return
    nodes = np.flatnonzero(
        layout.visible & (outdoors(layout.playback, layout.playback.town.people.astype(float)) > 0)
    )
    sizes = np.full(len(nodes), round(15 * layout.detail * canvas.unit))
    if sized and shades.figures is not None:
        nodes = nodes[np.isfinite(shades.figures[nodes])]
        area = shades.figures[nodes] / shades.figures[nodes].max(initial=1)
        sizes = np.rint(
            (5 + np.sqrt(area) * max(40 * layout.detail, 14))
            * canvas.unit
            * (1 if len(nodes) < 150 else 0.6)
        )
    colours = [band_colour(canvas.theme, shades.bands[band]) for band in shades.nodes[nodes]]
    _discs(canvas, layout.nodes[nodes], sizes, colours, canvas.theme.land)


def _discs(canvas: Canvas, at: Floats, sizes: Floats, fills: list[Colour], edge: Colour) -> None:
    """Many discs, with an edge on those that are large enough for one."""
    pairs = zip(sizes.astype(int).tolist(), fills, strict=True)
    canvas.stamps([sprites.disc(d, fill, edge if d > 6 else None) for d, fill in pairs], at, sizes)


def _potential_discs(canvas: Canvas, layout: MapLayout, labels: Labels, now: Floats) -> None:
    """The colour alone, on each node that has no room for the number."""
    playback, theme = layout.playback, canvas.theme
    plain = layout.visible.copy()
    plain[[*labels.centres, *layout.shelters]] = False
    size = max(round(18 * layout.detail * canvas.unit), canvas.px(4))
    colours = {mu: potential_colour(playback, theme, mu) for mu in set(now[plain].tolist())}
    fills = [colours[mu] for mu in now[plain].tolist()]
    _discs(canvas, layout.nodes[plain], np.full(len(fills), size), fills, theme.kerb)


def _names(canvas: Canvas, layout: MapLayout, labels: Labels, minute: float, priced: bool) -> None:
    playback, theme, size = layout.playback, canvas.theme, layout.text_size
    is_full = playback.census.safe(minute) >= playback.town.places - 1e-4
    for n, spot in labels.names.items():
        node, name = playback.level.nodes[n], label_text(playback, n)
        shelter = node.shelter is not None
        if shelter and layout.compact and is_full[n]:
            name = sprites.shortened(name, canvas.px(size), True, canvas.px(190))
            name += short_price(playback, n) if priced and n in labels.priced else ""
            canvas.pill(name, spot.center, theme.full, size)
        else:
            colour = theme.ink if shelter or node.people else theme.soft
            canvas.text(name, spot.center, size, colour, shelter, "center", spot.width, theme.land)
