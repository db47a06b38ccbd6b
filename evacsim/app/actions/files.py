"""Open, reload, save and export."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from evacsim.app import folders, memory
from evacsim.app.document import Document
from evacsim.app.jobs import write_web_page
from evacsim.app.session import Session
from evacsim.app.worker import Job
from evacsim.draw.printout import draw_printout, paper_for
from evacsim.errors import EvacsimError
from evacsim.export.shots import Shot, run
from evacsim.language import pick, tr
from evacsim.level.course import is_course, load_course
from evacsim.level.reading import find
from evacsim.level.saving import save
from evacsim.level.schema import Level
from evacsim.playback.games import recorded
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.watch import Watch
from evacsim.playback.view import View


def keep_draft(session: Session) -> str:
    """Store unsaved edits, and return a sentence that says where."""
    path = session.document.keep_draft(exercise=session.cue is not None)
    return tr("Your unsaved edits are kept in {path} (L lists it).", path=path) if path else ""


def keep_game(session: Session, mode: Play) -> Path:
    """Write a game as a new level in the user's folder, with a lesson that sets it up again."""
    path = folders.fresh_path(f"{session.document.name}-{mode.game.name}", ".toml")
    save(mode.game.best.level.replace(lesson=(recorded(mode.game),)), path)
    session.saved_game = mode.game.playback
    return path


def switch_to(session: Session, document: Document) -> None:
    """Change level, losing nothing."""
    kept, level = keep_draft(session), document.level
    mode = session.mode if session.mode.suits(level) else session.mode.left()
    if session.cue:  # the lesson chose these, not the user
        mode = Watch()
        session.look(overlay="none", colouring="plain")
    session.load(document, mode)
    session.sheet, session.offers_course = None, False
    if news := kept or pick(level.description, level.description_ja):
        session.say(news)


def open_level(session: Session, source: str | Path) -> None:
    """Open a built-in level or a file. A course opens where it was left."""
    if not is_course(source):
        switch_to(session, Document.open(source))
        return
    course = load_course(find(source))
    bookmark = memory.recall(course)
    switch_to(session, Document.open(bookmark[0] if bookmark else course.lessons[0]))
    session.course, session.bookmark, session.offers_course = course, bookmark, True


def new_town(session: Session) -> None:
    """Start from nothing."""
    switch_to(session, Document(Level()))
    session.enter(Watch())
    session.look(unrolled=1.0)
    session.playing = False
    session.say(tr("Press [N], or double-click, to add a place."), seconds=20)


def reload_if_changed(session: Session) -> None:
    """Follow the file as an editor saves it. A broken one leaves the last good level on show."""
    old = session.document
    if not (old.path and old.changed_on_disk()):
        return
    try:
        document, kept = Document.open(old.path, old.overrides), keep_draft(session)
    except EvacsimError as error:
        session.file_error = str(error)
        return
    step = session.step if session.cue else None
    session.document, session.file_error, session.joining = document, "", None
    session.cue = document.cues[step] if step is not None and step < len(document.cues) else None
    if session.cue:
        document.change(session.cue.level)
    session.say(f"{tr('Reloaded.')} {kept}".strip(), seconds=30 if kept else 2.5)


def write_report(session: Session) -> None:
    """Write the town hall's report on the level as it now is."""
    from evacsim.export import report

    path = folders.fresh_path(f"{session.document.name}-report", ".pdf")
    level, language = session.document.level, session.view.language
    _in_background(
        session, partial(report.write_report, [level], path, language, area=session.view.extent)
    )


def export(session: Session, suffix: str) -> None:
    """Write what is on show as a film, a picture or a web page."""
    from evacsim.export.film import write_film  # its libraries would slow the start

    scene, view = replace(session.scene, controls=None), replace(session.shown_view, unrolled=1.0)
    path = folders.fresh_path(session.document.name, suffix)
    if suffix == ".html":
        level = session.document.level
        mode = mode_for(view.mode.picture, view.mode.model, view.mode.objective, level)
        look = View(mode, view.overlay, view.colouring, view.theme, view.language)
        job = partial(write_web_page, level, look, path)
    elif suffix == ".png":
        job = partial(write_film, [Shot(scene, view, session.minute)], path, (1920, 1080))
    elif suffix == ".pdf":
        shot = Shot(scene, replace(view, theme="light"), 0, draw=draw_printout)
        job = partial(write_film, [shot], path, paper_for(scene.playback, view.extent))
    else:
        job = partial(write_film, run(scene, view, session.speed), path, (1280, 720))
    _in_background(session, job)


def _in_background(session: Session, job: Job) -> None:
    if session.exporter.busy:
        raise EvacsimError("The last film is still being drawn.")

    def report(result: Path | EvacsimError) -> None:
        if isinstance(result, EvacsimError):
            session.say(str(result), "error")
        else:
            session.say(tr("Saved to {path}", path=result), seconds=6)

    session.exporter.start(job, report)
