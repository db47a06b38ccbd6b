"""The answers to a planner's questions, as tables that the terminal and the window both show."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from evacsim.analysis.delay import DelayPoint
from evacsim.analysis.design import Design
from evacsim.analysis.policies import POLICIES, PolicyResult
from evacsim.analysis.roads import RoadGain, RoadLoss, harms, loads
from evacsim.analysis.shelters import CurvePoint, ShelterGain
from evacsim.analysis.siting import Siting
from evacsim.analysis.sweep import Outcome
from evacsim.language import figure, tr
from evacsim.level.schema import Level, is_dry_ground
from evacsim.plan.difference import Figures, difference
from evacsim.plan.result import Plan
from evacsim.playback.blocks import Clock, Row, Section, Shares, Table, Text
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.words import change


def shelter_gains(town: Playback, gains: Sequence[ShelterGain]) -> Table:
    """The paper's Table 3."""
    if not gains:
        return Table(tr("There is no shelter yet: give a node a shelter."))
    note = tr(
        "A price speaks of one more place. The last three columns come from solving again with the shelter doubled."
    )
    header = (tr("Shelter"), tr("Price"), tr("Places"), tr("Arrivals"), *_change_header())
    unpriced = tr("1 person") if town.plan.objective == "total" else "–"
    ways_out = [gain for gain in gains if is_dry_ground(town.level.node(gain.id))]
    if ways_out:  # they come last, and make one row
        ground = replace(ways_out[0], arrivals=sum(gain.arrivals for gain in ways_out))
        gains = [*gains[: -len(ways_out)], ground]
    picks = [Pick("node", town.level.index(gain.id)) for gain in gains]
    rows = [
        (
            tr("Safe ground") if ways_out and gain is gains[-1] else town.names.node(pick.ref),
            unpriced if gain.price is None else figure(gain.price, 3),
            tr("unlimited") if gain.capacity is None else figure(gain.capacity),
            figure(gain.arrivals),
            *_changes(town.plan, gain),
        )
        for gain, pick in zip(gains, picks, strict=True)
    ]
    return Table(note, header, rows, picks)


def shelter_sizes(town: Playback, points: Sequence[CurvePoint]) -> Table:
    """The town's figures against one shelter's size."""
    rows = [
        (figure(p.places), figure(p.saved), figure(p.total_minutes, 3), _finish(p)) for p in points
    ]
    return Table("", (tr("Places"), tr("Saved"), tr("Total, min"), tr("Finish, min")), rows)


def road_gains(town: Playback, gains: Sequence[RoadGain]) -> Table:
    """What doubling each crowded road would do."""
    if not gains:
        return Table(tr("No road has a delay, so widening gains nothing."))
    note = tr(
        "The roads with the most delay, each doubled in turn. Delays predict a gain; solving again finds the real one."
    )
    rows = []
    for gain in gains:
        size, cars = figure(gain.capacity), town.level.links[gain.link].car_capacity
        if cars is not None:
            size = tr("{walkers} + {n} cars", walkers=size, n=figure(cars))
        minutes = gain.predicted_minutes
        predicted = tr("1 person") if minutes is None else change(-minutes)
        rows.append((town.names.link(gain.link), size, predicted, *_changes(town.plan, gain)))
    header = (tr("Road"), tr("Capacity"), tr("Predicted"), *_change_header())
    return Table(note, header, rows, [Pick("link", gain.link) for gain in gains])


def road_harms(town: Playback, roads: Sequence[RoadLoss]) -> Table:
    """What losing each road would do, less the roads that would not be missed."""
    now = town.plan
    if not (roads := [road for road in roads if harms(road, now)]):
        return Table(tr("No one road would be missed."))
    note = tr(
        "The plan uses {used} of the {links} roads. These would do the most harm if lost.",
        used=figure((loads(now) > 0).sum()),
        links=figure(len(town.level.links)),
    )
    names = [town.names.link(road.link) for road in roads]
    return road_tests(town, roads, names)._replace(
        note=note, picks=[Pick("link", r.link) for r in roads]
    )


def road_tests(town: Playback, roads: Sequence[RoadLoss], names: Sequence[str]) -> Table:
    """What losing and doubling each of these roads would do."""
    header = [tr("Road"), tr("Taken by"), tr("If lost: saved"), tr("If lost: total")]
    header += [tr("New finish"), tr("Doubled: saved"), tr("Doubled: total")]
    rows = [
        (
            name,
            figure(r.people),
            *_changes(town.plan, Outcome(r.saved_if_lost, r.total_if_lost, r.finish_if_lost)),
            *_changes(town.plan, Outcome(r.saved_if_widened, r.total_if_widened, None))[:2],
        )
        for r, name in zip(roads, names, strict=True)
    ]
    return Table("", header, rows)


def new_sites(town: Playback, best: Siting, plots: Mapping[str, str] | None = None) -> Table:
    """The sites chosen, against the town without them. `plots` are a planner's names, by id."""
    more, minutes, _ = _changes(town.plan, best)
    said = [tr("These change the number saved by {change}.", change=more), best.verdict()]
    if (
        best.saved != town.plan.saved
        and town.plan.saved - town.plan.saved_at_risk < town.plan.already_safe
    ):
        said.insert(1, tr("That counts everyone, including those who start on dry ground."))
    if best.saved == town.plan.saved:
        total = figure(best.total_minutes)
        said[0] = tr("The total is {total} min ({change}).", total=total, change=minutes)
    nodes = [best.level.node(id) for id in best.sites]
    if floods := [node.floods for node in nodes if node.floods is not None]:
        first = figure(min(floods), 3)
        said.append(tr("A site floods from minute {n}: it must stand above the water.", n=first))
    picks = [Pick("node", town.level.index(id)) for id in best.sites]
    rows = [
        (
            (plots or {}).get(node.id) or town.names.node(pick.ref),
            figure(int(node.shelter or 0)),
            figure(arrivals),
        )
        for pick, node, arrivals in zip(picks, nodes, best.arrivals, strict=True)
    ]
    return Table(" ".join(said), (tr("Site"), tr("Places"), tr("Arrivals")), rows, picks)


def each_plot(now: Plan, names: Sequence[str], outcomes: Sequence[Outcome]) -> Table:
    """What one shelter would do on each plot, the best first."""
    ranked = sorted(zip(names, outcomes, strict=True), key=lambda pair: pair[1].rank("total"))
    rows = [
        (name, change(then.saved - now.saved), figure(then.total_minutes, 3), _finish(then))
        for name, then in ranked
    ]
    return Table("", (tr("Site"), tr("More saved"), tr("Total, min"), tr("Finish, min")), rows)


def cheapest_works(level: Level, fix: Design) -> Table:
    """The works, and how near their cost is to the least. `level` is the town before them."""
    said = []
    if not fix.feasible:
        lost = figure(sum(fix.unreachable.values()))
        said.append(tr("No works can save everyone: {n} cannot be reached in time.", n=lost))
        said += [tr("These save all the others.")] * bool(fix.works)
    elif not fix.works:
        said.append(tr("No works are needed."))
    if fix.works:
        said.append(tr("It costs {n} credits.", n=figure(fix.cost)))
        gap = figure(math.ceil(fix.gap * 1e4) / 100)
        unproved = tr("The true optimum is at most {n}% cheaper.", n=gap)
        said.append(unproved if fix.gap else tr("That is proved the cheapest."))
    rows = [(work.describe(level), figure(work.cost)) for work in fix.works]
    return Table(" ".join(said), (tr("Works"), tr("Credits")), rows)


def delays(town: Playback, points: Sequence[DelayPoint]) -> Table:
    """How many of those at risk are saved at each delay."""
    note = tr(
        "A delay is added to each place's own start. The saved are out of the {n} at risk.",
        n=figure(town.plan.at_risk),
    )
    if len(points) > 1 and len({(p.optimum.saved, p.nearest.saved) for p in points}) == 1:
        note += " " + tr("These delays strand nobody more: set a deadline to race the clock.")
    header = [tr("Delay"), tr("Leave at minute"), tr("Optimum: saved"), tr("Finish, min")]
    header += [tr("Nearest shelter: saved"), tr("Finish, min")]
    rows = [
        (
            figure(p.delay, 3),
            leaving(p),
            figure(p.optimum_at_risk),
            _finish(p.optimum),
            figure(p.nearest_at_risk),
            _finish(p.nearest),
        )
        for p in points
    ]
    return Table(note, header, rows)


def policy_card(result: PolicyResult, people: int) -> list[Section]:
    """Who walks, who drives and who is stranded under one policy, and how long it takes."""
    lost = people - result.saved
    parts = {"moving": result.saved - result.by_car, "driving": result.by_car, "stranded": lost}
    labels = tr("On foot"), tr("By car"), tr("Stranded")
    counts = (
        Row(label, (figure(count, 0),), mark=role)
        for label, (role, count) in zip(labels, parts.items(), strict=True)
    )
    title = Text(tr(POLICIES[result.policy]).capitalize(), style="title")
    total = Row(tr("Their total") if lost else tr("Total, min"), (figure(result.total_minutes),))
    return [
        (title, Clock(tr("Safe"), figure(result.saved, 0)), Shares(tuple(parts.items())), *counts),
        (total, Row(tr("Finish, min"), (_finish(result),))),
    ]


def leaving(point: DelayPoint) -> str:
    """The minute at which people can set out, or the first and the last."""
    return "–".join(figure(minute, 3) for minute in sorted({point.first_start, point.last_start}))


def _change_header() -> tuple[str, str, str]:
    return tr("More saved"), tr("Total changes"), tr("New finish")


def _changes(now: Plan, then: Figures) -> tuple[str, str, str]:
    saved, total, _ = difference(now, then)
    return change(saved), "–" if total is None else change(total), _finish(then)


def _finish(figures: Figures) -> str:
    return "–" if figures.finish_minute is None else figure(figures.finish_minute, 3)
