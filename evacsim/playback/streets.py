"""The named streets at each node, or near it."""

import numpy as np

from evacsim.arrays import Floats
from evacsim.sten.town import Town

_NEAR = 0.1  # of the town's span: a street farther off would mislead


class Streets:
    """Links that have a name, by node."""

    def __init__(self, town: Town, nodes: Floats) -> None:
        self.at: dict[int, list[int]] = {}
        for i, link in enumerate(town.level.links):
            for end in (town.tail[i], town.head[i]) if link.name else ():
                self.at.setdefault(int(end), []).append(i)
        self.near: dict[int, int] = {}
        if corners := list(self.at):
            from scipy.spatial import KDTree

            gaps, nearest = KDTree(nodes[corners]).query(nodes)
            close = np.flatnonzero(gaps <= _NEAR * np.ptp(nodes, axis=0).max()).tolist()
            self.near = {n: self.at[corners[nearest[n]]][0] for n in close}
