"""The side panel: the clock, the counts, the result, and then the shelters or the inspector."""

import math
from itertools import pairwise

import numpy as np
from pygame import Rect

from evacsim.analysis.challenge import Goal
from evacsim.analysis.prediction import predicted_change
from evacsim.draw import sprites
from evacsim.draw.canvas import BODY, SMALL, Canvas
from evacsim.draw.chrome.bands import draw_bands
from evacsim.draw.chrome.card import draw_card
from evacsim.draw.chrome.charts import Axes
from evacsim.draw.chrome.column import Column
from evacsim.draw.chrome.controls import draw_tools
from evacsim.draw.theme import mix
from evacsim.language import figure, phrase, tr
from evacsim.plan.result import Plan
from evacsim.playback import travel, words
from evacsim.playback.inspector import follow, inspect
from evacsim.playback.overlays import shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Pick, View
from evacsim.sten.town import UNLIMITED

_COUNTS = {
    "safe": phrase("Safe"),
    "moving": phrase("Moving"),
    "waiting": phrase("Waiting"),
    "unready": phrase("Not ready"),
    "trapped": phrase("No way out"),
    "stranded": phrase("Stranded"),
}


def draw_panel(canvas: Canvas, scene: Scene, view: View, minute: float) -> None:
    """Fill the canvas with the panel."""
    playback = scene.playback
    canvas.surface.fill(canvas.theme.panel)
    canvas.box(Rect(0, 0, 1, canvas.rect.h), canvas.theme.rule)
    area = canvas.rect.inflate(-canvas.px(32), -canvas.px(14))
    if scene.controls:  # first, so that whatever else gives way, these do not
        area.h = draw_tools(canvas, area, scene.controls.tools) - area.y - canvas.px(4)
    column = Column(canvas, area)
    shown = [scene.rival, playback] if scene.rival else [playback]
    _clock(column, playback, minute)
    draw_counts(column, shown, minute, brief=column.room < 330 + 60 * bool(scene.goal))
    if scene.goal:
        _goal(column, scene.goal)
    told = playback.solved and not view.concealed and view.path_step is None  # the outcome
    tolls = not scene.lesson or view.overlay == "potentials"  # a lesson brings them in when ready
    if told:
        draw_result(column, shown, scene.original, tolls)
    card = None
    if view.followed is not None:
        card = follow(playback, playback.trips[view.followed], tolls)
    elif view.selected and not scene.rival:
        card = inspect(playback, view.selected, minute, tolls)
    if column.room > (400 if card else 130) and told:
        _arrivals(column, scene, minute)
    column.rule()
    if card:
        draw_card(column, card, scene, view, minute)
    elif (shades := shading_in(playback, view)) and shades.counts is not None and not scene.rival:
        draw_bands(column, shades)
    else:
        _shelters(column, shown, minute, told and not scene.rival)


def _clock(column: Column, playback: Playback, minute: float) -> None:
    canvas = column.canvas
    if strip := column.take(48):
        number = words.minutes(playback.town, int(playback.step_at(minute)))
        word = canvas.text(
            tr("Minute"), (strip.left, strip.centery + canvas.px(5)), 20, canvas.theme.soft
        )
        canvas.text(
            number, strip.midright, 38, bold=True, anchor="midright", width=strip.right - word.right
        )


def draw_counts(column: Column, shown: list[Playback], minute: float, brief: bool) -> None:
    """Where everyone is; in `brief`, only the safe and any stranded."""
    canvas, theme = column.canvas, column.canvas.theme
    censuses = [playback.census.counts(minute) for playback in shown]
    colours = {role: getattr(theme, role) for role in censuses[0]}
    if len(shown) > 1:
        column.row(
            "", *(words.short_model(p.plan.model) for p in shown), size=SMALL, colour=theme.soft
        )
    elif strip := column.take(14):
        edges = np.cumsum([0, *censuses[0].values()]) / max(shown[0].plan.people, 1) * strip.w
        for colour, (left, right) in zip(colours.values(), pairwise(edges.round()), strict=True):
            canvas.box(Rect(strip.x + left, strip.y, right - left, canvas.px(8)), colour)
    indent = canvas.px(20)
    column.rect = Rect(column.rect.x + indent, column.rect.y, column.rect.w - indent, column.rect.h)
    for role, colour in colours.items():
        counts = [census.get(role, 0) for census in censuses]
        alarm = colour if role == "stranded" and any(counts) else None
        if brief and role != "safe" and not alarm:
            continue
        if strip := column.row(tr(_COUNTS[role]), *map(figure, counts), colour=alarm):
            at = (strip.x - indent + canvas.px(6), strip.centery)
            if role == "safe":
                canvas.stamp(
                    sprites.house(canvas.px(13), canvas.px(13), theme.safe, theme.safe), at
                )
            elif role == "stranded":
                canvas.cross(at, canvas.px(4), theme.stranded, canvas.px(2.4))
            else:
                canvas.disc(at, canvas.px(4.4 if role == "moving" else 6.8), colour)
    column.rect = Rect(column.rect.x - indent, column.rect.y, column.rect.w + indent, column.rect.h)


def _goal(column: Column, goal: Goal) -> None:
    theme = column.canvas.theme
    column.rule()
    column.row(tr("Goal: all safe by"), tr("minute {n}", n=figure(goal.deadline, 3)), size=SMALL)
    spent = f"{figure(goal.spent, 1)} / {figure(goal.budget)}"
    column.row(
        tr("Credits spent"),
        spent,
        size=SMALL,
        colour=theme.stranded if goal.spent > goal.budget else None,
    )
    column.say(goal.verdict, SMALL, theme.safe if goal.met else theme.stranded, True)


def _figures(plan: Plan) -> tuple[float, float, float]:
    return plan.saved, plan.total_minutes, plan.finish_minute or 0


def draw_result(
    column: Column, shown: list[Playback], original: Playback | None, tolls: bool = True
) -> None:
    """How many are saved, the total and the finish; with `tolls`, what the prices foretold."""
    theme, plan = column.canvas.theme, shown[-1].plan
    column.rule()
    labels = tr("Saved"), tr("Total, min"), tr("Finish, min")
    before = _figures(original.plan) if original and len(shown) == 1 else None
    # Over fewer people, a total and a finish are smaller for the wrong reason.
    both = [p.plan for p in shown] + ([original.plan] if original and before else [])
    most = max(p.saved for p in both)
    unequal = any(p.stranded for p in both) and any(p.saved < most - 0.5 for p in both)
    if plan.stranded and len(shown) == 1:
        labels = labels[0], tr("Their total"), labels[2]
    for i, label in enumerate(labels):
        values = [figure(_figures(p.plan)[i], 2 if i == 2 or len(shown) == 1 else 0) for p in shown]
        if i == 2:
            values = [text if p.plan.saved else "–" for text, p in zip(values, shown, strict=True)]
        if i and unequal and len(shown) > 1:
            values = [
                v if p.plan.saved == most else "–" for v, p in zip(values, shown, strict=True)
            ]
        if before:
            values.append("–" if i and unequal else words.change(_figures(plan)[i] - before[i]))
        if i or len(values) > 1:
            column.row(label, *values, size=SMALL if len(values) > 1 else BODY)
        elif plan.stranded:  # or its total would look better than that of a plan that saves all
            share = f"{figure(plan.saved, 0)} / {figure(plan.people)}"
            column.row(label, share, colour=theme.stranded)
    if plan.level.per_car:
        drivers = [p.drivers for p in shown]
        change = [words.change(drivers[0] - original.drivers)] if original and before else []
        values = [*map(figure, drivers), *change]
        column.row(tr("Set out by car"), *values, size=SMALL if len(values) > 1 else BODY)
    if said := travel.settings(plan.level):
        column.say(" ".join(said), SMALL, bold=True)
    if unequal:
        column.say(
            tr("Unequal numbers are saved, so the totals do not compare."), SMALL, theme.soft
        )
    predicted = predicted_change(original.plan, plan) if tolls and original and before else None
    if before and predicted is not None:
        column.say(_foretold(predicted, before[1], plan.total_minutes), SMALL, theme.full)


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


def _arrivals(column: Column, scene: Scene, minute: float) -> None:
    canvas, theme, playback = column.canvas, column.canvas.theme, scene.playback
    column.rule()
    other = scene.rival or scene.original
    heading, strip = column.take(20), column.take(min(column.room, 106))
    if not heading or not strip:
        return
    title = canvas.text(tr("Safe by minute"), heading.midleft, SMALL, theme.soft)
    deadline = scene.goal.deadline if scene.goal else playback.level.deadline
    right = max(scene.duration, other.duration if other else 0)
    if deadline is not None and deadline <= 3 * right:
        right = max(right, deadline * 1.04)
    plot = Rect(strip.x, strip.y + canvas.px(9), strip.w, strip.h - canvas.px(31))
    everyone = max(playback.plan.people, other.plan.people if other else 0)
    axes = Axes(canvas, plot, right, everyone).with_scale()
    so_far = axes.trace(playback.census.arrival_curve, playback.level.step, min(minute, right))
    axes.area(so_far, theme.safe)
    axes.level(playback.plan.people, theme.kerb)
    if other:
        colour = theme.stranded if scene.rival else theme.soft
        canvas.dashes(
            axes.trace(other.census.arrival_curve, other.level.step, right), colour, canvas.px(2), 4
        )
        name = words.short_model(other.plan.model) if scene.rival else tr("before")
        key = canvas.text(
            name,
            heading.midright,
            SMALL,
            colour,
            anchor="midright",
            width=heading.right - title.right - canvas.px(34),
        )
        canvas.dashes(
            [(key.left - canvas.px(26), key.centery), (key.left - canvas.px(5), key.centery)],
            colour,
            canvas.px(2),
            4,
        )
    canvas.line(
        axes.trace(playback.census.arrival_curve, playback.level.step, right),
        mix(theme.panel, theme.safe, 0.5),
        canvas.px(1.6),
    )
    canvas.line(so_far, theme.safe, canvas.px(2.4))
    if deadline is not None and deadline <= right:
        axes.mark(deadline, theme.stranded)
        before = axes.x(deadline) > axes.rect.centerx
        at = (axes.x(deadline) + canvas.px(-4 if before else 5), plot.bottom - canvas.px(10))
        canvas.text(
            tr("deadline"),
            at,
            SMALL,
            theme.stranded,
            anchor="midright" if before else "midleft",
            halo=theme.panel,
        )
    canvas.disc(so_far[-1], canvas.px(4), theme.safe)
    axes.baseline()
    axes.scale()


def _shelters(column: Column, shown: list[Playback], minute: float, charts: bool) -> None:
    """A row for each shelter, with a chart of its filling; the dearest and busiest, if not all fit."""
    canvas, theme, playback = column.canvas, column.canvas.theme, shown[-1]
    town, ending = playback.town, playback.census.safe(playback.duration)
    price = playback.prices.tolls.shelter if playback.prices else ending >= town.places
    order = np.lexsort((ending[town.shelters], price[town.shelters]))
    shelters = town.shelters[order[::-1]].tolist()
    if not shelters or column.room < 44:
        return
    column.row(tr("Shelters"), *[tr("inside, by minute")] * charts, size=SMALL, colour=theme.soft)
    pitch = float(np.clip(column.room / len(shelters) - 0.6, 17, 30))
    fit = int(column.rect.h // canvas.px(pitch))
    listed = shelters if len(shelters) <= fit else shelters[: max(fit - 1, 0)]
    for k in sorted(listed, key=lambda k: words.in_order(playback.names.node(k))):
        if not (strip := column.take(pitch)):
            break
        canvas.clickable(strip, Pick("node", k))
        right = strip.x + strip.w * 0.46
        if charts and town.places[k]:
            right = _filling(canvas, strip, playback, k, minute) - canvas.px(5)
        canvas.text(playback.names.node(k), strip.midleft, SMALL, width=right - strip.x)
        for i, side in enumerate(reversed(shown)):
            inside = side.census.safe(minute)[k]
            full = inside >= town.places[k] - 1e-4
            text = (tr("FULL") if town.places[k] else tr("CLOSED")) if full else figure(inside, 0)
            canvas.text(
                text,
                (strip.right - i * canvas.px(78), strip.centery),
                SMALL,
                theme.full if full else None,
                full,
                "midright",
                canvas.px(56),
            )
    if len(listed) < len(shelters) and (strip := column.take(pitch)):
        canvas.text(
            tr("and {n} more", n=len(shelters) - len(listed)), strip.midleft, SMALL, theme.soft
        )


def _filling(canvas: Canvas, strip: Rect, playback: Playback, k: int, minute: float) -> int:
    """A shelter's chart, up to its places or else to everyone. Returns its scale's left edge."""
    theme, places = canvas.theme, playback.town.places[k]
    plot = Rect(strip.right - canvas.px(94), 0, canvas.px(48), strip.h - canvas.px(6))
    plot.centery = strip.centery
    top = playback.plan.people if places == UNLIMITED else places
    axes = Axes(canvas, plot, playback.duration, top)
    canvas.box(plot, theme.paper)
    line = axes.trace(
        playback.census.safe_by_step(k), playback.level.step, min(minute, playback.duration)
    )
    axes.area(
        line, theme.full if playback.census.safe(minute)[k] >= places - 1e-4 else theme.safe, 0.85
    )
    axes.level(top, theme.kerb)
    axes.mark(0, theme.soft)
    canvas.box(Rect(plot.x - canvas.px(4), plot.y, canvas.px(4), 1), theme.soft)
    at = plot.x - canvas.px(7), plot.y + canvas.px(6)
    return canvas.text(figure(top), at, 13, theme.soft, anchor="midright").left
