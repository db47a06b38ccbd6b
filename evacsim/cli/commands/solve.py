"""`evacsim solve`."""

from dataclasses import replace
from typing import TYPE_CHECKING

from evacsim.cli import options
from evacsim.cli.terminal import (
    interruptible,
    print_json,
    print_origins,
    print_table,
    progress_bar,
    warn,
)
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.plan.result import Plan, ShelterResult
    from evacsim.playback.names import Names


def command(
    level: options.LevelArgument,
    model: options.ModelOption = "link",
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    obey: options.ObeyOption = None,
    others: options.OthersOption = None,
    slow: options.SlowOption = None,
    json: options.JsonOption = False,
) -> None:
    """Solve a level, and print its summary and shelters."""
    model = options.model_for(model, obey, others, slow) or model
    town = options.open_level(level, step, deadline, obey=obey, others=others, slow=slow)
    from evacsim.cli.planning import names_in, print_stranded
    from evacsim.models import solve

    with options.naming(level), interruptible(), progress_bar() as progress:
        plan = solve(town, model, objective, solver=solver, progress=progress)
        attempt = town.challenge and town.challenge.original and not json
        quickest = solve(town, objective="quickest", solver=solver) if attempt else None
    for warning in plan.warnings:
        warn(f"{level}: {warning}")
    if json:
        print_json(plan.to_dict())
    else:
        print(plan)
        if quickest:
            _print_goal(quickest)
        names = names_in(town)
        _print_shelters(plan, names)
        if town.per_car:
            _print_parking(plan, names)
            _print_drivers(plan, names)
        print_stranded(plan, names)


def _print_goal(quickest: "Plan") -> None:
    from evacsim.analysis.challenge import judge
    from evacsim.level.attempt import as_set

    goal = judge(as_set(quickest.level), quickest)
    print(f"Challenge {figure(goal.spent)} of {figure(goal.budget)} credits spent. {goal.verdict}")


def _shelters(plan: "Plan", names: "Names") -> list[tuple[str, "ShelterResult"]]:
    """The real shelters by name, and then all the ways out on to safe ground as one."""
    from evacsim.level.schema import is_dry_ground

    level, every = plan.level, plan.shelters.values()
    named = [
        (names.node(level.index(k.id)), k) for k in every if not is_dry_ground(level.node(k.id))
    ]
    if ways := [k for k in every if is_dry_ground(level.node(k.id))]:
        arrivals, by_car = sum(k.arrivals for k in ways), sum(k.by_car for k in ways)
        busiest = max(ways, key=lambda k: k.by_car)
        named.append(("Safe ground", replace(busiest, arrivals=arrivals, by_car=by_car)))
    return named


def _print_shelters(plan: "Plan", names: "Names") -> None:
    priced = plan.prices is not None
    rows = [
        [
            name,
            "unlimited" if shelter.capacity is None else figure(shelter.capacity),
            figure(shelter.arrivals),
            "FULL" if shelter.full else "",
            _price(shelter.price),
        ]
        for name, shelter in _shelters(plan, names)
    ]
    header = ["shelter", "places", "arrivals", "", "one more place saves"][: 5 if priced else 4]
    if rows:
        print_table(header, (row[: len(header)] for row in rows))


def _price(minutes: float | None) -> str:
    return "one more person" if minutes is None else f"{figure(minutes, 3)} min"


def _print_parking(plan: "Plan", names: "Names") -> None:
    rows = []
    for name, shelter in _shelters(plan, names):
        node = plan.level.node(shelter.id)
        cars = -(-shelter.by_car // (plan.level.per_car or 1))
        spaces = "unlimited" if node.parking == "unlimited" else figure(node.parking)
        full = "FULL" if cars and cars == node.parking else ""
        price = _price(shelter.parking_price)
        if shelter.full and shelter.parking_price != 0:
            price += " (a toll: the shelter is full)"
        rows.append([name, spaces, figure(cars), figure(shelter.by_car), full, price])
    walk_on = sum(
        trip.people
        for trip in plan.flat.trips
        if trip.legs and trip.shelter is not None and plan.town.by_car[trip.legs[0][0]]
    ) - sum(shelter.by_car for shelter in plan.shelters.values())
    if walk_on:
        cars = -(-walk_on // (plan.level.per_car or 1))
        rows.append(["elsewhere, to walk on", "unlimited", figure(cars), figure(walk_on), "", ""])
    header = ["parking", "spaces", "cars", "came by car", "", "room for one more to come saves"]
    if rows:
        print_table(header[: 5 + bool(plan.prices)], (r[: 5 + bool(plan.prices)] for r in rows))


def _print_drivers(plan: "Plan", names: "Names") -> None:
    rows = []
    for origin in sorted(plan.origins.values(), key=lambda origin: -origin.by_car):
        node = plan.level.node(origin.id)
        if seats := min(node.cars * (plan.level.per_car or 0), node.people):
            rows.append(
                (
                    names.node(plan.level.index(node.id)),
                    *map(figure, (node.people, seats, node.riders, origin.by_car)),
                )
            )
    print_origins(("origin", plan.level.unit, "with a seat", "riders", "by car"), rows)
