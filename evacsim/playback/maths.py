"""The LP beside its dual, in symbols and words, and how its rows answer to the selection."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evacsim.analysis.cut import minimum_cut
from evacsim.analysis.duality import Item, Program, Row, Term, totals
from evacsim.analysis.games.rules import uncovered
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback

_MOST_LISTED = 1200
"""Of (nodes + lanes) * steps. A larger level lists only the rows of the selection."""
_LETTERS = {"copy": "μ", "road": "λ", "shelter": "θ"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_program = lru_cache(maxsize=2)(Program)


class Spot(NamedTuple):
    """What to select, and at which step, to light a row. A shelter's row is lit at any step."""

    pick: Pick
    step: int | None


class Listing:
    """Some rows of the two programs, and a symbol for each variable in them."""

    def __init__(self, playback: Playback, around: frozenset[Item] | None) -> None:
        self.playback, self.whole = playback, around is None
        self.program, self.totals = _program(playback.plan), totals(playback.plan)
        self.primal, self.dual = (
            self.program.whole() if around is None else self.program.around(around)
        )
        rows = (*self.dual, *self.primal)
        items = [row.item for row in rows] + [term.item for row in rows for term in row.terms]
        self.symbols: dict[Item, str] = {}
        counts = Counter[str]()
        for item in dict.fromkeys(items):
            letter = _LETTERS.get(item.kind, "x")
            if item.kind == "road":  # it shares its arc's number
                self.symbols[item] = letter + self.symbols[item._replace(kind="travel")][1:]
            else:
                counts[letter] += 1
                self.symbols[item] = letter + str(counts[letter]).translate(_SUBSCRIPTS)

    def objective(self, dual: bool) -> list[Term]:
        """Its terms among these rows. Each program's limits are the other's coefficients."""
        sign = {"road": -1, "shelter": -1}
        rows = self.primal if dual else self.dual
        return [Term(sign.get(r.item.kind, 1) * r.limit, r.item, r.value) for r in rows if r.limit]

    @property
    def cut(self) -> frozenset[Item]:
        """The rows that make up the minimum cut, if people are stranded."""
        priced = (row.item for row in self.primal if row.value and row.item.kind != "copy")
        return frozenset(priced if self.program.counts_people else ())

    @property
    def head_start(self) -> float:
        """The minutes that pass before people can leave: a constant in both objectives."""
        town = self.playback.town
        return 0 if self.program.counts_people else town.minutes(int(town.people @ town.start))


_listing = lru_cache(maxsize=4)(Listing)


def _is_listed_whole(playback: Playback) -> bool:
    """Whether the level is small enough for every row to be listed."""
    return (playback.town.nodes + playback.town.lanes) * playback.steps <= _MOST_LISTED


def listing(playback: Playback, lit: frozenset[Item]) -> Listing:
    """The rows on show."""
    return _listing(playback, None if _is_listed_whole(playback) else lit or _dearest(playback))


@lru_cache(maxsize=2)
def _dearest(playback: Playback) -> frozenset[Item]:
    """What a large level shows with nothing selected: its dearest shelter, or queue."""
    assert playback.prices is not None
    town, tolls = playback.town, playback.prices.tolls
    nodes = np.concatenate([town.shelters, town.tail[tolls.lane]])
    steps = np.concatenate([np.zeros_like(town.shelters), tolls.step])
    i = np.concatenate([tolls.shelter[town.shelters], tolls.delay]).argmax() if len(nodes) else None
    return (
        frozenset() if i is None else items_of(playback, Pick("node", int(nodes[i])), int(steps[i]))
    )


def items_of(playback: Playback, pick: Pick | None, step: int) -> frozenset[Item]:
    """The rows and variables that a selection is: at this step, or the nearest that has any."""
    if pick is None:
        return frozenset()
    town, program = playback.town, _program(playback.plan)
    if pick.kind == "node":
        t = program.nearest_step(pick.ref, pick.ref, 0, step)
        return frozenset(
            {Item("copy", pick.ref, t), Item("strand", pick.ref, t), Item("shelter", pick.ref)}
        )
    if pick.kind in ("wait", "exit"):
        return frozenset({Item("wait" if pick.kind == "wait" else "exit", pick.ref, pick.step)})
    arcs = [(pick.ref, pick.step)]
    if pick.kind == "link":
        arcs = [
            (k, program.nearest_step(town.tail[k], town.head[k], town.tau[k], step))
            for k in np.flatnonzero(town.link == pick.ref).tolist()
        ]
    return frozenset(item for arc in arcs for item in (Item("travel", *arc), Item("road", *arc)))


def spot_of(item: Item) -> Spot:
    """The reverse of `items_of`."""
    kind, ref, step = item
    if kind in ("road", "travel"):
        return Spot(Pick("travel", ref, step), step)
    if kind in ("wait", "exit"):
        return Spot(Pick("wait" if kind == "wait" else "exit", ref, step), step)
    return Spot(Pick("node", ref), None if kind == "shelter" else step)


def label(playback: Playback, item: Item) -> str:
    """What a row is about, less its minute."""
    if item.kind in ("road", "travel"):
        return playback.names.lane(item.ref)
    return {
        "copy": tr("At {name}"),
        "shelter": tr("Places in {name}"),
        "wait": tr("Waiting at {name}"),
        "exit": tr("Into {name}"),
        "strand": tr("Left at {name}"),
    }[item.kind].format(name=playback.names.node(item.ref))


def why_not(playback: Playback) -> str:
    """Why this plan's programs cannot be shown; nothing if they can."""
    unpriced = tr("Only the link-based, least-total plan has potentials.")
    return uncovered(playback.level, tr("The mathematics view")) or unpriced * (not playback.prices)


def caption(playback: Playback, pick: Pick | None, step: int) -> str:
    """What the selection's row says; or else what the whole proves."""
    if refusal := why_not(playback):
        return refusal
    lit = items_of(playback, pick, step)
    rows = listing(playback, lit)
    chosen = [row for row in (*rows.primal[::-1], *rows.dual) if row.item in lit]
    if chosen:
        row = max(chosen, key=lambda row: (row.item.kind == "shelter", row.value > 0))
        return _reading(row, rows.symbols[row.item])
    if pick:
        return tr("Nobody can use this and still arrive by the finish, so it has no row.")
    return proof(playback) + (" " + tr("Select a row, place or arc.")) * (
        not playback.plan.stranded
    )


def proof(playback: Playback) -> str:
    """Why no plan is better."""
    if playback.plan.stranded:
        return cut_sentence(playback)
    sums = totals(playback.plan)
    return tr(
        "At these prices everyone pays {paid}, and all the capacity is worth {worth}. So no plan beats {paid} − {worth} = {dual} minutes, and this plan takes just that.",
        paid=figure(sums.paid),
        worth=figure(sums.worth),
        dual=figure(sums.dual),
    )


def _reading(row: Row, symbol: str) -> str:
    # The Japanese font has no subscripts, and the letter alone says enough.
    price = f"{symbol[0]} = {figure(row.value, 3)}"
    if row.item.kind == "copy":
        return tr(
            "As many go out as come in or start here. This row's price is the potential, {price}, which is lit in the dual.",
            price=price,
        )
    if row.item.kind in ("road", "shelter") and row.slack:
        return tr("It has room for {n} more, so its price must be 0.", n=figure(row.slack))
    if row.item.kind in ("road", "shelter"):
        return tr("It is full, so its row is tight, and it may have a price: {price}.", price=price)
    if row.slack:
        return tr(
            "It costs {n} more than the potential falls, so nobody may use it.",
            n=figure(row.slack, 3),
        )
    return tr(
        "It costs just what the potential falls. Its row is tight, so it may be used: {price}.",
        price=price,
    )


def cut_sentence(playback: Playback) -> str:
    """Why no plan saves more."""
    cut, town = minimum_cut(playback.plan), playback.town

    def named(names: Iterable[str]) -> str:
        return words.listing(list(dict.fromkeys(names)), 2)

    parts = (
        (
            cut.on_roads,
            tr("{n} can pass {names} in time"),
            named(map(playback.names.lane, cut.roads.where)),
        ),
        (
            cut.in_shelters,
            tr("{n} fit into {names}"),
            named(map(playback.names.node, cut.shelters[town.places[cut.shelters] > 0])),
        ),
        (cut.from_clear, tr("{n} start where there is a way out for them all"), ""),
    )
    if not cut.capacity:
        return tr("Nobody has any way to a shelter with room.")
    return tr(
        "The minimum cut proves that no plan saves more than {n}: {parts}.",
        n=figure(cut.capacity),
        parts=tr("; ").join(text.format(n=figure(n), names=names) for n, text, names in parts if n),
    )
