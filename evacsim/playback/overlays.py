"""The maps of who can make it: the band that each street falls in, and the words for them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, pairwise

import numpy as np

from evacsim.arrays import Floats, Ints
from evacsim.choices import Overlay
from evacsim.language import Language, current_language, figure, phrase, tr
from evacsim.plan.result import reasons
from evacsim.playback import words
from evacsim.playback.blocks import Band
from evacsim.playback.directions import directions_of
from evacsim.playback.playback import Playback
from evacsim.playback.scale import scale_of
from evacsim.playback.shelters import real_shelters
from evacsim.playback.view import View
from evacsim.playback.zones import on_safe_ground

NAMES: dict[Overlay, str] = {
    "time": phrase("Time to safety"),
    "time-empty": phrase("Time on empty roads"),
    "latest": phrase("Latest minute to leave"),
    "pace": phrase("Slowest pace"),
    "stranded": phrase("Who is stranded"),
    "shelter": phrase("Which shelter"),
    "congestion": phrase("Time a road is full"),
}
_NO_RACE = phrase("No water or deadline cuts anyone off here, so there is no hurry.")
_BANDS = 6
_GROUPS = 12
_RESERVED = [0, 5, 2, 10, 4]  # like the ways to safe ground, the safety line and the lost


@dataclass(frozen=True, eq=False)
class Shading:
    """An overlay, ready to draw."""

    title: str  # with the bands' unit
    summary: str  # what the map comes to, in a sentence
    bands: tuple[Band, ...]
    links: Ints  # each link's band
    nodes: Ints | None = None  # each node's band, if the figure is one of places
    counts: Floats | None = None  # the people in each band, or else the roads
    figures: Floats | None = None  # by node: the number to write there, if it is finite
    counted: bool = False  # the figures are people, so those close together can be added
    directed: bool = False  # each street at risk shows its direction


def shading(playback: Playback, overlay: Overlay, rival: Playback | None = None) -> Shading | None:
    """This overlay in the current language, on a `rival`'s scale too; None if it colours nothing."""
    if overlay not in NAMES or not playback.solved:
        return None
    return _shading(playback, overlay, current_language(), rival or playback)


def shading_in(playback: Playback, view: View, beside: Playback | None = None) -> Shading | None:
    """The overlay that this view shows on its map."""
    mapped = view.mode.picture in ("map", "both", "compare") and not view.mode.concealed
    rival = beside if view.mode.picture == "compare" else None
    return shading(playback, view.overlay, rival) if mapped else None


def districts(playback: Playback) -> Shading:
    """The overlay of shelters. Its bands are in the order of the town's shelters."""
    return _shading(playback, "shelter", current_language(), playback)


@lru_cache(maxsize=16)
def _shading(playback: Playback, overlay: Overlay, language: Language, rival: Playback) -> Shading:
    makers: dict[Overlay, Callable[[Playback], Shading]] = {
        "time": lambda playback: _time(playback, rival, planned=True),
        "time-empty": lambda playback: _time(playback, rival, planned=False),
        "latest": _latest,
        "pace": _pace,
        "stranded": _stranded,
        "shelter": _shelter,
        "congestion": lambda playback: _congestion(playback, rival),
    }
    shades, level = makers[overlay](playback), playback.level
    said = [shades.summary]
    if level.per_car and overlay in ("time", "time-empty", "latest", "pace"):
        said.append(tr("On empty roads, everyone is taken to walk."))
        if overlay != "time":
            shades = replace(shades, title=tr("{title}, on foot", title=shades.title))
    if playback.has_curves and overlay in ("latest", "pace"):
        said.append(tr("Each place is judged by its last person to be ready."))
    return replace(shades, summary=" ".join(said))


def _edges(values: Floats, least: float) -> list[float]:
    """Round, even limits for the bands of these values, no closer together than `least`.

    >>> _edges(np.array([17, 44, np.inf]), 1)
    [15.0, 20.0, 25.0, 30.0, 35.0, 40.0, 45.0]
    """
    values = values[np.isfinite(values)]
    if not len(values):
        return []
    low, high = float(values.min()), float(values.max())
    for width in (k * 10.0**power for power in count(-3) for k in (1, 2, 3, 5)):
        first, last = int(np.floor(low / width + 1e-9)), int(np.ceil(high / width - 1e-9))
        if width >= least and last - first <= _BANDS:
            break
    return [round(i * width, 6) for i in range(first, max(last, first + 1) + 1)]


def _ramp(values: Floats, edges: list[float], rising: bool = True) -> tuple[list[Band], Ints]:
    """The bands between these edges, and the band of each value. A band includes its top."""
    last = len(edges) - 2
    bands = [
        Band(f"{figure(a, 3)}–{figure(b, 3)}", "ramp", (i if rising else last - i) / max(last, 1))
        for i, (a, b) in enumerate(pairwise(edges))
    ]
    return bands, np.searchsorted(edges[1:-1], values - 1e-9)


def _of_places(
    playback: Playback,
    title: str,
    summary: str,
    figures: Floats,
    ramp: tuple[list[Band], Ints],
    badness: Floats,
    lost: str,
    stranded: Floats | float = 0,
) -> Shading:
    """Places on a ramp, but for those whose `badness` has no end, one way or the other.

    The `stranded` count as lost wherever they live.
    """
    bands, nodes = ramp
    for band, which in (
        (Band(tr("no hurry"), "calm"), badness == -np.inf),
        (Band(lost, "lost"), badness == np.inf),
    ):
        if which.any() or (band.kind == "lost" and np.any(stranded)):
            bands, nodes = [*bands, band], np.where(which, len(bands), nodes)
    people = np.bincount(nodes, playback.town.people - stranded, len(bands)).astype(float)
    people[-1:] += np.sum(stranded)
    links = nodes[playback.reach.worse_end(badness)]
    figures = np.where(np.isfinite(badness), figures, np.nan)
    return Shading(title, summary, tuple(bands), links, nodes, people, figures)


def _time(playback: Playback, rival: Playback, planned: bool) -> Shading:
    reach, origins = playback.reach, playback.town.origins
    values = reach.time if planned else reach.empty
    edges = _edges(
        np.concatenate([[0], reach.time, rival.reach.time, reach.empty]), playback.level.step
    )
    saved = origins[np.isfinite(reach.time[origins])]
    if not planned:
        walks = reach.empty[origins]
        summary = tr(
            "On empty roads, the longest trip to the nearest shelter takes {empty} min.",
            empty=figure(walks[np.isfinite(walks)].max(initial=0), 3),
        )
    elif len(saved):
        summary = tr(
            "The longest trip to safety takes {plan} min in this plan. On empty roads, to the nearest shelter, it would take {empty}.",
            plan=figure(reach.time[saved].max(), 3),
            empty=figure(reach.empty[saved].max(), 3),
        )
    else:
        summary = tr("Nobody reaches a shelter.")
    title = tr("Minutes to safety in the plan" if planned else "Minutes to safety, empty roads")
    lost, stranded = tr("stranded" if planned else "no road"), playback.movement.stranded * planned
    ramp = _ramp(values, edges)
    return _of_places(playback, title, summary, values, ramp, values, lost, stranded)


def _latest(playback: Playback) -> Shading:
    reach, people = playback.reach, playback.town.people
    late = reach.latest < reach.start
    racing = np.where(late, np.nan, reach.latest)
    spare = (reach.latest - reach.start)[people > 0].min(initial=np.inf)
    if spare < 0:
        node, step, ready = playback.census.starts
        missed = late[node] & (step * playback.level.step > reach.latest[node] + 1e-9)
        count = ready[missed].sum() if playback.has_curves else people[late].sum()
        summary = tr("Even on empty roads, {n} cannot leave in time.", n=figure(count))
    elif spare < np.inf:
        summary = tr(
            "On empty roads everyone can leave in time. The least time to spare is {n} min.",
            n=figure(spare, 3),
        )
    else:
        summary = tr(_NO_RACE)
    ramp = _ramp(racing, _edges(racing, playback.level.step), rising=False)
    title, badness = tr("Latest minute to leave"), np.where(late, np.inf, -reach.latest)
    return _of_places(playback, title, summary, reach.latest, ramp, badness, tr("too late"))


def _pace(playback: Playback) -> Shading:
    pace, people, scale = playback.reach.pace, playback.town.people, scale_of(playback)
    if scale.metres and scale.minutes:
        title, usual = tr("Slowest pace, m/s"), scale.metres / scale.minutes / 60
        own = tr("{n} m/s", n=figure(usual, 1))
    else:
        title, usual, own = tr("Slowest pace, % of the usual"), 100, tr("the usual pace")
    values = np.where(pace > 0, pace * usual, -np.inf)
    # The last band takes in all who would have to run, however fast.
    edges = _edges(np.append(np.minimum(values, 1.45 * usual), 0), usual / 50)
    bands, nodes = _ramp(values, edges)
    if (values[np.isfinite(values)] > edges[-1]).any():
        bands[-1] = bands[-1]._replace(label=f"> {figure(edges[-2], 3)}")
    summary = tr(
        "On empty roads, {n} of {people} get out in time at {pace}, and {half} at half of that.",
        n=figure(people[pace <= 1].sum()),
        people=figure(people.sum()),
        half=figure(people[pace <= 0.5].sum()),
        pace=own,
    )
    if not pace[people > 0].any():
        summary = tr(_NO_RACE)
    ramp = (bands if np.isfinite(values).any() else [], nodes)
    shown = values.round(1 if usual < 50 else 0)
    return _of_places(playback, title, summary, shown, ramp, values, tr("too late"))


def _stranded(playback: Playback) -> Shading:
    reach, plan = playback.reach, playback.plan
    stranded = playback.movement.stranded.astype(float)
    by_cause = {
        "flood": Band(tr("the water is too quick"), "lost"),
        "no_road": Band(tr("no road"), "group", 6),
        "no_places": Band(tr("all shelters are full"), "group", 9),
        "deadline": Band(tr("the deadline"), "group", 4),
        "no_path": Band(tr("no route given"), "group", 0),
        "too_late": Band(tr("ready too late"), "group", 3),
        "no_seat": Band(tr("no seat in a car"), "group", 8),
        "no_parking": Band(tr("nowhere to park"), "group", 5),
        "queues": Band(tr("queues"), "group", 1),
        "full": Band(tr("shelters in reach are full"), "group", 7),
    }
    bands = [Band(tr("at risk, and saved" if plan.already_safe else "saved"), "calm")]
    nodes = np.zeros(len(stranded), dtype=np.int64)
    saved = [plan.saved_at_risk]
    if plan.already_safe:
        bands.append(Band(tr("dry, and sheltered"), "calm", 1))
        saved.append(plan.saved - plan.saved_at_risk)
        nodes[playback.town.dry] = 1
    for node, (cause, hindrance) in reasons(plan).items():
        band = by_cause[hindrance or cause]
        bands += [band] * (band not in bands)
        nodes[node] = bands.index(band)
    people = np.bincount(nodes, stranded, len(bands)).astype(float)
    people[: len(saved)] = saved
    summary = words.at_risk(plan) or tr(
        "{n} of {people} are stranded.", n=figure(plan.stranded, 0), people=figure(plan.people)
    )
    if hopeless := reach.hopeless:
        more = tr(
            "Not even empty roads and shelters would save {n} of the stranded.",
            n=figure(hopeless, 0),
        )
    else:
        more = tr("With the roads and shelters to themselves, each of the stranded could make it.")
    return Shading(
        tr("Saved, or why not"),
        f"{summary} {more}" if plan.stranded else tr("Nobody is stranded."),
        tuple(bands),
        nodes[reach.worse_end(np.where(stranded > 0, stranded, -1.0 * playback.town.dry))],
        nodes,
        people,
        np.where(stranded > 0, stranded.round(), np.nan),
        counted=True,
        directed=True,
    )


def _shelter(playback: Playback) -> Shading:
    reach, shelters = playback.reach, playback.town.shelters.tolist()
    directions, safe = directions_of(playback), on_safe_ground(playback)
    real = real_shelters(playback.town).tolist()
    tones = _unlike_neighbours(
        real, reach.shelter[reach.ends], playback.roads.nodes, bool(safe.any())
    )
    inland = Band(tr("safe ground"), "group", 0)
    bands = [
        Band(playback.names.node(k), "group", tones[k]) if k in tones else inland for k in shelters
    ]
    calm, lost = len(bands) + 1, len(bands) + 2
    index = np.append(np.where(safe, len(bands), lost), lost)  # the last is for -1
    index[shelters] = range(len(bands))
    bands_of = dict(zip(shelters, bands, strict=True))
    whole = tr("Each street has the colour of the shelter that it goes to.")
    border = (reach.users == 0) & (np.ptp(index[reach.shelter[reach.ends]], axis=1) > 0)
    links = np.where(directions.saves | (directions.people > 0), index[directions.shelter], lost)
    dry = safe[reach.ends].all(axis=1) & (directions.lane < 0)
    went = {
        (trip.origin, bands_of[trip.shelter]) for trip in playback.trips if trip.shelter is not None
    }
    split = sum(ends > 1 for ends in Counter(origin for origin, _ in went).values())
    summary = tr(
        "Each street has the colour of the shelter that most of its people go to. Origins split among shelters: {n}.",
        n=figure(split),
    )
    return Shading(
        tr("Streets, by shelter"),
        summary if split else f"{whole} {words.cost_of_simplicity(playback.plan)}".strip(),
        (*bands, inland, Band("", "calm"), Band(tr("no shelter"), "lost")),
        np.where(dry | (border & (links != lost) & (links < len(bands))), calm, links),
        np.where(safe & (playback.town.places == 0), calm, index[reach.shelter]),
        directed=True,
    )


def _unlike_neighbours(
    shelters: list[int], borders: Ints, at: Floats, inland: bool
) -> dict[int, int]:
    """A tone for each shelter that no bordering district has, and is next used farthest away.

    Fewer are used where there is safe ground `inland`.
    """
    touching = {frozenset(pair) for pair in borders.tolist()}
    tones: dict[int, int] = {}
    for k in sorted(shelters, key=lambda k: at[k, 0]):
        gaps = np.full(_GROUPS, np.inf)
        gaps[_RESERVED] = -1 if inland else np.inf
        for other, tone in tones.items():
            gap = 0 if frozenset((k, other)) in touching else np.hypot(*(at[k] - at[other]))
            gaps[tone] = min(gaps[tone], gap)
        tones[k] = int(gaps.argmax())
    return tones


def _congestion(playback: Playback, rival: Playback) -> Shading:
    full = playback.reach.full_minutes
    both = np.concatenate([[0], full, rival.reach.full_minutes])
    edges = _edges(both, playback.level.step) if both.any() else []
    bands, links = _ramp(full, edges)
    links = np.where(full > 0, links + 1, 0)
    summary = tr("No road is ever full.")
    if full.any():
        summary = tr(
            "Roads that fill: {n}. The worst is {road}, full for {minutes} min.",
            n=figure(int(np.count_nonzero(full))),
            road=playback.names.link(int(full.argmax())),
            minutes=figure(full.max(), 3),
        )
    return Shading(
        tr("Roads, by minutes full"),
        summary,
        (Band(tr("never"), "calm"), *bands),
        links,
        counts=np.bincount(links, minlength=len(bands) + 1).astype(float),
    )
