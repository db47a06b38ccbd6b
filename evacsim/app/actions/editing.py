"""What-if: change the level. Each edit is one step of undo."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.draw.map.layout import extent_of
from evacsim.errors import EvacsimError, LevelError
from evacsim.language import figure, tr
from evacsim.level import edits
from evacsim.level.layout import positions
from evacsim.level.schema import Level, ways
from evacsim.playback.inspector import lanes_of
from evacsim.playback.modes import mode_for
from evacsim.playback.pick import SIZES, Pick
from evacsim.playback.routes import place_of


def commit(session: Session, level: Level, news: str = "") -> None:
    """Make this the level."""
    session.document.change(level)
    session.look(mode=session.mode.revealed())
    if news:
        session.say(news, seconds=1)


def chosen(session: Session, kind: str | None = None) -> Pick:
    """The selected node or link, or an error that says what to select."""
    pick, level = session.view.selected, session.document.level
    if pick and pick.kind == "travel":
        pick = place_of(session.playback, pick) if session.playback.has(pick) else None
    elif pick and pick.kind != "link":
        pick = Pick("node", pick.ref)
    if pick and kind in (None, pick.kind):
        with suppress(IndexError):  # an undo has taken it away
            pick.thing(level)
            return pick
    asks = {
        "node": tr("Select a place first, with Tab or a click."),
        "link": tr("Select a road first, with Shift+arrows or a click."),
    }
    raise EvacsimError(asks.get(kind or "", tr("Select something first, with Tab or a click.")))


def nudged(value: float, by: int, least: float = 1) -> float:
    """The next round number up or down, about a tenth away.

    >>> [nudged(v, 1) for v in (0, 40, 447, 1200)], nudged(100, -1), nudged(1, -1, 0.1)
    ([1, 45, 450, 1300], 95, 0.9)
    """
    size = max(value - (by < 0) * 1e-6, 1e-9)
    decade = 10 ** math.floor(math.log10(size))
    gap = max(decade / (10 if size < 3 * decade else 2), least)
    steps = math.floor(value / gap + 1e-9) + 1 if by > 0 else math.ceil(value / gap - 1e-9) - 1
    result = round(max(steps * gap, 0), 6)
    return int(result) if result == int(result) else result


def _shown(value: Any) -> str:
    return {None: tr("none"), "unlimited": tr("unlimited")}.get(value) or figure(value, 3)


def _set(session: Session, pick: Pick, key: str, value: Any, label: str) -> None:
    level = session.document.level
    if (old := getattr(pick.thing(level), key)) != value:
        news = f"{label}: {_shown(old)} → {_shown(value)}"
        commit(session, pick.changed(level, **{key: value}), news)


def resized(key: str, value: float, by: int) -> float:
    """A size after one press of + or -."""
    return nudged(value, by, 0.1 if key.endswith("capacity") and value + by / 100 < 1 else 1)


def slide(session: Session, pick: Pick, size: float) -> None:
    """Give a road, shelter or crowd this size, if it is still there."""
    with suppress(IndexError):
        key, _ = pick.size(session.document.level)
        _set(session, pick, key, size, tr(SIZES[key]))


def resize(session: Session, by: int) -> None:
    """Enlarge or shrink the selected road, shelter or crowd."""
    pick, level = chosen(session), session.document.level
    key, size = pick.size(level)
    if size != "unlimited":
        slide(session, pick, resized(key, size, by))
    elif by < 0:
        used = session.playback.plan.shelters.get(level.nodes[pick.ref].id)
        slide(session, pick, round(used.arrivals) if used else 0)


def set_delay(session: Session, minutes: float) -> None:
    """Give the warning so many minutes late."""
    _set_for_all(session, "delay", minutes, tr("Warning late by"))


def set_behaviour(session: Session, key: str, value: object) -> None:
    """Change how people behave, and watch the drill."""
    mode, level = session.mode, session.document.level
    if mode.model != "drill":
        picture = mode.picture if mode.picture in ("sten", "both", "compare") else "map"
        session.enter(mode_for(picture, "drill", mode.objective, level))
    if getattr(level, key) != value:
        commit(session, level.replace(**{key: value}))


def obey(session: Session, by: int) -> None:
    """Let a tenth more obey, or a tenth fewer."""
    set_behaviour(session, "obey", min(max(session.document.level.obey + 10 * by, 0), 100))


def toggle_others(session: Session) -> None:
    """Let those who do not obey be selfish, or head for the nearest shelter."""
    is_selfish = session.document.level.others == "selfish"
    set_behaviour(session, "others", "nearest" if is_selfish else "selfish")


def delay(session: Session, by: int) -> None:
    """Start the selected crowd later or earlier; with nothing selected, everyone."""
    if session.view.selected is None:
        set_delay(session, max(round(session.document.level.delay + by, 6), 0))
        return
    pick = chosen(session, "node")
    start = session.document.level.nodes[pick.ref].start
    _set(session, pick, "start", max(round(start + by, 6), 0), tr("Start minute"))


def open_or_close(session: Session) -> None:
    """Close the selected shelter or cut the selected road; or open it, as it first was."""
    pick, level, original = chosen(session), session.document.level, session.document.original
    if pick.kind == "link":
        link = level.links[pick.ref]
        if link.capacity or link.car_capacity:
            commit(session, edits.scaled(level, pick.ref, 0), tr("Road cut"))
            return
        was = next((k for k in original.links if {k.from_, k.to} == {link.from_, link.to}), link)
        sizes = {"capacity": was.capacity or 10} if was.capacity or ways(link, False) else {}
        if link.car_time is not None:
            sizes["car_capacity"] = was.car_capacity or 10
        commit(session, level.with_link(pick.ref, **sizes), tr("Road opened"))
        return
    node = level.nodes[pick.ref]
    places = next((n.shelter for n in original.nodes if n.id == node.id), None)
    fresh = places or nudged(max(sum(n.people for n in level.nodes) // 10, 9), 1)
    _set(session, pick, "shelter", 0 if node.shelter else fresh, tr("Shelter places"))


def reverse(session: Session) -> None:
    """Turn the selected one-way road round."""
    index, level = chosen(session, "link").ref, session.document.level
    if all(way[2] for by_car in (False, True) if (way := ways(level.links[index], by_car))):
        raise EvacsimError("This road runs both ways. Shift+R gives it all to one direction.")
    commit(session, edits.reverse_link(level, index), tr("Road reversed"))


def contraflow(session: Session) -> None:
    """Give the whole road to the selected arc's direction, or else to the busier one."""
    index, level = chosen(session, "link").ref, session.document.level
    playback, pick = session.playback, session.view.selected
    towards = level.links[index].to
    if pick and playback.has(pick):
        lanes = sorted(lanes_of(playback, index), key=lambda k: not playback.town.by_car[k])
        lane = pick.ref if pick.kind == "travel" else lanes[0]
        towards = playback.level.nodes[playback.town.head[lane]].id
    changed = edits.contraflow(level, index, towards)
    select(session, Pick("link", index), refocus=False)
    commit(session, changed, tr("Contraflow towards {name}", name=level.node(towards).label))


def move_deadline(session: Session, by: int) -> None:
    """Move the deadline by a minute. The first press sets one just before the finish."""
    level = session.document.level
    now = math.ceil(session.playback.duration) if level.deadline is None else level.deadline
    deadline = max(round(now + by * max(level.step, 1), 6), 0)
    _set_for_all(session, "deadline", deadline, tr("Deadline"))


def toggle_limits(session: Session) -> None:
    """Switch the shelters' capacities off, or back to what they last were."""
    level = session.document.level
    if edits.has_limits(level):
        commit(session, level.with_unlimited_shelters(), tr("Shelter capacities off"))
        return
    if (past := next(filter(edits.has_limits, session.document.past()), None)) is None:
        raise EvacsimError("No shelter here has a limit.")
    places = {node.id: node.shelter for node in past.nodes}
    nodes = [
        n if n.shelter is None else n.replace(shelter=places.get(n.id, n.shelter))
        for n in level.nodes
    ]
    commit(session, level.replace(nodes=nodes), tr("Shelter capacities on"))


def _hold_map_still(session: Session) -> tuple[float, ...]:
    session.look(extent=extent_of(session.playback, session.view.extent))
    return session.view.extent


def add_node(session: Session, at: tuple[float, float] | None = None) -> None:
    """Add a node: where clicked, or else in a free spot near the selection."""
    level, extent = session.document.level, _hold_map_still(session)
    at = at or _free_spot(level, session.view.selected, *extent)
    news = tr("New place. [Enter] gives it people or a shelter; [J] joins it to another.")
    commit(session, edits.add_node(level, *at), news)
    select(session, Pick("node", len(level.nodes)))


def move_node(session: Session, dx: int, dy: int) -> None:
    """Move the selected node a little."""
    index, (west, south, east, north) = chosen(session, "node").ref, _hold_map_still(session)
    stride = float(f"{max(east - west, north - south) / 40 / session.view.map_camera.zoom:.1g}")
    x, y = positions(session.document.level)[index].tolist()
    drop_node(session, index, (x + dx * stride, y + dy * stride))


def drop_node(session: Session, index: int, at: tuple[float, float]) -> None:
    """Put a node at a point."""
    level = session.document.level
    _hold_map_still(session)
    if index < len(level.nodes):
        commit(session, edits.move_node(level, level.nodes[index].id, *at))


def join(session: Session) -> None:
    """Start a road at the selected node, or end it there."""
    index = chosen(session, "node").ref
    start, session.joining = session.joining, index if session.joining is None else None
    if start is not None:
        add_road(session, start, index)


def add_road(session: Session, start: int, end: int) -> None:
    """Join two nodes."""
    level = session.document.level
    if max(start, end) < len(level.nodes):
        news = tr("New road. [Enter] sets its time and capacity.")
        commit(session, edits.add_link(level, level.nodes[start].id, level.nodes[end].id), news)
        select(session, Pick("link", len(level.links)))


def delete(session: Session) -> None:
    """Delete the selected node or link. A built-in lesson loses the steps that name it."""
    pick, level = chosen(session), session.document.level
    _hold_map_still(session)
    town = level.replace(lesson=())
    if pick.kind == "link":
        left = edits.remove_link(town, pick.ref)
    else:
        left = edits.remove_node(town, town.nodes[pick.ref].id)
    for step in level.lesson:
        try:
            left = left.replace(lesson=(*left.lesson, step))
        except LevelError:
            if not session.document.built_in:
                raise EvacsimError(
                    "This level's lesson names it. Change the lesson in the file first."
                ) from None
    commit(session, left, tr("Deleted. [Ctrl+Z] brings it back."))
    session.joining = None
    select(session, None)


def travel(session: Session, by: int) -> None:
    """Undo or redo."""
    session.joining = None
    if session.document.travel(by):
        session.say(tr("Undone") if by < 0 else tr("Redone"), seconds=0.6)
    else:
        session.say(tr("Nothing to undo") if by < 0 else tr("Nothing to redo"), seconds=0.6)


def reset(session: Session) -> None:
    """Go back to the level as it was last opened or saved; in a challenge, as it was set."""
    news = tr("Back to the original. Ctrl+Z brings your edits back.")
    commit(session, session.document.original, news)


def _set_for_all(session: Session, key: str, value: float, label: str) -> None:
    if (old := getattr(level := session.document.level, key)) != value:
        commit(session, level.replace(**{key: value}), f"{label}: {_shown(old)} → {_shown(value)}")


def _free_spot(level: Level, pick: Pick | None, *extent: float) -> tuple[float, float]:
    """The first with room, in rings of six around the selection or the middle."""
    xy, corners, turns = positions(level), np.reshape(extent, (2, 2)), np.arange(400)
    is_node = pick and pick.kind == "node" and pick.ref < len(xy)
    near = xy[pick.ref] if pick and is_node else corners.mean(axis=0)
    gap = np.ptp(corners, axis=0).max() / max(5, 2 * len(xy) ** 0.5)
    angles = (turns - 1) * np.pi / 3
    spots = near + gap * (np.ceil(turns / 6) * [np.cos(angles), np.sin(angles)]).T
    free = (spot for spot in spots if np.hypot(*(xy - spot).T).min(initial=np.inf) > 0.8 * gap)
    x, y = next(free, spots[-1])
    return float(f"{x:.7g}"), float(f"{y:.7g}")
