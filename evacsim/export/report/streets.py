"""A district's streets by name, and the way to go along each."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from evacsim.arrays import Bools
from evacsim.draw.printout import signs_of
from evacsim.export.document import Table
from evacsim.language import phrase, tr
from evacsim.playback import words
from evacsim.playback.directions import directions_of
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH

MOST_STREETS = 150
_MOST_STRETCHES, _MOST_GOALS = 3, 2
_A_STUB = 0.1  # of a typical link
_HEADINGS = (
    *(phrase("east"), phrase("north-east"), phrase("north"), phrase("north-west")),
    *(phrase("west"), phrase("south-west"), phrase("south"), phrase("south-east")),
)


def goal_name(playback: Playback, shelter: int) -> str:
    """A shelter by its number and name. Any other end of a route is safe ground."""
    if sign := signs_of(playback).get(shelter):
        return f"{sign}. {playback.names.node(shelter)}"
    return tr("Safe ground")


def street_table(playback: Playback, members: Bools) -> tuple[Table, bool]:
    """A row for each stretch, and whether there was room for every street."""
    town, roads, lanes = playback.town, playback.roads, directions_of(playback).lane
    streets, at = defaultdict[str, list[int]](list), defaultdict[int, set[str]](set)
    for link, lane in enumerate(lanes.tolist()):
        name = playback.names.street(link)
        for end in (town.tail[link], town.head[link]) if name else ():
            at[end].add(name)
        name = name or (playback.names.link(link) if town.nodes <= SKETCH else "")
        if name and lane >= 0 and members[town.tail[lane]]:
            streets[name].append(lane)
    longest = sorted(streets, key=lambda name: -roads.length[town.link[streets[name]]].sum())
    rows = [
        (name * (i == 0), *cells)
        for name in sorted(longest[:MOST_STREETS], key=words.in_order)
        for i, cells in enumerate(_rows(playback, name, streets[name], at))
    ]
    header = tr("Street"), tr("Stretch"), tr("Go"), tr("To"), ""
    return Table(header, rows, range(5)), len(streets) <= MOST_STREETS


def _rows(
    playback: Playback, name: str, lanes: list[int], at: dict[int, set[str]]
) -> Iterator[tuple[str, ...]]:
    town, roads = playback.town, playback.roads

    def corner(node: int) -> str:
        return playback.names.own(node) or min(at[node] - {name}, default="")

    def span(run: list[int]) -> tuple[float, float]:
        return tuple(roads.nodes[town.head[run[-1]]] - roads.nodes[town.tail[run[0]]])

    runs = [r for r in _runs(playback, lanes) if np.hypot(*span(r)) > _A_STUB * roads.typical]
    ways = [tr(_HEADINGS[round(np.arctan2(*span(r)[::-1]) / np.pi * 4) % 8]) for r in runs]
    ends = [(corner(town.tail[run[0]]), corner(town.head[run[-1]])) for run in runs]
    if len(set(ways)) == 1:
        yield tr("all"), ways[0], *_outcome(playback, lanes)
    elif len(runs) <= _MOST_STRETCHES and all(map(any, ends)) and len(set(ends)) == len(ends):
        for run, way, (start, end) in zip(runs, ways, ends, strict=True):
            yield f"{start} → {end}".strip(), way, *_outcome(playback, run)
    else:
        yield tr("block by block"), tr("see the arrows"), *_outcome(playback, lanes)


def _runs(playback: Playback, lanes: list[int]) -> Iterator[list[int]]:
    """The lanes, in chains that each lead on without a break."""
    tail, head, left = playback.town.tail, playback.town.head, dict.fromkeys(lanes)
    while left:
        entered = {head[lane] for lane in left}
        run = [next((lane for lane in left if tail[lane] not in entered), next(iter(left)))]
        del left[run[0]]
        while (lane := next((k for k in left if tail[k] == head[run[-1]]), None)) is not None:
            run.append(lane)
            del left[lane]
        yield run


def _outcome(playback: Playback, lanes: list[int]) -> tuple[str, str]:
    """Where these lanes lead, and a cross unless all who live on them are saved."""
    directions, links = directions_of(playback), playback.town.link[lanes]
    planned = links[directions.people[links] > 0].tolist() or links.tolist()
    planned.sort(key=lambda link: -directions.people[link])
    goals = [goal_name(playback, directions.shelter[link]) for link in planned]
    return words.listing(goals, _MOST_GOALS), "" if directions.saves[links].all() else "×"
