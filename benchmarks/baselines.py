"""The baselines on the coastal town, and real ones. Run: python -m benchmarks.baselines [FOLDER]"""

import sys
import time
from pathlib import Path

import evacsim
from benchmarks.report import Targets, row
from evacsim.analysis.compare import compare
from evacsim.language import figure

SECONDS = {"path": 20, "path-repaired": 3, "nearest": 0.5}
REAL = {
    ("arahama", "path"): 10,
    ("arahama", "path-repaired"): 60,
    ("seaside", "path"): 10,
    ("seaside", "path-repaired"): 60,
    ("kochi", "path"): 120,
}


def refusal_seconds(level: evacsim.Level) -> float:
    """How long the path model takes to refuse this level; inf if it accepts."""
    began = time.perf_counter()
    try:
        evacsim.solve(level, "path")
    except evacsim.TooLargeError:
        return time.perf_counter() - began
    return float("inf")


def long_street(houses: int) -> evacsim.Level:
    return evacsim.Level(
        nodes=[{"id": i, "people": 5} for i in range(houses)]
        + [{"id": houses, "shelter": "unlimited"}],
        links=[{"from": i, "to": i + 1, "time": 1, "capacity": 50} for i in range(houses)],
    )


def main(folder: str = "") -> None:
    evacsim.solve(evacsim.load("coastal-town"), "path")  # compiles, the first time
    result = compare(evacsim.load("coastal-town"))
    tables = {"unlimited": result.without_capacities, "with capacities": result.with_capacities}
    row("shelters", "model", "saved", "total", "finish", "arcs or paths", "seconds")
    row(*["---"] * 7)
    plans = {}
    for shelters, table in tables.items():
        for entry in table:
            plan = plans[shelters, entry.model] = entry.plan
            numbers = map(figure, (plan.saved, plan.total_minutes, plan.finish_minute))
            variables = figure(entry.variables) if entry.variables else ""
            row(shelters, entry.model, *numbers, variables, f"{plan.seconds:.2f}")
    real = {}
    for name, model in REAL if folder else ():
        plan = real[name, model] = evacsim.solve(evacsim.load(Path(folder, f"{name}.toml")), model)
        numbers = (plan.saved, plan.total_minutes, plan.finish_minute, plan.variables)
        row(name, model, *map(figure, numbers), f"{plan.seconds:.2f}")

    print()
    targets = Targets()
    for model, most in SECONDS.items():
        seconds = max(plans[shelters, model].seconds for shelters in tables)
        targets.under(f"`{model}`, the slower case", seconds, most, "s")
    for (name, model), plan in real.items():
        targets.under(f"`{model}` on {name}", plan.seconds, REAL[name, model], "s")
    path = plans["unlimited", "path"]
    gap = path.total_minutes / plans["unlimited", "link"].total_minutes - 1
    close = gap < 0.01 and not path.stranded
    targets.add("`path` above the optimum, unlimited shelters", f"{gap:.2%}", "under 1%", close)
    for model, goal in (("path", "some"), ("path-repaired", "none")):
        stranded = plans["with capacities", model].stranded
        met = bool(stranded) == (goal == "some")
        targets.add(f"stranded by `{model}`, with capacities", figure(stranded), goal, met)
    targets.under("`path` refuses 5,000 origins", refusal_seconds(long_street(5000)), 1, "s")


if __name__ == "__main__":
    main(*sys.argv[1:])
