"""The mouse: click to select or press; drag to pan, slide, move a place or draw a road; wheel to zoom."""

import math
from collections.abc import Callable
from contextlib import suppress

import pygame

from evacsim.app import camera
from evacsim.app.actions import clock, editing, games, stepping
from evacsim.app.actions.selecting import go_to_row, select
from evacsim.app.session import Session
from evacsim.app.sheets.dropdown import OpenList
from evacsim.draw.canvas import Canvas, Region
from evacsim.draw.chrome.controls import Grip
from evacsim.draw.chrome.timeline import Track
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.maths.rows import Scroll
from evacsim.draw.sten.layout import StenLayout
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.playback.controls import Dropdown
from evacsim.playback.maths import Spot
from evacsim.playback.modes.play import Play
from evacsim.playback.pick import Pick

_SLOP = 5  # pixels that a click may wander
_DOUBLE_CLICK = 350  # milliseconds


class Pointer:
    """Turns mouse events into actions, by what the last frame drew under them."""

    def __init__(self, session: Session, press: Callable[[str], None]) -> None:
        self._session, self._press = session, press
        self._held: Region | None = None
        self._down = self.position = (0, 0)
        self._dragged = False
        self._last_click = (-_DOUBLE_CLICK, (0, 0))
        self._from: int | None = None  # the node at which a drag began
        self._level = session.document.level  # as it was when the button went down

    def handle(self, event: pygame.Event, regions: list[Region], density: float) -> None:
        """`density` is the number of pixels in one of the window's points."""
        before = self.position
        if hasattr(event, "pos"):
            self.position = (round(event.pos[0] * density), round(event.pos[1] * density))
        under = next((r for r in reversed(regions) if r.rect.collidepoint(self.position)), None)
        if (sheet := self._session.sheet) and sheet.wants_text and under and under.target == "Esc":
            # A caption's own [Enter], seen beside the form, applies it as the caption says.
            keys = [r for r in regions if r.target == "Enter" and under.rect.contains(r.rect)]
            under = next((r for r in keys if r.rect.collidepoint(self.position)), under)
        if event.type == pygame.MOUSEWHEEL:
            lists = [r for r in regions if isinstance(r.target, Scroll)]
            under = next((r for r in lists if r.rect.collidepoint(self.position)), under)
            self._wheel(under, event.y, event.x)
        elif event.type == pygame.MOUSEMOTION:
            self._drag(before)
        elif event.button == pygame.BUTTON_LEFT and event.type == pygame.MOUSEBUTTONDOWN:
            self._held, self._down, self._dragged = under, self.position, False
            self._grab()
        elif event.button == pygame.BUTTON_LEFT:
            self._release()

    def draw(self, canvas: Canvas) -> None:
        """Show where a drag from a place would end: a road to another, or else the place itself."""
        held, colour = self._held, canvas.theme.moving
        if held and isinstance(held.target, MapLayout) and self._from is not None and self._dragged:
            nodes, end = held.target.nodes + held.rect.topleft, self._end(held)
            at = self.position if end is None else nodes[end].tolist()
            if end is not None or not self._carries():
                canvas.dashes([nodes[self._from].tolist(), at], colour, canvas.px(4))
            canvas.disc(at, canvas.px(12), None, colour, canvas.unit * 3)

    def _carries(self) -> bool:
        return self._from is not None and self._session.view.selected == Pick("node", self._from)

    def _end(self, held: Region) -> int | None:
        """The other node under the pointer."""
        assert isinstance(held.target, MapLayout)
        pick = held.target.pick(self._within(held))
        return pick.ref if pick and pick.kind == "node" and pick.ref != self._from else None

    def _release(self) -> None:
        session, held, start, carries = self._session, self._held, self._from, self._carries()
        end = self._end(held) if held and start is not None else None
        self._held = self._from = None
        if held and isinstance(held.target, Grip):
            session.document.merge_since(self._level)
        elif held and not self._dragged:
            self._click(held)
        elif isinstance(session.mode, Play):
            games.drag(session, start, end)
        elif start is not None and end is not None:
            editing.add_road(session, start, end)
        elif held and start is not None and carries and isinstance(held.target, MapLayout):
            editing.drop_node(session, start, held.target.unproject(self._within(held)))
        elif start is not None:
            session.say(
                tr(
                    "End the drag on another place to draw a road. To move a place, select it first."
                )
            )

    def _within(self, region: Region) -> tuple[int, int]:
        return self.position[0] - region.rect.x, self.position[1] - region.rect.y

    def _wheel(self, under: Region | None, up: int, across: int) -> None:
        session = self._session
        if session.sheet and up:
            session.sheet.press("Up" if up > 0 else "Down")
        elif under and isinstance(under.target, Scroll):
            if up and (spot := under.target.up if up > 0 else under.target.down):
                go_to_row(session, spot)
        elif under and isinstance(under.target, MapLayout | StenLayout):
            if up:
                camera.zoom(session, under.target, 1.25 ** max(min(up, 4), -4), self._within(under))
            else:
                camera.pan(session, under.target, (-40 * across, 0))
        elif isinstance(session.mode, Play) and up:
            self._press("Up" if up > 0 else "Down")

    def _grab(self) -> None:
        """A drag from a node is an edit, unless nodes are too dense to miss; any other pans."""
        held, self._from, self._level = self._held, None, self._session.document.level
        if held and isinstance(held.target, MapLayout):
            pick = held.target.pick(self._within(held))
            is_sure = held.target.cased or pick == self._session.view.selected
            if pick and pick.kind == "node" and is_sure:
                self._from = pick.ref
        self._drag(self.position)

    def _drag(self, before: tuple[int, int]) -> None:
        if (held := self._held) is None:
            return
        self._dragged |= math.dist(self._down, self.position) > _SLOP
        if isinstance(held.target, Track | Grip):
            margin = held.target.margin
            share = (self._within(held)[0] - margin) / (held.rect.w - 2 * margin)
            if isinstance(held.target, Track):
                clock.seek(self._session, share)
            elif self._dragged or abs(share - held.target.slider.share) * held.rect.w > margin:
                held.target.slider.set(held.target.slider.at(share))
        elif (
            isinstance(held.target, MapLayout | StenLayout) and self._dragged and self._from is None
        ):
            moved = self.position[0] - before[0], self.position[1] - before[1]
            camera.pan(self._session, held.target, moved)

    def _click(self, region: Region) -> None:
        session, target = self._session, region.target
        (then, there), self._last_click = self._last_click, (pygame.time.get_ticks(), self.position)
        double = (
            self._last_click[0] - then < _DOUBLE_CLICK and math.dist(there, self.position) <= _SLOP
        )
        if isinstance(target, str | list):
            for key in [target] if isinstance(target, str) else target:
                self._press(key)
        elif isinstance(target, Dropdown):
            OpenList(session, target)
        elif callable(target):
            target()
        elif isinstance(target, int) and session.sheet:
            session.sheet.click(target)
        elif isinstance(target, Pick):
            select(session, target)
        elif isinstance(target, Spot):
            go_to_row(session, target)
        elif isinstance(target, MapLayout | StenLayout) and isinstance(session.mode, Play):
            games.choose(session, target.pick(self._within(region)))
        elif isinstance(target, MapLayout | StenLayout):
            pick = target.pick(self._within(region))
            if pick and self._guess(target, pick, self._within(region)[0]):
                return
            if pick and isinstance(target, StenLayout) and session.mode.picture == "maths":
                step = target.step_at(self._within(region)[0]) if pick.kind == "node" else pick.step
                go_to_row(session, Spot(pick, step))
                return
            if pick is None and double and isinstance(target, MapLayout):
                editing.add_node(session, target.unproject(self._within(region)))
                return
            select(session, pick, refocus=isinstance(target, MapLayout))
            if pick and pick.kind == "node" and session.joining is not None:
                editing.join(session)

    def _guess(self, pane: MapLayout | StenLayout, pick: Pick, x: int) -> bool:
        """On the student's turn, lead their path to a place, to a copy, or along an arc."""
        session, town = self._session, pane.playback.town
        if pick.kind == "travel":
            head, arrive = int(town.head[pick.ref]), pick.step + int(town.tau[pick.ref])
            with suppress(EvacsimError):  # or else it is meant backwards
                return stepping.choose(session, head, arrive)
            return stepping.choose(session, int(town.tail[pick.ref]), pick.step)
        step = pane.step_at(x) if isinstance(pane, StenLayout) and x >= pane.area.left else None
        return pick.kind != "link" and stepping.choose(session, pick.ref, step)
