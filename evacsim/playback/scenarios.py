"""Scenarios side by side, as tables that the terminal and the report both show."""

from collections.abc import Sequence

from evacsim.analysis.districts import DistrictResult
from evacsim.analysis.scenarios import Scenario, district_names
from evacsim.language import figure, tr
from evacsim.plan.result import Plan
from evacsim.playback.blocks import Table


def overall(scenarios: Sequence[Scenario]) -> Table:
    """A row for each scenario."""
    header = (tr("Scenario"), *_header(), tr("Step, min"))
    rows = [(s.name, *_cells(s.plan), figure(s.plan.level.step, 3)) for s in scenarios]
    return Table(_note(scenarios), header, rows)


def by_district(scenarios: Sequence[Scenario]) -> Table:
    """A row for each district that has people, or one under it for each of several scenarios."""
    results, several = [(s.name, s.by_district()) for s in scenarios], len(scenarios) > 1
    rows = []
    for district in district_names(scenarios):
        found = [(name, table[district]) for name, table in results if district in table]
        if any(row.people for _, row in found):
            rows += [
                (district * (i == 0), *[name] * several, *_cells(row))
                for i, (name, row) in enumerate(found)
            ]
    made = tr(
        "The level has no districts, so these are made from the shelters that people are sent to."
    )
    note = "" if scenarios[0].districts.given else made
    return Table(note, (tr("District"), *[tr("Scenario")] * several, *_header()), rows)


def _note(scenarios: Sequence[Scenario]) -> str:
    """Some who are in no danger from the water may still reach no shelter."""
    if all(s.plan.at_risk - s.plan.saved_at_risk == s.plan.stranded for s in scenarios):
        return ""
    return tr("The stranded include some on dry ground who reach no shelter.")


def _header() -> tuple[str, ...]:
    return (
        tr("At risk"),
        tr("Of them, saved"),
        tr("Stranded, in all"),
        tr("Already safe"),
        tr("Finish, min"),
    )


def _cells(row: Plan | DistrictResult) -> list[str]:
    counts = row.at_risk, row.saved_at_risk, row.stranded, row.already_safe
    finish = "–" if row.finish_minute is None else figure(row.finish_minute, 3)
    return [*(figure(count, 0) for count in counts), finish]
