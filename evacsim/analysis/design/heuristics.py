"""Quick ways to a design that works, so that there is an answer when time runs out."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from evacsim.analysis.design.flow import Flow
from evacsim.analysis.design.program import Program
from evacsim.arrays import Ints
from evacsim.sten.network import Kind

_GROWTH = 3


def top_up(
    program: Program, flow: Flow, x: Ints, in_time: Callable[[], bool] = lambda: True
) -> Ints:
    """Add places and blocks to x until the fewest are stranded that its contraflows allow.

    Places go first, as far as they help, since each saves a person. Then every shelter and road is
    allowed the same sum, which grows until the flow gets through. Each keeps what the flow used.
    If time runs out first, the rest are left stranded.
    """
    x = np.where(program.stranded, program.least, x)
    room, more = _room(program, x), np.zeros_like(x)
    buildable = np.where(program.stranded, 0, room)
    fewest = flow.short(x + buildable)
    places = program.sten.of(Kind.SHELTER) @ program.gain > 0
    price = np.maximum(program.cost, (program.cost.max() or 1) * 1e-4)
    allowance = price[buildable > 0].min(initial=np.inf)
    if flow.short(x) > fewest:
        more = buildable * places
    while flow.short(x + more) > fewest and in_time():
        allowance *= _GROWTH
        more = np.maximum(more, np.minimum(buildable, allowance // price).astype(np.int64))
    more = np.where(program.stranded, room, more)
    flow.short(x + more)
    added = np.flatnonzero(more)
    gain, used = program.columns[:, added].tocoo(), np.zeros_like(x)
    needed = np.ceil(flow.beyond(x, gain.row) / np.maximum(gain.data, 1))
    np.maximum.at(used, added[gain.col], needed.astype(np.int64))
    return x + np.minimum(used, more)


def trim(
    program: Program, flow: Flow, x: Ints, variables: Ints, in_time: Callable[[], bool]
) -> Ints:
    """Lower each of these variables in turn, as far as the design still works."""
    x = x.copy()
    for j in variables:

        def suffices(value: int, j: int = j) -> bool:
            trial = x.copy()
            trial[j] = value
            return in_time() and program.allows(trial) and not flow.short(trial)

        if suffices(0):
            x[j] = 0
        elif x[j] > 1 and suffices(x[j] - 1):
            x[j] = bisect_left(range(x[j] - 1), True, lo=1, key=suffices)
    return x


def _room(program: Program, x: Ints) -> Ints:
    """How far the bounds and rules let each smooth variable rise."""
    room = np.where(program.smooth, program.most - x, 0)
    rules, slack = program.rules.tocoo(), program.limits - program.rules @ x
    up = rules.data > 0
    np.minimum.at(room, rules.col[up], (slack[rules.row[up]] // rules.data[up]).astype(np.int64))
    return room
