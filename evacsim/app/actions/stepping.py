"""Step through an algorithm: the path model's search, or successive shortest paths."""

from dataclasses import replace

from evacsim.app.actions import clock
from evacsim.app.session import Session
from evacsim.choices import MODELS
from evacsim.language import tr
from evacsim.playback.guessing import Guess
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.stepping import Stepping
from evacsim.playback.modes.trace import Trace


def trace(session: Session) -> None:
    """Show the next step; or else the first of path generation."""
    mode = session.mode
    if isinstance(mode, Stepping):
        clock.step(session, 1)
        session.hush()
        return
    picture = mode.picture if mode.picture in ("sten", "both") else "map"
    model = mode.model if MODELS[mode.model].traceable else "path"
    _begin(session, Trace(picture=picture, model=model))
    session.say(tr("T or Right finds the next path; Esc returns to the plan."))


def skip(session: Session) -> None:
    """Skip to where the next search runs dry, or to the next undoing."""
    if not isinstance(session.mode, Stepping):
        trace(session)
    mode, session.playing = session.mode, False
    assert isinstance(mode, Stepping)
    session.enter(mode, then=lambda playback: session.enter(mode.skipped(playback)))


def _begin(session: Session, mode: Stepping) -> None:
    session.enter(mode)
    session.look(followed=None)
    session.minute, session.playing = 0, False


def _solving(session: Session) -> Solving:
    return session.mode if isinstance(session.mode, Solving) else Solving()


def toggle_undoing(session: Session) -> None:
    """Forbid backward arcs, or allow them again."""
    mode = _solving(session)
    _begin(session, replace(mode, model="successive" if mode.model == "greedy" else "greedy"))


def toggle_turn(session: Session) -> None:
    """Hide each path until the student has traced one, or stop that."""
    mode = _solving(session)
    _begin(session, replace(mode, guess=Guess() if mode.guess is None else None))


def choose(session: Session, place: int, step: int | None = None) -> bool:
    """Lead the student's path to a place, or to its copy at a step. False if it is not their turn."""
    mode, playback = session.mode, session.playback
    if not isinstance(mode, Solving) or mode != session.shown_view.mode:
        return False
    if (guess := mode.guessing(playback)) is None:
        return False
    moment = mode.moment(playback)
    guess = Guess() if guess.is_whole(moment) else guess
    session.look(mode=mode.guessed(playback, guess.to(moment, place, step)), selected=None)
    session.hush()
    return True


def press(session: Session, key: str) -> bool:
    """Act on a key, if it is the student's turn and that has a use for it."""
    mode, selected = session.mode, session.view.selected
    if key == "Enter" and selected and selected.kind == "node":
        return choose(session, selected.ref)
    if key == "Esc" and isinstance(mode, Solving) and mode.guess not in (None, Guess()):
        session.look(mode=replace(mode, guess=Guess()))
        return True
    return False
