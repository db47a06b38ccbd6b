"""Follow a crowd through the roads' queues, which are first come, first served.

People with an order keep to it while they can. Those who go their own way do one of two things:

- *nearest*: take the quickest route over empty roads, and learn that a shelter is full at its door.
- *selfish*: at each junction take the way that is quickest by the queues of that moment, to a shelter
  that still has room. This reacts to the present, so it is not a Nash equilibrium.
"""

import math
from bisect import insort
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from evacsim.choices import Others
from evacsim.language import phrase
from evacsim.models.wayfinding import Map, Shelters, Ways
from evacsim.plan.movement import Cause, Movement, Trip
from evacsim.progress import Progress, silent
from evacsim.sten.limits import check_size, longest_horizon, too_large
from evacsim.sten.shortest import Route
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


@dataclass(slots=True)
class Group:
    """People who have kept together so far."""

    origin: int
    people: int
    route: Route = ()  # the lanes still ahead
    times: tuple[int, ...] | None = None  # under an order: what is left of any timetable
    stays: bool = False  # at home
    obeys: bool = False
    pace: float = 1
    legs: tuple[tuple[int, int], ...] = ()
    walked: int = 0  # the steps that those legs take at full pace
    found_full: Shelters = frozenset()

    def part(self, people: int) -> "Group":
        """Split off so many."""
        self.people -= people
        plans = self.route, self.times, self.stays, self.obeys, self.pace
        return Group(self.origin, people, *plans, self.legs, self.walked, self.found_full)


def follow_orders(town: Town, orders: Iterable[Order]) -> Movement:
    """Whoever has no order stays at home, and whoever cannot keep to theirs gives up."""
    groups, at_home = [], town.people.tolist()
    for origin, route, people, leave, timetable in orders:
        at_home[origin] -= people
        for size, times in timetable or [(people, (leave,))] * bool(people):
            groups.append(
                Group(origin, size, route, (max(times[0], leave), *times[1:]), obeys=True)
            )
    groups += [Group(origin, n, stays=True, obeys=True) for origin, n in enumerate(at_home) if n]
    return follow_crowd(town, groups, None)


def follow_crowd(
    town: Town, groups: Iterable[Group], others: Others | None, progress: Progress = silent
) -> Movement:
    """Follow everyone, step by step, until they are in a shelter or give up."""
    check_size(town)
    crowd, limit, everyone = _Crowd(town, others), longest_horizon(town), int(town.people.sum())
    crowd.set_out(groups)
    while crowd.queues or crowd.due:
        crowd.t = crowd.t + 1 if crowd.queues else min(crowd.due)
        if crowd.t > limit:
            raise too_large(town)
        progress(phrase("Following the crowd"), crowd.settled / everyone)
        crowd.advance()
    return replace(Movement.from_trips(town, crowd.trips), known_causes=crowd.causes)


class _Crowd:
    """Everyone at step `t`: due at a node, in the queue for a lane, or settled."""

    def __init__(self, town: Town, others: Others | None) -> None:
        self.town, self.others, self.t = town, others, 0
        self.due: defaultdict[int, deque[tuple[int, Group]]] = defaultdict(deque)
        self.queues: dict[int, deque[Group]] = {}
        self.trips: list[Trip] = []
        self.causes: dict[Trip, Cause] = {}
        self.settled = 0
        self._map = cache(partial(Map, town))  # by pace
        self._places, self._within = town.places.tolist(), town.within.tolist()
        self._head, self._tau = town.head.tolist(), town.tau.tolist()
        self._last_copy = town.without_deadline().last_copy.tolist()
        rates = [rate.as_integer_ratio() for rate in town.rates]
        self._rate = [rates[which] for which in town.rate_index.tolist()]
        self._waiting = [0] * town.lanes  # the people in each queue
        self._left: dict[int, int] = {}  # how many more may enter each lane at this step
        self._seen: dict[float, Ways] = {}  # by pace: the quickest ways, by this step's queues
        self._full = self._filled()

    def set_out(self, groups: Iterable[Group]) -> None:
        """Put each group at its origin, from the step at which it may leave."""
        start, dry_until = self.town.start.tolist(), self.town.last_copy.tolist()
        has_road = np.isfinite(self.town.to_shelter).tolist()
        for group in groups:
            t = max(start[group.origin], group.times[0] if group.times else 0)
            if group.stays or not has_road[group.origin] or t > dry_until[group.origin]:
                self._settle(group, None, None)
            else:
                self.due[t].append((group.origin, group))

    def advance(self) -> None:
        """One step. Those already in a queue go before those who join it now."""
        self._left.clear()
        self._seen.clear()
        for lane in sorted(self.queues):
            self._release(lane)
        here = self.due[self.t]
        while here:  # zero-time links add to it
            self._decide(*here.popleft())
        del self.due[self.t]

    def _room(self, lane: int) -> int:
        if (room := self._left.get(lane)) is None:
            p, q = self._rate[lane]
            room = self._left[lane] = (self.t + 1) * p // q - self.t * p // q
        return room

    def _release(self, lane: int) -> None:
        """Let the front of the queue set out. Those to whom the lane has closed think again."""
        queue, is_closed = self.queues[lane], self.t > self._map(1).in_time[lane]
        while queue and (is_closed or (room := self._room(lane))):
            group = queue[0]
            if is_closed or self.t > self._map(group.pace).in_time[lane]:
                self.due[self.t].append((self._map(1).tail[lane], queue.popleft()))
            else:
                group = group.part(room) if group.people > room else queue.popleft()
                self._enter(lane, group)
            self._waiting[lane] -= group.people
        if not queue:
            del self.queues[lane]

    def _enter(self, lane: int, group: Group) -> None:
        self._left[lane] -= group.people
        group.legs += ((lane, self.t),)
        group.route, steps = group.route[1:], self._tau[lane]
        if group.pace < 1:  # rounded along the whole way, so that short roads add up
            before, group.walked = group.walked, group.walked + steps
            steps = math.ceil(group.walked / group.pace) - math.ceil(before / group.pace)
        due = self.t + steps
        if group.times:
            group.times = group.times[1:]
            due = max(due, group.times[0]) if group.times else due
        self.due[due].append((self._head[lane], group))

    def _decide(self, node: int, group: Group) -> None:
        """Join a queue, go in, or give up."""
        map_, t = self._map(group.pace), self.t
        while not group.route or t > map_.last_entry[group.route[0]]:
            wet = bool(group.route) or t > self._last_copy[node]
            if group.times is not None and (wet or group.found_full):  # the order has failed
                if self.others is None:
                    return self._give_up(group, "flood" if wet else "no_places")
                group.times = None
            if group.times is None and self.others == "selfish":
                group.found_full, ways = self._full, self._ways_now(map_)
                if ways.lane[node] >= 0:
                    for part in self._spread(map_, ways, node, group):
                        self._join(map_, part)
                    return None
                route = ways.route(node)
            else:
                route = map_.ways(t, group.found_full).route(node) if group.times is None else ()
            if route is None:
                return self._give_up(group, self._why(map_, node, group.found_full))
            group.route = route
            if not route and self._admit(node, group):
                return None
        return self._join(map_, group)

    def _join(self, map_: Map, group: Group) -> None:
        lane = group.route[0]
        if self.t > map_.in_time[lane]:
            self._give_up(group, "deadline")
        elif lane not in self.queues and group.people <= self._room(lane):
            self._enter(lane, group)
        else:
            self.queues.setdefault(lane, deque()).append(group)
            self._waiting[lane] += group.people
            if self._room(lane):
                self._release(lane)

    def _wait(self, lane: int) -> int:
        """About how many steps the next to come would wait to enter a lane."""
        p, q = self._rate[lane]
        return max(-((self._room(lane) - self._waiting[lane] - 1) * q // p), 0)

    def _ways_now(self, map_: Map) -> Ways:
        if map_.pace not in self._seen:
            waits = {lane: self._wait(lane) for lane in self.queues}
            self._seen[map_.pace] = map_.ways(self.t, self._full, waits)
        return self._seen[map_.pace]

    def _spread(self, map_: Map, ways: Ways, node: int, group: Group) -> Iterator[Group]:
        """The selfish choose one by one, so each sees the queue that those before have joined."""
        best = ways.lane[node]
        is_clear = best not in self.queues and group.people <= self._room(best)
        onward = {best: 0.0} if is_clear else map_.choices(ways, node, self.t)
        waits = {lane: self._wait(lane) for lane in onward}
        choices = sorted((cost + waits[lane], lane) for lane, cost in onward.items())
        while group.people:
            _, lane = choices.pop(0)
            if lane != best:  # nobody takes a side road that leads back to where they just were
                been = {node, *(map_.tail[k] for k, t in group.legs if t == self.t)}
                if ways.passes(self._head[lane], been):
                    continue
            p, q = self._rate[lane]
            as_quick = self._room(lane) - self._waiting[lane] + waits[lane] * p // q
            group.route = (lane,)
            yield group.part(min(group.people, as_quick) if choices else group.people)
            if group.people:
                waits[lane] = self._wait(lane)
                insort(choices, (onward[lane] + waits[lane], lane))

    def _admit(self, node: int, group: Group) -> bool:
        """Let in as many as there is room for. True if that is all of them."""
        places, outer = self._places, self._within[node]
        room = places[node] if outer < 0 else min(places[node], places[outer])
        if admitted := min(group.people, room):
            self._settle(group.part(admitted), node, self.t)
            places[node] -= admitted
            if outer >= 0:
                places[outer] -= admitted
            if admitted == room:
                self._full = self._filled()
                self._seen.clear()
        group.found_full |= {node}
        return not group.people

    def _filled(self) -> Shelters:
        """The shelters and car parks with no room."""
        full = {k for k in self.town.shelters.tolist() if not self._places[k]}
        return frozenset(k for k in self.town.shelters.tolist() if {k, self._within[k]} & full)

    def _why(self, map_: Map, node: int, full: Shelters) -> Cause:
        """Why there is no way from a node to a shelter that is not `full`."""
        if not full or map_.ways(0, full).route(node) is not None:
            return "flood"
        unparked = any(self._places[self._within[k]] for k in full if self._within[k] >= 0)
        return "no_parking" if unparked else "no_places"

    def _give_up(self, group: Group, cause: Cause) -> None:
        self._settle(group, None, self.t)
        self.causes[self.trips[-1]] = cause

    def _settle(self, group: Group, shelter: int | None, t: int | None) -> None:
        self.settled += group.people
        way = group.legs, shelter, t
        self.trips.append(Trip(group.origin, group.people, *way, group.obeys, group.pace))
