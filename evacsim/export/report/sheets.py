"""A sheet for each district: its map, where its people go, and its streets' directions."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

import numpy as np

from evacsim.analysis.districts import DistrictResult, district_results
from evacsim.arrays import Bools
from evacsim.export.document import Block, Drawing, Heading, NewPage, Paragraph, Table
from evacsim.export.report.maps import draw_district
from evacsim.export.report.streets import MOST_STREETS, goal_name, street_table
from evacsim.export.report.study import Study
from evacsim.export.report.wording import amount, count, lost, sentences
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH

MOST_SHEETS = 100
_ONE_COLUMN = 8  # rows, of where people go
_ROOM, _LEAST_MAP = 985, 560  # in design pixels: for the map and the tables, and for the map


def district_sheets(study: Study) -> Iterator[Block]:
    """Those with anyone at risk, within the report's area, the worst first."""
    simple, districts = study.simple, study.scenarios[0].districts
    best, followed = (district_results(side.plan, districts) for side in (study.best, simple))
    homes = (simple.town.people > 0) & ~simple.town.dry
    if study.area:
        low, high = np.reshape(study.area, (2, 2))
        homes &= ((simple.roads.nodes >= low) & (simple.roads.nodes <= high)).all(axis=1)
    wanted = np.unique(districts.of_node[homes]).tolist()
    wanted.sort(key=lambda i: (-lost(followed[i]), -best[i].at_risk))
    for i in wanted[:MOST_SHEETS]:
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
    yield from (NewPage(), Heading(best.district, 2))
    yield sentences(*_outcome(playback, members, best, followed))
    goals, (streets, complete) = _goals(playback, members), street_table(playback, members)
    tables = [table for table in (goals, streets) if table.rows]
    height = _ROOM - sum(42 + 23 * len(table.rows) for table in tables)
    if height < _LEAST_MAP:  # the tables need the back of the sheet in any case
        height = _ROOM - 42 - 23 * min(len(goals.rows), _ONE_COLUMN)
    draw = partial(draw_district, playback=playback, members=np.flatnonzero(members))
    yield Drawing(draw, height if playback.town.nodes > SKETCH else 480)
    yield sentences(
        tr(
            "{town}. Streets with no arrows are on other sheets, or on safe ground.",
            town=words.title(playback.level),
        ),
        tr("× marks a street where not all can be saved.") * any(row[-1] for row in streets.rows),
        tr("Only the {n} longest streets are listed.", n=MOST_STREETS) * (not complete),
    )._replace(style="small")
    yield from tables


def _outcome(
    playback: Playback, members: Bools, best: DistrictResult, followed: DistrictResult
) -> Iterator[str]:
    plan, nodes = playback.plan, playback.level.nodes
    yield tr("{n} {unit} here are at risk.", n=count(best.at_risk), unit=words.unit(plan.level))
    if floods := [m for n in np.flatnonzero(members) if (m := nodes[n].floods) is not None]:
        yield tr("The water reaches the streets at minute {n}.", n=figure(min(floods), 1))
    if plan.level.per_car:
        homes = np.flatnonzero(members & ~playback.town.dry & (playback.town.people > 0))
        riding = amount(plan, sum(plan.origins[nodes[n].id].by_car for n in homes))
        yield tr("Of them, {n} go by car, along the dashed roads, and the rest walk.", n=riding)
    if not lost(followed):
        finish = figure(followed.finish_minute or 0, 3)
        yield tr("By these routes all reach safety, the last by minute {n}.", n=finish)
        return
    yield tr("By these routes {n} cannot reach safety in time.", n=amount(plan, lost(followed)))
    if lost(best) < lost(followed):
        yield tr("With the best plan it is {n}.", n=amount(plan, lost(best)))
    yield tr("Their arrows still show the best way to go.")


def _goals(playback: Playback, members: Bools) -> Table:
    """Where those at risk end up, the busiest first."""
    people, last = defaultdict[str, float](float), defaultdict[str, int](int)
    for trip in playback.trips:
        if members[trip.origin] and trip.shelter is not None and not playback.town.dry[trip.origin]:
            goal = goal_name(playback, trip.shelter)
            people[goal] += trip.people
            last[goal] = max(last[goal], trip.end or 0)
    rows = [
        (goal, count(people[goal]), words.minutes(playback.town, last[goal]))
        for goal in sorted(people, key=lambda goal: -people[goal])
    ]
    header, half = (tr("Where they go"), tr("Arrivals"), tr("Finish, min")), (len(rows) + 1) // 2
    if len(rows) <= _ONE_COLUMN:
        return Table(header, rows)
    pairs = zip_longest(rows[:half], rows[half:], fillvalue=("", "", ""))
    return Table(header * 2, [left + right for left, right in pairs], (0, 3))
