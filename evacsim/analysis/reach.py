"""Who can make it: how long each place takes to reach safety, and how much it has to spare."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evacsim.arrays import Floats, Ints
from evacsim.level.schema import Level, Node
from evacsim.plan.result import Plan
from evacsim.sten.rounding import FOREVER, exact

_STRETCHES = np.concatenate([[0], 2 ** (np.arange(-6, 17) / 4)])
"""The multiples of every link's time at which the race with the water is run."""


class Reach:
    """A plan's figures by node and by link. Times are minutes.

    A junction where nobody lives takes its start, its delay and its shelter from the nearest
    origin. A link takes the figure of its worse end. Where there are cars, the figures for empty
    roads are those of someone on foot. With a departure curve, they are for the last to be ready.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.town = plan, plan.town.flat
        self._step, links = plan.level.step, len(plan.level.links)
        self.ends = np.column_stack([self.town.tail[:links], self.town.head[:links]])
        self._open = np.flatnonzero(self.town.places)
        self._roads = (self.town.rate > 0) & ~self.town.by_car
        self._on_foot = replace(
            self.town, last_entry=np.where(self._roads, self.town.last_entry, -1)
        )

    @cached_property
    def empty(self) -> Floats:
        """The time to the nearest shelter on empty, dry roads; inf with no road."""
        return self.town.steps_to(self._open, self._roads) * self._step

    @cached_property
    def time(self) -> Floats:
        """The time from its start until the last of a place's people is safe; inf if none is."""
        town, last = self.town, np.full(self.town.nodes, -1.0)
        for trip in self.plan.flat.trips:
            if trip.shelter is not None:
                last[trip.origin] = max(last[trip.origin], trip.end or 0)
        own = np.where(last < 0, np.inf, (last - town.start) * self._step)
        delay = own - np.where(np.isfinite(self.empty), self.empty, 0)
        time = np.maximum(self.empty + np.where(self._home < 0, 0, delay[self._home]), 0)
        time[self._open] = 0
        return np.where(town.people > 0, own, time).round(6)

    @cached_property
    def latest(self) -> Floats:
        """The last minute to leave on empty roads; inf if any will do, and -inf if none."""
        steps = self._on_foot.latest_to(self._open)
        return np.select([steps < 0, steps > FOREVER // 2], [-np.inf, np.inf], steps * self._step)

    @cached_property
    def hopeless(self) -> float:
        """How many of the stranded not even empty roads and shelters would save, by car or not."""
        plan, town = self.plan, self.plan.town
        late = town.start > town.latest_to(
            np.flatnonzero(np.minimum(town.places, town.outer(town.places, 1)))
        )
        return float(plan.movement.stranded[late].sum())

    @cached_property
    def start(self) -> Floats:
        """The minute at which the last of a place's people can set out."""
        level = self.plan.level
        own = np.array([_all_ready(level, node) for node in level.nodes], dtype=float)
        return np.where(self._home < 0, own, own[self._home])

    @cached_property
    def pace(self) -> Floats:
        """The slowest pace that beats the water and the deadline, as a share of the level's own.

        It is 0 if any will do, and inf if none. The minutes to spare fall in straight pieces as
        the links' times are stretched, so the stretch that leaves none is found between two tried.
        """
        spare = self._latest_by_stretch() - self.start[:, None]
        pace = np.where(spare[:, 0] > 0, 0.0, np.inf)
        racing = np.flatnonzero((spare[:, 0] > 0) & np.isfinite(spare[:, -1]))
        i = np.minimum((spare[racing] > 0).sum(axis=1), len(_STRETCHES) - 1)
        before, after = spare[racing, i - 1], spare[racing, i]
        fall = (before - after) / (_STRETCHES[i] - _STRETCHES[i - 1])
        pace[racing] = fall / (fall * _STRETCHES[i - 1] + before)
        return pace.round(6)

    def _latest_by_stretch(self) -> Floats:
        """[node, stretch]: the minute before which to leave, by Bellman and Ford's method."""
        town, level = self.town, self.plan.level
        floods = _or_never(node.floods for node in level.nodes)
        floods = np.minimum(floods, _or_never([level.deadline]))
        closes = _or_never(link.closes for link in level.links)[town.link, None]
        time = np.outer(town.time, _STRETCHES)
        latest = np.full((town.nodes, len(_STRETCHES)), -np.inf)
        latest[self._open] = floods[self._open, None]
        changed = self._open
        while len(lanes := np.flatnonzero(np.isin(town.head, changed) & self._roads)):
            lanes = lanes[np.argsort(town.tail[lanes])]
            tails, first = np.unique(town.tail[lanes], return_index=True)
            leave = np.minimum(latest[town.head[lanes]], closes[lanes]) - time[lanes]
            best = np.minimum(np.maximum.reduceat(leave, first), floods[tails, None])
            changed = tails[(best > latest[tails]).any(axis=1)]
            latest[tails] = np.maximum(latest[tails], best)
        return latest

    @cached_property
    def shelter(self) -> Ints:
        """The shelter node that takes most of a place's people; -1 if none takes any."""
        town = self.town
        origins = np.array([trip.origin for trip in self.plan.flat.trips], dtype=np.int64)
        own = _commonest(town.nodes, origins, *self._bound)
        shelter = np.where(self._home < 0, -1, own[self._home])
        roads = self._traffic.repeat(2), self.users.repeat(2)
        passing = _commonest(town.nodes, self.ends.ravel(), *roads)
        shelter = np.where(passing < 0, shelter, passing)
        shelter[self._open] = self._open
        return np.where(town.people > 0, own, shelter)

    @cached_property
    def link_shelter(self) -> Ints:
        """The shelter that most of a link's users make for, or else that of its farther end."""
        return np.where(self._traffic < 0, self.shelter[self.worse_end(self.empty)], self._traffic)

    @cached_property
    def _traffic(self) -> Ints:
        trips = self.plan.flat.trips
        links = self.town.link[[lane for trip in trips for lane in trip.lanes]]
        legs = np.array([len(t.legs) for t in trips], dtype=np.int64)
        (shelter, people) = self._bound
        return _commonest(len(self.ends), links, shelter.repeat(legs), people.repeat(legs))

    @cached_property
    def _bound(self) -> tuple[Ints, Floats]:
        """Each trip's shelter, or -1, and its people."""
        trips = self.plan.flat.trips
        shelters = np.array([-1 if t.shelter is None else t.shelter for t in trips], dtype=np.int64)
        return shelters, np.array([trip.people for trip in trips], dtype=float)

    @cached_property
    def users(self) -> Floats:
        """How many go along each link."""
        travel = self.plan.flat.movement.travel
        users = np.bincount(self.town.link[travel.where], travel.people, len(self.ends))
        return users.astype(float)

    @cached_property
    def full_minutes(self) -> Floats:
        """How long each link is full, in either direction."""
        town, travel = self.town, self.plan.flat.movement.travel
        full = travel.people >= town.capacity(travel.where, travel.step) - 1e-6
        moments = np.unique(np.column_stack([town.link[travel.where], travel.step])[full], axis=0)
        return np.round(np.bincount(moments[:, 0], minlength=len(self.ends)) * self._step, 6) * 1.0

    def worse_end(self, badness: Floats) -> Ints:
        """The node at each link's end with the greater of these figures."""
        return self.ends[np.arange(len(self.ends)), badness[self.ends].argmax(axis=1)]

    @cached_property
    def _home(self) -> Ints:
        """The origin nearest to each node by road; negative if no road leads to one."""
        town = self.town
        if not len(town.origins):
            return np.full(town.nodes, -1)
        time = np.array([(k.time or k.car_time or 0) + 1e-9 for k in self.plan.level.links])
        graph = csr_array((time, self.ends.T.astype(np.int32)), shape=(town.nodes, town.nodes))
        found = dijkstra(graph, False, town.origins, return_predecessors=True, min_only=True)[2]
        return np.maximum(found, -1).astype(np.int64)


def _all_ready(level: Level, node: Node) -> float:
    last = next((minute for minute, share in node.ready or level.ready if share == 1), 0)
    return float(sum(map(exact, (node.start, level.delay, last))))


def _or_never(minutes: Iterable[float | None]) -> Floats:
    return np.array([np.inf if minute is None else minute for minute in minutes], dtype=float)


def _commonest(size: int, place: Ints, shelter: Ints, people: Floats) -> Ints:
    """For each place, the shelter that has the most of its people; -1 with none."""
    saved = shelter >= 0
    pairs, pair = np.unique(place[saved] * 2**32 + shelter[saved], return_inverse=True)
    pairs = pairs[np.argsort(-np.bincount(pair, people[saved]), kind="stable")]
    places, first = np.unique(pairs // 2**32, return_index=True)
    winners = np.full(size, -1)
    winners[places] = pairs[first] % 2**32
    return winners
