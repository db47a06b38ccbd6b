"""Each road's and place's figures, for a GIS or a spreadsheet. None stands for one that has no end."""

import math
from typing import Any

import numpy as np

from evacsim.analysis.reach import Reach
from evacsim.arrays import Floats, Ints
from evacsim.level.layout import positions
from evacsim.plan.result import Plan, reasons
from evacsim.playback.names import Names
from evacsim.playback.roads import Roads


def place_names(plan: Plan) -> list[str]:
    """Each node's name, as the maps give it."""
    town = plan.town.flat
    return list(map(Names(town, Roads(town, positions(plan.level))).node, range(town.nodes)))


def place_figures(reach: Reach) -> list[dict[str, Any]]:
    """For each node."""
    columns = {name: values for name, (values, _) in _figures(reach).items()}
    why = reasons(reach.plan)
    return [
        row | {"hindrance": why[n].hindrance if n in why else None}
        for n, row in enumerate(_rows(reach, columns, reach.shelter.tolist()))
    ]


def road_results(plan: Plan) -> list[dict[str, Any]]:
    """For each link: how many use it each way, from when until when, and its worse end's figures."""
    reach, links = Reach(plan), len(plan.level.links)
    town, travel = plan.flat.town, plan.flat.movement.travel
    link = town.link[travel.where]
    lanes = {"count": 1, "forward": ~town.back[travel.where], "backward": town.back[travel.where]}
    lanes |= {"by_car": town.by_car[travel.where]} if plan.level.per_car else {}
    columns: dict[str, Any] = {k: np.bincount(link, travel.people * lanes[k], links) for k in lanes}
    first, last = np.full(links, np.inf), np.full(links, -np.inf)
    np.minimum.at(first, link, travel.step)
    np.maximum.at(last, link, travel.step + town.tau[travel.where])
    columns |= {"first_minute": first * plan.level.step, "last_minute": last * plan.level.step}
    columns["full_minutes"] = reach.full_minutes
    for name, (values, sign) in _figures(reach).items():
        columns[name] = values[reach.worse_end(sign * values)]
    stranded, why = plan.flat.movement.stranded.astype(float), reasons(plan)
    rows = _rows(reach, columns, reach.link_shelter.tolist())
    ends = reach.worse_end(stranded).tolist()
    for i, (share, node) in enumerate(zip(_shared(stranded, reach.ends), ends, strict=True)):
        cause, hindrance = why.get(node, (None, None))
        figures = {"stranded": tidy(share), "cause": cause, "hindrance": hindrance}
        rows[i] = {"link": i, **rows[i], **figures}
    return rows


def _shared(people: Floats, ends: Ints) -> list[float]:
    """Each node's people dealt out among its links, as evenly as whole people allow.

    >>> _shared(np.array([5.0, 0.5, 0.0]), np.array([[0, 1], [2, 0]]))
    [3.5, 2.0]
    """
    left, links_left = people.tolist(), np.bincount(ends.ravel()).tolist()
    shares = [0.0] * len(ends)
    for i, pair in enumerate(ends.tolist()):
        for node in pair:
            share = min(math.ceil(left[node] / links_left[node]), left[node])
            shares[i] += share
            left[node] -= share
            links_left[node] -= 1
    return shares


def _figures(reach: Reach) -> dict[str, tuple[Floats, int]]:
    """By node, with the sign that makes more of each worse."""
    return {
        "time_minutes": (reach.time, 1),
        "empty_minutes": (reach.empty, 1),
        "latest_minute": (reach.latest, -1),
        "pace": (reach.pace, 1),
        "too_late": ((reach.latest < reach.start).astype(np.float64), 1),
    }


def _rows(reach: Reach, columns: dict[str, Floats], shelters: list[int]) -> list[dict[str, Any]]:
    nodes = reach.plan.level.nodes
    table = {name: [tidy(value) for value in values.tolist()] for name, values in columns.items()}
    return [
        {name: values[i] for name, values in table.items()}
        | {"too_late": bool(table["too_late"][i]), "shelter": nodes[k].id if k >= 0 else None}
        for i, k in enumerate(shelters)
    ]


def tidy(value: float) -> float | None:
    """A number without the noise of floating point."""
    if not math.isfinite(value):
        return None
    return int(value) if (value := round(float(value), 6)).is_integer() else value
