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
_DRIFT, _TINY, _ZERO = 1e-11, 1e-10, 1e-7  # an error to mend; an entry to drop; no difference
_PATIENCE = 100  # pivots for one path, after which Bland's rule takes over, since it cannot cycle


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
    enter, pivots = new, 0
    while len(arcs) and enter <= new:
        fall = _fall(packing, enter, pivots > 0)
        _exchange(packing, enter, _advance(packing, fall, pivots), fall)
        for rate in fall.values():
            if _DRIFT < abs(rate) < _ZERO:  # it should be 0
                _rebuild(packing)
                break
        enter, most = new + 1, 0.0
        for variable in packing.gain if pivots else packing.rows[new]:
            gain = packing.gain.get(variable, 0.0)
            merit = gain if pivots < _PATIENCE else 1.0
            if gain > _ZERO and (
                merit > most + _ZERO or (merit > most - _ZERO and variable < enter)
            ):
                enter, most = variable, merit
        pivots += 1


def _fall(packing: Packing, enter: int, displaces: bool) -> Row:
    """How fast each flow, and the room on each arc, falls as this variable rises."""
    fall = _row()
    for path in range(len(packing.rows) if displaces else 0):  # a new path moves no other at first
        if enter in packing.rows[path]:
            fall[path] = packing.rows[path][enter]
    if enter >= 0:
        fall[enter] = -1.0
    for path, rate in list(fall.items()):
        for leg in range(packing.first[path], packing.first[path + 1]):
            fall[~packing.arc[leg]] = fall.get(~packing.arc[leg], 0.0) - rate
    return fall


def _advance(packing: Packing, fall: Row, pivots: int) -> int:
    """Move until some variable reaches 0, and give that one."""
    room, flow = packing.room, packing.flow
    step, leave, worst = 1e300, 0, True
    for variable, rate in fall.items():
        if rate > _ZERO:
            most = max(flow[variable] if variable >= 0 else room[~variable], 0.0) / rate
            # An arc that the new path fills alone proves the flow the most, with no more pivots.
            shared = pivots > 0 or packing.earlier[packing.last_leg[~variable]] >= 0
            if most < step - _ZERO or (most < step + _ZERO and (shared, variable) < (worst, leave)):
                step, leave, worst = most, variable, shared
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
    row[enter], row[leave] = 1.0, 1 / pivot
    for path, rate in fall.items():
        if path >= 0 and path != enter and path != leave:
            _add(rows[path], -rate, row)
    _add(packing.gain, -packing.gain.get(enter, 0.0), row)
    del row[enter]
    if enter >= 0:
        rows[enter] = row


def _rebuild(packing: Packing) -> None:
    """Work the rows out afresh, by Gaussian elimination, since each pivot magnifies their errors."""
    basic = [path for path, row in enumerate(packing.rows) if len(row)]
    full = _row()
    for row in packing.rows:
        for variable in row:
            if variable < 0:
                full[variable] = 1.0
        row.clear()
    packing.gain.clear()
    for path in range(len(packing.rows)):
        packing.gain[path] = 1.0
    for path in basic:
        fall, leave, largest = _fall(packing, path, True), 0, 0.0
        for variable, rate in fall.items():
            if variable in full and abs(rate) > largest:
                leave, largest = variable, abs(rate)
        del full[leave]
        _exchange(packing, path, leave, fall)


def _add(row: Row, times: float, other: Row) -> None:
    for variable, value in other.items():
        row[variable] = row.get(variable, 0.0) + times * value
        if abs(row[variable]) < _TINY:
            del row[variable]


def _row() -> Row:
    row = {0: 0.0}
    del row[0]
    return row
