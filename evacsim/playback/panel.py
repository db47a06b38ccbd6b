"""The sections of the side panel: the clock and the counts, the result, and the shelters."""

import math
from functools import lru_cache

import numpy as np

from evacsim.analysis.challenge import Goal
from evacsim.analysis.prediction import predicted_change
from evacsim.choices import MODELS
from evacsim.language import Language, current_language, figure, phrase, tr
from evacsim.plan.difference import difference
from evacsim.plan.result import Plan
from evacsim.playback import travel, words
from evacsim.playback.blocks import Bar, Bars, Chart, Clock, Row, Section, Shares, Text
from evacsim.playback.overlays import Shading
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.shelters import real_shelters, safe_ground
from evacsim.sten.town import UNLIMITED

_COUNTS = {
    "safe": phrase("Safe"),
    "moving": phrase("Moving"),
    "waiting": phrase("Waiting"),
    "unready": phrase("Not ready"),
    "trapped": phrase("No way out"),
    "stranded": phrase("Stranded"),
}
_BY_NAME, _MOST_SHELTERS = 8, 40


def clock(playback: Playback, minute: float) -> Clock:
    """The minute at which the present step began."""
    return Clock(tr("Minute"), words.minutes(playback.town, int(playback.step_at(minute))))


def heads(sides: tuple[Playback, ...]) -> Row:
    """The names of the models, over their columns."""
    return Row("", tuple(tr(MODELS[side.plan.model].short) for side in sides), "soft", "small")


def counts(sides: tuple[Playback, ...], minute: float, concealed: bool, brief: bool) -> Section:
    """Where everyone is. A `brief` one counts the stranded only if there are any."""
    found = [side.census.counts(minute) for side in sides]
    strands = not concealed and any(side.solved and side.plan.stranded for side in sides)
    for own in found if concealed else ():
        own["waiting"], own["trapped"] = own["waiting"] + own["trapped"], 0
    shown = {
        "unready": sides[0].census.has_unready,
        "trapped": strands,
        "stranded": strands or not brief or any(own["stranded"] for own in found),
    }
    rows = []
    for role, label in _COUNTS.items():
        alarm = role == "stranded" and any(own[role] for own in found)
        spare = role != "safe" and not (role == "stranded" and strands)
        values = tuple(figure(own[role]) for own in found)
        if shown.get(role, True):
            rows.append(Row(tr(label), values, role if alarm else "ink", mark=role, spare=spare))
    top = heads(sides) if len(sides) > 1 else Shares(tuple(found[0].items()))
    return clock(sides[-1], minute), top, *rows


def goal(goal: Goal) -> Section:
    """How a challenge stands."""
    deadline = tr("minute {n}", n=figure(goal.deadline, 3))
    spent = f"{figure(goal.spent, 1)} / {figure(goal.budget)}"
    over = goal.spent > goal.budget
    return (
        Row(tr("Goal: all safe by"), (deadline,), style="small"),
        Row(tr("Credits spent"), (spent,), "stranded" if over else "ink", "small"),
        Text(goal.verdict, "safe" if goal.met else "stranded", "bold"),
    )


def result(scene: Scene, priced: bool) -> Section:
    """What the plans come to; if `priced`, with what the prices foretold of an edit."""
    original = scene.original and scene.original.plan
    plans = tuple(side.plan for side in scene.sides)
    return _result(plans, original, priced, current_language())


@lru_cache(maxsize=4)
def _result(plans: tuple[Plan, ...], before: Plan | None, priced: bool, _: Language) -> Section:
    plan, alone = plans[-1], len(plans) == 1
    change = difference(before or plans[0], plan)
    # A crowd that has grown is no reason to hide its total, so long as all of it is saved.
    unequal = not change.comparable and bool((before or plans[0]).stranded or plan.stranded)
    most = max(p.saved for p in plans)

    def row(label: str, name: str, decimals: int, timed: bool = False) -> Row:
        hidden = [timed and (not p.saved or (unequal and p.saved < most)) for p in plans]
        values = [getattr(p, name) or 0 for p in plans]
        cells = ["–" if h else figure(v, decimals) for v, h in zip(values, hidden, strict=True)]
        if before:
            gain = values[0] - (getattr(before, name) or 0)
            cells.append("–" if timed and unequal else words.change(gain))
        return Row(label, tuple(cells), style="small" if len(cells) > 1 else "plain")

    blocks: list[Row | Text] = []
    saved = row(tr("At risk, saved") if plan.already_safe else tr("Saved"), "saved_at_risk", 0)
    if len(saved.values) > 1:
        blocks.append(saved)
    elif plan.stranded or plan.already_safe:  # or a total over fewer people would flatter it
        share = f"{saved.values[0]} / {figure(plan.at_risk)}"
        blocks.append(Row(saved.label, (share,), "stranded" if plan.stranded else "ink", "small"))
    if plan.already_safe:
        blocks.append(Row(tr("Never at risk"), (figure(plan.already_safe),), "soft", "small"))
    total = (
        tr("Their total") if plan.stranded and alone and not plan.already_safe else tr("Total, min")
    )
    blocks.append(row(total, "total_minutes", 2 * alone, timed=True))
    blocks.append(row(tr("Finish, min"), "finish_minute", 2, timed=True))
    if plan.level.per_car:
        blocks.append(row(tr("Set out by car"), "by_car", 0))
    if said := travel.settings(plan):
        blocks.append(Text(" ".join(said), style="bold"))
    if unequal:
        blocks.append(Text(tr("Unequal numbers are saved, so the totals do not compare."), "soft"))
    if priced and before and (predicted := predicted_change(before, plan)) is not None:
        blocks.append(Text(_foretold(predicted, before.total_minutes, plan.total_minutes), "full"))
    return tuple(blocks)


def _foretold(predicted: float, before: float, after: float) -> str:
    """Prices are slopes, so they flatter a large edit: even to a total below zero."""
    if math.isclose(before + predicted, after):
        return tr("The old prices foretold this change exactly.")
    if before + predicted <= 0:
        return tr("This edit is too large for the old prices to foretell.")
    return tr(
        "The old prices foretold {n}, but they hold only for a small edit.",
        n=words.change(predicted),
    )


def arrivals(scene: Scene) -> Section:
    """How many are safe by each minute, beside the rival or the plan before the edits."""
    deadline = scene.goal.deadline if scene.goal else scene.playback.level.deadline
    return (_arrivals(scene.playback, scene.rival, scene.original, deadline, current_language()),)


@lru_cache(maxsize=4)
def _arrivals(
    own: Playback, rival: Playback | None, before: Playback | None, due: float | None, _: Language
) -> Chart:
    other, second = rival or before, None
    end = max(own.duration, other.duration if other else 0)
    if due is not None and due <= 3 * end:
        end = max(end, due * 1.04)
    if other:
        name = Row(tr(MODELS[rival.plan.model].short) if rival else tr("before"))
        second = Chart(name, "soft", other.census.arrival_curve, other.level.step, end)
    heading = Row(tr("Safe by minute"), role="soft", style="small")
    curve, due = own.census.arrival_curve, due if due is not None and due <= end else None
    return Chart(heading, "safe", curve, own.level.step, end, own.plan.people, second, due)


def shelters(sides: tuple[Playback, ...], minute: float) -> Section:
    """A bar for each shelter: how many are inside, of its places or else of everyone."""
    playback, bars = sides[-1], []
    inside = [side.census.safe(minute).tolist() for side in sides]
    for k, name in _listed(playback, current_language()):
        places = playback.town.places[k]
        full = [own[k] >= places - 1e-4 for own in inside]
        values = [figure(own[k], 0) for own in inside]
        if not places or len(sides) > 1:
            word = tr("FULL") if places else tr("CLOSED")
            values = [word if is_full else v for v, is_full in zip(values, full, strict=True)]
        elif places != UNLIMITED:
            values = [f"{tr('FULL') if full[0] else values[0]} / {figure(places)}"]
        row = Row(name, tuple(values), "full" if all(full) else "ink", "small")
        share = inside[-1][k] / max(playback.plan.people if places == UNLIMITED else places, 1)
        bars.append(Bar(row, round(share, 2), "full" if full[-1] else "safe", Pick("node", k)))
    heading = Row(tr("Shelters"), role="soft", style="small")
    more = len(real_shelters(playback.town)) - len(bars)
    if len(ground := safe_ground(playback.town)):
        counts = [float(np.take(own, ground).sum()) for own in inside]
        row = Row(tr("Safe ground"), tuple(figure(n, 0) for n in counts), style="small")
        bars.insert(0, Bar(row, round(counts[-1] / max(playback.plan.people, 1), 2), "safe"))
    return (heading, Bars(tuple(bars), more)) if bars else ()


@lru_cache(maxsize=4)
def _listed(playback: Playback, language: Language) -> list[tuple[int, str]]:
    """A few shelters stand by name. Of many, the dearest and the busiest come first."""
    town, ending = playback.town, playback.census.safe(playback.duration)
    price = playback.prices.tolls.shelter if playback.prices else ending >= town.places
    real = real_shelters(town)
    order = np.lexsort((ending[real], price[real]))[::-1][:_MOST_SHELTERS]
    named = [(k, playback.names.brief(k)) for k in real[order].tolist()]
    return named if len(named) > _BY_NAME else sorted(named, key=lambda n: words.in_order(n[1]))


def bands(shades: Shading) -> Section:
    """A bar for each band of an overlay, with how many are in it."""
    assert shades.counts is not None
    most = max(shades.counts.max(initial=0), 1)
    bars = (
        Bar(Row(band.label, (figure(count, 0),), style="small", mark=band), count / most, band)
        for band, count in zip(shades.bands, shades.counts.tolist(), strict=True)
    )
    return Text(shades.title, style="bold"), Bars(tuple(bars))
