"""The questions that keep work from being lost: where to save, and whether to recover."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from evacsim.app import folders
from evacsim.app.actions.files import keep_game, switch_to
from evacsim.app.recovery import recovered
from evacsim.app.session import Session
from evacsim.app.sheets.form import Form
from evacsim.app.sheets.question import Question
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.playback.modes.play import Play


def save(session: Session) -> None:
    """Save the level, or the game. If its own file must not be written, offer another name."""
    document = session.document
    mode, cue = session.mode, session.cue
    if not isinstance(mode, Play) and cue and cue.step.game and document.level is cue.level:
        mode = session.games.get(session.place(cue.step.game), mode)  # it has just been left
    if isinstance(mode, Play):
        session.say(tr("Saved to {path}", path=keep_game(session, mode)), seconds=4)
        return
    if session.cue and document.level is session.cue.level and not document.built_in:
        session.say(tr("Nothing to save: this is the lesson's own step."))
        return

    def save_as(path: Path | None) -> None:
        session.say(tr("Saved to {path}", path=document.save(path)), seconds=4)
        session.file_error = ""

    def save_named(typed: dict[str, Any]) -> None:
        title = typed.get("title") or document.level.title
        document.change(document.level.replace(title=title))
        save_as(folders.fresh_path(title or "my-town", ".toml"))

    if document.path is None:
        Form(session, tr("What is this town called?"), {"title": document.level.title}, save_named)
        return
    try:
        save_as(None)
    except EvacsimError as refusal:
        name = document.name
        beside = document.path.parent if document.path and not document.built_in else None
        paths = filter(None, (folders.free_path(f, name) for f in (beside, folders.home()) if f))
        labels = {
            tr("Save as {name} in your evacsim folder", name=path.name)
            if path.parent == folders.home()
            else tr("Save as {name} beside it", name=path.name): partial(save_as, path)
            for path in paths
        }
        Question(session, tr("Not saved"), str(refusal), {**labels, tr("Cancel"): lambda: None})


def offer_recovery(session: Session) -> None:
    """Offer each level that a killed window left unsaved. With no answer it is offered next time."""
    if not (found := recovered()):
        return
    document, lease = found.document, found.lease

    def go_on() -> None:
        switch_to(session, document)
        session.recovery.adopt(lease)

    def set_aside(keep: bool) -> None:
        if keep:
            path = document.keep_draft()
            session.say(tr("Your unsaved edits are kept in {path} (L lists it).", path=path))
        lease.end()
        offer_recovery(session)

    text = tr(
        "evacsim ended with unsaved edits to {name}, last changed {when}.",
        name=document.name,
        when=f"{found.when:%Y-%m-%d %H:%M}",
    )
    answers: dict[str, Callable[[], None]] = {
        tr("Go on with them"): go_on,
        tr("Keep them as a draft"): partial(set_aside, keep=True),
        tr("Discard them"): partial(set_aside, keep=False),
    }
    Question(session, tr("Recovered work"), text, answers)
