"""A selection."""

from typing import Literal, NamedTuple


class Pick(NamedTuple):
    """A node or link of the town, or an arc of the STEN."""

    kind: Literal["node", "link", "travel", "wait", "exit"]
    ref: int  # the index of the node or link; for a travel arc, of the lane
    step: int = 0
