"""`evacsim compare`."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from itertools import product
from typing import TYPE_CHECKING, Annotated

import typer

from evacsim.choices import MODELS, Model, Objective, Solver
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
    from evacsim.level.schema import Level
    from evacsim.plan.result import Plan

_FIGURES = ("saved", "stranded", "total", "vs link", "finish", "variables", "seconds")
_LARGE = 100  # nodes, from which the slow models would keep the others waiting


def command(
    levels: Annotated[
        list[str],
        typer.Argument(
            metavar="LEVEL...", help="One level, to compare its models; or several of one town."
        ),
    ],
    model: Annotated[
        Model | None,
        typer.Option(
            help="Set only this model beside the link model; or solve several levels by it."
        ),
    ] = None,
    objective: options.ObjectiveOption = "total",
    solver: options.SolverOption = "auto",
    step: options.StepOption = None,
    deadline: options.DeadlineOption = None,
    obey: options.ObeyOption = None,
    others: options.OthersOption = None,
    slow: options.SlowOption = None,
    json: options.JsonOption = False,
) -> None:
    """Set one level's models and policies side by side; or several levels, overall and by district."""
    model = options.model_for(model, obey, others, slow)
    drill = {"obey": obey, "others": others, "slow": slow}
    towns = [options.open_level(level, step, deadline, **drill) for level in levels]
    if len(towns) == 1:
        _compare_models(levels[0], towns[0], model, objective, solver, json)
    else:
        from evacsim.cli.scenarios import compare_scenarios

        compare_scenarios(levels, towns, model or "link", objective, solver, json)


def _compare_models(
    source: str,
    town: "Level",
    model: Model | None,
    objective: Objective,
    solver: Solver,
    json: bool,
) -> None:
    from evacsim.analysis.compare import COMPARED, compare, row_of
    from evacsim.analysis.policies import compare_policies
    from evacsim.level.edits import has_limits
    from evacsim.plan.result import COUNTS

    models = COMPARED if model is None else ("link", model)
    later = [m for m in models if MODELS[m].slow and len(town.nodes) > _LARGE and not json]
    with options.naming(source), interruptible(), progress_bar() as progress:
        first = [m for m in models if m not in later]
        result = compare(town, first, objective, solver=solver, progress=progress)
        policies = compare_policies(town, objective=objective, solver=solver, progress=progress)
    rows = result.with_capacities + result.without_capacities
    plan = next(row.plan for row in rows if row.plan)
    refusals = {row.model: row.too_large for row in rows if row.too_large}
    for warning in (*plan.warnings, *refusals.values()):
        warn(f"{source}: {warning}")
    if json:
        found = {name: [row.to_dict() for row in table] for name, table in vars(result).items()}
        found |= {"policies": list(map(asdict, policies))} if policies else {}
        print_json({"objective": objective, **{n: getattr(plan, n) for n in COUNTS}, **found})
        return
    who = f"{figure(plan.at_risk)} {town.unit}"
    if plan.already_safe:
        who += f" at risk, and {figure(plan.already_safe)} who start where the water never comes"
    print(f"{town.title or 'Untitled level'}: {who}. Total and finish are in minutes.")
    tables = [("No shelter has a capacity", town, result.with_capacities)]
    if has_limits(town):
        tables = [
            (
                "Without shelter capacities",
                town.with_unlimited_shelters(),
                result.without_capacities,
            ),
            ("With shelter capacities", town, result.with_capacities),
        ]
    for title, _, table in tables:
        _print_rows(title, table, plan)
    if policies:
        print_who_drives()
        _print_policies(policies, plan)
    if later:
        print(f"\nStill to come, and far slower: {', '.join(later)}.", flush=True)
    for slow, (title, variant, table) in product(later, tables):
        with interruptible(), progress_bar() as progress:
            row = row_of(variant, slow, objective, solver, progress)
        if row.too_large and refusals.setdefault(slow, row.too_large) is row.too_large:
            warn(f"{source}: {row.too_large}")
        _print_rows(title, (table[0], row), plan)
        sys.stdout.flush()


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
