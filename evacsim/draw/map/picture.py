"""The map at one moment."""

import numpy as np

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
from evacsim.draw.map.people import (
    draw_discs,
    draw_dots,
    draw_queue_numbers,
    draw_queues,
    group_colour,
)
from evacsim.draw.map.street_names import draw_street_names
from evacsim.draw.map.water import flooded_ground
from evacsim.draw.potentials import delay_text, potential_colour, potential_pill
from evacsim.draw.theme import band_colour, mix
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
        draw_queues(canvas, layout, view, minute, muted=True)
        _potential_discs(canvas, layout, labels, now)
        draw_dots(canvas, layout, view, minute)
        _shelters(canvas, layout, labels, view, minute)
        for n, spot in labels.centres.items():
            potential_pill(canvas, playback, now[n], spot.center, layout.text_size)
    elif shades:
        draw_dots(canvas, layout, view, minute, faint=True)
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
        draw_dots(canvas, layout, view, minute)
        draw_queues(canvas, layout, view, minute, muted=False)
        _shelters(canvas, layout, labels, view, minute)
        draw_queue_numbers(canvas, layout, labels, view, minute)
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
    draw_discs(canvas, layout.nodes[nodes], sizes, colours, canvas.theme.land)


def _potential_discs(canvas: Canvas, layout: MapLayout, labels: Labels, now: Floats) -> None:
    """The colour alone, on each node that has no room for the number."""
    playback, theme = layout.playback, canvas.theme
    plain = layout.visible.copy()
    plain[[*labels.centres, *layout.shelters]] = False
    size = max(round(18 * layout.detail * canvas.unit), canvas.px(4))
    colours = {mu: potential_colour(playback, theme, mu) for mu in set(now[plain].tolist())}
    fills = [colours[mu] for mu in now[plain].tolist()]
    draw_discs(canvas, layout.nodes[plain], np.full(len(fills), size), fills, theme.kerb)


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
