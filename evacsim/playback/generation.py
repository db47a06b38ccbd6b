"""Stepping through a path-based model's search for paths, and saying why it failed."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from evacsim.analysis.diagnosis import Diagnosis, diagnose
from evacsim.language import figure, tr
from evacsim.plan.paths import PathStep
from evacsim.playback import words
from evacsim.playback.blockades import Blockade, blockades
from evacsim.playback.playback import Playback


class Search(NamedTuple):
    """One origin's search, as far as it has got."""

    first: int  # the index of its first step
    now: PathStep
    found: tuple[PathStep, ...]
    blocked: frozenset[tuple[int, int]]
    paths: list[PathStep]  # all that it will find


def path_steps(playback: Playback) -> Sequence[PathStep]:
    """Every step of path generation; none for the other models."""
    record = playback.plan.paths
    return record.steps if record else ()


@lru_cache(maxsize=4)
def search_at(playback: Playback, index: int) -> Search:
    """The search that step `index` belongs to."""
    assert playback.plan.paths
    first, whole = playback.plan.paths.steps.search(index)
    steps = whole[: index - first + 1]
    blocked: set[tuple[int, int]] = set()
    for step in steps:
        blocked = blocked.difference(step.freed).union(step.blocked)
    found = tuple(step for step in steps if step.shelter is not None)
    return Search(first, steps[-1], found, frozenset(blocked), whole[:-1])


def search_caption(playback: Playback, search: Search) -> str:
    """What this step of the search did."""
    town = playback.town
    now, origin = search.now, playback.names.node(search.now.origin)
    if now.shelter is None:
        return tr(
            "The search from {origin} runs dry: every way out is blocked. Paths found: {n}.",
            origin=origin,
            n=figure(len(search.found)),
        )
    text = tr(
        "Path {n} from {origin} reaches {shelter} at minute {arrive}.",
        n=figure(len(search.found)),
        origin=origin,
        shelter=playback.names.node(now.shelter),
        arrive=words.minutes(town, now.arrive),
    )
    filled = [
        tr("{road} at minute {t}", road=playback.names.lane(k), t=words.minutes(town, t))
        for k, t in now.blocked
    ]
    return f"{text} {tr('It fills {arcs}.', arcs=words.listing(filled, 1))}" if filled else text


@lru_cache(maxsize=4)
def diagnosis_of(playback: Playback) -> Diagnosis | None:
    """Why this plan failed, if its paths are to blame."""
    return diagnose(playback.plan) if playback.solved else None


def blockades_of(playback: Playback) -> tuple[Blockade, ...]:
    """The shelters on the way that this plan fails at, the worst first."""
    found = diagnosis_of(playback)
    return blockades(playback, found.overflowing) if found else ()


def diagnosis_sentences(playback: Playback) -> list[str]:
    """The diagnosis in words."""
    found = diagnosis_of(playback)
    if found is None:
        return []
    links = found.missing_links or found.unused_links
    parts = (
        (tr("Overflowing: {names}."), [playback.names.node(k) for k in found.overflowing]),
        (tr("Room, but on no path: {names}."), [playback.names.node(k) for k in found.unreached]),
        (tr("No path uses {names}."), [playback.names.link(k) for k in links]),
    )
    said = [text.format(names=words.listing(names, 2)) for text, names in parts if names]
    if (worst := next(iter(blockades_of(playback)), None)) and worst.beyond:
        said[0] = tr(
            "Of them, {n} are behind {full}, where their paths end; beyond it, {free} has room.",
            n=figure(worst.stranded, 0),
            full=playback.names.node(worst.shelter),
            free=playback.names.node(playback.town.head[worst.beyond[-1]]),
        )
        said = said[:1] + said[-1:] * bool(found.missing_links)
    return [tr("The paths strand {n}.", n=figure(found.stranded, 0)), *said]
