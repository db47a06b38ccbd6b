"""Counts by node that change with time, kept as their changes. A city's table would be vast."""

import numpy as np

from evacsim.arrays import Floats, Ints


class Ledger:
    """So many people come to a node at a row, or go.

    >>> a = np.array
    >>> ledger = Ledger(3, 2, a([0, 2]), a([1, 1]), a([5.0, -3.0]))
    >>> ledger.at(1).tolist(), ledger.of(1).tolist(), ledger.peak().tolist()
    ([0.0, 5.0], [5.0, 5.0, 2.0], [0.0, 5.0])
    """

    def __init__(self, rows: int, nodes: int, row: Ints, node: Ints, change: Floats) -> None:
        self.rows, self.nodes, seen = rows, nodes, row < rows
        keys, entry = np.unique((row * nodes + node)[seen], return_inverse=True)
        self.row, self.node = np.divmod(keys, max(nodes, 1))
        self.change = _sums(entry, change[seen], len(keys))

    def __add__(self, other: "Ledger") -> "Ledger":
        row, node = np.append(self.row, other.row), np.append(self.node, other.node)
        return Ledger(self.rows, self.nodes, row, node, np.append(self.change, other.change))

    def at(self, row: int) -> Floats:
        """The count at each node."""
        past = np.searchsorted(self.row, row, side="right")
        return _sums(self.node[:past], self.change[:past], self.nodes)

    def of(self, node: int | None = None) -> Floats:
        """The count by row, at one node or at all of them."""
        here = slice(None) if node is None else self.node == node
        return _sums(self.row[here], self.change[here], self.rows).cumsum()

    def peak(self) -> Floats:
        """The highest count at each node."""
        order = np.argsort(self.node, kind="stable")
        node, totals = self.node[order], self.at(self.rows)
        peak = np.zeros(self.nodes)
        np.maximum.at(peak, node, self.change[order].cumsum() - (totals.cumsum() - totals)[node])
        return peak


def _sums(index: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(index, values, size).astype(float)
