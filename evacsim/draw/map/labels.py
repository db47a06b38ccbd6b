"""Find each label a place of its own. Those with none are left out until the map is zoomed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.compass import compass_corner
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.map.street_names import StreetName, place_street_names
from evacsim.draw.potentials import delay_text, potential_text, widest_potential
from evacsim.draw.theme import THEMES
from evacsim.language import Language, figure, tr
from evacsim.plan.prices import is_person
from evacsim.playback import travel, words
from evacsim.playback.generation import blockades_of
from evacsim.playback.overlays import Shading
from evacsim.playback.playback import Playback
from evacsim.sten.town import UNLIMITED

_MOST = 160
_CELL = 4
_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))


class Labels(NamedTuple):
    """The room kept for each label for the whole run, so that none jumps about."""

    names: dict[int, Rect]  # by node
    gauges: dict[int, Rect]  # by shelter node: how full it is
    centres: dict[int, Rect]  # by node: its queue or its potential
    roads: dict[int, Rect]  # by link: its delay, or its time and capacity
    priced: set[int]  # the shelters with no gauge, but room for a price after their name
    roofed: set[int]  # and those with neither, whose price goes on the house itself
    streets: list[StreetName]
    leaders: dict[int, list[int]]  # by shelter node: where a line to its far-off name ends


def gauge_text(playback: Playback, node: int, inside: float) -> str:
    """How full a shelter is."""
    places = playback.town.places[node]
    if places == UNLIMITED:
        return tr("{n} inside", n=figure(inside, 0))
    return f"{figure(inside, 0)} / {figure(places)}"


def full_text(playback: Playback, node: int, priced: bool) -> str:
    """The tag on a full shelter."""
    word = tr("FULL") if playback.town.places[node] else tr("CLOSED")
    if playback.prices is None or not priced:
        return word + _behind(playback, node) * priced
    return f"{word} · {price_text(playback, node)}"


def _behind(playback: Playback, node: int) -> str:
    """How many a path-based plan strands behind this shelter, if any."""
    counts = [b.stranded for b in blockades_of(playback) if b.shelter == node]
    return "".join(" · " + tr("{n} behind", n=figure(n, 0)) for n in counts)


def price_text(playback: Playback, node: int) -> str:
    """A shelter's price, in minutes. With its unit it would read as the time at which it filled."""
    assert playback.prices is not None
    steps = playback.prices.tolls.shelter[node]
    if is_person(steps):
        return tr("price: a life")
    return tr("price {price}", price=words.minutes(playback.town, steps))


def short_price(playback: Playback, node: int) -> str:
    """What follows a full shelter's name where its label has one line."""
    steps = playback.prices.tolls.shelter[node] if playback.prices else 0
    return f" · {potential_text(playback, steps)}" if steps else _behind(playback, node)


def figure_text(shades: Shading, node: int) -> str:
    """An overlay's number at a node, if it has one."""
    known = shades.figures is not None and np.isfinite(shades.figures[node])
    return figure(shades.figures[node]) if shades.figures is not None and known else ""


def road_text(playback: Playback, link: int) -> str:
    """A road's time and capacity, with a line for each way of travelling."""
    return "\n".join(travel.road_label(playback.level.links[link]))


class _Placer:
    def __init__(self, layout: MapLayout) -> None:
        self.pane, self.taken = Rect((0, 0), layout.size).inflate(-6, -6), list[Rect]()
        self.taken += filter(None, [compass_corner(layout)])
        # Points spread over each road's whole surface, about one to every five design pixels.
        counts = np.clip(layout.playback.roads.length * layout.scale / layout.unit / 5, 2, 300)
        lanes = np.repeat(np.arange(len(counts)), counts.astype(int))
        spread = np.arange(len(lanes), dtype=float)
        points, heading = layout.playback.roads.along(lanes, spread * 0.618034 % 1)
        aside = heading[:, ::-1] * ((spread % 3 - 1) * layout.road_width[lanes] / 2)[:, None]
        self._points, self._links = layout.project(points), lanes
        on_roads = (layout.project(points) + aside) // _CELL
        bins = [np.arange(n // _CELL + 2) for n in layout.size]
        self._roads = np.histogramdd(on_roads, bins=bins)[0]

    def claim(self, choices: list[Rect], margin: int = 0, plain: int = 4) -> Rect | None:
        """Take the free choice that hides the least. Those after the first `plain` are a last resort."""
        choices = [self._nudged(r) for r in choices] if len(choices) > 1 else choices
        free = [
            r
            for r in choices
            if self.pane.contains(r) and r.inflate(margin, margin).collidelist(self.taken) < 0
        ]
        if not free:
            return None
        self.taken.append(
            min(free, key=lambda r: self._clutter(r) + 5 * (choices.index(r) >= plain))
        )
        return self.taken[-1]

    def nearest_link(self, r: Rect) -> int:
        """The link that comes closest to a label."""
        inner = r.inflate(-r.h, -r.h)
        gaps = self._points - np.clip(self._points, inner.topleft, inner.bottomright)
        return int(self._links[np.hypot(*gaps.T).argmin()])

    def _nudged(self, r: Rect) -> Rect:
        """Slid sideways into the pane, if it sticks out only a little."""
        inside = r.move_to(x=r.clamp(self.pane).x)
        return inside if abs(inside.x - r.x) < r.w / 3 else r

    def _clutter(self, r: Rect) -> float:
        neighbours = len(r.inflate(r.h * 0.6, r.h * 0.6).collidelistall(self.taken))
        return (
            3 * neighbours
            + self._roads[
                max(r.left // _CELL - 1, 0) : r.right // _CELL + 2,
                max(r.top // _CELL - 1, 0) : r.bottom // _CELL + 2,
            ].sum()
        )


def _beside(marker: Rect, size: tuple[int, int], gap: int) -> list[Rect]:
    choices = []
    for dx, dy in _AROUND:
        x = marker.centerx + dx * ((marker.w + size[0]) / 2 + gap - (marker.w * 0.45 if dy else 0))
        y = marker.centery + dy * ((marker.h + size[1]) / 2 + gap)
        choices.append(Rect((0, 0), size).move_to(center=(x, y)))
    return choices


@lru_cache(maxsize=4)
def place_labels(
    layout: MapLayout,
    potentials: bool,
    alone: bool,
    language: Language,
    shades: Shading | None = None,
) -> Labels:
    """Shelters come first, then crowds, then junctions. A map that is `alone` keeps its prices."""
    playback, town, size = layout.playback, layout.playback.town, layout.text_size
    ruler, placer = Canvas.blank((1, 1), THEMES["light"], layout.unit, (0, 0, 0)), _Placer(layout)
    labels, line, gap = (
        Labels({}, {}, {}, {}, set(), set(), [], {}),
        ruler.px(size * 1.3),
        ruler.px(3),
    )
    shelters = set(town.shelters.tolist())
    first = town.shelters, [blockade.shelter for blockade in blockades_of(playback)]
    rank = np.lexsort((-playback.census.peak, *(~np.isin(np.arange(town.nodes), k) for k in first)))
    nodes = rank[layout.visible[rank]].tolist()[: _MOST if layout.roomy else 4 * _MOST]
    widest = widest_potential(playback) if potentials else ""

    markers = {}
    for n in nodes:
        markers[n] = Rect(0, 0, 2 * layout.reach[n], 2 * layout.reach[n]).move_to(
            center=layout.nodes[n].tolist()
        )
        if n in shelters:
            placer.taken.append(markers[n])
    blocked = len(placer.taken)

    def centre(n: int) -> None:
        """A number on the node itself; on a shelter, just under its gauge."""
        text = (
            widest
            or (shades and figure_text(shades, n))
            or (
                "×" * bool(playback.census.stranded(playback.duration)[n])
                + figure(playback.census.peak[n], 0)
            )
        )
        spot = Rect((0, 0), ruler.pill_size(text, size)).move_to(center=markers[n].center)
        if playback.has_curves and town.people[n] and not (widest or shades):  # two numbers
            spot.inflate_ip(spot.w, 0)
        if n in shelters:
            spot.top = markers[n].bottom
        if placer.claim([spot], 0 if layout.roomy else ruler.px(56 if town.nodes > 60 else 2)):
            labels.centres[n] = spot
            markers[n] = markers[n].union(spot)

    numbered = [n for n in nodes if potentials or (layout.roomy and playback.census.peak[n] > 0.5)]
    if shades:
        numbered = [n for n in nodes if figure_text(shades, n) and town.people[n]]
    for n in numbered if layout.roomy else ():
        centre(n)
    if layout.roomy or (layout.detail > 0.45 and not potentials and town.nodes <= 60):
        placer.taken[blocked:] = [markers[n] for n in nodes]

    def by_shelter(n: int, size: tuple[int, int]) -> Rect | None:
        """A place beside this shelter, and not as near to another."""
        others = [markers[k] for k in shelters & markers.keys() if k != n]
        choices = _beside(markers[n], size, gap)
        clear = [r for r in choices if r.inflate(0, 5 * gap).collidelist(others) < 0]
        if layout.compact and layout.detail <= 0.3:  # only a few, or they would hide the town
            named, apart = list(labels.names.values()), ruler.px(110)
            clear = [r for r in clear if r.inflate(apart, apart).collidelist(named) < 0]
        return placer.claim(clear)

    for n in nodes[:_MOST]:
        node = playback.level.nodes[n]
        name = min(ruler.width_of(playback.names.node(n), size, n in shelters), ruler.px(190))
        corner = node.label.isdigit() and playback.names.node(n)[0] != "#"  # its streets have names
        if n in shelters and layout.compact:
            tag = (name + ruler.px(size * 0.65), ruler.pill_size("", size)[1])
            price = ruler.width_of(short_price(playback, n), size, True) if alone else 0
            if layout.detail <= 0.3 and not alone:
                continue
            if price and (spot := by_shelter(n, (tag[0] + price, tag[1]))):
                labels.names[n] = spot
                labels.priced.add(n)
            elif spot := by_shelter(n, tag):
                labels.names[n] = spot
        elif n in shelters:
            end = playback.census.safe(playback.duration)[n]
            width = ruler.width_of(gauge_text(playback, n, end), size)
            if end >= town.places[n] - 1e-4:
                width = max(width, ruler.pill_size(full_text(playback, n, True), size)[0])
            tag = (width, ruler.pill_size("", size)[1])
            if spot := by_shelter(n, (max(name, width), line + tag[1])):
                labels.names[n] = Rect(spot.x, spot.y, spot.w, line)
                labels.gauges[n] = Rect(spot.x, spot.y + line, spot.w, tag[1])
                inked = labels.names[n].inflate(name + 2 * gap - spot.w, 0)
                if not inked.colliderect(markers[n].inflate(1.5 * line, 3.5 * line)):
                    tip = np.clip(markers[n].center, inked.topleft, inked.bottomright)
                    labels.leaders[n] = tip.tolist()
            elif spot := by_shelter(n, tag):
                labels.gauges[n] = spot
        elif (
            (layout.spacious and not corner) or (node.name and node.people and layout.detail > 0.8)
        ) and (spot := placer.claim(_beside(markers[n], (name, line), gap), gap)):
            labels.names[n] = spot

    for n in shelters & markers.keys() - labels.gauges.keys() - labels.priced:
        if alone and layout.detail > 0.3 and n not in labels.centres and short_price(playback, n):
            labels.roofed.add(n)
    for n in () if layout.roomy else numbered:
        centre(n)
    for link, text in _road_labels(layout, potentials):
        lane = np.full(3, link)
        spots = layout.along(lane, np.array([0.5, 0.38, 0.62]))[0].tolist()
        width = round(layout.road_width[link] * 1.4 + 8 * layout.unit * layout.spacious)
        sizes = [ruler.pill_size(row, SMALL) for row in text.split("\n")]
        room = max(sizes)[0], sum(height for _, height in sizes)
        choices = [
            r
            for xy in spots
            for r in _beside(Rect(0, 0, width, width).move_to(center=xy), room, gap)
        ]
        choices[:2] = choices[1::-1]
        if not potentials:  # a time and capacity would be read as those of the nearest road
            choices = [r for r in choices if placer.nearest_link(r) == link]
        if spot := placer.claim(choices, gap if layout.roomy else ruler.px(3), plain=24):
            labels.roads[link] = spot
    labels.streets.extend(place_street_names(layout, placer.taken))
    return labels


def _road_labels(layout: MapLayout, potentials: bool) -> list[tuple[int, str]]:
    """Each link that wants a label, with its widest text."""
    playback = layout.playback
    if not potentials or playback.prices is None:
        few = len(playback.level.links) <= 16 and layout.roomy
        return (
            [(i, road_text(playback, i)) for i in range(len(playback.level.links))] if few else []
        )
    tolls, worst = playback.prices.tolls, np.zeros(len(playback.level.links))
    np.maximum.at(worst, playback.town.link[tolls.lane], tolls.delay)
    links = np.argsort(-worst, kind="stable")[: min(np.count_nonzero(worst), _MOST)].tolist()
    decimals = widest_potential(playback).partition(".")[2]
    return [
        (
            i,
            delay_text(playback, worst[i]).partition(".")[0] + (decimals and "." + decimals),
        )
        for i in links
    ]
