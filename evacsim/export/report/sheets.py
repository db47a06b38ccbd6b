"""A sheet for each district: its map, where its people go, and its streets' directions."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from evacsim.analysis.districts import DistrictResult, district_results
from evacsim.arrays import Bools
from evacsim.export.document import Block, Drawing, Heading, NewPage, Paragraph, Table, room_beside
from evacsim.export.report.maps import draw_district
from evacsim.export.report.streets import MOST_STREETS, goal_name, street_table
from evacsim.export.report.study import Study
from evacsim.export.report.wording import amount, count, lost, sentences
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH

MOST_SHEETS = 100
_LEAST_MAP = 520  # design pixels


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
    above = Heading(best.district, 2), sentences(*_outcome(playback, members, best, followed))
    goals, (streets, complete) = _goals(playback, members), street_table(playback, members)
    note = sentences(
        tr(
            "{town}. Streets with no arrows are on other sheets, or on safe ground.",
            town=words.title(playback.level),
        ),
        tr("× marks a street where not all can be saved.") * any(row[-1] for row in streets.rows),
        tr("Only the {n} longest streets are listed.", n=MOST_STREETS) * (not complete),
    )._replace(style="small")
    below: list[Block] = [note, *(table for table in (goals, streets) if table.rows)]
    if (height := room_beside([*above, *below])) < _LEAST_MAP:  # the streets go on the back
        height = max(room_beside([*above, note, goals]), _LEAST_MAP)
        if streets.rows:
            below.insert(-1, Heading(tr("{district}: street by street", district=best.district), 3))
    draw = partial(draw_district, playback=playback, members=np.flatnonzero(members))
    yield from (NewPage(), *above)
    yield Drawing(draw, height if playback.town.nodes > SKETCH else _LEAST_MAP)
    yield from below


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
    return Table((tr("Where they go"), tr("Arrivals"), tr("Finish, min")), rows)
