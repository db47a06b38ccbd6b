"""Follow a crowd through the roads' queues, which are first come, first served.

People with an order keep to it. Those who go their own way know the map, and which roads are closed
when they choose a route. They know nothing of the queues or of the water to come, and learn that a
shelter is full only at its door.
"""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.language import phrase
from evacsim.plan.movement import Cause, Movement, Trip
from evacsim.progress import Progress, silent
from evacsim.sten.limits import check_size, longest_horizon, too_large
from evacsim.sten.shortest import Route, Tree
from evacsim.sten.town import Town


class Order(NamedTuple):
    """So many people of one origin take one route, from step `leave` on, as fast as queues let them.

    A `timetable` holds them back further. It lists groups, each with its size and its earliest step
    on each lane and at the shelter's door.
    """

    origin: int
    route: Route
    people: int
    leave: int = 0
    timetable: tuple[tuple[int, tuple[int, ...]], ...] = ()


def follow_crowd(
    town: Town, progress: Progress = silent, orders: Iterable[Order] | None = None
) -> Movement:
    """Follow everyone, step by step, until they are in a shelter or give up.

    Given `orders`, whoever has none stays at home. Otherwise all head for the nearest shelter.
    """
    check_size(town)
    crowd, limit, everyone = _Crowd(town, orders), longest_horizon(town), int(town.people.sum())
    t = -1
    while crowd.queues or crowd.due:
        t = t + 1 if crowd.queues else min(crowd.due)
        if t > limit:
            raise too_large(town)
        progress(phrase("Following the crowd"), crowd.settled / everyone)
        crowd.advance(t)
    movement = Movement.from_trips(town, crowd.trips)
    return replace(movement, known_causes=crowd.causes)


class _Group(NamedTuple):
    origin: int
    people: int
    legs: tuple[tuple[int, int], ...] = ()
    route: tuple[int, ...] = ()  # the lanes still ahead
    found_full: frozenset[int] = frozenset()
    times: tuple[int, ...] | None = None  # under an order: what is left of any timetable


class _Map:
    """The quickest free-flow routes over the roads that are open at a step."""

    def __init__(self, town: Town) -> None:
        # A deadline ends the count. It closes no road, so nobody goes another way because of it.
        self.town = town = town.without_deadline()
        self.last_entry: list[int] = town.last_entry.tolist()
        self._closings = np.unique(np.concatenate([town.last_entry, town.last_copy])).tolist()
        # Routes of equal steps are told apart by their unrounded times, then by fewer links.
        time = town.time / town.level.step
        self._cost = town.tau + 1e-5 * time + 1e-8
        self._tree = lru_cache(maxsize=256)(self._grow)

    def route(self, node: int, t: int, full: frozenset[int]) -> tuple[int, ...] | None:
        """The lanes to the nearest shelter that is not known to be full; None if there is none."""
        tree = self._tree(bisect_left(self._closings, t), full)
        return tree.route(node) if np.isfinite(tree.cost[node]) else None

    def _grow(self, closings: int, full: frozenset[int]) -> Tree:
        """Each node's cost and next lane, after so many closings."""
        town, past = self.town, self._closings[closings - 1] if closings else -1
        shelters = [k for k in town.shelters.tolist() if k not in full and town.last_copy[k] > past]
        return town.ways_to(np.array(shelters, dtype=np.int64), town.last_entry > past, self._cost)


class _Crowd:
    """Everyone: due at a node, in the queue for a lane, or settled."""

    def __init__(self, town: Town, orders: Iterable[Order] | None) -> None:
        self.town, self.map = town, _Map(town)
        self.due: defaultdict[int, deque[tuple[int, _Group]]] = defaultdict(deque)
        self.queues: defaultdict[int, deque[_Group]] = defaultdict(deque)
        self.trips: list[Trip] = []
        self.causes: dict[Trip, Cause] = {}
        self.settled = 0
        self._places: list[int] = town.places.tolist()
        self._head: list[int] = town.head.tolist()
        self._tau: list[int] = town.tau.tolist()
        self._last_entry: list[int] = town.last_entry.tolist()
        at_home = town.people.tolist()
        for origin, route, people, leave, timetable in orders or ():
            at_home[origin] -= people
            for size, times in timetable or [(people, ())] * bool(people):
                first = max((leave, int(town.start[origin]), *times[:1]))
                self._set_out(_Group(origin, size, (), route, times=times), first, True)
        for origin in np.flatnonzero(at_home).tolist():
            free = orders is None and bool(np.isfinite(town.to_shelter[origin]))
            self._set_out(_Group(origin, at_home[origin]), int(town.start[origin]), free)

    def _set_out(self, group: _Group, t: int, has_way: bool) -> None:
        if has_way and t <= self.town.last_copy[group.origin]:
            self.due[t].append((group.origin, group))
        else:
            self._settle(group, None, None)

    def advance(self, t: int) -> None:
        """One step. Those already in a queue go before those who join it now."""
        town = self.town
        room = town.capacity(np.arange(town.lanes), np.array(t)).tolist()
        for lane in sorted(self.queues):
            self._release(lane, t, room)
        here = self.due[t]
        while here:  # zero-time links add to it
            if (lane_joined := self._decide(*here.popleft(), t)) is not None:
                self._release(lane_joined, t, room)
        del self.due[t]

    def _release(self, lane: int, t: int, room: list[int]) -> None:
        """Let the front of the queue set out. If the lane has closed, all must think again."""
        queue = self.queues[lane]
        if t > self._last_entry[lane]:
            self.due[t] += ((int(self.town.tail[lane]), group) for group in queue)
            queue.clear()
        while queue and room[lane]:
            origin, people, legs, route, found_full, times = group = queue.popleft()
            if people > room[lane]:
                queue.appendleft(group._replace(people=people - room[lane]))
                people = room[lane]
            room[lane] -= people
            going = _Group(
                origin, people, (*legs, (lane, t)), route[1:], found_full, times and times[1:]
            )
            due = max(t + self._tau[lane], going.times[0] if going.times else 0)
            self.due[due].append((self._head[lane], going))
        if not queue:
            del self.queues[lane]

    def _decide(self, node: int, group: _Group, t: int) -> int | None:
        """Go in, give up, or join a queue. Gives the lane of that queue."""
        while not group.route or t > self.map.last_entry[group.route[0]]:
            wet = group.route or t > self.town.last_copy[node]
            if group.times is not None and (wet or group.found_full):
                self._give_up(group, t, "flood" if wet else "no_places")
                return None
            route = self.map.route(node, t, group.found_full) if group.times is None else ()
            if route is None:
                tried_all = group.found_full and self.map.route(node, 0, group.found_full) is None
                outer = self.town.within[list(group.found_full)].tolist()
                unparked = any(self._places[k] for k in outer if k >= 0)
                short: Cause = "no_parking" if unparked else "no_places"
                self._give_up(group, t, short if tried_all else "flood")
                return None
            if route:
                group = group._replace(route=route)
                continue
            doors = [k for k in (node, int(self.town.within[node])) if k >= 0]
            admitted = min(group.people, *(self._places[k] for k in doors))
            for k in doors:
                self._places[k] -= admitted
            if admitted:
                self._settle(group._replace(people=admitted), node, t)
            if admitted == group.people:
                return None
            full = group.found_full | {node}
            group = group._replace(people=group.people - admitted, route=(), found_full=full)
        if t > self._last_entry[group.route[0]]:
            self._give_up(group, t, "deadline")
            return None
        self.queues[group.route[0]].append(group)
        return group.route[0]

    def _give_up(self, group: _Group, t: int, cause: Cause) -> None:
        self._settle(group, None, t)
        self.causes[self.trips[-1]] = cause

    def _settle(self, group: _Group, shelter: int | None, t: int | None) -> None:
        self.settled += group.people
        self.trips.append(Trip(group.origin, group.people, group.legs, shelter, t))
