"""The kinds of question. Each takes a least-total plan, and gives None where it has nothing to ask.

A question is asked only where every optimal plan, and every optimal set of prices, gives one answer.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple, cast

import numpy as np

from evacsim.homework import working
from evacsim.homework.question import Question
from evacsim.language import figure, phrase, tr
from evacsim.models import solve
from evacsim.models.stepwise import SteppedPlan, flow_after
from evacsim.plan.movement import Movement
from evacsim.plan.result import Plan
from evacsim.sten.shortest import distances

_MOST_CHANGES = 4  # in arrivals; with more, the two plans differ by ties as well


def total(plan: Plan, r: Random) -> Question | None:
    """The least total."""
    if plan.stranded:
        return None
    asked = tr(
        "The total is the sum of the minutes at which people reach a shelter. What is the least total of any plan that saves everyone?"
    )
    found = tr("This plan has a total of {n} minutes.", n=figure(plan.total_minutes))
    steps = found, working.routes(plan.town, plan.trips), *working.proof(plan)
    return Question(plan.level, (asked,), plan.total_minutes, steps)


def finish(plan: Plan, r: Random) -> Question | None:
    """The earliest finish, where the least total has it too."""
    if plan.stranded or not (last := plan.finish_minute):
        return None
    sooner = solve(plan.level.replace(deadline=last - 1))
    if not (sooner.stranded and sooner.saved):
        return None
    asked = tr("What is the earliest minute by which everyone can be in a shelter?")
    steps = (
        tr("This plan has everyone in by minute {n}.", n=figure(last)),
        working.routes(plan.town, plan.trips, heads=True),
        tr(
            "No plan is quicker. Whoever is in by minute {t} must cross this cut, which passes only {n} of the {people}.",
            t=figure(last - 1),
            n=figure(sooner.saved),
            people=figure(plan.people),
        ),
        working.cut(sooner),
    )
    return Question(plan.level, (asked,), last, steps)


def shelter_price(plan: Plan, r: Random) -> Question | None:
    """What one more place is worth."""
    priced = [shelter for shelter in plan.shelters.values() if shelter.price and shelter.capacity]
    if not priced:
        return None
    id = r.choice(priced).id
    asked = tr(
        "The plan saves everyone, with the least total of arrival times. What is the price of {name}: by how many minutes would one more place there lower the total?",
        name=plan.level.node(id).label,
    )
    return _marginal(
        plan, id, "shelter", 1, asked, tr("With one more place, it changes like this.")
    )


def potential(plan: Plan, r: Random) -> Question | None:
    """The potential at a crowd that starts at minute 0, where it is more than the time to walk."""
    town = plan.town
    crowds = [
        node.id
        for n, node in enumerate(plan.level.nodes)
        if node.people and not node.start and (plan.potential(node.id, 0) or 0) > town.to_shelter[n]
    ]
    if not crowds:
        return None
    id = r.choice(crowds)
    asked = tr(
        "The plan saves everyone, with the least total of arrival times. What is the potential of {name} at minute 0: the least still to pay from there, in time and tolls?",
        name=plan.level.node(id).label,
    )
    how = tr("The potential is what one person fewer there would save, so take one away.")
    return _marginal(plan, id, "people", -1, asked, how)


def _marginal(plan: Plan, id: str, key: str, by: int, asked: str, how: str) -> Question | None:
    """What a change of one saves. The price is unique just when the opposite change costs as much."""
    level = plan.level
    better, worse = (
        solve(level.with_node(id, **{key: getattr(level.node(id), key) + n})) for n in (by, -by)
    )
    saving, changes = plan.total_minutes - better.total_minutes, working.difference(plan, better)
    if plan.stranded or worse.stranded or worse.total_minutes - plan.total_minutes != saving:
        return None
    if len(changes.rows) > _MOST_CHANGES + 1:
        return None
    steps = tr("This is a best plan."), working.routes(plan.town, plan.trips), how, changes
    return Question(level, (asked,), saving, steps, id)


def path_stranded(plan: Plan, r: Random) -> Question | None:
    """How many the path model strands, where it fills every shelter that a path could end at."""
    town = plan.town
    lanes = (town.last_entry >= 0) & ~np.isin(town.tail, town.shelters)
    far = distances(town.nodes, town.tail[lanes], town.head[lanes], town.tau[lanes], town.origins)
    first = town.shelters[np.isfinite(far[town.shelters])].tolist()
    room = sum(town.places[first].tolist())
    if plan.stranded or room >= plan.people or solve(plan.level, "path").saved != room:
        return None
    asked = tr(
        "The path-based model lists shortest paths, each of which ends at the first shelter that it reaches, and shares people among them. How many people does it strand?"
    )
    steps = (
        tr("A path can end only at these shelters. Every way to the others passes through them."),
        working.places(town, first),
        tr(
            "So the paths save {room}, and strand {people} − {room} = {n}. The link-based model lets people walk on, and saves them all.",
            room=figure(room),
            people=figure(plan.people),
            n=figure(plan.people - room),
        ),
    )
    return Question(plan.level, (asked,), plan.people - room, steps)


def next_path(plan: Plan, r: Random) -> Question | None:
    """The cost of an augmenting path, one that undoes if any does. Ties cannot change it."""
    stepped = cast(SteppedPlan, solve(plan.level, "successive"))
    paths, sten = stepped.steps[:-1], stepped.sten
    dearer = [i for i in range(1, len(paths)) if paths[i].cost > paths[i - 1].cost]
    undoing = [i for i in dearer if any(turn.cost < 0 for turn in paths[i].path)]
    if not dearer:
        return None
    i = undoing[0] if undoing else r.choice(dearer[len(dearer) // 2 :])
    so_far = Movement.from_flow(sten, flow_after(sten, paths[:i]))
    asked = (
        tr(
            "Successive shortest paths has sent {n} people so far, as below. What is the cost of the next augmenting path, in minutes a person? It may undo part of this plan.",
            n=figure(sum(path.people for path in paths[:i])),
        ),
        working.routes(plan.town, so_far.trips(plan.town)),
    )
    how = tr(
        "Search the residual network: forwards where there is room, and backwards, at minus the cost, where people already go."
    )
    steps = how, working.path(plan.town, paths[i].path)
    return Question(plan.level, asked, paths[i].cost, steps)


def cut(plan: Plan, r: Random) -> Question | None:
    """The capacity of the minimum cut, where some are saved and some are not."""
    if not (plan.stranded and plan.saved):
        return None
    asked = tr(
        "Not everyone can be saved. What is the capacity of the minimum cut between the crowds and safety, which is the most people that any plan saves?"
    )
    steps = (
        tr("Whoever is saved must cross this cut, which passes {n}.", n=figure(plan.saved)),
        working.cut(plan),
        tr("This plan saves as many, so no cut is smaller."),
        working.routes(plan.town, plan.trips, heads=True),
    )
    return Question(plan.level, (asked,), plan.saved, steps)


class Kind(NamedTuple):
    """A kind of question, and the built-in `lesson` that the default quiz asks it of."""

    title: str
    ask: Callable[[Plan, Random], Question | None]
    lesson: str


KINDS = {
    "total": Kind(phrase("The total"), total, "longer-road"),
    "finish": Kind(phrase("The finish"), finish, "bottleneck"),
    "next-path": Kind(phrase("The next path"), next_path, "undoing"),
    "cut": Kind(phrase("The cut"), cut, "racing-the-wave"),
    "potential": Kind(phrase("A potential"), potential, "potentials"),
    "shelter-price": Kind(phrase("A shelter's price"), shelter_price, "full-shelter"),
    "path-stranded": Kind(phrase("The path model"), path_stranded, "shelter-on-the-way"),
}
