"""Who is where at each moment of a plan."""

import math
from functools import cached_property

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.plan.result import Plan
from evacsim.plan.trips import Legs
from evacsim.playback.ledger import Ledger
from evacsim.playback.starts import starts_of
from evacsim.sten.town import FOREVER


class Census:
    """Ledgers by half step: row 2t is the instant t, and row 2t + 1 is just after."""

    def __init__(self, plan: Plan, solved: bool, steps: int) -> None:
        self.town, self.trips = plan.flat.town, plan.flat.trips
        self.solved, self.steps = solved, steps
        self.starts = starts_of(plan)
        self._moving, self._waiting, self._safe, self._stranded = self._tabulate()
        self._unready = self._tabulate_unready()

    def _tabulate(self) -> list[Ledger]:
        """Those moving, waiting, safe and stranded."""
        town, trips, legs = self.town, self.trips, Legs.of(self.trips)
        (trip, lane, depart), arrive = legs, legs.depart + legs.steps(town, trips)
        facts = [
            (t.origin, 2 * (self.cut_off(t.origin) if t.end is None else t.end), t.shelter is None)
            for t in trips
        ]
        origin, end, lost = np.array(facts, dtype=np.int64).reshape(-1, 3).T
        people = np.array([t.people for t in trips], dtype=float)
        # A trip has a stay at home and after each leg, which lasts until its next leg or its end.
        sizes = np.bincount(trip, minlength=len(trips))
        home, last = sizes.cumsum() - sizes, sizes.cumsum()
        node = np.insert(town.head[lane], home, origin)
        since = np.insert(2 * arrive + 1, home, 0)
        until = np.insert(np.minimum(2 * depart + 1, end[trip]), last, end)
        stay, size = since < until, (2 * self.steps + 1, town.nodes)
        count, place = people.repeat(sizes + 1)[stay], node[last + np.arange(len(trips))]
        rows, changes = np.append(since[stay], until[stay]), np.append(count, -count)
        on_road = np.minimum(2 * np.append(depart, arrive) + 1, np.tile(end[trip], 2))
        load = np.append(people[trip], -people[trip])
        return [
            Ledger(*size, on_road, np.tile(town.tail[lane], 2), load),
            Ledger(*size, rows, np.tile(node[stay], 2), changes),
            *(Ledger(*size, end[who], place[who], people[who]) for who in (lost == 0, lost == 1)),
        ]

    def _tabulate_unready(self) -> Ledger:
        """People stop being unready when they are ready, or else when they are stranded."""
        (node, step, people), ends = self.starts, np.zeros(self.town.nodes, dtype=np.int64)
        late = np.unique(node[step > 0])
        ends[late] = [self.cut_off(n) for n in late.tolist()]
        rows = np.append(0 * step, 2 * np.minimum(step, ends[node]))
        changes = np.append(people, -people).astype(float)
        return Ledger(2 * self.steps + 1, self.town.nodes, rows, np.tile(node, 2), changes)

    def cut_off(self, origin: int) -> int:
        """The step from which those whom the plan leaves at an origin count as stranded."""
        if not self.solved:
            return self.steps + 1
        town = self.town
        if town.last_copy[origin] < FOREVER:  # the water, or the deadline, reaches them
            return min(int(town.last_copy[origin]) + 1, self.steps)
        return min(int(max(town.latest[origin] + 1, town.start[origin])), self.steps)

    def _row(self, minute: float) -> int:
        step = round(minute / self.town.level.step, 6)
        return min(math.floor(step) + math.ceil(step), 2 * self.steps)

    def waiting(self, minute: float) -> Floats:
        """How many are waiting at each node, ready or not."""
        return self._waiting.at(self._row(minute))

    def unready(self, minute: float) -> Floats:
        """How many of those waiting at each node are not yet ready to leave."""
        return self._unready.at(self._row(minute))

    def safe(self, minute: float) -> Floats:
        """How many are inside each node's shelter."""
        return self._safe.at(self._row(minute))

    def stranded(self, minute: float) -> Floats:
        """How many are stranded at each node."""
        return self._stranded.at(self._row(minute))

    def left_behind(self, minute: float) -> Floats:
        """How many of those waiting at each node the plan never moves."""
        return np.maximum(self._never_moved - self.stranded(minute), 0)

    @cached_property
    def _never_moved(self) -> Floats:
        trips = [trip for trip in self.trips if self.solved and trip.end is None]
        origins = np.array([trip.origin for trip in trips], dtype=np.int64)
        return np.bincount(origins, [trip.people for trip in trips], self.town.nodes).astype(float)

    def counts(self, minute: float) -> dict[str, int]:
        """Everyone, in whole people. Those who are not ready, or have no way out, stand apart."""
        unready = np.minimum(self.unready(minute), self.waiting(minute) - self.left_behind(minute))
        parts = {
            "safe": self.safe(minute),
            "moving": self._moving.at(self._row(minute)),
            "waiting": self.waiting(minute) - self.left_behind(minute) - unready,
            "unready": unready,
            "trapped": self.left_behind(minute),
            "stranded": self.stranded(minute),
        }
        so_far = np.cumsum([part.sum() for part in parts.values()]).round().astype(int)
        return dict(zip(parts, np.diff(so_far, prepend=0).tolist(), strict=True))

    @cached_property
    def has_unready(self) -> bool:
        """Whether anyone is not ready at minute 0."""
        return bool(self.starts.step.any())

    @cached_property
    def first_ready(self) -> Ints:
        """The step at which each origin's first person is ready."""
        first = np.full(self.town.nodes, FOREVER)
        np.minimum.at(first, self.starts.node, self.starts.step)
        return first[self.town.origins]

    def safe_by_step(self, node: int) -> Floats:
        """How many are inside a node's shelter at each step."""
        return self._safe.of(node)[::2]

    def waiting_by_step(self, node: int) -> Floats:
        """How many wait at a node, ready to leave, from each step to the next."""
        return (self._waiting.of(node) - self._unready.of(node))[1::2]

    @cached_property
    def arrival_curve(self) -> Floats:
        """How many are safe by each step."""
        return self._safe.of()[::2]

    @cached_property
    def stranded_curve(self) -> Floats:
        """How many are stranded by each step."""
        return self._stranded.of()[::2]

    @cached_property
    def peak(self) -> Floats:
        """The most people ever outside at each node."""
        return (self._waiting + self._stranded).peak()
