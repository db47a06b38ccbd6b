"""Which trips a selection concerns."""

from functools import lru_cache

from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback


def place_of(playback: Playback, pick: Pick) -> Pick:
    """The node or link of the town that a selection belongs to."""
    if pick.kind == "travel":
        return Pick("link", int(playback.town.link[pick.ref]))
    return pick if pick.kind == "link" else Pick("node", pick.ref)


@lru_cache(maxsize=8)
def trips_of(playback: Playback, pick: Pick) -> tuple[int, ...]:
    """The trips into a shelter, from an origin, or through a junction or link."""
    town, place, trips = playback.town, place_of(playback, pick), playback.trips
    if place.kind == "node":
        arriving = [i for i, trip in enumerate(trips) if trip.shelter == place.ref]
        if found := arriving or [i for i, trip in enumerate(trips) if trip.origin == place.ref]:
            return tuple(found)
    lanes = set(
        ((town.head if place.kind == "node" else town.link) == place.ref).nonzero()[0].tolist()
    )
    return tuple(i for i, trip in enumerate(trips) if any(lane in lanes for lane in trip.lanes))


def next_evacuee(
    playback: Playback, pick: Pick | None, after: int | None, minute: float
) -> int | None:
    """A trip to follow: the next to leave from now, or the one after that being followed."""
    trips = playback.trips
    among = trips_of(playback, pick) if pick else range(len(trips))
    saved = [i for i in among if trips[i].shelter is not None]
    saved.sort(key=lambda i: (trips[i].leaves, -len(trips[i].legs)))
    if not saved:
        return None
    if after in saved:
        return saved[(saved.index(after) + 1) % len(saved)]
    return next((i for i in saved if trips[i].leaves >= playback.step_at(minute)), saved[-1])
