"""`evacsim compare`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.choices import Model
from evacsim.cli import options
from evacsim.cli.terminal import (
    interruptible,
    print_json,
    print_table,
    print_who_drives,
    progress_bar,
    warn,
)
from evacsim.language import figure

if TYPE_CHECKING:
    from evacsim.analysis.compare import Row
    from evacsim.analysis.policies import PolicyResult
    from evacsim.plan.result import Plan

_HEADER = ("model", "saved", "stranded", "total", "vs link", "finish", "variables", "seconds")


def command(
    level: options.LevelArgument,
    model: Annotated[
        Model | None, typer.Option(help="Set only this model beside the link model.")
    ] = None,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    json: options.JsonOption = False,
) -> None:
    """Set the models side by side, without shelter capacities and with; and, with cars, the policies."""
    town = options.open_level(level, step, deadline)
    from evacsim.analysis.compare import MODELS, compare, models_for
    from evacsim.analysis.policies import compare_policies

    models: Sequence[Model] = models_for(town) if model is None else ("link", model)
    with options.naming(level), interruptible(), progress_bar() as progress:
        result = compare(town, models, objective, solver=solver, progress=progress)
        policies = compare_policies(town, objective=objective, solver=solver, progress=progress)
    rows = result.with_capacities + result.without_capacities
    plan = next(row.plan for row in rows if row.plan)
    refusals = {row.model: row.too_large for row in rows if row.too_large}
    for warning in (*plan.warnings, *refusals.values()):
        warn(f"{level}: {warning}")
    if model is None and models != MODELS:
        warn(
            f"{level}: the path models are left out, as they cover neither cars nor departure curves."
        )
    if json:
        tables = {name: [row.to_dict() for row in table] for name, table in vars(result).items()}
        tables |= {"policies": list(map(asdict, policies))} if policies else {}
        print_json({"objective": objective, "people": plan.people, **tables})
        return
    title = town.title or "Untitled level"
    print(f"{title}: {figure(plan.people)} {town.unit}. Total and finish are in minutes.")
    if not any(isinstance(node.shelter, int) for node in town.nodes):
        _print_rows("No shelter has a capacity", result.with_capacities)
    else:
        _print_rows("Without shelter capacities", result.without_capacities)
        _print_rows("With shelter capacities", result.with_capacities)
    if policies:
        print_who_drives()
        _print_policies(policies, plan.people)


def _print_policies(policies: Sequence["PolicyResult"], people: int) -> None:
    from evacsim.analysis.policies import POLICIES

    print("\nWho should drive: the best plan under each policy")
    rows = [
        (
            POLICIES[p.policy],
            figure(p.saved),
            figure(people - p.saved),
            figure(p.by_car),
            figure(p.total_minutes) + f" for {figure(p.saved)}" * (p.saved < people),
            "" if p.finish_minute is None else figure(p.finish_minute, 3),
        )
        for p in policies
    ]
    print_table(("policy", "saved", "stranded", "by car", "total", "finish"), rows)


def _print_rows(title: str, rows: Sequence["Row"]) -> None:
    from evacsim.analysis.diagnosis import diagnose, in_words

    print(f"\n{title}")
    print_table(_HEADER, (_cells(row, rows[0].plan) for row in rows))
    for row in rows:
        if row.plan and (diagnosis := diagnose(row.plan)):
            print(f"\nWhy {row.model} fails", *in_words(row.plan, diagnosis), sep="\n  ")


def _cells(row: "Row", link: "Plan | None") -> list[str]:
    if (plan := row.plan) is None:
        return [row.model, "too large"]
    above, total = "", figure(plan.total_minutes)
    # A total over fewer people is smaller for the wrong reason, so it says how many it counts.
    if plan.stranded:
        total += f" for {figure(plan.saved)}"
    if link and plan is not link and link.total_minutes and plan.saved > link.saved - 1e-3:
        above = f"{plan.total_minutes / link.total_minutes - 1:+z,.2%}"
    kind = "arc" if row.model == "link" else "path"
    return [
        row.model,
        figure(plan.saved),
        figure(plan.stranded),
        total,
        above,
        "" if plan.finish_minute is None else figure(plan.finish_minute, 3),
        "" if row.variables is None else f"{row.variables:,} {kind}{'s' * (row.variables != 1)}",
        f"{plan.seconds:.2f}",
    ]
