"""A plan, indexed by time."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from evacsim.analysis.reach import Reach
from evacsim.arrays import Floats, Ints
from evacsim.language import in_each_language, pick, tr
from evacsim.level.layout import positions
from evacsim.level.schema import Level
from evacsim.plan.movement import Movement, Trip
from evacsim.plan.prices import PERSON, is_person
from evacsim.plan.result import Plan
from evacsim.plan.trips import Legs
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.crowd import Crowd
from evacsim.playback.ledger import Ledger
from evacsim.playback.roads import Roads
from evacsim.playback.starts import Parts, starts_of
from evacsim.playback.streets import Streets
from evacsim.playback.view import Pick
from evacsim.sten.limits import longest_horizon
from evacsim.sten.town import FOREVER, Town


class Census(NamedTuple):
    """Where everyone is. The four always add up to the population."""

    safe: int
    moving: int
    waiting: int
    stranded: int


def _less_persons(potential: Floats) -> Floats:
    return potential - np.round(potential / PERSON) * PERSON


class Playback:
    """Ledgers of who is where, by half step: row 2t is the instant t, row 2t + 1 is just after."""

    def __init__(self, plan: Plan, solved: bool = True, steps: int = 1) -> None:
        """The clock runs for at least so many `steps`."""
        self.plan, self.solved = plan, solved
        self.town, self.movement = plan.town, plan.movement
        self.level, self.trips = plan.level, plan.trips
        self.steps = max([steps, *(trip.end or 0 for trip in self.trips)])
        first_wet = int(self.town.last_copy.min(initial=FOREVER)) + 1
        if solved and plan.stranded and self.floods and self.steps <= first_wet <= 2 * self.steps:
            self.steps = first_wet + 1  # long enough to see the water that strands them
        caught = self.town.origins[(self.town.last_copy < self.town.start)[self.town.origins]]
        wet = int(self.town.last_copy[caught].max(initial=0)) + 1  # before they can leave
        if solved and wet <= longest_horizon(self.town):
            self.steps = max(self.steps, wet)
        self.prices, self.all_prices = (
            each.prices and each.prices.up_to(self.steps) for each in (plan, plan.layered or plan)
        )
        """The second are of both layers, if there are two: by car, a node is `town.nodes` more."""
        self.roads = Roads(self.town, positions(self.level))
        self.crowd = Crowd.of(self.town, self.trips)
        self._waiting, self._safe, self._stranded = self._tabulate()
        self.starts = starts_of(plan)
        self._unready = self._tabulate_unready()

    @classmethod
    def unsolved(cls, level: Level) -> Self:
        """The town with everyone at home, to show while there is no plan."""
        town = Town.of(level)
        trips = [Trip(n, int(town.people[n]), (), None, None) for n in town.origins.tolist()]
        return cls(Plan("link", "total", town, Movement.from_trips(town, trips)), False)

    def _tabulate(self) -> list[Ledger]:
        """Those waiting, safe and stranded. Everyone else is moving."""
        town, trips, (trip, lane, depart) = self.town, self.trips, Legs.of(self.trips)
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
        since = np.insert(2 * (depart + town.tau[lane]) + 1, home, 0)
        until = np.insert(np.minimum(2 * depart + 1, end[trip]), last, end)
        stay, size = since < until, (2 * self.steps + 1, town.nodes)
        count, place = people.repeat(sizes + 1)[stay], node[last + np.arange(len(trips))]
        rows, changes = np.append(since[stay], until[stay]), np.append(count, -count)
        return [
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

    @property
    def duration(self) -> float:
        """The minutes until nothing more happens."""
        return self.town.minutes(self.steps)

    def step_at(self, minute: float) -> float:
        """The time in steps, with no floating-point dust at whole ones."""
        return round(minute / self.level.step, 6)

    def whole_step(self, minute: float) -> int:
        """The step that is under way, or the last one."""
        return min(math.floor(self.step_at(minute)), self.steps)

    def _row(self, minute: float) -> int:
        step = self.step_at(minute)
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

    def census(self, minute: float) -> Census:
        """The four counts, in whole people."""
        parts = [float(table(minute).sum()) for table in (self.safe, self.waiting, self.stranded)]
        safe, and_waiting, and_stranded = (round(total) for total in np.cumsum(parts).tolist())
        moving = self.plan.people - and_stranded
        return Census(safe, moving, and_waiting - safe, and_stranded - and_waiting)

    def counts(self, minute: float) -> dict[str, int]:
        """The census by the names of its colours, with any who are not yet ready set apart."""
        safe, moving, waiting, stranded = self.census(minute)
        unready = round(self.unready(minute).sum())
        apart = {"unready": unready} if self.has_unready else {}
        going = {"safe": safe, "moving": moving, "waiting": waiting - unready}
        return {**going, **apart, "stranded": stranded}

    @cached_property
    def has_unready(self) -> bool:
        """Whether anyone is not ready at minute 0."""
        return bool(self.starts.step.any())

    @cached_property
    def has_curves(self) -> bool:
        """Whether any crowd becomes ready little by little."""
        return bool(self.level.ready) or any(node.ready for node in self.level.nodes)

    @cached_property
    def first_ready(self) -> Ints:
        """The step at which each origin's first person is ready."""
        first = np.full(self.town.nodes, FOREVER)
        np.minimum.at(first, self.starts.node, self.starts.step)
        return first[self.town.origins]

    @cached_property
    def drivers(self) -> float:
        """How many set out by car."""
        return sum(origin.by_car for origin in self.plan.origins.values())

    @cached_property
    def parts(self) -> Parts:
        """Each trip's groups."""
        return Parts(self.plan)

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

    @cached_property
    def short_of_places(self) -> bool:
        """Whether a place in some shelter is priced as a person."""
        prices = self.prices.tolls.shelter[self.town.shelters] if self.prices else ()
        return any(map(is_person, prices))

    @cached_property
    def closes(self) -> Floats:
        """The minute at which each link closes, or inf."""
        return np.array([np.inf if k.closes is None else k.closes for k in self.level.links])

    @cached_property
    def floods(self) -> bool:
        """Whether the water reaches any node."""
        return any(node.floods is not None for node in self.level.nodes)

    @cached_property
    def reach(self) -> Reach:
        """The figures of who can make it."""
        return Reach(self.plan)

    def beyond_a_person(self, potential: Floats) -> Floats:
        """Potentials in steps. One that costs a person counts from the least of its kind."""
        return np.where(
            potential > PERSON / 2, _less_persons(potential) - self._least_person, potential
        )

    @cached_property
    def _least_person(self) -> float:
        shown = self.prices.potential[: self.steps + 1] if self.prices else np.zeros(0)
        dear = shown[(shown > PERSON / 2) & np.isfinite(shown)]
        return float(_less_persons(dear).min()) if len(dear) else 0.0

    @cached_property
    def potential_scale(self) -> float:
        """The highest potential of the run, in steps: the top of its colour scale."""
        if self.prices is None:
            return 1.0
        shown = self.prices.potential[: self.steps + 1]
        return max(float(self.beyond_a_person(shown[np.isfinite(shown)]).max(initial=0)), 1.0)

    @cached_property
    def warnings(self) -> dict[str, tuple[str, ...]]:
        """The plan's warnings in each language, since they take a while to work out."""
        picture = backdrop_of(self.level)
        unseen = (picture,) if picture and isinstance(picture, str) else ()
        return in_each_language(lambda: self.plan.warnings + unseen)

    def has(self, pick: Pick) -> bool:
        """Whether a selection, perhaps made in another version of the level, exists here."""
        sizes = {"link": len(self.level.links), "travel": self.town.lanes}
        return pick.ref < sizes.get(pick.kind, self.town.nodes)

    def node_name(self, node: int) -> str:
        """A node's name. One with only a number is a numbered shelter, or a street corner."""
        label = self.level.nodes[node].label
        if not label.isdigit():
            return label
        if self.level.nodes[node].shelter is not None:
            return tr("Shelter {id}", id=label)
        streets = sorted(set(map(self.street_name, self._streets.at.get(node, ()))))
        if not streets and node in self._streets.near:
            streets = [tr("{street} area", street=self.street_name(self._streets.near[node]))]
        if len(streets) > 1 or (streets and len(label) > 5):  # a long number helps nobody
            return " / ".join(streets[:2])
        return " ".join([*streets, f"#{label}"])

    @cached_property
    def _streets(self) -> Streets:
        return Streets(self.town, self.roads.nodes)

    def street_name(self, link: int) -> str:
        """A link's own name, if it has one."""
        return pick(self.level.links[link].name, self.level.links[link].name_ja)

    def lane_name(self, lane: int) -> str:
        """One direction of a link."""
        return f"{self.node_name(self.town.tail[lane])} → {self.node_name(self.town.head[lane])}"

    def link_name(self, link: int) -> str:
        """A link by its own name, or else by its ends."""
        if street := self.street_name(link):
            return street
        name = self.lane_name(link)
        return name.replace(" → ", " ↔ ") if self.roads.two_way[link] else name
