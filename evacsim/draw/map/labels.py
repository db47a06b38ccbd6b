"""Find each label a place of its own. Those with none are left out until the map is zoomed."""

from functools import lru_cache

import numpy as np
from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas, around
from evacsim.draw.map.arrows import exit_rects
from evacsim.draw.map.compass import compass_corner
from evacsim.draw.map.landmarks import place_landmarks
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.map.street_names import place_street_names
from evacsim.draw.potentials import delay_text, potential_text, widest_potential
from evacsim.draw.theme import THEMES
from evacsim.language import Language, figure, tr
from evacsim.level.schema import is_dry_ground
from evacsim.plan.prices import is_person
from evacsim.playback import travel, words
from evacsim.playback.generation import blockades_of
from evacsim.playback.overlays import Shading
from evacsim.playback.playback import Playback
from evacsim.sten.town import UNLIMITED

_MOST = 160
_CELL = 4
_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))


def label_text(playback: Playback, node: int) -> str:
    """A place's name on the map. One with only coordinates shows them by being where it is."""
    names, place = playback.names, playback.level.nodes[node]
    is_real = place.shelter is not None and not is_dry_ground(place)
    return names.own(node) or names.corner(node) * is_real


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


class Placer:
    """The room on a map, and what has taken it."""

    def __init__(self, layout: MapLayout) -> None:
        self.pane, self.taken = Rect((0, 0), layout.size).inflate(-6, -6), list[Rect]()
        self.taken += filter(None, [compass_corner(layout)])
        # Points spread over each road's whole surface, about one to every five design pixels.
        counts = np.clip(layout.playback.roads.length * layout.scale / layout.unit / 5, 2, 300)
        lanes = np.repeat(np.arange(len(counts)), counts.astype(int))
        spread = np.arange(len(lanes), dtype=float)
        points, heading = layout.playback.roads.along(lanes, spread * 0.618034 % 1)
        aside = (
            layout.heading(heading)[:, ::-1]
            * (1, -1)
            * ((spread % 3 - 1) * layout.road_width[lanes] / 2)[:, None]
        )
        self._points, self._links = layout.project(points), lanes
        on_roads = (layout.project(points) + aside) // _CELL
        bins = [np.arange(n // _CELL + 2) for n in layout.size]
        self._roads = np.histogramdd(on_roads, bins=bins)[0]
        lost = layout.nodes[layout.playback.movement.stranded * layout.playback.solved >= 0.5]
        self._roads += 40 * np.histogramdd(lost // _CELL, bins=bins)[0]  # the last thing to hide

    def claim(self, choices: list[Rect], margin: int = 0, plain: int = 4) -> Rect | None:
        """Take the free choice that hides the least. Those after the first `plain` are a last resort."""
        choices = [self._nudged(r) for r in choices] if len(choices) > 1 else choices
        clear = (r for r in choices if r.inflate(margin, margin).collidelist(self.taken) < 0)
        free = [r for r in clear if self.pane.contains(r)]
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
        left, top = max(r.left // _CELL - 1, 0), max(r.top // _CELL - 1, 0)
        hidden = self._roads[left : r.right // _CELL + 2, top : r.bottom // _CELL + 2]
        return 3 * neighbours + hidden.sum()


def places_beside(marker: Rect, size: tuple[int, int], gap: int) -> list[Rect]:
    """The eight places for a label round a marker."""
    choices = []
    for dx, dy in _AROUND:
        x = marker.centerx + dx * ((marker.w + size[0]) / 2 + gap - (marker.w * 0.45 if dy else 0))
        y = marker.centery + dy * ((marker.h + size[1]) / 2 + gap)
        choices.append(around((x, y), *size))
    return choices


class Labels:
    """The room kept for each label for the whole run, so that none jumps about.

    Shelters come first, then crowds, then junctions. A map that is `alone` keeps its prices.
    """

    def __init__(
        self,
        layout: MapLayout,
        potentials: bool,
        alone: bool,
        language: Language,
        shades: Shading | None,
    ) -> None:
        self.names: dict[int, Rect] = {}  # by node
        self.gauges: dict[int, Rect] = {}  # by shelter node: how full it is
        self.centres: dict[int, Rect] = {}  # by node: its queue or its potential
        self.totals: dict[int, float] = {}  # by node: an overlay's count, there and all around
        self.roads: dict[int, Rect] = {}  # by link: its delay, or its time and capacity
        self.priced: set[int] = set()  # the shelters with room for a price after their name
        self.leaders: dict[int, list[int]] = {}  # where the line to a far-off name ends
        self._prices = not shades
        self._layout, self._playback, self._placer = layout, layout.playback, Placer(layout)
        self._ruler = Canvas.blank((1, 1), THEMES["light"], layout.unit, (0, 0, 0))
        self._gap, self._line = self._ruler.px(3), self._ruler.px(layout.text_size * 1.3)
        self._markers = {n: around(layout.at(n), 2 * layout.reach[n]) for n in _ranked(layout)}
        self._shelters = self._markers.keys() & {members[0] for members in layout.clusters}
        self._placer.taken += exit_rects(layout)
        blocked = len(self._placer.taken)
        self._placer.taken += [self._markers[n] for n in self._shelters]
        if layout.roomy:
            self._number_nodes(potentials, shades)
        if layout.roomy or (layout.detail > 0.45 and not potentials and len(layout.nodes) <= 60):
            self._placer.taken[blocked:] = self._markers.values()
        if not layout.roomy and shades and shades.counted:
            self._total(shades)
        shared = {k for members in layout.clusters if members[1:] for k in members}
        for n in [n for n in self._markers if n not in shared][:_MOST]:
            self._name(n, alone)
        bare = self._shelters - shared - self.gauges.keys() - self.priced - self.centres.keys()
        self.roofed = {
            n
            for n in bare
            if alone and not shades and layout.detail > 0.3 and short_price(layout.playback, n)
        }
        """The shelters whose price goes on the house itself."""
        if not layout.roomy and not (shades and shades.counted):
            self._number_nodes(potentials, shades)
        for link, text in _road_labels(layout, potentials):
            self._label_road(link, text, potentials)
        self.landmarks = place_landmarks(layout, self._ruler, self._placer.claim)
        self.streets = place_street_names(layout, self._placer.taken)

    def _number_nodes(self, potentials: bool, shades: Shading | None) -> None:
        """A number on the node itself; on a shelter, just under its gauge."""
        layout, playback, census = self._layout, self._playback, self._playback.census
        people, lost = playback.town.people, census.stranded(playback.duration)
        margin = 0 if layout.roomy else self._ruler.px(56 if len(people) > 60 else 2)
        text = widest_potential(playback) if potentials else ""
        for n, marker in self._markers.items():
            if shades:
                text = figure_text(shades, n) * bool(people[n])
            elif not potentials and layout.roomy:
                peak = layout.peak[n]
                text = ("×" * bool(lost[n]) + figure(peak, 0)) * bool(peak > 0.5)
            spot = around(marker.center, *self._ruler.pill_size(text, layout.text_size))
            if playback.has_curves and people[n] and not (potentials or shades):  # two numbers
                spot.inflate_ip(spot.w, 0)
            if n in self._shelters:
                spot.top = marker.bottom
            if text and self._placer.claim([spot], margin):
                self.centres[n] = spot
                self._markers[n] = marker.union(spot)

    def _total(self, shades: Shading) -> None:
        """A few numbers, which add up to all that is in view."""
        assert shades.figures is not None
        layout, figures = self._layout, shades.figures
        nodes = np.flatnonzero(np.isfinite(figures) & layout.within(layout.nodes))
        nodes = nodes[np.argsort(-figures[nodes], kind="stable")]
        size = self._ruler.pill_size("×" + figure(figures[nodes].sum()), layout.text_size)
        for n in nodes.tolist():
            spot = around(layout.at(n), *size)
            apart = spot.inflate(self._ruler.px(60), self._ruler.px(80))
            if apart.collidelist(list(self.centres.values())) < 0 and self._placer.claim([spot]):
                self.centres[n] = spot
        if spots := list(self.centres):
            nearest = np.hypot(*(layout.nodes[nodes, None] - layout.nodes[spots]).T).argmin(axis=0)
            totals = np.bincount(nearest, figures[nodes], len(spots))
            self.totals = dict(zip(spots, totals.tolist(), strict=True))

    def _name(self, n: int, alone: bool) -> None:
        layout = self._layout
        node = self._playback.level.nodes[n]
        name = label_text(self._playback, n)
        width = self._ruler.width_of(name, layout.text_size, n in self._shelters)
        width = min(width, self._ruler.px(190))
        if n in self._shelters and not layout.compact:
            self._name_with_gauge(n, width)
        elif n in self._shelters:
            if name and (alone or layout.detail > 0.3):
                self._name_with_price(
                    n, width, short_price(self._playback, n) * alone * self._prices
                )
        elif name and (layout.spacious or (node.name and node.people and layout.detail > 0.8)):
            choices = places_beside(self._markers[n], (width, self._line), self._gap)
            houses = [self._markers[k].inflate(self._line, self._line) for k in self._shelters]
            choices = [r for r in choices if r.collidelist(houses) < 0]  # it would name the house
            if spot := self._placer.claim(choices, self._gap):
                self.names[n] = spot

    def _name_with_price(self, n: int, width: int, price: str) -> None:
        ruler, size = self._ruler, self._layout.text_size
        width, height = width + ruler.px(size * 0.65), ruler.pill_size("", size)[1]
        if price and (
            spot := self._by_shelter(n, width + ruler.width_of(price, size, True), height)
        ):
            self.names[n] = spot
            self.priced.add(n)
        elif spot := self._by_shelter(n, width, height):
            self.names[n] = spot

    def _name_with_gauge(self, n: int, name: int) -> None:
        playback = self._playback
        ruler = self._ruler
        size = self._layout.text_size
        line = self._line
        end, marker = playback.census.safe(playback.duration)[n], self._markers[n]
        width = ruler.width_of(gauge_text(playback, n, end), size)
        height = ruler.pill_size("", size)[1]
        if end >= playback.town.places[n] - 1e-4:
            width = max(width, ruler.pill_size(full_text(playback, n, self._prices), size)[0])
        if name and (spot := self._by_shelter(n, max(name, width), line + height)):
            self.names[n] = spot.move_to(h=line)
            self.gauges[n] = spot.move_to(y=spot.y + line, h=height)
            inked = self.names[n].inflate(name + 2 * self._gap - spot.w, 0)
            if not inked.colliderect(marker.inflate(1.5 * line, 3.5 * line)):
                self.leaders[n] = np.clip(marker.center, inked.topleft, inked.bottomright).tolist()
        elif (end > 0.01 * playback.plan.people or playback.town.places[n] != UNLIMITED) and (
            spot := self._by_shelter(n, width, height)
        ):
            self.gauges[n] = spot
            if name and (spot := self._by_shelter(n, name, line)):  # on another side
                self.names[n] = spot

    def _by_shelter(self, n: int, width: int, height: int) -> Rect | None:
        """A place beside this shelter, and not as near to another."""
        others = [self._markers[k] for k in self._shelters if k != n]
        choices = places_beside(self._markers[n], (width, height), self._gap)
        clear = [r for r in choices if r.inflate(0, 5 * self._gap).collidelist(others) < 0]
        if self._layout.compact and self._layout.detail <= 0.3:  # a few, or they hide the town
            named, apart = list(self.names.values()), self._ruler.px(110)
            clear = [r for r in clear if r.inflate(apart, apart).collidelist(named) < 0]
        return self._placer.claim(clear)

    def _label_road(self, link: int, text: str, potentials: bool) -> None:
        layout = self._layout
        spots = layout.along(np.full(3, link), np.array([0.5, 0.38, 0.62]))[0].tolist()
        width = round(layout.road_width[link] * 1.4 + 8 * layout.unit * layout.spacious)
        sizes = [self._ruler.pill_size(row, SMALL) for row in text.split("\n")]
        room = max(sizes)[0], sum(height for _, height in sizes)
        choices = [r for xy in spots for r in places_beside(around(xy, width), room, self._gap)]
        choices[:2] = choices[1::-1]
        if not potentials:  # a time and capacity would be read as those of the nearest road
            choices = [r for r in choices if self._placer.nearest_link(r) == link]
        on_it = [around(xy, *room) for xy in spots if layout.spacious]
        if spot := self._placer.claim(choices, self._gap, plain=24) or self._placer.claim(on_it):
            self.roads[link] = spot


place_labels = lru_cache(maxsize=4)(Labels)


def _ranked(layout: MapLayout) -> list[int]:
    """The nodes in view, those that most need a label first."""
    playback, nodes = layout.playback, np.arange(len(layout.nodes))
    first = layout.shelters, [blockade.shelter for blockade in blockades_of(playback)]
    rank = np.lexsort((-layout.peak, *(~np.isin(nodes, k) for k in first)))
    return rank[layout.visible[rank]].tolist()[: _MOST if layout.roomy else 4 * _MOST]


def _road_labels(layout: MapLayout, potentials: bool) -> list[tuple[int, str]]:
    """Each link that wants a label, with its widest text."""
    playback = layout.playback
    if not potentials or playback.prices is None:
        links = range(len(playback.level.links))
        return [
            (i, road_text(playback, i)) for i in links if len(links) <= (16 if layout.roomy else 6)
        ]
    tolls, worst = playback.prices.tolls, np.zeros(len(playback.level.links))
    np.maximum.at(worst, playback.town.link[tolls.lane], tolls.delay)
    dearest = np.argsort(-worst, kind="stable")[: min(np.count_nonzero(worst), _MOST)].tolist()
    decimals = widest_potential(playback).partition(".")[2]
    tail = decimals and "." + decimals
    return [(i, delay_text(playback, worst[i]).partition(".")[0] + tail) for i in dearest]
