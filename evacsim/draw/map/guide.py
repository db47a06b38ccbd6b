"""The map to print: where to go from every street. It is all lines, areas and text."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from pygame import Rect

from evacsim.arrays import Bools, Ints
from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas, around
from evacsim.draw.map import landmarks
from evacsim.draw.map.arrows import draw_directions, draw_ways_out, exit_rects, lost_sign
from evacsim.draw.map.compass import draw_compass
from evacsim.draw.map.ground import draw_parapets, draw_roads
from evacsim.draw.map.labels import Placer, label_text, places_beside
from evacsim.draw.map.layout import MapLayout, spaced
from evacsim.draw.map.scenery import draw_lines, draw_scenery
from evacsim.draw.map.street_names import draw_street_names, place_street_names
from evacsim.draw.theme import Colour, band_colour, ink_on, mix
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.area import Box
from evacsim.playback.blocks import Entry
from evacsim.playback.borders import borders_of, ground_of
from evacsim.playback.directions import directions_of
from evacsim.playback.legend import ground_entries
from evacsim.playback.overlays import districts
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.playback.view import FITTED
from evacsim.playback.zones import on_safe_ground

_FEW = 12  # shelters, which have room for their names


class Guide(NamedTuple):
    """What was drawn."""

    layout: MapLayout
    entries: list[Entry]  # its legend
    taken: list[Rect]  # the room that its labels and icons use
    colours: dict[int, Colour]  # of each real shelter's icon


def draw_guide(
    canvas: Canvas,
    playback: Playback,
    area: Box = (),
    *,
    stranded: bool = True,
    focus: Ints | None = None,
    signs: Mapping[int, str] | None = None,
) -> Guide:
    """Fill the canvas. Only the streets at the nodes in `focus` get directions, if it is given.

    `signs` are short labels for the shelters, by node, for a key to list.
    """
    layout = MapLayout(playback, canvas.rect.size, canvas.unit, FITTED, area)
    if signs and layout.visible[layout.shelters].sum() <= _FEW:
        layout.gauge = max(layout.gauge, canvas.px(22))  # room for a sign in full size
    town, shades = playback.town, districts(playback)
    chosen = np.isin(np.arange(town.nodes), np.arange(town.nodes) if focus is None else focus)
    canvas.surface.fill(canvas.theme.land)
    draw_scenery(canvas, layout)
    draw_roads(canvas, layout, but=(shown := _followed(playback, chosen)))
    bands = zip(town.shelters.tolist(), shades.bands, strict=False)
    colours = {k: band_colour(canvas.theme, band) for k, band in bands if k in layout.shelters}
    if not chosen.all() and chosen.any() and playback.roads.typical:
        pane = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float) * layout.size
        rings = [layout.project(ring, np.inf) for ring in ground_of(playback, chosen)]
        canvas.area([pane, *rings], canvas.theme.paper, 0.5)
    safe = on_safe_ground(playback)
    inland = {
        *np.flatnonzero(safe).tolist(),
        *town.tail[safe[town.head]].tolist(),
    }  # or on the line
    afloat = {k: colour for k, colour in colours.items() if k not in inland}
    width, darts = _routes(canvas, layout, afloat, shown, stranded)
    draw_lines(canvas, layout, borders=focus is None)
    draw_directions(canvas, layout, darts)
    colours = dict.fromkeys(colours, canvas.theme.safe) | afloat
    placer = Placer(layout)
    placer.taken += exit_rects(layout)
    draw_ways_out(canvas, layout)
    lost = np.flatnonzero((playback.movement.stranded >= 0.5) & chosen & layout.visible & stranded)
    _crosses(canvas, layout, lost)
    _shelters(canvas, layout, placer, colours, signs or {})
    _homes(canvas, layout, placer)
    landmarks.draw_landmarks(canvas, landmarks.place_landmarks(layout, canvas, placer.claim))
    draw_street_names(canvas, place_street_names(layout, placer.taken, drawn_width=width))
    draw_compass(canvas, layout)
    clustered = any(members[1:] for members in layout.clusters)
    leading = [
        b
        for k, b in zip(town.shelters, shades.bands, strict=False)
        if k in afloat and layout.visible[k]
    ]
    entries = [
        Entry("direction", tr("way to safe ground") if safe.any() else tr("way to go")),
        *[Entry(band, tr("to the shelter of that colour")) for band in leading[:1]],
        *ground_entries(playback),
        *[Entry("safe", tr("shelter"))] * bool(layout.clusters),
        *[Entry("", tr("+n: more shelters close by"))] * clustered,
        *[Entry("lost", tr("not all can be saved"))] * bool(len(lost)),
        *[Entry("border", tr("district border"))] * bool(focus is None and borders_of(playback)),
        *[Entry("cars", tr("by car"))] * bool(playback.plan.by_car),
        *[Entry("bridge", tr("bridge"))] * bool(playback.roads.bridge[layout.seen_links()].any()),
    ]
    return Guide(layout, entries, placer.taken, colours)


def _routes(
    canvas: Canvas, layout: MapLayout, colours: dict[int, Colour], shown: Bools, stranded: bool
) -> tuple[float, list[Colour | None]]:
    """The streets `shown`, the busier the wider. Gives the widest, and each dart's colour.

    Each has the colour of its shelter, or else that of all ways to safe ground.
    """
    playback, theme, town = layout.playback, canvas.theme, layout.playback.town
    lane, shelter, people, saves = directions_of(playback)
    widest = float(np.clip(16 * layout.detail, 2.6, 7)) * canvas.unit
    widths = widest * (0.36 + 0.64 * np.sqrt(people / max(people.max(initial=0), 1)))
    links = sorted((i for i in layout.seen_links() if shown[i]), key=lambda i: people[i])
    lanes = playback.movement.travel.where
    driven = set(town.link[lanes[town.by_car[lanes]]].tolist())
    darts: list[Colour | None] = [None] * len(lane)
    for i in links:
        colour = colours.get(shelter[i], theme.moving)
        colour = theme.stranded if stranded and not saves[i] else colour
        canvas.line(
            layout.line(i), colour if people[i] else mix(colour, theme.land, 0.3), widths[i]
        )
        if i in driven:
            canvas.dashes(layout.line(i), theme.road, 0.35 * widths[i], 4)
        darts[i] = mix(colour, theme.ink, 0.55)
    draw_parapets(canvas, layout, np.maximum(widths, layout.road_width))
    return widest, darts


def _followed(playback: Playback, chosen: Bools) -> Bools:
    """By link: the directed streets at these nodes, and the busiest way on from them."""
    town, (lane, _, people, _) = playback.town, directions_of(playback)
    links = np.flatnonzero(lane >= 0)
    shown = np.zeros(len(lane), dtype=bool)
    shown[links] = chosen[town.tail[lane[links]]]
    links = links[np.argsort(people[links], kind="stable")]
    onward = dict(zip(town.tail[lane[links]].tolist(), links.tolist(), strict=True))
    for link in np.flatnonzero(shown).tolist():
        while (link := onward.get(int(town.head[lane[link]]), -1)) >= 0 and not shown[link]:
            shown[link] = True
    return shown


def _crosses(canvas: Canvas, layout: MapLayout, nodes: Ints) -> None:
    """Where people are stranded, the most first, thinned so that the streets still show."""
    size = np.clip(9 * layout.detail, 3.5, 8) * canvas.unit
    nodes = nodes[np.argsort(-layout.playback.movement.stranded[nodes], kind="stable")]
    for n in nodes[np.unique(spaced(layout.nodes[nodes], 3 * size))].tolist():
        lost_sign(canvas, layout.at(n), size)


def _shelters(
    canvas: Canvas,
    layout: MapLayout,
    placer: Placer,
    colours: dict[int, Colour],
    signs: Mapping[int, str],
) -> None:
    theme, rim = canvas.theme, canvas.px(1.2)
    for k, *others in layout.clusters:
        size = layout.icon(len(others) + 1) // 2 * 2
        canvas.stamp(
            sprites.house(size + 2 * rim, size + 2 * rim, theme.ink, theme.ink), layout.at(k)
        )
        canvas.stamp(sprites.house(size, size, colours[k], colours[k]), layout.at(k))
        placer.taken.append(around(layout.at(k), size + 2 * rim))
    for members in layout.clusters:
        at, few = layout.at(k := members[0]), len(layout.clusters) <= _FEW
        size = layout.icon(len(members))
        text = label_text(layout.playback, k) * (few and len(members) == 1)
        if sign := min((signs[n] for n in members if n in signs), key=words.in_order, default=""):
            small = min(0.62 * size / canvas.unit, SMALL) * min(2 / len(sign), 1)
            inside = at[0], at[1] + 0.12 * size
            canvas.text(sign, inside, small, ink_on(colours[k]), True, "center")
        text = f"+{len(members) - 1}" if members[1:] else text
        height = SMALL if few else 11
        room = min(canvas.width_of(text, height, True), canvas.px(190)), canvas.px(1.2 * height)
        if text and (spot := placer.claim(places_beside(around(at, size + 2 * rim), room, rim))):
            canvas.text(text, spot.center, height, None, True, "center", spot.w, theme.paper)


def _homes(canvas: Canvas, layout: MapLayout, placer: Placer) -> None:
    """In a sketch, each origin with its name, and how many drive from it."""
    playback, theme = layout.playback, canvas.theme
    origins = np.setdiff1d(playback.town.origins, playback.town.shelters)
    for n in origins[layout.visible[origins]].tolist() if playback.town.nodes <= SKETCH else ():
        origin, text = playback.plan.origins[playback.level.nodes[n].id], playback.names.node(n)
        if playback.level.per_car:
            counts = {"n": figure(origin.by_car), "people": figure(origin.people)}
            text = tr("{name}: {n} of {people} drive", name=text, **counts)
        if not origin.stranded:
            canvas.disc(layout.at(n), canvas.px(6), theme.paper, theme.ink, 2 * canvas.unit)
        room = canvas.width_of(text, SMALL), canvas.px(1.3 * SMALL)
        marker = around(layout.at(n), canvas.px(16))
        if layout.roomy and (spot := placer.claim(places_beside(marker, room, canvas.px(3)))):
            canvas.text(text, spot.center, SMALL, anchor="center", halo=theme.paper)
