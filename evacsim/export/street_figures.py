"""The overlays' figures, for a GIS or a spreadsheet. None stands for one that has no end."""

import math
from typing import Any

import numpy as np

from evacsim.analysis.reach import Reach
from evacsim.arrays import Floats
from evacsim.plan.result import reasons


def place_figures(reach: Reach) -> list[dict[str, Any]]:
    """For each node."""
    columns = {name: values for name, (values, _) in _figures(reach).items()}
    why = reasons(reach.plan)
    return [
        row | {"hindrance": why[n].hindrance if n in why else None}
        for n, row in enumerate(_rows(reach, columns, reach.shelter.tolist()))
    ]


def street_figures(reach: Reach) -> list[dict[str, Any]]:
    """For each link: those of its worse end."""
    columns = {
        name: values[reach.worse_end(sign * values)]
        for name, (values, sign) in _figures(reach).items()
    }
    rows = _rows(reach, columns, reach.link_shelter.tolist())
    stranded = reach.plan.flat.movement.stranded.astype(float)
    for row, node in zip(rows, reach.worse_end(stranded).tolist(), strict=True):
        cause, hindrance = reasons(reach.plan).get(node, (None, None))
        row |= {"stranded": _number(stranded[node]), "cause": cause, "hindrance": hindrance}
    return rows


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
    table = {
        name: [_number(value) for value in values.tolist()] for name, values in columns.items()
    }
    return [
        {name: values[i] for name, values in table.items()}
        | {"too_late": bool(table["too_late"][i]), "shelter": nodes[k].id if k >= 0 else None}
        for i, k in enumerate(shelters)
    ]


def _number(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if (value := round(float(value), 6)).is_integer() else value
