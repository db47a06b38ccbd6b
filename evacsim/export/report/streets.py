"""A district's streets by name, and the way to go along each."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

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

    def corner(street: str, node: int) -> str:
        return playback.names.own(node) or min(at[node] - {street}, default="")

    onward = _onward(playback)
    longest = sorted(streets, key=lambda name: -roads.length[town.link[streets[name]]].sum())
    rows = [
        (name * (i == 0), *cells)
        for name in sorted(longest[:MOST_STREETS], key=words.in_order)
        for i, cells in enumerate(_rows(playback, streets[name], onward, partial(corner, name)))
    ]
    header = tr("Street"), tr("Stretch"), tr("Go"), tr("To"), ""
    return Table(header, rows, range(5)), len(streets) <= MOST_STREETS


def _onward(playback: Playback) -> dict[int, int]:
    """The lane to take from each junction: the busiest, or else the quickest to safety."""
    town, directions = playback.town, directions_of(playback)
    lanes = directions.lane[directions.lane >= 0]
    left = town.time[lanes] + playback.reach.empty[town.head[lanes]]
    lanes = lanes[np.lexsort((-left, directions.people[town.link[lanes]]))]
    return dict(zip(town.tail[lanes].tolist(), lanes.tolist(), strict=True))


def _heading(playback: Playback, run: list[int]) -> str:
    at, town = playback.roads.nodes, playback.town
    east, north = at[town.head[run[-1]]] - at[town.tail[run[0]]]
    return tr(_HEADINGS[round(np.arctan2(north, east) / np.pi * 4) % 8])


def _rows(
    playback: Playback, lanes: list[int], onward: dict[int, int], corner: Callable[[int], str]
) -> Iterator[tuple[str, ...]]:
    """A street is told whole if people keep to it, and else by stretch or by its next corner."""
    town, roads = playback.town, playback.roads
    runs = _runs(playback, lanes, onward)
    runs = [r for r in runs if roads.length[town.link[r]].sum() > _A_STUB * roads.typical] or runs
    ends = [(corner(town.tail[run[0]]), corner(town.head[run[-1]])) for run in runs]
    turns = [onward.get(town.head[run[-1]]) for run in runs]
    thens = [_heading(playback, [turn]) for turn in turns if turn is not None]
    here = tr("in this district")

    def way(run: list[int], end: str) -> str:
        heading = _heading(playback, run)
        return tr("{heading}, to {corner}", heading=heading, corner=end) if end else heading

    if len(runs) == 1:
        yield here, way(runs[0], ends[0][1]), *_outcome(playback, lanes)
    elif len(runs) <= _MOST_STRETCHES and all(map(all, ends)) and len(set(ends)) == len(ends):
        for run, (start, end) in zip(runs, ends, strict=True):
            yield f"{start} – {end}", way(run, end), *_outcome(playback, run)
    elif len(thens) == len(runs) and len(set(thens)) == 1:
        said = tr("follow the arrow to a corner, then {heading}", heading=thens[0])
        yield here, said, *_outcome(playback, lanes)
    else:
        yield tr("block by block"), tr("see the arrows"), *_outcome(playback, lanes)


def _runs(playback: Playback, lanes: list[int], onward: dict[int, int]) -> list[list[int]]:
    """The lanes, in chains that each end where people turn off the street."""
    after = {lane: onward.get(playback.town.head[lane], -1) for lane in lanes}
    left, runs = set(lanes), list[list[int]]()
    for lane in sorted(lanes, key=set(after.values()).__contains__):
        run = []
        while lane in left:
            left.remove(lane)
            run.append(lane)
            lane = after[lane]
        runs += [run] * bool(run)
    return runs


def _outcome(playback: Playback, lanes: list[int]) -> tuple[str, str]:
    """Where these lanes lead, and a cross unless all who live on them are saved."""
    directions, links = directions_of(playback), playback.town.link[lanes]
    planned = links[directions.people[links] > 0].tolist() or links.tolist()
    planned.sort(key=lambda link: -directions.people[link])
    goals = [goal_name(playback, directions.shelter[link]) for link in planned]
    return words.listing(goals, _MOST_GOALS), "" if directions.saves[links].all() else "×"
