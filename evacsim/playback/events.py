"""What happens when, and the caption that says so."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from evacsim.language import Language, current_language, figure, tr
from evacsim.plan.result import stranded_by_reason
from evacsim.playback import words
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.playback.shelters import safe_ground

EventKind = Literal["start", "flood", "full", "stranded", "finish"]


class Event(NamedTuple):
    """A moment worth a mark on the timeline."""

    minute: float
    kind: EventKind
    text: str


def events(playback: Playback) -> tuple[Event, ...]:
    """Every event in order. Of those at one minute, the most important comes last."""
    return _events(playback, current_language())


@lru_cache(maxsize=4)
def _events(playback: Playback, language: Language) -> tuple[Event, ...]:
    if not playback.solved:
        return ()
    town, level, name = playback.town, playback.level, playback.names.node
    roughly = playback.names.roughly
    found: list[Event] = []

    def add(kind: EventKind, sentence: str, happenings: list[tuple[float, str]]) -> None:
        by_minute: dict[float, list[str]] = {}
        for minute, what in happenings:
            by_minute.setdefault(minute, []).append(what)
        for minute, names in by_minute.items():
            found.append(Event(minute, kind, sentence.format(names=_named(names))))

    firsts = zip(town.origins.tolist(), playback.census.first_ready.tolist(), strict=True)
    late = [(town.minutes(step), roughly(n)) for n, step in firsts if step]
    if playback.has_curves:  # each origin's first would be a mark at every step
        first = sorted(late)[:1] if playback.census.first_ready.all() else []
        add("start", tr("The first people are ready to leave."), first)
    elif len(late) == len(town.origins) > 3 and len({minute for minute, _ in late}) == 1:
        add("start", tr("Everyone can now leave."), late)
    elif town.nodes > SKETCH and not all(name for _, name in late):
        add("start", tr("More people can now leave."), late)
    else:
        add("start", tr("People can now leave {names}."), late)
    links = enumerate(level.links)
    closing = [(k.closes, _road(playback, i)) for i, k in links if k.closes is not None]
    add("flood", tr("Road closed: {names}."), closing)
    flooding = [(n.floods, roughly(i)) for i, n in enumerate(level.nodes) if n.floods is not None]
    add("flood", tr("Newly flooded: {names}."), flooding)
    filling = []
    for k in town.shelters[town.places[town.shelters] > 0].tolist():
        full = playback.census.safe_by_step(k) >= town.places[k] - 1e-4
        filling += [(town.minutes(int(full.argmax())), name(k))] * bool(full.any())
    add("full", tr("Now full: {names}."), filling)
    newly = np.diff(playback.census.stranded_curve, prepend=0)
    for step in np.flatnonzero(newly > 0.5).tolist():
        places = np.flatnonzero(playback.census.stranded(town.minutes(step)) > 0.5)
        text = tr(
            "Cut off so far: {n}, at {names}.",
            n=figure(playback.census.stranded_curve[step], 0),
            names=_named([roughly(n) for n in places.tolist()]),
        )
        found.append(Event(town.minutes(step), "stranded", text))
    if (finish := playback.plan.finish_minute) is not None:
        found.append(
            Event(finish, "finish", tr("The last arrival, at minute {n}.", n=figure(finish, 3)))
        )
    return tuple(
        sorted((e for e in found if e.minute <= playback.duration), key=lambda e: e.minute)
    )


def _road(playback: Playback, link: int) -> str:
    """A sketch's road by its ends, and a town's by its street or its district."""
    names = playback.names
    if playback.town.nodes <= SKETCH:
        return names.link(link)
    return names.street(link) or names.roughly(playback.town.tail[link])


def _named(names: list[str]) -> str:
    """A list of the names; or how many places there are, if none has one."""
    if known := list(filter(None, names)):
        return words.listing(known)
    return tr("{n} points on the map", n=figure(len(names))) if names[1:] else tr("one corner")


def outcome(playback: Playback) -> str:
    """How it all ends."""
    plan, finish = playback.plan, figure(playback.plan.finish_minute or 0, 3)
    if not plan.stranded:
        end = tr("All {n} are safe by minute {finish}.", n=figure(plan.people), finish=finish)
        return f"{words.at_risk(plan)} {end}".strip()
    end = tr(
        "Stranded: {n}, because {why}.",
        n=figure(plan.stranded, 0),
        why=tr(", or ").join(map(str, stranded_by_reason(plan))),
    )
    return f"{words.at_risk(plan) or tr('Safe: {n}.', n=figure(plan.saved, 0))} {end}"


def caption(playback: Playback, minute: float) -> str:
    """One sentence on what is happening now."""
    town, level = playback.town, playback.level
    if not playback.solved:
        return tr("There is no plan yet.")
    if not (len(town.origins) and len(town.shelters) and (town.lanes or town.nodes == 1)):
        return " ".join(playback.warnings[current_language()])
    if minute >= playback.duration:
        return outcome(playback)
    linger = max(playback.duration / 14, level.step)
    recent = [e for e in events(playback) if e.minute <= minute < e.minute + linger]
    if recent and minute > 0:
        return recent[-1].text
    census, counts = playback.census, playback.census.counts(minute)
    waiting = census.waiting(minute)
    queues = waiting - np.maximum(census.left_behind(minute), census.unready(minute))
    queues[safe_ground(town)] = 0
    if minute < level.delay:
        return tr("The warning does not come until minute {n}.", n=figure(level.delay, 3))
    if minute == 0 and playback.plan.people == 1:
        return tr("The warning sounds.")
    if minute == 0:
        return tr(
            "The warning sounds: {n} {unit} must reach shelter.",
            n=figure(playback.plan.at_risk or playback.plan.people),
            unit=words.unit(level),
        )
    if playback.step_at(minute) <= (first := playback.census.first_ready.min()):
        return tr("Nobody can leave until minute {n}.", n=words.minutes(town, first))
    figures = {role: figure(count) for role, count in counts.items()}
    if counts["unready"]:
        text = tr("Not yet ready: {unready}. Ready, and waiting: {waiting}. On the move: {moving}.")
        return text.format(**figures)
    if queues.max() >= 0.5:
        return tr(
            "On the move: {moving}. The longest queue is at {name}, with {n} waiting.",
            moving=figures["moving"],
            name=playback.names.node(int(queues.argmax())),
            n=figure(queues.max(), 0),
        )
    if counts["trapped"]:
        return tr(
            "On the move: {moving}. This plan has no way out for those still waiting: {n}.",
            moving=figures["moving"],
            n=figures["trapped"],
        )
    return tr("Everyone has set out. Still on the way: {n}.", n=figures["moving"])
