"""`evacsim compare`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.choices import MODELS, Model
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

_FIGURES = ("saved", "stranded", "total", "vs link", "finish", "variables", "seconds")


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
    from evacsim.analysis.compare import compare
    from evacsim.analysis.policies import compare_policies
    from evacsim.level.edits import has_limits
    from evacsim.plan.result import COUNTS

    models = None if model is None else ("link", model)
    with options.naming(level), interruptible(), progress_bar() as progress:
        result = compare(town, models, objective, solver=solver, progress=progress)
        policies = compare_policies(town, objective=objective, solver=solver, progress=progress)
    rows = result.with_capacities + result.without_capacities
    plan = next(row.plan for row in rows if row.plan)
    refusals = {row.model: row.too_large for row in rows if row.too_large}
    for warning in (*plan.warnings, *refusals.values()):
        warn(f"{level}: {warning}")
    if json:
        tables = {name: [row.to_dict() for row in table] for name, table in vars(result).items()}
        tables |= {"policies": list(map(asdict, policies))} if policies else {}
        counts = {name: getattr(plan, name) for name in COUNTS}
        print_json({"objective": objective, **counts, **tables})
        return
    title = town.title or "Untitled level"
    who = f"{figure(plan.at_risk)} {town.unit}"
    if plan.already_safe:
        who += f" at risk, and {figure(plan.already_safe)} who start where the water never comes"
    print(f"{title}: {who}. Total and finish are in minutes.")
    if not has_limits(town):
        _print_rows("No shelter has a capacity", result.with_capacities, plan)
    else:
        _print_rows("Without shelter capacities", result.without_capacities, plan)
        _print_rows("With shelter capacities", result.with_capacities, plan)
    if policies:
        print_who_drives()
        _print_policies(policies, plan)


def _print_policies(policies: Sequence["PolicyResult"], plan: "Plan") -> None:
    from evacsim.analysis.policies import POLICIES

    print("\nWho should drive: the best plan under each policy")
    rows = [
        (
            POLICIES[p.policy],
            *_at_risk(plan, figure(p.saved_at_risk)),
            figure(p.saved),
            figure(plan.people - p.saved),
            figure(p.by_car),
            figure(p.total_minutes) + f" for {figure(p.saved)}" * (p.saved < plan.people),
            "" if p.finish_minute is None else figure(p.finish_minute, 3),
        )
        for p in policies
    ]
    print_table(("policy", *_at_risk(plan), "saved", "stranded", "by car", "total", "finish"), rows)


def _at_risk(plan: "Plan", cell: str = "at risk, saved") -> list[str]:
    """The column that leads a table, unless everyone is at risk."""
    return [cell] if plan.already_safe else []


def _print_rows(title: str, rows: Sequence["Row"], plan: "Plan") -> None:
    from evacsim.analysis.diagnosis import diagnose, in_words

    print(f"\n{title}")
    print_table(("model", *_at_risk(plan), *_FIGURES), (_cells(row, rows[0].plan) for row in rows))
    for row in rows:
        if row.plan and (diagnosis := diagnose(row.plan)):
            print(f"\nWhy {row.model} fails", *in_words(row.plan, diagnosis), sep="\n  ")


def _cells(row: "Row", link: "Plan | None") -> list[str]:
    from evacsim.plan.difference import difference

    if (plan := row.plan) is None:
        return [row.model, "too large"]
    above, total = "", figure(plan.total_minutes)
    # A total over fewer people is smaller for the wrong reason, so it says how many it counts.
    if plan.stranded:
        total += f" for {figure(plan.saved)}"
    if link and plan is not link and link.total_minutes and difference(link, plan).comparable:
        above = f"{plan.total_minutes / link.total_minutes - 1:+z,.2%}"
    kind = MODELS[row.model].variable
    return [
        row.model,
        *_at_risk(plan, figure(plan.saved_at_risk)),
        figure(plan.saved),
        figure(plan.stranded),
        total,
        above,
        "" if plan.finish_minute is None else figure(plan.finish_minute, 3),
        "" if row.variables is None else f"{row.variables:,} {kind}{'s' * (row.variables != 1)}",
        f"{plan.seconds:.2f}",
    ]
