"""The most harm that losing a road can do, found without solving.

Leave everyone else's trip as it is, and send the road's users through the room that is left. That
is a plan for the town without the road, so the best plan for that town is no worse.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from evacsim.plan.result import Plan
from evacsim.plan.trips import Legs, Trip
from evacsim.sten.limits import longest_horizon
from evacsim.sten.town import FOREVER

Leg = tuple[int, int]
"""A lane, and the step of departure."""
_MANY = 10  # trips. Fewer are rerouted as quickly as `_at_leisure` looks at them.
_PATIENCE = 20  # arcs tried for each lane of the town, which takes about as long as a solve


class Rerouting:
    """Other ways for the people of one plan."""

    def __init__(self, plan: Plan) -> None:
        self._town = town = plan.town
        self._users: dict[int, list[Trip]] = defaultdict(list)
        for trip in plan.trips:
            for link in {int(town.link[lane]) for lane in trip.lanes}:
                self._users[link].append(trip)
        self._legs, self._people = Legs.of(plan.trips), np.array([t.people for t in plan.trips])
        self._link = town.link[self._legs.lane]
        self._flow = {(lane, t): int(people) for lane, t, people in plan.movement.travel.rows()}
        self._vacant = (town.places - plan.movement.arrivals(town)).tolist()
        self._rates = [town.rates[i].as_integer_ratio() for i in town.rate_index]
        self._patience = _PATIENCE * max(town.streets.lanes, 1000)
        self._to_shelter = town.to_shelter.tolist()
        self._lanes: dict[int, list[list[int]]] = defaultdict(list)
        last = np.minimum(town.last_useful, longest_horizon(town))
        columns = town.tail, np.arange(town.lanes), town.link, town.head, town.tau, last
        for tail, *lane in np.column_stack(columns)[last >= 0].tolist():
            self._lanes[tail].append(lane)

    def bounds(self, link: int) -> Iterator[tuple[int, int]]:
        """How many more are stranded, and the change in the total in steps, in ever better plans
        without this link. The first strands all of its users. They end when solving would be
        quicker than going on."""
        users = self._users[link]
        homes: Counter[int] = Counter()
        for trip in users:
            homes[trip.origin] += int(trip.people)
        steps = -sum(int(trip.people) * (trip.end or 0) for trip in users)
        yield (best := (stranded := homes.total(), steps))
        if len(users) > _MANY:
            yield (best := min(best, self._at_leisure(link)))

        taken: Counter[Leg | int] = Counter()  # more than in the plan, by leg and by shelter
        for trip in users:
            used: list[Leg | int] = [*trip.legs, *self._with_outer(trip.shelter or 0)]
            taken.subtract(dict.fromkeys(used, int(trip.people)))
        work = self._patience
        for origin, left in homes.items():
            while left and work > 0:
                way, tried = self._quickest(origin, link, taken)
                work -= tried
                if not way:
                    break
                parts, end = way
                people = min(left, *(self._room(part, taken) for part in parts))
                taken.update(dict.fromkeys(parts, people))
                left, stranded, steps = left - people, stranded - people, steps + people * end
                yield (best := min(best, (stranded, steps)))

    def _at_leisure(self, link: int) -> tuple[int, int]:
        """Where nothing on their way ever closes, people can go round once all the others have gone."""
        town, streets = self._town, self._town.streets
        lasting = town.last_entry > FOREVER // 2
        others = (lasting & (town.link != link))[: streets.lanes]
        arcs = np.ones(others.sum()), (streets.tail[others], streets.head[others])
        _, part = connected_components(csr_array(arcs, (streets.nodes,) * 2), connection="strong")
        own = np.flatnonzero(town.link == link)
        lasting[own] &= part[town.tail[own]] == part[town.head[own]]
        legs, people = self._legs, self._people
        uses, hurries = np.zeros((2, len(people)), dtype=bool)
        uses[legs.trip[self._link == link]], hurries[legs.trip[~lasting[legs.lane]]] = True, True
        return int(people[uses & hurries].sum()), FOREVER

    def _quickest(
        self, origin: int, lost: int, taken: Counter[Leg | int]
    ) -> tuple[tuple[list[Leg | int], int] | None, int]:
        """The legs and the shelter of the quickest way with room, and its arrival, by A*; and
        how many arcs that tried."""
        heap = [(0.0, int(self._town.start[origin]), origin, -1, (0, 0))]
        came: dict[int, tuple[int, Leg]] = {}
        tried = 0
        while heap:
            _, t, node, before, leg = heapq.heappop(heap)
            if node in came:
                continue
            came[node] = before, leg
            if self._vacant[node] > taken[node]:
                parts: list[Leg | int] = [*self._with_outer(node)]
                if self._room(parts[-1], taken):
                    while node != origin:
                        node, leg = came[node]
                        parts.append(leg)
                    return (parts, t), tried
            for lane, link, head, tau, last in self._lanes[node]:
                if link != lost and head not in came:
                    for leave in range(t, last + 1):
                        tried += 1
                        if self._room((lane, leave), taken):
                            at_best = leave + tau + self._to_shelter[head]
                            heapq.heappush(heap, (at_best, leave + tau, head, node, (lane, leave)))
                            break
        return None, tried

    def _room(self, part: Leg | int, taken: Counter[Leg | int]) -> int:
        if isinstance(part, int):
            return int(self._vacant[part]) - taken[part]
        (p, q), t = self._rates[part[0]], part[1]
        return (t + 1) * p // q - t * p // q - self._flow.get(part, 0) - taken.get(part, 0)

    def _with_outer(self, shelter: int) -> list[int]:
        """A car park's places count against its shelter's too."""
        return [k for k in (shelter, int(self._town.within[shelter])) if k >= 0]
