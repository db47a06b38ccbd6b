"""Each node's true time to the nearest shelter, from which rounding by route counts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heappop, heappush

from evacsim.level.fields import MAX_MINUTES

TICKS = 10**9
"""Times are added up in whole ticks, so many to the minute, so that the sums are exact."""


def minutes_to(
    goals: Mapping[str, float], lanes: Iterable[tuple[str, str, float]]
) -> dict[str, float]:
    """Dijkstra's algorithm, backward along (from, to, minutes), from each goal's own minutes.

    >>> minutes_to({"s": 0}, [("a", "b", 0.1), ("b", "s", 0.2), ("s", "cut off", 1)])
    {'s': 0.0, 'b': 0.2, 'a': 0.3}
    """
    into = defaultdict(list)
    for start, end, minutes in lanes:
        into[end].append((round(minutes * TICKS), start))
    found: dict[str, float] = {}
    heap = sorted((round(minutes * TICKS), id) for id, minutes in goals.items())
    while heap:
        ticks, id = heappop(heap)
        if id not in found and ticks <= MAX_MINUTES * TICKS:
            found[id] = ticks / TICKS
            for more, start in into[id]:
                if start not in found:
                    heappush(heap, (ticks + more, start))
    return found
