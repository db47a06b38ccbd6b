"""A plan as CSV, for a spreadsheet. Each table's docstring is its entry in docs/reference.md."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import cast

from evacsim.analysis.districts import district_results, districts_of
from evacsim.export.instructions import instructions
from evacsim.export.request import TableName
from evacsim.export.street_figures import place_names, road_results, tidy
from evacsim.files.atomic import write_text
from evacsim.language import pick
from evacsim.models import solve
from evacsim.models.stepwise import SteppedPlan
from evacsim.plan.result import Plan

_Cell = str | float | None
_Rows = Iterator[Sequence[_Cell]]


def write_csv(plan: Plan, path: Path, table: TableName = "flows") -> None:
    """Write one table."""
    write_rows(path, TABLES[table](plan))


def write_rows(path: Path, rows: Iterable[Sequence[_Cell]]) -> None:
    """Write any rows, so that a spreadsheet reads them as they are."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_safe, row) for row in rows)
    write_text(path, text.getvalue(), "utf-8-sig")  # without the mark, Excel garbles Japanese


def _safe(cell: _Cell) -> _Cell:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return tidy(cell)
    if isinstance(cell, str):
        plain = unicodedata.normalize("NFKC", cell)  # Japanese Excel runs full-width signs too
        if plain.lstrip().startswith(("=", "+", "-", "@")) or plain.startswith(("\t", "\r")):
            return f"'{cell}"
    return cell


def _with_cars(plan: Plan, *cells: _Cell) -> Sequence[_Cell]:
    """The cells of the columns that only a level with cars has."""
    return cells if plan.level.per_car else ()


def _flows(plan: Plan) -> _Rows:
    """Each departure along a link, in order of time. `from` and `to` are as travelled."""
    yield (
        *("link", "from", "to", "depart", "arrive", "count", "from_name", "to_name"),
        *_with_cars(plan, "by_car"),
    )
    label = dict(zip((node.id for node in plan.level.nodes), place_names(plan), strict=True))
    for f in plan.flows:
        yield (
            *(f.link, f.from_, f.to, f.depart, f.arrive, f.count, label[f.from_], label[f.to]),
            *_with_cars(plan, f.by_car),
        )


def _shelters(plan: Plan) -> _Rows:
    """Each shelter. A price is empty if the plan has none, or if a place would save a person."""
    yield (
        *("id", "name", "capacity", "arrivals", "full", "price", "first_arrival", "last_arrival"),
        *_with_cars(plan, "parking", "by_car", "parking_price"),
    )
    first = {arrival.shelter: arrival.minute for arrival in reversed(plan.arrivals)}
    last = {arrival.shelter: arrival.minute for arrival in plan.arrivals}
    names = place_names(plan)
    for id, shelter in plan.shelters.items():
        yield (
            id,
            names[plan.level.index(id)],
            "unlimited" if shelter.capacity is None else shelter.capacity,
            shelter.arrivals,
            shelter.full,
            shelter.price,
            first.get(id),
            last.get(id),
            *_with_cars(plan, plan.level.node(id).parking, shelter.by_car, shelter.parking_price),
        )


def _streets(plan: Plan) -> _Rows:
    """Each link: how many use it each way, from when until when, and the overlays' figures.

    A place's stranded are shared among the links that meet there, so `stranded` adds up to the
    plan's. Those at a place with no link have a row with no `link`.
    """
    rows = [
        {"link": i, "from": link.from_, "to": link.to, "name": link.name, **figures}
        for i, (link, figures) in enumerate(zip(plan.level.links, road_results(plan), strict=True))
    ]
    joined = {row[end] for row in rows for end in ("from", "to")}
    rows += [
        {"link": None, "from": id, "stranded": origin.stranded, "cause": origin.cause}
        for id, origin in plan.origins.items()
        if origin.stranded and id not in joined
    ]
    for row in rows[:1]:
        yield list(row)
    yield from ([row.get(key) for key in rows[0]] for row in rows)


def _instructions(plan: Plan) -> _Rows:
    """Everyone, once. People who leave an origin without a pause, by one route, share a row.

    `route` names the places on the way, `roads` the roads that have a name, and `links` every index.
    `stranded` says why they reach no shelter; they then end up at the last place of `route`.
    """
    yield (
        *("origin", "origin_name", "count", "leave_from", "leave_until", "route", "roads", "links"),
        *("shelter", "shelter_name", "arrive_from", "arrive_until", "longest_wait", "stranded"),
        *_with_cars(plan, "by_car", "drive_to"),
    )
    town, nodes, places = plan.town.flat, plan.level.nodes, place_names(plan)
    names = [pick(link.name, link.name_ja) for link in plan.level.links]

    def span(steps: tuple[int, int] | None) -> Sequence[_Cell]:
        return (None, None) if steps is None else [town.minutes(t) for t in steps]

    for row in instructions(plan):
        origin, lanes = nodes[row.origin], list(row.lanes)
        links = town.link[lanes].tolist()
        driven = [places[town.head[lane]] for lane in lanes if town.by_car[lane]]
        yield (
            origin.id,
            places[row.origin],
            row.people,
            *span(row.leave),
            " > ".join(places[n] for n in (row.origin, *town.head[lanes].tolist())),
            " > ".join(name for name, _ in groupby(names[i] for i in links if names[i])),
            " > ".join(map(str, links)),
            *(
                (None, None)
                if row.shelter is None
                else (nodes[row.shelter].id, places[row.shelter])
            ),
            *span(row.arrive),
            town.minutes(row.longest_wait) if lanes else None,
            row.reason and str(row.reason),
            *_with_cars(plan, bool(driven), driven[-1] if driven else None),
        )


def _districts(plan: Plan) -> _Rows:
    """Each district, by where its people start. The counts add up to the plan's.

    `saved` includes those `already_safe`, and `finish_minute` is the last arrival, if there is one.
    """
    yield (columns := ("district", "people", "already_safe", "saved", "stranded", "finish_minute"))
    districts = districts_of(plan.level, plan if plan.model == "simple" else None)
    for row in district_results(plan, districts):
        yield [getattr(row, column) for column in columns]


def _steps(plan: Plan) -> _Rows:
    """Each path along which the `successive` model sends people, or else the `greedy` one.

    `cost` is in minutes a person, and `undoes` says whether the path takes back an earlier choice.
    """
    from evacsim.playback.augmenting import steps_table

    yield (columns := ("step", "cost", "count", "origin", "shelter", "arrive", "undoes", "path"))
    stepped = plan if isinstance(plan, SteppedPlan) else solve(plan.level, "successive")
    for row in steps_table(cast(SteppedPlan, stepped)):
        yield [cast(_Cell, row[column]) for column in columns]


TABLES = {
    "flows": _flows,
    "shelters": _shelters,
    "instructions": _instructions,
    "streets": _streets,
    "districts": _districts,
    "steps": _steps,
}
