"""The most flow over one origin's paths, kept up to date as each path is added.

    maximise    sum over paths p of  f[p]

    subject to  sum of f[p] over the paths through a <= s[a]     on every travel arc a

The simplex method carries on from the last optimum, so the LP is never solved afresh. Nearly always
one pivot is enough: the new path takes all the room that is left on it.

The variables are the paths, numbered from 0, and the room on each arc a, numbered ~a. This module
keeps to the Python that numba can compile.
"""

from typing import NamedTuple

from evacsim.arrays import Floats, Ints
from evacsim.plan.movement import TRACE

Row = dict[int, float]
"""A number for some of the variables."""
_TINY = 1e-9


class Packing(NamedTuple):
    """Paths, their flows, and the rows of the simplex tableau that belong to paths."""

    room: Floats  # by arc
    last_leg: Ints  # by arc: the last leg on it, or -1
    # By leg, with one path's after another's.
    arc: list[int]
    path: list[int]
    earlier: list[int]  # the leg before it on the same arc, or -1
    # By path.
    first: list[int]  # its first leg; there is one more at the end
    flow: list[float]
    rows: list[Row]  # how its flow falls as each non-basic variable rises; empty if it is one
    gain: Row  # how the sum of the flows rises with each
    flips: list[int]  # each arc that became full, or stopped being so, in order


def no_paths(room: Floats, last_leg: Ints) -> Packing:
    """An empty packing, which works in these arrays until `clear` restores them."""
    none = [0][:0]  # numba learns a list's type from its items
    return Packing(
        room, last_leg, none[:], none[:], none[:], [0], [0.0][:0], [_row()][:0], _row(), none[:]
    )


def clear(packing: Packing, capacity: Floats) -> None:
    """Take all the paths off the arcs."""
    for arc in packing.arc:
        packing.room[arc], packing.last_leg[arc] = capacity[arc], -1


def add_path(packing: Packing, arcs: list[int]) -> None:
    """Add a path over arcs that are not full, and find the most flow again."""
    new = len(packing.flow)
    for arc in arcs:
        packing.earlier.append(packing.last_leg[arc])
        packing.last_leg[arc] = len(packing.arc)
        packing.arc.append(arc)
        packing.path.append(new)
    packing.first.append(len(packing.arc))
    packing.flow.append(0.0)
    packing.rows.append(_row())
    packing.gain[new] = 1.0
    enter, fresh = new, True
    while len(arcs) and enter <= new:
        fall = _row()
        for path in range(0 if fresh else new + 1):  # a new path displaces nobody at first
            if enter in packing.rows[path]:
                fall[path] = packing.rows[path][enter]
        _exchange(packing, enter, _advance(packing, enter, fall, fresh), fall)
        enter = new + 1
        for variable in packing.rows[new] if fresh else packing.gain:
            if packing.gain.get(variable, 0.0) > _TINY:
                enter = min(enter, variable)  # Bland's rule, which cannot cycle
        fresh = False


def _advance(packing: Packing, enter: int, fall: Row, fresh: bool) -> int:
    """Raise a variable until another reaches 0, and give that one. `fall` gains the arcs' rates."""
    room, flow, first = packing.room, packing.flow, packing.first
    if enter >= 0:
        fall[enter] = -1.0
    for path, rate in list(fall.items()):
        for leg in range(first[path], first[path + 1]):
            fall[~packing.arc[leg]] = fall.get(~packing.arc[leg], 0.0) - rate
    step, leave, shared = 1e300, 0, True
    for variable, rate in fall.items():
        if rate > _TINY:
            most = (flow[variable] if variable >= 0 else room[~variable]) / rate
            # An arc that the new path fills alone proves the flow the most, with no more pivots.
            others = not fresh or packing.earlier[packing.last_leg[~variable]] >= 0
            if most < step - _TINY or (
                most < step + _TINY and (others, variable) < (shared, leave)
            ):
                step, leave, shared = most, variable, others
    for variable, rate in fall.items():
        if variable >= 0:
            flow[variable] -= step * rate
        else:
            was_full = room[~variable] <= TRACE
            room[~variable] -= step * rate
            if (room[~variable] <= TRACE) != was_full:
                packing.flips.append(~variable)
    return leave


def _exchange(packing: Packing, enter: int, leave: int, fall: Row) -> None:
    """Pivot: write the rows in terms of the variable that leaves the basis."""
    rows, row, pivot = packing.rows, _row(), fall[leave]
    if leave >= 0:
        _add(row, 1 / pivot, rows[leave])
        rows[leave].clear()
    else:  # the room on an arc is what the paths through it leave
        leg = packing.last_leg[~leave]
        while leg >= 0:
            path, leg = packing.path[leg], packing.earlier[leg]
            _add(row, -1 / pivot, rows[path])
            if len(rows[path]) == 0:
                row[path] = row.get(path, 0.0) + 1 / pivot
    row[leave] = 1 / pivot
    for path, rate in fall.items():
        if path >= 0 and path != enter and path != leave:
            _add(rows[path], -rate, row)
    _add(packing.gain, -packing.gain[enter], row)
    del row[enter]
    if enter >= 0:
        rows[enter] = row


def _add(row: Row, times: float, other: Row) -> None:
    for variable, value in other.items():
        row[variable] = row.get(variable, 0.0) + times * value
        if abs(row[variable]) < _TINY:
            del row[variable]


def _row() -> Row:
    row = {0: 0.0}
    del row[0]
    return row
