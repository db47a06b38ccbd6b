"""Choose a node, link, arc or evacuee from the keyboard."""

import numpy as np

from evacsim.app.session import Session
from evacsim.language import tr
from evacsim.playback.inspector import lanes_of
from evacsim.playback.maths import Spot
from evacsim.playback.pick import Pick
from evacsim.playback.routes import next_evacuee, place_of
from evacsim.playback.view import Camera


def select(session: Session, pick: Pick | None, refocus: bool = True) -> None:
    """Select something. A large town's STEN turns to its routes, unless it was picked there."""
    session.look(selected=pick, followed=None)
    if refocus:
        session.look(focus=pick, sten_camera=Camera())


def go_to_row(session: Session, spot: Spot) -> None:
    """Select what a row of either program is about."""
    session.look(selected=spot.pick, followed=None)
    if spot.step is not None:
        session.minute, session.playing = session.playback.town.minutes(spot.step), False


def select_next(session: Session, by: int) -> None:
    """Go through the shelters, then the origins, the other nodes and the links."""
    playback = session.playback
    town = playback.town
    nodes = dict.fromkeys([*town.shelters.tolist(), *town.origins.tolist(), *range(town.nodes)])
    order = [Pick("node", n) for n in nodes]
    order += [Pick("link", i) for i in range(len(playback.level.links))]
    now = session.shown_view.selected
    i = order.index(place_of(playback, now)) + by if now else min(by, 0)
    if order:
        select(session, order[i % len(order)])


def select_towards(session: Session, dx: int, dy: int) -> None:
    """Walk the roads: from a node to the link that leaves that way, and from a link to its end."""
    playback, now = session.playback, session.shown_view.selected
    if now is None:
        select_next(session, 1)
        return
    town, roads, place = playback.town, playback.roads, place_of(playback, now)
    if place.kind == "node":
        links = town.link[(town.tail == place.ref) | (town.head == place.ref)]
        near = [Pick("link", i) for i in set(links.tolist())]
    else:
        near = [Pick("node", int(end[place.ref])) for end in (town.tail, town.head)]
    here, everywhere = roads.middle(place), [Pick("node", n) for n in range(town.nodes)]
    for choices in ([] if session.joining is not None else near, everywhere):
        spots = np.reshape([roads.middle(choice) for choice in choices], (-1, 2))
        distance = np.maximum(np.hypot(*(spots - here).T), 1e-12)
        aligned = (spots - here) @ (dx, dy) / distance
        if (aligned > 0.3).any():
            cost = -aligned if choices is near else distance / np.maximum(aligned, 0.3) ** 2
            select(session, choices[int(np.where(aligned > 0.3, cost, np.inf).argmin())])
            return


def select_arc(session: Session) -> None:
    """Go through the arcs that leave the selection at this minute."""
    playback, now = session.playback, session.shown_view.selected
    if now is None:
        session.say(tr("Select something first, with Tab or a click."))
        return
    place, t = place_of(playback, now), playback.whole_step(session.minute)
    if place.kind == "link":
        arcs = [Pick("travel", lane, t) for lane in lanes_of(playback, place.ref)]
    else:
        arcs = [Pick("exit", place.ref, t)] * (place.ref in playback.town.shelters) + [
            Pick("wait", place.ref, t)
        ]
    order = [place, *arcs]
    session.playing, session.minute = False, playback.town.minutes(t)
    select(
        session, order[(order.index(now) + 1) % len(order) if now in order else 1], refocus=False
    )


def follow(session: Session) -> None:
    """Follow one evacuee, of the selection if there is one; again for the next."""
    playback, view = session.playback, session.shown_view
    trip = next_evacuee(playback, view.selected, view.followed, session.minute)
    session.look(followed=trip)
    if view.mode.search(playback):
        session.enter(view.mode.left())
    if trip is None:
        session.say(tr("Nobody here reaches a shelter."))
    elif (playback.trips[trip].end or 0) < playback.step_at(session.minute):
        session.minute = playback.town.minutes(playback.trips[trip].leaves)
