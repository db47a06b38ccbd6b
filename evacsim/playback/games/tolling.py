"""Be the toll keeper: the player sets prices, and selfish evacuees answer them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from evacsim.analysis.games.tolls import Response, respond, tolls_of
from evacsim.language import figure, phrase, tr
from evacsim.plan.movement import Tally
from evacsim.plan.prices import Tolls
from evacsim.playback import words
from evacsim.playback.blocks import Dial
from evacsim.playback.games.game import Game, playback_of
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.sten.town import UNLIMITED, Town

WHOLE_ROAD = -1
"""The step of a travel `Pick` that stands for its lane at every step."""


def falling(town: Town, lane: int, toll: int) -> dict[tuple[int, int], int]:
    """A toll for the first who can reach a lane, which falls by a step each step, as a queue would."""
    first = int(town.earliest[town.tail[lane]])
    return {(lane, first + i): toll - i for i in range(toll)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Tolling(Game):
    """A road's dial sets a `falling` toll. A selected arc gets its own, so any tolls can be set."""

    name = "tolls"
    rules = phrase(
        "Everyone takes their cheapest way, in time plus tolls, and ignores capacity. The first to come pay a road's whole toll, and each later step pays a step less; click an arc to price it alone."
    )
    tolls: Tolls
    response: Response
    record: float = field(default=-np.inf)  # the highest bound so far
    arc: Pick | None = None

    @classmethod
    def of(cls, best: Playback, tolls: Tolls | None = None) -> Self:
        """The game with these tolls, or none."""
        tolls = tolls or tolls_of(best.town, {}, {})
        response = respond(best.town, tolls, best.steps)
        playback = playback_of(best, response.movement)
        return cls(best, playback, tolls=tolls, response=response, record=response.bound)

    def _priced(self, tolls: Tolls, cursor: int) -> Self:
        new = self.of(self.best, tolls)
        return replace(new, cursor=cursor, arc=self.arc, record=max(new.record, self.record))

    @property
    def won(self) -> bool:
        return self.best.town.minutes(self.response.bound) == self.best.plan.total_minutes

    @cached_property
    def booths(self) -> list[Pick]:
        """What each dial prices: the shelters that can fill, then the lanes that can be used."""
        town = self.best.town
        booths = [Pick("node", k) for k in town.shelters.tolist() if town.places[k] < UNLIMITED]
        for lane in np.flatnonzero(town.earliest[town.tail] <= town.last_useful).tolist():
            booths.append(Pick("travel", lane, WHOLE_ROAD))
            booths += [self.arc] if self.arc and self.arc.ref == lane else []
        return booths

    @cached_property
    def _figures(self) -> tuple[Counter[Pick], Counter[Pick]]:
        """Each booth's price and excess. Along a whole road they are the highest, and the sum."""
        tolls, prices, excess = self.tolls, Counter[Pick](), Counter[Pick]()
        for k in self.best.town.shelters.tolist():
            prices[Pick("node", k)] = int(tolls.shelter[k])
            excess[Pick("node", k)] = int(self.response.turned_away[k])
        for lane, step, toll in Tally(tolls.lane, tolls.step, tolls.delay).rows():
            for booth in (Pick("travel", lane, step), Pick("travel", lane, WHOLE_ROAD)):
                prices[booth] = max(prices[booth], int(toll))
        for lane, step, people in self.response.overflow.rows():
            excess.update({Pick("travel", lane, t): int(people) for t in (step, WHOLE_ROAD)})
        return prices, excess

    def price(self, booth: Pick) -> int:
        """What it charges, in steps."""
        return self._figures[0][booth]

    def excess(self, booth: Pick) -> int:
        """How many more come than it holds."""
        return self._figures[1][booth]

    def list_dials(self) -> list[Dial]:
        assert self.best.prices is not None
        town, dials = self.best.town, []
        most = int(max(self.best.prices.origin[town.origins].max(), self.best.steps)) + 2
        for booth in self.booths:
            price = self.price(booth)
            excess = self.excess(booth)
            heading = self.best.names.of(booth)
            label = tr("Entry price") if booth.kind == "node" else tr("Toll on the first to come")
            if booth is self.arc:
                label, heading = tr("Toll at minute {n}", n=words.minutes(town, booth.step)), ""
            elif excess:
                heading = tr("{label}; {n} too many", label=heading, n=figure(excess))
            dials.append(Dial(label, words.price(town, price), price, most, 1, heading, excess > 0))
        return dials

    def turn(self, dial: int, value: int) -> Self:
        town, tolls, booth = self.best.town, self.tolls, self.booths[dial]
        arcs = zip(tolls.lane.tolist(), tolls.step.tolist(), strict=True)
        roads = dict(zip(arcs, tolls.delay.tolist(), strict=True))
        shelters = dict(enumerate(tolls.shelter.tolist()))
        if booth.kind == "node":
            shelters[booth.ref] = value
        elif booth.step == WHOLE_ROAD:
            roads = {arc: toll for arc, toll in roads.items() if arc[0] != booth.ref}
            roads |= falling(town, booth.ref, value)
        else:
            roads[booth.ref, booth.step] = value
        return self._priced(tolls_of(town, roads, shelters), dial)

    def point(self, pick: Pick | None) -> Self:
        if pick is None:
            return self
        game = replace(self, arc=pick if pick.kind == "travel" else None)
        if pick.kind == "link":
            lanes = np.flatnonzero(self.best.town.link == pick.ref).tolist()
            wanted = [Pick("travel", lane, WHOLE_ROAD) for lane in lanes]
            wanted.sort(key=lambda booth: (-self.excess(booth), -self.price(booth)))
        else:
            wanted = [pick if pick.kind == "travel" else Pick("node", pick.ref)]
        found = [game.booths.index(booth) for booth in wanted if booth in game.booths]
        return replace(game, cursor=found[0]) if found else self

    def choose(self, pick: Pick) -> Self:
        return self.point(pick)

    def enter(self) -> Self:
        """Go to the dial that the prompt speaks of."""
        booth = self._fault
        return replace(self, cursor=self.booths.index(booth)) if booth else self

    def reveal(self) -> Self:
        assert self.best.prices is not None
        return self._priced(self.best.prices.tolls, self.cursor)

    def _unsold(self, booth: Pick) -> float:
        """The worth of its capacity that has a price, but nobody to pay it."""
        town, movement, tolls = self.best.town, self.response.movement, self.tolls
        if booth.kind == "node":
            return self.price(booth) * max(
                town.places[booth.ref] - movement.arrivals(town)[booth.ref], 0
            )
        lane, step, people = movement.travel
        sold = np.minimum(people, town.capacity(lane, step)) * tolls.delay_at(lane, step)
        offered = tolls.delay * town.capacity(tolls.lane, tolls.step)
        return float(offered[tolls.lane == booth.ref].sum() - sold[lane == booth.ref].sum())

    @cached_property
    def _fault(self) -> Pick | None:
        """What overflows most; or else what is most overpriced. With neither, the game is won."""
        booths = [booth for booth in self.booths if booth is not self.arc]
        for fault in (self.excess, self._unsold):
            if any(map(fault, booths)):
                return max(booths, key=fault)
        return None

    @property
    def prompt(self) -> str:
        if (booth := self._fault) is None:
            return tr(
                "These are true prices! Nothing overflows, and they prove that no plan beats {n} minutes.",
                n=figure(self.best.plan.total_minutes),
            )
        if excess := self.excess(booth):
            return tr(
                "{n} too many choose {name}. Raise its price: drag its slider, or press [Enter] and then [+].",
                n=figure(excess),
                name=self.best.names.of(booth),
            )
        return tr(
            "Nothing overflows, but {name} charges for room that nobody takes. Lower its price: [Enter], then [-].",
            name=self.best.names.of(booth),
        )
