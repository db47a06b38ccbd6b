"""The cheapest routes at given prices: the arcs of zero reduced cost that people can reach."""

from collections.abc import Callable

import numpy as np

from evacsim.arrays import Floats, Ints, distinct, stable_order
from evacsim.models.link.potentials import move_costs
from evacsim.plan.prices import Prices
from evacsim.sten.moves import Moves, Part, first_copies, starts_at
from evacsim.sten.network import Kind, Sten, spans
from evacsim.sten.shortest import distances
from evacsim.sten.town import Town

Afford = Callable[[int], None]
"""Hears how many arcs a network is to have, and may raise an exception to stop it."""
_CELLS_TO_AN_ARC = 150  # costing so many arcs takes the simplex's time for one


def departures(town: Town, prices: Prices, most: Floats, horizon: int, afford: Afford) -> Ints:
    """The starts, up to `horizon`, from which each origin's people get out for at most its `most`."""
    entry, node, start = town.entering_by(town.latest)
    most = most[town.entries.origin[entry]]
    some = np.flatnonzero(start + prices.at(node, start) <= most)
    entry, node, start, most = entry[some], node[some], start[some], most[some]
    # Leaving later never costs less, since one could have waited. So bisect for the last step.
    low, high = np.minimum(start, horizon), np.minimum(town.latest[node], horizon)
    while (open_ := low < high).any():
        t = (low + high + 1) // 2
        cheap = t + prices.at(node, t) <= most
        low, high = np.where(open_ & cheap, t, low), np.where(open_ & ~cheap, t - 1, high)
    afford(int(np.maximum(low - start + 1, 0).sum()))
    which, t = spans(start, low)
    return starts_at(town, entry[which], t)


def cheapest_routes(town: Town, prices: Prices, copies: Ints, horizon: int, afford: Afford) -> Ints:
    """Every arc, up to `horizon`, on a cheapest route from one of the copies; as in `Part`."""
    tail, head, tau, last = Moves.of(town)
    nodes, later = town.nodes, len(prices.potential) - 1
    steps, size = range(min(later, horizon) + 1), len(copies)
    afford(max(size, len(steps) * len(tail) // _CELLS_TO_AN_ARC))
    cost = move_costs(town, prices.tolls, later, steps)
    by_tail, degree = stable_order(tail), np.bincount(tail, minlength=nodes)
    past, last = degree.cumsum(), np.minimum(last, horizon - tau)
    seen = np.zeros((horizon + 1) * nodes, dtype=bool)
    found = [copies[:0]]
    while len(copies):  # one move further each time
        seen[copies] = True
        t, node = np.divmod(copies, nodes)
        ways = degree[node]
        ends = ways.cumsum()
        move = by_tail[np.arange(ends[-1]) + (past[node] - ends).repeat(ways)]
        here, t = prices.at(node, t).repeat(ways), t.repeat(ways)
        arrive = t + tau[move]
        onward = cost[np.minimum(t, later), move] + prices.at(head[move], arrive)
        tight = ((onward == here) & (t <= last[move])).nonzero()[0]
        move = move[tight]
        afford(size := size + len(move))
        found.append(t[tight] * len(tail) + move)
        copies = arrive[tight] * nodes + head[move]
        copies = distinct(copies[~seen[copies]])
    return np.sort(np.concatenate(found))


def cheapest_part(town: Town, prices: Prices, starts: Ints, horizon: int, afford: Afford) -> Part:
    """These starts, and the cheapest routes from them."""
    return Part(cheapest_routes(town, prices, first_copies(town, starts), horizon, afford), starts)


def soonest_arrivals(tight: Sten, prices: Prices) -> Floats:
    """By arc: the first step at which someone who takes it can be in a shelter that breaks even."""
    exits = np.flatnonzero(tight.of(Kind.EXIT))
    shelter, t = tight.pairs(Kind.EXIT)
    exits = exits[prices.at(shelter, t) == prices.tolls.shelter[shelter]]
    moves = tight.of(Kind.TRAVEL) | tight.of(Kind.WAIT)
    back = tight.head[moves], tight.tail[moves], np.zeros(np.count_nonzero(moves))
    arrival = distances(tight.sink + 1, *back, tight.tail[exits], tight.time[exits])[tight.head]
    arrival[exits] = tight.time[exits]
    return arrival
