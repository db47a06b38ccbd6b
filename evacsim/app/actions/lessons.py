"""Move through a lesson, and from one lesson of the course to the next."""

import math
from dataclasses import replace
from pathlib import Path

from evacsim.app import memory
from evacsim.app.actions import games
from evacsim.app.actions.files import keep_draft, open_level
from evacsim.app.session import Session
from evacsim.language import tr
from evacsim.playback.modes.play import Play
from evacsim.playback.playback import Playback


def go_to(session: Session, index: int) -> None:
    """Show one step. Its view and minute are set when its plan is ready."""
    cue, kept = session.document.cues[index], keep_draft(session)
    session.cue, session.playing, session.joining = cue, False, None
    session.step, session.offers_course = index % len(session.document.cues), False
    if session.opened in session.course.lessons and session.opened:
        _mark(session, (session.opened, session.step))
    session.document.change(cue.level)

    def stage(playback: Playback) -> None:
        view = cue.view(playback, session.view)
        mode = games.resumed(session, view.mode) if isinstance(view.mode, Play) else view.mode
        session.view = replace(view, mode=mode)
        session.minute, session.playing = cue.minute(math.inf), cue.step.play

    session.enter(cue.mode, then=stage)
    session.look(overlay=cue.step.overlay or "none")
    session.hush()
    if kept:
        session.say(kept)


def _mark(session: Session, bookmark: memory.Bookmark | None) -> None:
    session.bookmark = bookmark
    memory.keep_place(session.course, bookmark)


def open_lesson(session: Session, lesson: Path, step: int) -> None:
    """Open a level, at this step of its lesson if it has one."""
    kept = keep_draft(session)
    open_level(session, lesson)
    if cues := session.document.cues:  # the file may have changed since the course was read
        go_to(session, min(step, len(cues) - 1))
    if kept:
        session.say(kept)


def resume(session: Session) -> None:
    """Start the course, or continue where it was left."""
    open_lesson(session, *(session.bookmark or (session.course.lessons[0], 0)))


def offer(session: Session) -> str:
    """What turning the page would do, when no lesson is under way."""
    if session.cue:
        return ""
    if session.offers_course or (session.document.built_in and not session.document.cues):
        return tr("Continue the course") if session.bookmark else tr("Start the course")
    if not session.document.cues:
        return ""
    return tr("Continue the lesson") if session.step else tr("Start the lesson")


def turn_page(session: Session, by: int) -> None:
    """The next or the previous step. Going back after exploring returns to the present one."""
    lessons, cues = session.course.lessons, session.document.cues
    if session.cue is None:
        if cues and not session.offers_course:
            go_to(session, min(session.step, len(cues) - 1))
        elif by > 0 and offer(session):
            resume(session)
        return
    if by < 0 and len(cues) == 1 and session.document.level.challenge:
        return  # there is nothing to go back to, and the student's works would go
    index = session.step + (0 if by < 0 and session.exploring else by)
    neighbour = lessons.index(session.opened) + by if session.opened in lessons else -1
    if 0 <= index < len(cues):
        go_to(session, index)
    elif 0 <= neighbour < len(lessons):
        open_lesson(session, lessons[neighbour], 0 if by > 0 else -1)
    elif neighbour == len(lessons):
        _mark(session, None)
        news = tr(
            "You have finished the course. [L] lists the levels; [Ctrl+N] starts your own town."
        )
        session.say(news, seconds=20)
    elif by > 0:
        session.say(tr("That is the end of the lesson."))
