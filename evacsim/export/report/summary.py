"""The first page's answers, and the tables of scenarios and districts."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from evacsim.analysis.districts import district_results
from evacsim.analysis.findings import Answers, is_race
from evacsim.analysis.scenarios import cautions
from evacsim.arrays import Floats
from evacsim.draw.map.layout import extent_of
from evacsim.export.document import Block, Column, Drawing, Heading, NewPage, Paragraph, Table
from evacsim.export.report.maps import draw_districts
from evacsim.export.report.study import Study
from evacsim.export.report.wording import amount, count, lost, sentences
from evacsim.language import figure, tr
from evacsim.plan.causes import Reason
from evacsim.plan.result import Plan, reasons
from evacsim.playback import words
from evacsim.playback.roads import SKETCH
from evacsim.playback.scenarios import by_district, overall

_NAMED, _LABELLED = 3, 8  # districts, in a sentence and on the map
_TALL = 1.6  # such a town gets more room beside the text than under it


def title(study: Study) -> str:
    """The report's title."""
    return tr("{town}: evacuation report", town=words.title(study.best.level))


def first_page(study: Study) -> Iterator[Block]:
    """The five questions, and one map."""
    answers, first = study.answers[0], study.scenarios[0]
    yield Heading(title(study))
    caution = tr(
        "This is a model's result, and not official guidance. In a real evacuation, follow the authorities."
    )
    yield Paragraph(caution, "small")
    if len(study.answers) > 1:
        yield Paragraph(
            tr("The answers and the map are for the scenario “{name}”.", name=first.name), "small"
        )
    if study.area:
        part = tr("The map shows only a part of the town. The counts are for all of it.")
        yield Paragraph(part, "small")
    draw = partial(draw_districts, playback=study.best, box=study.area, labels=_labels(study))
    west, south, east, north = extent_of(study.best, study.area)
    if tall := north - south > _TALL * (east - west):
        yield Column(draw, 440)
    for question, said in (
        (tr("How many are at risk?"), _at_risk(answers.plan)),
        (tr("How many cannot make it, where, and why?"), _stranded(study)),
        (tr("What would five minutes sooner save?"), _sooner(answers)),
        (tr("What is left if a third ignore the plan?"), _ignoring(answers)),
        (tr("And in the other scenarios?"), _others(study)),
    ):
        if (paragraph := sentences(*said)).text:
            yield from (Heading(question, 3), paragraph)
    if not tall:
        yield Drawing(draw)


def _others(study: Study) -> Iterator[str]:
    """The worst few."""
    for name, plan, *_ in sorted(study.scenarios[1:], key=lambda s: -lost(s.plan))[:_NAMED]:
        counts = {"n": amount(plan, lost(plan)), "all": amount(plan, plan.at_risk)}
        if lost(plan):
            yield tr("In “{name}”, {n} of the {all} at risk cannot make it.", name=name, **counts)
        else:
            yield tr("In “{name}”, all {all} at risk reach safety.", name=name, **counts)


def _at_risk(plan: Plan) -> Iterator[str]:
    level, town = plan.level, plan.flat.town
    values = {"n": count(plan.at_risk), "unit": words.unit(level)}
    if floods := [node.floods for node in level.nodes if node.floods is not None]:
        yield tr("{n} {unit} start where the water comes.", **values)
        if plan.already_safe:
            yield tr(
                "Another {n} start on dry ground, and are already safe.",
                n=amount(plan, plan.already_safe),
            )
    else:
        yield tr(
            "All {n} {unit} are counted as at risk, since the data does not say where the water comes.",
            **values,
        )
    if len(homes := plan.town.origins[~plan.town.dry[plan.town.origins]]):
        yield tr(
            "The first set out at minute {n}.", n=words.minutes(town, plan.town.start[homes].min())
        )
    if floods:
        yield tr("The water reaches the streets at minute {n}.", n=figure(min(floods), 1))
    if level.deadline is not None:
        yield tr("All must be safe by minute {n}.", n=figure(level.deadline, 3))


def _stranded(study: Study) -> Iterator[str]:
    plan, stranded = study.best.plan, study.best.movement.stranded
    if lost(plan):
        yield tr(
            "Even with the best plan, {n} of those at risk ({share}%) cannot reach safety.",
            n=amount(plan, lost(plan)),
            share=figure(share := 100 * lost(plan) / plan.at_risk, 1 if share >= 0.1 else 3),
        )
        yield _where(study)
        why = Counter[Reason]()
        for n, reason in reasons(plan).items():
            why.update({} if study.best.town.dry[n] else {reason: stranded[n]})
        yield tr("This is why.")
        for reason, people in why.most_common():
            too_far = reason in (Reason("flood"), Reason("deadline"))
            said = tr("{cause} even on empty roads", cause=reason) if too_far else reason
            yield tr("For {n}, {reason}.", n=amount(plan, people), reason=said)
    elif plan.finish_minute is not None:
        yield tr(
            "With the best plan, all who are at risk reach safety, and the last is in by minute {n}.",
            n=figure(plan.finish_minute, 3),
        )
    if dry := plan.stranded - lost(plan):
        yield tr(
            "On dry ground, {n} reach no shelter, but the water does not come to them.",
            n=amount(plan, dry),
        )


def _worst_first(study: Study) -> list[tuple[int, str, float]]:
    """Each district with anyone at risk: its number, its name, and how many of them are lost."""
    rows = district_results(study.best.plan, study.scenarios[0].districts)
    order = sorted(
        range(len(rows)), key=lambda i: (rows[i].saved_at_risk - rows[i].at_risk, -rows[i].at_risk)
    )
    return [
        (i, rows[i].district, rows[i].at_risk - rows[i].saved_at_risk)
        for i in order
        if rows[i].at_risk
    ]


def _where(study: Study) -> str:
    places = [
        tr("{name} ({n})", name=name, n=amount(study.best.plan, n))
        for _, name, n in _worst_first(study)
        if n
    ]
    if len(places) > _NAMED:
        return tr(
            "They are in {n} districts, most of all {places}.",
            n=len(places),
            places=tr(", ").join(places[:_NAMED]),
        )
    return tr("They are in {places}.", places=tr(", ").join(places))


def _labels(study: Study) -> list[tuple[str, Floats, bool]]:
    """Each district's name, at the home nearest to the middle of its stranded, or of its people."""
    town, at, labels = study.best.town, study.best.roads.nodes, []
    for i, name, n in _worst_first(study)[:_LABELLED]:
        people = (study.best.movement.stranded if n else town.people) * ~town.dry
        homes = np.flatnonzero((study.scenarios[0].districts.of_node == i) & (people > 0))
        gaps = np.hypot(*(at[homes] - np.average(at[homes], 0, people[homes])).T)
        text = tr("{name}: {n} stranded", name=name, n=amount(study.best.plan, n)) if n else name
        if n or not study.scenarios[0].districts.given:  # or the map names it already
            labels.append((text, at[homes[gaps.argmin()]], n > 0))
    return labels if town.nodes > SKETCH else []  # a sketch names its own places


def _sooner(answers: Answers) -> Iterator[str]:
    plan, sooner, can_leave_sooner, later, *_ = answers
    if not is_race(plan.level):
        yield tr(
            "The data gives no time for the water, so leaving sooner changes no count: everyone is simply safe five minutes sooner."
        )
        return
    if sooner is None or later is None:
        yield tr("The town is too large to work this out.")
        return
    values = {
        "n": amount(plan, sooner - plan.saved_at_risk),
        "left": amount(plan, plan.at_risk - sooner),
    }
    if not lost(plan):
        yield tr("Nobody more, since all are saved as it is.")
    elif can_leave_sooner:
        yield tr(
            "If everyone set out five minutes sooner, {n} more would be saved, and {left} would still be stranded.",
            **values,
        )
    else:
        yield tr(
            "Some already set out within five minutes. With five more minutes of warning, {n} more would be saved, and {left} would still be stranded.",
            **values,
        )
    if more := plan.saved_at_risk - later:
        yield tr("Five minutes later would strand {n} more.", n=amount(plan, more))
    else:
        yield tr("Five minutes later would strand nobody more.")


def _ignoring(answers: Answers) -> Iterator[str]:
    plan, saved = answers.plan, answers.ignoring
    if saved is None:
        yield tr("The town is too large to work this out.")
        return
    values = {"n": amount(plan, saved), "all": amount(plan, plan.at_risk)}
    if plan.level.others == "nearest":
        yield tr(
            "If a third head for the nearest safe place instead, {n} of the {all} at risk are saved.",
            **values,
        )
    else:
        yield tr(
            "If a third take whichever way looks quickest instead, {n} of the {all} at risk are saved.",
            **values,
        )
    if (fewer := plan.saved_at_risk - saved) > 0:
        yield tr("That is {n} fewer than with the best plan.", n=amount(plan, fewer))
        return
    yield tr("That is no fewer than with the best plan.")
    if answers.ignoring_finish is not None:
        yield tr("The last is in by minute {n}.", n=figure(answers.ignoring_finish, 3))


def scenarios(study: Study) -> Iterator[Block]:
    """The scenarios, if there are several, and then the districts."""
    several = len(study.scenarios) > 1
    yield NewPage()
    if several:
        table = overall(study.scenarios)
        yield Heading(tr("The scenarios"), 2)
        yield sentences(
            tr("Each is solved with its own best plan."), table.note, *cautions(study.scenarios)
        )
        yield Table(table.header, table.rows)
        yield Paragraph(
            tr("This is how many of those at risk are stranded if things go otherwise.")
        )
        header = (
            tr("Best plan"),
            tr("Five minutes sooner"),
            tr("Five minutes later"),
            tr("A third ignore the plan"),
        )
        rows = [
            [
                scenario.name,
                *(
                    "–" if saved is None else count(a.plan.at_risk - saved)
                    for saved in (a.plan.saved_at_risk, a.sooner, a.later, a.ignoring)
                ),
            ]
            for scenario, a in zip(study.scenarios, study.answers, strict=True)
        ]
        yield Table((tr("Scenario"), *header), rows)
    table = by_district(study.scenarios)
    yield Heading(tr("The districts"), 2)
    yield sentences(tr("People are counted where they start, under the best plan."), table.note)
    yield Table(table.header, table.rows, range(1 + several))
    yield sentences(*_price_of_one_route(study))


def _price_of_one_route(study: Study) -> Iterator[str]:
    best, simple = study.best.plan, study.simple.plan
    yield tr(
        "The best plan may send neighbours different ways, which nobody could follow. The district sheets give each place one route."
    )
    if simple.saved_at_risk == best.saved_at_risk:
        yield tr("Those routes save as many as the best plan.")
        return
    counts = {"n": amount(best, simple.saved_at_risk), "best": amount(best, best.saved_at_risk)}
    yield tr(
        "If all keep to those routes, {n} of those at risk are saved, against {best} with the best plan.",
        **counts,
    )
    if simple.saved_at_risk < (study.answers[0].ignoring or 0):
        yield tr(
            "That is fewer even than when a third ignore the best plan, because its other two thirds still spread out over more roads."
        )
