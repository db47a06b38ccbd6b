"""The part of the STEN that is on show: places down, steps across."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np

from evacsim.arrays import Ints
from evacsim.language import figure, tr
from evacsim.plan.movement import Movement, Tally, Trip
from evacsim.playback.causes import filled
from evacsim.playback.generation import search_at
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.routes import place_of, trips_of
from evacsim.playback.view import View

TINY = 14
"""A town of this many nodes is always shown whole, in the order of its file."""
SMALL = 24
"""A town of this many is shown whole until something is selected."""
_MOST_ROWS, _MOST_ROUTES = 36, 4
_STORY_ROWS = 16


class Diagram:
    """Some rows of the STEN, and those of the `trips` that pass through them."""

    def __init__(
        self,
        playback: Playback,
        rows: Ints,
        steps: int,
        trips: Sequence[Trip],
        heading: Callable[[], str],
        lanes: Ints | None = None,
        hints: bool = False,
    ) -> None:
        """The `lanes` are all between those rows, unless given. It `hints` if others could be chosen."""
        self.playback, self.rows, self.steps = playback, rows, steps
        self.heading, self.hints, town = heading, hints, playback.town
        self.row_of = np.full(town.nodes, -1)
        self.row_of[rows] = np.arange(len(rows))
        seen, movement = self.row_of >= 0, Movement.from_trips(town, trips)
        inside = seen[town.tail] & seen[town.head]
        self.lanes = np.flatnonzero(inside) if lanes is None else lanes
        self.travel = Tally(*(c[inside[movement.travel.where]] for c in movement.travel))
        self.exits = Tally(*(c[seen[movement.exits.where]] for c in movement.exits))
        change = np.zeros((steps + 2, town.nodes))
        appearing = np.zeros_like(change)
        for trip in trips:
            for people, ready, _ in playback.parts.of(trip) if trip.end is not None else ():
                appearing[ready, trip.origin] += people
                for node, since, until in _stays(playback, trip, ready):
                    change[since, node] += people
                    change[until, node] -= people
        self.appearing = appearing[:, rows]
        """[step, row]: how many of those who set out become ready."""
        self.waiting = change[:steps, rows].cumsum(axis=0)
        """[step, row]: how many wait until the next step."""
        lane, step = filled(playback)
        self.full = np.isin(
            self.travel.step * town.lanes + self.travel.where, step * town.lanes + lane
        )
        """Which of the travel arcs are full, counting everyone on them."""


def _stays(playback: Playback, trip: Trip, ready: int) -> list[tuple[int, int, int]]:
    """(node, from step, to step) for each wait on a trip."""
    assert trip.end is not None
    town, node, since, waits = playback.town, trip.origin, ready, []
    for lane, depart in trip.legs:
        waits.append((node, since, depart))
        node, since = int(town.head[lane]), depart + int(town.tau[lane])
    return [wait for wait in (*waits, (node, since, trip.end)) if wait[1] < wait[2]]


def _by_route(trips: Iterable[Trip]) -> list[list[Trip]]:
    """The trips that take the same roads, the busiest route first."""
    routes: dict[tuple[int, ...], list[Trip]] = {}
    for trip in trips:
        routes.setdefault((trip.origin, *(lane for lane in trip.lanes)), []).append(trip)
    return sorted(routes.values(), key=lambda route: -sum(trip.people for trip in route))


def _busiest(playback: Playback, focus: Pick, followed: int | None) -> list[Trip]:
    """The trips of the focus's busiest routes, for as long as they stay readable."""
    trips, head = playback.trips, playback.town.head.tolist()
    first = [] if followed is None else [followed]
    routes = _by_route(trips[i] for i in dict.fromkeys([*first, *trips_of(playback, focus)]))
    routes.sort(key=lambda route: not (first and trips[first[0]] in route))
    shown: list[Trip] = []
    rows: set[int] = set()
    for route in routes[:_MOST_ROUTES]:
        more = rows | {route[0].origin, *(head[lane] for lane in route[0].lanes)}
        if len(more) <= _MOST_ROWS or not shown:
            shown += route
            rows = more
    return shown


def _all_rows(playback: Playback) -> Ints:
    """Every node, in the direction of the evacuation, so that the arcs are short."""
    town, xy = playback.town, playback.roads.nodes
    if town.nodes <= TINY:
        return np.arange(town.nodes)
    heading = (playback.census.safe(playback.duration) - town.people) @ (xy - xy.mean(axis=0))
    return np.argsort(xy @ heading, kind="stable")


def _route_rows(playback: Playback, routes: list[Trip], focus: Pick) -> Ints:
    """The nodes on these routes, in the order in which people pass them."""
    town = playback.town
    centre = focus.ref if focus.kind == "node" else int(town.tail[focus.ref])
    order = {centre: 0.0}
    for trip in routes:
        nodes = [trip.origin, *(int(town.head[lane]) for lane in trip.lanes)]
        along = np.cumsum([0, *(town.time[lane] + 1e-6 for lane in trip.lanes)])
        along -= along[nodes.index(centre)] if centre in nodes else 0
        for node, distance in zip(nodes, along.tolist(), strict=True):
            order.setdefault(node, distance)
    return np.array(sorted(order, key=order.__getitem__))


@lru_cache(maxsize=2)
def _one_route(playback: Playback) -> list[Trip]:
    """The trips of the route whose people cross the most links, of those that can be read whole."""

    def interest(route: list[Trip]) -> tuple[bool, float]:
        legs = len(route[0].legs)
        return 0 < legs < _STORY_ROWS, legs * sum(trip.people for trip in route)

    return max(_by_route(playback.trips), key=interest, default=[])


@lru_cache(maxsize=4)
def whole(playback: Playback, places: tuple[int, ...]) -> Diagram:
    """Everyone, in every row. A town that is not small has only the rows of these `places`."""
    if playback.town.nodes <= TINY:
        return Diagram(playback, _all_rows(playback), playback.steps, playback.trips, _every_place)
    rows = np.array([*dict.fromkeys(places)])
    return Diagram(
        playback, rows, playback.steps, playback.trips, lambda: tr("The places on the path")
    )


def _every_place() -> str:
    return tr("Every place, copied once for each step")


@lru_cache(maxsize=4)
def _diagram(
    playback: Playback, chosen: Pick | None, search: int | None, followed: int | None, hidden: bool
) -> Diagram:
    """The routes of the chosen place or road, or of a search. A large town opens on one route."""
    town, name = playback.town, playback.names.of
    is_large = chosen is None and town.nodes > SMALL
    story = _one_route(playback) if is_large else []
    focus = Pick("node", story[0].origin if story else 0) if is_large else chosen
    # A last column at the finish would give it away.
    steps = (playback.steps + 6) // 5 * 5 if hidden else playback.steps
    if search is not None:  # rows and columns for every path that this search will find
        paths = search_at(playback, search).paths
        routes = [Trip(s.origin, 1, s.legs, s.shelter, s.arrive) for s in paths]
        steps = max([1, *(path.arrive for path in paths)])
    else:
        routes = story or (_busiest(playback, focus, followed) if focus else list(playback.trips))
        if focus and routes and not hidden:  # spread them over the whole width
            last = max(trip.end or 0 for trip in routes)
            steps = min(steps, last + last // 4 + 2)
    shown, hints = routes * (search is None), town.nodes > TINY and chosen is None
    if focus is None:
        return Diagram(playback, _all_rows(playback), steps, shown, _every_place, hints=hints)

    def heading() -> str:
        if story and story[0].shelter is not None:
            return tr(
                "One route: {n} from {origin} to {shelter}",
                n=figure(sum(trip.people for trip in story), 0),
                origin=name(focus),
                shelter=playback.names.node(story[0].shelter),
            )
        if search is None and len(routes) < len(trips_of(playback, focus)):
            return tr("The busiest routes of {name}", name=name(focus))
        return tr("The routes of {name}", name=name(focus))

    lanes = np.unique([lane for trip in routes for lane in trip.lanes]).astype(np.int64)
    rows = _route_rows(playback, routes, focus)
    return Diagram(playback, rows, steps, shown, heading, lanes, hints)


def diagram_of(playback: Playback, view: View) -> Diagram:
    """The whole STEN of a small town; otherwise the routes of what is selected."""
    town, search = playback.town, None
    focus = place_of(playback, view.focus) if view.focus else None
    if found := view.mode.search(playback):
        focus, search = Pick("node", found.now.origin), found.first
    elif view.followed is not None:
        focus = Pick("node", playback.trips[view.followed].origin)
    if town.nodes <= TINY:
        focus = None
    return _diagram(playback, focus, search, view.followed if focus else None, view.mode.concealed)
