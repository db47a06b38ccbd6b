"""What the marks on the map and on the STEN mean."""

from typing import Any

from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.blocks import Entry
from evacsim.playback.causes import edited
from evacsim.playback.overlays import Shading, shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.playback.scene import Scene
from evacsim.playback.shelters import real_shelters, ways_out
from evacsim.playback.view import View
from evacsim.playback.zones import zones_of
from evacsim.sten.town import UNLIMITED


def entries(scene: Scene, view: View) -> list[Entry]:
    """The legend of a plan that is being played, the most needed first."""
    playback, picture = scene.playback, view.mode.picture
    several = [Entry("cluster", tr("several shelters"))] * (len(real_shelters(playback.town)) > 20)
    if shades := shading_in(playback, view, scene.rival):
        bands = _bands(shades, shading_in(scene.rival, view, playback) if scene.rival else None)
        darts = [Entry("direction", tr("way to go"))] * shades.directed
        return bands + darts + ground_entries(playback) + several
    found: list[tuple[Any, ...]] = [*_potentials(playback)] if view.overlay == "potentials" else []
    if picture in ("sten", "both"):
        found += _on_sten(playback) + [("unused", tr("unused"))] * (picture == "sten")
    if picture != "sten":
        found += _on_map(playback, view)
    found += [("water", tr("flooded"))] * playback.floods
    ground = ground_entries(playback) * (picture != "sten")
    found += ground[:1]
    if picture in ("map", "compare") and not view.mode.concealed:
        limited = playback.town.places[playback.town.shelters] < UNLIMITED
        priced = playback.prices and not scene.rival and "prices" not in view.withheld
        said = tr("full; price = minutes that one more place saves"), tr("full, and its price")
        fills = "limits" not in view.withheld and (limited.any() or playback.town.nodes <= SKETCH)
        found += [("priced", *(said if priced else [tr("full")]))] * bool(fills)
        found.append(("road", tr("full road")))
    found += ground[:0:-1]
    if any(side.solved and side.plan.stranded for side in scene.sides) and not view.mode.concealed:
        found.insert(min(len(found), 3), ("stranded", tr("stranded")))
        found[4:4] = [("trapped", tr("no way out"))] * (picture != "sten")
    if picture != "sten":
        closed = playback.closes.min(initial=playback.duration) < playback.duration
        found += [("barred", tr("closed"))] * bool(closed or not playback.roads.capacity.all())
        found += [("bridge", tr("bridge"))] * bool(playback.roads.bridge.any())
        found += several
        found += [("pencil", tr("edited"))] * bool(
            scene.original and edited(playback, scene.original)
        )
    return [Entry(*entry) for entry in found]


def ground_entries(playback: Playback) -> list[Entry]:
    """The zones that the map has."""
    zones = zones_of(playback)
    hazard = tr("flood zone, estimated") if zones.estimated else tr("flood zone")
    return [
        *[Entry("hazard", hazard)] * bool(zones.hazard),
        *[Entry("refuge", tr("safe ground"))] * bool(zones.safe),
        *[Entry("way out", tr("way out"))] * bool(len(ways_out(playback).nodes)),
    ]


def _bands(shades: Shading, rival: Shading | None) -> list[Entry]:
    """The shelters need no list: each has its name on the map."""
    both = [*dict.fromkeys(shades.bands + (rival.bands if rival else ()))]
    lost = shades.bands[-1:] * bool((shades.links == len(shades.bands) - 1).any())
    listed = both if shades.counts is not None else lost
    return [Entry("", shades.title + ":"), *(Entry(band, band.label) for band in listed)]


def _potentials(playback: Playback) -> list[tuple[str, str]]:
    if playback.prices is None:
        return [("", tr("Only the link-based, least-total plan has potentials."))]
    top = words.minutes(playback.town, playback.heat.top)
    text = tr("potential: 0–{n} min still to pay", n=top)
    if playback.level.per_car:
        text = tr("{title}, on foot", title=text)
    dear = [("life", tr("a life: takes another's place"))] * playback.heat.costs_a_person
    return [("heat", text), *dear, ("delay", tr("link delay"))]


def _on_map(playback: Playback, view: View) -> list[tuple[str, str]]:
    level, dot = playback.level, tr("1 dot = {n}", n=figure(playback.crowd.per_dot))
    if level.unit != "people" or level.per_car:
        dot = f"{words.unit(level)}: {dot}"
    dot += {"origin": tr(", by origin"), "shelter": tr(", by shelter")}.get(view.colouring, "")
    mixed = [("moving", tr("on foot")), ("driving", tr("by car")), ("", dot)]
    if view.colouring == "obey":
        mixed = [("obeys", tr("obeys the plan")), ("strays", tr("does not")), ("", dot)]
    return [
        *(mixed if level.per_car or view.colouring == "obey" else [("moving", dot)]),
        ("waiting", tr("queue")),
        *[("unready", tr("not ready"))] * playback.census.has_unready,
        *[("house", tr("shelter"))]
        * bool(len(real_shelters(playback.town)) or not playback.floods),
    ]


def _on_sten(playback: Playback) -> list[tuple[str, str]]:
    mixed = [("travel", tr("on foot")), ("drive", tr("by car"))]
    return [
        *(mixed if playback.level.per_car else [("travel", tr("travel"))]),
        ("saturated", tr("full arc")),
        ("wait", tr("wait")),
        ("exit", tr("exit")),
        *[("supply", tr("become ready"))] * playback.has_curves,
    ]
