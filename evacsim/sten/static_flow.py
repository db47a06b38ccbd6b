"""The most people whom a town can shelter when time is left out."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from evacsim.arrays import Ints
from evacsim.sten.town import FOREVER, Town


def room_until(town: Town, step: int) -> Ints:
    """No more people than this can take each lane to a shelter by this step."""
    first = np.minimum(town.earliest[town.tail], FOREVER + 1)
    room = np.ceil(np.maximum(np.minimum(town.last_useful, step) - first + 1, 0) * town.rate)
    return np.minimum(room, town.people.sum()).astype(np.int64)


def maximum_flow(town: Town, people: Ints, room: Ints) -> int:
    """The maximum flow from `people` at the nodes, through `room` on the lanes, into shelters."""
    nodes, shelters = np.arange(town.nodes), town.shelters
    collectors = town.nodes + np.arange(len(shelters))
    source, sink = town.nodes + len(shelters), town.nodes + len(shelters) + 1
    tail = np.concatenate([town.tail, np.full(town.nodes, source), shelters, collectors])
    head = np.concatenate([town.head, nodes, collectors, town.onward(town.nodes, sink)])
    capacity = np.concatenate([room, people, town.places[shelters], town.places[shelters]])
    left = csr_array((capacity, (tail, head)), shape=(sink + 1, sink + 1))
    # scipy counts in 32 bits, so a vast crowd goes in large units first and the rest in ones.
    total, unit = 0, 1
    while people.sum() // unit >= 2**29:
        unit *= 1024
    while unit:
        scaled = left.copy()
        scaled.data = np.minimum(left.data // unit, 2**29).astype(np.int32)
        result = csgraph.maximum_flow(scaled, source, sink)
        total += int(result.flow_value) * unit
        left = left - result.flow.astype(np.int64) * unit
        unit //= 1024
    return total
