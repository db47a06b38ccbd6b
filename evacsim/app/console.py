"""Events in, frames out. The window and the tests both drive the simulator through this."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pygame

from evacsim.app import camera
from evacsim.app.actions import files, games, lessons, stepping
from evacsim.app.header import header
from evacsim.app.keyboard_layouts import key_name
from evacsim.app.keys import BY_KEY
from evacsim.app.pointer import Pointer
from evacsim.app.session import Session
from evacsim.app.sheets.importing import take_dropped
from evacsim.app.tools import tools
from evacsim.draw.canvas import Canvas, Region
from evacsim.draw.frame import draw_frame
from evacsim.errors import EvacsimError
from evacsim.language import speaking
from evacsim.playback.modes.play import Play

_MOUSE = (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP, pygame.MOUSEMOTION, pygame.MOUSEWHEEL)
_FILE_CHECK = 0.4  # seconds


class Console:
    """Routes each event to the session, and draws it."""

    def __init__(self, session: Session) -> None:
        self.session, self.pointer = session, Pointer(session, self.press)
        self.wants_full_screen = self.wants_to_quit = False
        self._regions: list[Region] = []
        self._held: set[int] = set()
        self._dropped: list[Path] | None = None  # while several files come together
        self._since_file_check = 0.0
        self._selected = session.view.selected

    def fresh(self, events: list[pygame.Event]) -> list[pygame.Event]:
        """One frame's events, less the repeats that pile up while the window stalls.

        A held key repeats at most once, and not at all if it has been let go meanwhile.
        """
        held, kept = set(self._held), []
        spent = {event.key for event in events if event.type == pygame.KEYUP}
        for event in events:
            if event.type == pygame.KEYUP:
                held.discard(event.key)
            elif event.type == pygame.KEYDOWN:
                if event.key in held & spent:
                    continue
                held.add(event.key)
                spent.add(event.key)
            kept.append(event)
        return kept

    def handle(self, event: pygame.Event, density: float = 1) -> None:
        """Act on one event. What the user cannot do becomes a notice."""
        session = self.session
        with speaking(session.view.language):
            try:
                if event.type == pygame.KEYDOWN and not (session.sheet and session.sheet.composing):
                    repeated, key = event.key in self._held, key_name(event)
                    self._held.add(event.key)
                    repeats = (
                        key != "Enter" if session.sheet else key in BY_KEY and BY_KEY[key].repeats
                    )
                    if repeats or not repeated:
                        self.press(key)
                elif event.type == pygame.KEYUP:
                    self._held.discard(event.key)
                elif event.type == pygame.WINDOWFOCUSLOST:
                    self._held.clear()
                elif event.type == pygame.TEXTEDITING and session.sheet:
                    session.sheet.composing = event.text
                elif event.type == pygame.TEXTINPUT and session.sheet:
                    session.sheet.composing = ""
                    session.sheet.type(event.text)
                elif event.type in _MOUSE:
                    self.pointer.handle(event, self._regions, density)
                elif event.type == pygame.DROPBEGIN:
                    self._dropped = []
                elif event.type == pygame.DROPFILE and self._dropped is not None:
                    self._dropped.append(Path(event.file))
                elif event.type == pygame.DROPFILE:
                    take_dropped(session, [Path(event.file)])
                elif event.type == pygame.DROPCOMPLETE:
                    dropped, self._dropped = self._dropped, None
                    take_dropped(session, dropped or [])
                elif event.type == pygame.QUIT:
                    self.wants_to_quit = True
            except EvacsimError as error:
                session.say(str(error), "error")

    def press(self, key: str) -> None:
        """Act on a key, named as in the table."""
        session, shown = self.session, camera.panes(self._regions)
        key = camera.by_the_compass(key, shown)
        if key == "Ctrl+Q":
            self.wants_to_quit = True
        elif key == "F11" or (key == "Shift+F" and not session.sheet):
            self.wants_full_screen = not self.wants_full_screen
        elif session.sheet:
            session.sheet.press(key)
        elif not (games.press(session, key) or stepping.press(session, key)) and key in BY_KEY:
            if action := BY_KEY[key].actions[key]:
                action(session)
            else:
                camera.press(session, key, shown)

    def tick(self, seconds: float) -> None:
        """Let time pass."""
        session = self.session
        with speaking(session.view.language):
            self._since_file_check += seconds
            if self._since_file_check > _FILE_CHECK and not session.sheet:
                self._since_file_check = 0
                files.reload_if_changed(session)
            moved, self._selected = session.view.selected != self._selected, session.view.selected
            if moved and isinstance(mode := session.mode, Play):
                session.look(mode=mode.moved(mode.game.point(session.shown_view.selected)))
            session.tick(seconds)
        camera.keep_in_sight(session, camera.panes(self._regions), moved)

    def draw(self, surface: pygame.Surface) -> Canvas:
        """Draw the frame, and any sheet over it."""
        session, view = self.session, self.session.shown_view
        scene = session.scene
        if scene.controls:
            with speaking(view.language):
                controls = replace(
                    scene.controls,
                    header=header(session),
                    tools=tools(session),
                    offer=lessons.offer(session),
                    turn=partial(games.turn, session),
                )
            scene = replace(scene, controls=controls)
        canvas = draw_frame(surface, scene, view, session.minute)
        self.pointer.draw(canvas)
        if session.sheet:
            with speaking(view.language):
                session.sheet.draw(canvas)
        self._regions = canvas.regions
        return canvas
