"""`evacsim compare`, given several levels."""

from collections.abc import Sequence

from evacsim.analysis.scenarios import cautions, names_for, scenarios
from evacsim.choices import MODELS, Model, Objective, Solver
from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.playback.scenarios import by_district, overall


def compare_scenarios(
    sources: Sequence[str],
    levels: Sequence[Level],
    model: Model,
    objective: Objective,
    solver: Solver,
    json: bool,
) -> None:
    """Solve each level, and print their figures overall and by district."""
    plans = []
    with interruptible(), progress_bar() as progress:
        for source, level in zip(sources, levels, strict=True):
            with options.naming(source):
                plans.append(solve(level, model, objective, solver=solver, progress=progress))
        found = scenarios(
            names_for(sources), plans, plans[0] if model == "simple" else None, progress
        )
    warnings = cautions(found)
    if len(steps := {level.step for level in levels}) > 1:
        warnings[0] += f" Give them all one with --step {min(steps):g}."
    for source, plan in zip(sources, plans, strict=True):
        warnings += [f"{source}: {warning}" for warning in plan.warnings]
    for warning in warnings:
        warn(warning)
    if json:
        rows = [scenario.to_dict() for scenario in found]
        print_json(
            {"model": model, "objective": objective, "scenarios": rows, "warnings": warnings}
        )
        return
    heading = f"Overall ({MODELS[model].title.lower()} model, {objective} objective)"
    for title, table, texts in (
        (heading, overall(found), 1),
        ("\nBy district", by_district(found), 2),
    ):
        print(title, *filter(None, [table.note]), sep="\n")
        print_table(table.header, table.rows, left=range(texts))
