"""A sheet for each district: its map, where its people go, and its streets' directions."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from evacsim.analysis.districts import DistrictResult, district_results
from evacsim.arrays import Bools
from evacsim.draw.printout import signs_of
from evacsim.export.document import Block, Drawing, Heading, NewPage, Paragraph, Table
from evacsim.export.report.maps import draw_district
from evacsim.export.report.study import Study
from evacsim.export.report.wording import amount, count, sentences
from evacsim.language import figure, phrase, tr
from evacsim.playback import words
from evacsim.playback.directions import directions_of
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH

MOST_SHEETS, MOST_STREETS = 100, 150
_MOST_GOALS = 6
_A_STRETCH = 0.2  # of a street's length, below which a direction is left to the map
_HEADINGS = (
    *(phrase("east"), phrase("north-east"), phrase("north"), phrase("north-west")),
    *(phrase("west"), phrase("south-west"), phrase("south"), phrase("south-east")),
)
_SAFE_GROUND = -1


def district_sheets(study: Study) -> Iterator[Block]:
    """Those with anyone at risk, within the report's area, up to a limit."""
    simple, districts = study.simple, study.scenarios[0].districts
    best, followed = (district_results(side.plan, districts) for side in (study.best, simple))
    homes = (simple.town.people > 0) & ~simple.town.dry
    if study.area:
        low, high = np.reshape(study.area, (2, 2))
        homes &= ((simple.roads.nodes >= low) & (simple.roads.nodes <= high)).all(axis=1)
    wanted = np.unique(districts.of_node[homes]).tolist()
    chosen = sorted(
        sorted(wanted, key=lambda i: (-best[i].stranded, -best[i].at_risk))[:MOST_SHEETS]
    )
    for i in chosen:
        yield from _sheet(simple, districts.of_node == i, best[i], followed[i])
    if len(wanted) > MOST_SHEETS:
        yield Paragraph(
            tr(
                "Only the {n} districts with the most stranded and at risk have a sheet. Ask for another with --area.",
                n=MOST_SHEETS,
            ),
            "bold",
        )


def _sheet(
    playback: Playback, members: Bools, best: DistrictResult, followed: DistrictResult
) -> Iterator[Block]:
    town, signs = playback.town, signs_of(playback)
    yield from (NewPage(), Heading(best.district, 2))
    said = [
        tr("{n} {unit} here are at risk.", n=count(best.at_risk), unit=words.unit(playback.level))
    ]
    if lost := followed.at_risk - followed.saved_at_risk:
        n, fewest = (amount(playback.plan, r.at_risk - r.saved_at_risk) for r in (followed, best))
        said += [
            tr("By these routes {n} cannot reach safety in time.", n=n),
            tr("With the best plan it is {n}.", n=fewest) * (fewest != n),
            tr("Their arrows still show the best way to go."),
        ]
    else:
        said.append(
            tr(
                "By these routes all reach safety, the last by minute {n}.",
                n=figure(followed.finish_minute or 0, 3),
            )
        )
    yield sentences(*said)
    goals, streets = _goals(playback, members, signs), _streets(playback, members, signs)
    draw = partial(draw_district, playback=playback, members=np.flatnonzero(members))
    # The map takes what room the tables leave, within reason.
    tables = sum(42 + 23 * len(table.rows) for table in (goals, streets) if table.rows)
    yield Drawing(
        draw, max(1050 - tables - 45 * bool(streets.rows), 560) if town.nodes > SKETCH else 480
    )
    yield from (table for table in (goals, streets) if table.rows)
    if streets.rows:
        yield sentences(
            tr(
                "Where a street has two ways, the arrows show where they part. A number is a shelter."
            ),
            tr("× marks a street where not all can be saved.") * bool(lost),
            tr("Only the {n} longest streets are listed.", n=MOST_STREETS)
            * (2 * len(streets.rows) == MOST_STREETS),
        )._replace(style="small")


def _goal(playback: Playback, shelter: int, signs: dict[int, str]) -> str:
    if shelter in signs:
        return tr("{sign}. {name}", sign=signs[shelter], name=playback.names.node(shelter))
    return tr("Safe ground")


def _goals(playback: Playback, members: Bools, signs: dict[int, str]) -> Table:
    """Where those at risk end up, the busiest first."""
    people, last = defaultdict[int, float](float), defaultdict[int, int](int)
    for trip in playback.trips:
        if members[trip.origin] and trip.shelter is not None and not playback.town.dry[trip.origin]:
            goal = trip.shelter if trip.shelter in signs else _SAFE_GROUND
            people[goal] += trip.people
            last[goal] = max(last[goal], trip.end or 0)
    goals = sorted(people, key=lambda goal: -people[goal])
    groups = [[goal] for goal in goals]
    if len(goals) > _MOST_GOALS:
        groups[_MOST_GOALS - 1 :] = [goals[_MOST_GOALS - 1 :]]
    rows = [
        (
            _goal(playback, group[0], signs)
            if len(group) == 1
            else tr("{n} other places", n=len(group)),
            count(sum(people[goal] for goal in group)),
            words.minutes(playback.town, max(last[goal] for goal in group)),
        )
        for group in groups
    ]
    return Table((tr("Where they go"), tr("Arrivals"), tr("Finish, min")), rows)


def _streets(playback: Playback, members: Bools, signs: dict[int, str]) -> Table:
    """Each named street's main directions, and where they lead."""
    town, roads, directions = playback.town, playback.roads, directions_of(playback)
    links = np.flatnonzero((directions.lane >= 0) & members[town.tail[directions.lane]])
    lanes = directions.lane[links]
    east, north = (roads.nodes[town.head[lanes]] - roads.nodes[town.tail[lanes]]).T
    bearings = np.rint(np.arctan2(north, east) / np.pi * 4).astype(int) % 8
    streets: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    for link, bearing in zip(links.tolist(), bearings.tolist(), strict=True):
        if name := playback.names.street(link) or (
            playback.names.link(link) if town.nodes <= SKETCH else ""
        ):
            streets[name].append((link, bearing))

    def main(stretches: list[tuple[int, str]]) -> str:
        lengths = defaultdict[str, float](float)
        for link, said in stretches:
            lengths[said] += roads.length[link]
        first, *rest = sorted(lengths, key=lambda said: -lengths[said])
        return " / ".join(
            [first, *(s for s in rest if lengths[s] >= _A_STRETCH * sum(lengths.values()))]
        )

    def cells(name: str) -> tuple[str, str, str]:
        links = [link for link, _ in streets[name]]
        planned = [link for link in links if directions.people[link]] or links
        return (
            name + " ×" * (not directions.saves[links].all()),
            main([(link, tr(_HEADINGS[bearing])) for link, bearing in streets[name]]),
            main(
                [(link, signs.get(directions.shelter[link], tr("safe ground"))) for link in planned]
            ),
        )

    longest = sorted(
        streets, key=lambda name: -sum(roads.length[link] for link, _ in streets[name])
    )
    rows = [cells(name) for name in sorted(longest[:MOST_STREETS], key=words.in_order)]
    half, header = -(-len(rows) // 2), (tr("Street"), tr("Go"), tr("To"))
    pairs = zip_longest(rows[:half], rows[half:], fillvalue=("", "", ""))
    return Table(header * 2, [left + right for left, right in pairs], range(6))
