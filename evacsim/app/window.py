"""The real window and its event loop."""

import os
import sys
import time
from contextlib import suppress

import pygame

from evacsim.app import folders
from evacsim.app.actions.files import keep_game
from evacsim.app.actions.lessons import turn_page
from evacsim.app.console import Console
from evacsim.app.document import Document
from evacsim.app.jobs import compile_in_background
from evacsim.app.memory import recall
from evacsim.app.session import Session
from evacsim.app.sheets.safekeeping import offer_recovery
from evacsim.choices import SMALLEST, Solver
from evacsim.draw import sprites
from evacsim.draw.theme import THEMES
from evacsim.errors import EvacsimError, passed_on
from evacsim.language import phrase, speaking, tr
from evacsim.level.course import Course
from evacsim.level.writing import dumps
from evacsim.playback import words
from evacsim.playback.modes.play import Play
from evacsim.playback.view import View

_FRAME_RATE = 60
_BARS = 100  # pixels that a title bar and a task bar may take
_DOZE, _NAP = 0.2, 0.02  # seconds


class Window:
    """A resizable window, drawn at the screen's real pixel size."""

    def __init__(self, size: tuple[int, int]) -> None:
        os.environ.setdefault("SDL_WINDOWS_DPI_SCALING", "1")
        os.environ.setdefault("SDL_IME_SHOW_UI", "1")  # or Windows lists no candidates
        try:
            pygame.display.init()
            headless = pygame.display.get_driver() in ("offscreen", "dummy")
            if headless and not os.environ.get("SDL_VIDEODRIVER"):
                raise pygame.error(phrase("there is no display"))
            screen = pygame.display.get_desktop_sizes()[0]
            size = (min(size[0], screen[0]), min(size[1], screen[1]))
            self._window = pygame.Window("evacsim", size, resizable=True, allow_high_dpi=True)
        except pygame.error as error:
            raise EvacsimError(
                'Cannot open a window: {error}. "evacsim solve" and "evacsim export" need none.',
                error=passed_on(str(error)),
            ) from None
        self._window.minimum_size = SMALLEST
        if size[1] > screen[1] - _BARS:  # or on a projector the timeline would be off the screen
            self._window.maximize()
        self._window.set_icon(sprites.house(64, 36, THEMES["light"].safe, THEMES["light"].paper))
        pygame.key.set_repeat(350, 70)
        pygame.key.stop_text_input()  # or an input method would swallow the keys
        self._typing = self._full_screen = False

    def run(
        self, document: Document, view: View, solver: Solver, lesson: bool, course: Course | None
    ) -> None:
        """Show the level until the user quits. Unsaved edits are kept, however that happens.

        A `course` is offered in place of the level's own lesson.
        """
        session = Session(document, view, solver)
        if course:
            session.course, session.bookmark, session.offers_course = course, recall(course), True
        with speaking(view.language):
            if lesson or [bool(cue.step.game) for cue in document.cues] == [True]:  # a saved game
                turn_page(session, 1)
            elif course and not session.bookmark:
                welcome = tr(
                    "New here? The full stop key [.] starts the course, and [H] opens the menu."
                )
                session.say(welcome, seconds=20)
            offer_recovery(session)
        try:
            with suppress(KeyboardInterrupt):
                self._loop(Console(session))
        finally:
            self._window.destroy()
            _wind_up(session)

    def _loop(self, console: Console) -> None:
        session, clock, drawn = console.session, pygame.Clock(), None
        cold = True
        while not console.wants_to_quit:
            if cold and session.playback.solved and not session.working:
                cold = False
                compile_in_background()
            events = pygame.event.get()
            is_moving = session.playing or session.working or session.view.unrolled < 1
            if not (events or is_moving or drawn is None):
                events = _doze()
            # Time spent dozing passes before the event that ends it, or playing would start with a jump.
            console.tick(min(clock.tick(_FRAME_RATE) / 1000, 0.25))
            for event in console.fresh(events):
                console.handle(event, self._window.get_surface().width / self._window.size[0])
                console.tick(0)
            self._obey(console)
            surface = self._window.get_surface()
            shown = session.scene, session.view, session.minute, session.sheet
            state = shown, surface.size, session.working, session.analyst.stage
            stirred = any(event.type != pygame.MOUSEMOTION or event.buttons[0] for event in events)
            if stirred or state != drawn:
                console.draw(surface)
                self._window.flip()
                drawn = state

    def _obey(self, console: Console) -> None:
        """Bring the window itself into line with the session."""
        session = console.session
        with speaking(session.view.language):
            title = f"{words.title(session.document.level)} – evacsim"
        if self._window.title != title:
            self._window.title = title
        if console.wants_full_screen != self._full_screen:
            self._full_screen = console.wants_full_screen
            if self._full_screen:
                self._window.set_fullscreen(desktop=True)
            else:
                self._window.set_windowed()
        if (typing := bool(session.sheet and session.sheet.wants_text)) != self._typing:
            self._typing = typing
            (pygame.key.start_text_input if typing else pygame.key.stop_text_input)()
            middle = pygame.Rect((0, 0), self._window.size).center
            pygame.key.set_text_input_rect((middle, (1, 1)))  # candidates open beside the form


def _doze() -> list[pygame.Event]:
    """Wait a while for events. `pygame.event.wait` would wake a thousand times a second."""
    for _ in range(round(_DOZE / _NAP)):
        time.sleep(_NAP)
        if events := pygame.event.get():
            return events
    return []


def _wind_up(session: Session) -> None:
    try:
        path = session.document.keep_draft(exercise=session.cue is not None)
        mode = session.mode
        if isinstance(mode, Play) and mode.past and mode.game.playback is not session.saved_game:
            print(f"Your game is kept in {keep_game(session, mode)}", file=sys.stderr)
        session.recovery.end()
        if path:
            print(f"Your unsaved edits are kept in {path}", file=sys.stderr)
    except EvacsimError as error:
        print(
            f"{error} Your unsaved level follows.\n\n{dumps(session.document.level)}",
            file=sys.stderr,
        )
    if session.exporter.busy:
        print(f"Finishing the film, in {folders.home()}", file=sys.stderr)
    while session.exporter.busy:
        time.sleep(0.05)
        session.exporter.poll()
    session.close()
