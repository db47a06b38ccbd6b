"""A design that fails gives cuts that every design must pass.

By the max-flow min-cut theorem, everyone can reach the sink just when, for every set of vertices
without it, the arcs that leave the set can carry all who start inside.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from evacsim.analysis.design.program import Program
from evacsim.arrays import Bools, Counts, Floats, Ints

TRIFLE = 0.01  # of a person: too little to be worth a cut


class Cut(NamedTuple):
    """gain @ x[variables] >= need."""

    variables: Ints
    gain: Floats
    need: float


def cuts_round(inside: Bools, program: Program, x: Counts) -> list[Cut]:
    """The cuts that x fails, one for each part of the set that no arc joins to the rest."""
    sten = program.sten
    arcs = np.flatnonzero(inside[sten.tail])
    within = inside[sten.head[arcs]]
    joins = _ones(sten.tail[arcs[within]], sten.head[arcs[within]], len(inside), len(inside))
    count, part = csgraph.connected_components(joins, directed=False)
    arcs = arcs[~within]
    people = np.bincount(part[inside], sten.supply[inside], count)
    peopled = np.flatnonzero(people)
    leaving = _ones(part[sten.tail[arcs]], np.arange(len(arcs)), count, len(arcs))[peopled]
    needs, rows = people[peopled] - leaving @ program.base[arcs], leaving @ program.gain[arcs]
    rows.sort_indices()
    found = []
    for i in np.flatnonzero(rows @ x < needs - TRIFLE):
        entries = slice(rows.indptr[i], rows.indptr[i + 1])
        found.append(Cut(rows.indices[entries], rows.data[entries], needs[i]))
    return found


def _ones(rows: Ints, columns: Ints, height: int, width: int) -> csr_array:
    return csr_array((np.ones(len(rows)), (rows, columns)), shape=(height, width))
