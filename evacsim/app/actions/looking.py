"""Views, overlays, models and appearance."""

from collections.abc import Sequence
from typing import TypeVar, get_args

from evacsim.app import preferences
from evacsim.app.actions import clock
from evacsim.app.session import QUIET, Session
from evacsim.app.solutions import Cancelled
from evacsim.choices import Colouring, Model, Objective, Overlay, ViewName
from evacsim.language import tr
from evacsim.level.schema import is_plain, require_plain
from evacsim.playback import overlays
from evacsim.playback.generation import path_steps

T = TypeVar("T")
_MODELS: tuple[Model, ...] = ("link", "path", "path-repaired", "nearest", "simple")


def _after(choices: Sequence[T], current: T, by: int = 1) -> T:
    return choices[(choices.index(current) + by) % len(choices) if current in choices else 0]


def _models(session: Session) -> tuple[Model, ...]:
    """Those that cover the level."""
    return _MODELS if is_plain(session.document.level) else ("link", "nearest")


def show(session: Session, name: ViewName) -> None:
    """Go to a view. Between the map and the STEN, the town unrolls or rolls up."""
    move = session.view.name, name
    unrolled = {("map", "sten"): 0.0, ("sten", "map"): 0.999}.get(move, 1.0)
    session.look(name=name, unrolled=unrolled)
    if name == "compare":
        session.look(path_step=None)


def next_view(session: Session, by: int) -> None:
    """The map, the STEN, or both."""
    views: tuple[ViewName, ...] = ("map", "sten", "both")
    show(session, _after(views, session.view.name, by))


def compare(session: Session) -> None:
    """Put another model beside the link-based one, or take it away."""
    if session.view.name != "compare" and session.model != "link":
        session.rival, session.model = session.model, "link"
    if session.rival not in _models(session):
        session.rival = "nearest"
    show(session, "map" if session.view.name == "compare" else "compare")


def next_model(session: Session, by: int) -> None:
    """The next model; in a comparison, the next rival."""
    if session.view.name == "compare":
        session.rival = _after(_models(session)[1:], session.rival, by)
    else:
        session.model = _after(_models(session), session.model, by)


def next_objective(session: Session) -> None:
    """Least total, or earliest finish."""
    if session.model != "link" and session.view.name != "compare":
        session.say(tr("Only the link-based model has a choice of objective."))
    else:
        session.objective = _after(get_args(Objective), session.objective)


def cycle(session: Session, setting: str) -> None:
    """Move one setting of the view on to its next value."""
    values = preferences.CHOICES.get(setting, get_args(Colouring))
    session.look(**{setting: _after(values, getattr(session.view, setting))})
    if setting in preferences.CHOICES:
        preferences.remember(session.view, setting)
    session.hush()


def potentials(session: Session) -> None:
    """Show or hide the potentials."""
    session.look(overlay="none" if session.view.overlay == "potentials" else "potentials")
    session.hush()
    if session.view.overlay != "none" and session.playback.heat.costs_a_person:
        session.say(
            tr(
                "Places are short, so one more person would strand another: that potential starts with !. U lifts the limits."
            )
        )


def next_overlay(session: Session) -> None:
    """The next map of who can make it; after the last, none."""
    maps: tuple[Overlay, ...] = (*overlays.NAMES, "none")
    session.look(overlay=_after(maps, session.view.overlay))
    if session.view.name not in ("map", "both", "compare"):
        session.look(name="map", unrolled=1.0)
    session.hush()


def trace(session: Session) -> None:
    """Show the first step of path generation, or the next."""
    if session.view.path_step is not None:
        clock.step(session, 1)
        session.hush()
    elif path_steps(session.playback):
        session.look(path_step=0, followed=None)
        session.minute, session.playing = 0, False
        session.say(tr("T or Right finds the next path; Esc returns to the plan."))
    elif session.model.startswith("path") and session.solutions.under_way():
        session.say(tr("The paths are still being found."))
    else:
        require_plain(session.document.level, tr("The path model"))
        session.say(tr("First choose a path-based model with M, outside the comparison."))


def run_dry(session: Session) -> None:
    """Skip to where the next search runs dry."""
    if session.view.path_step is None:
        trace(session)
    if (now := session.view.path_step) is not None:
        steps = path_steps(session.playback)
        dry = (i for i in range(now + 1, len(steps)) if steps[i].shelter is None)
        session.look(path_step=next(dry, len(steps) - 1))


def back(session: Session) -> None:
    """Undo the innermost mode."""
    view = session.view
    if session.joining is not None:
        session.joining = None
    elif session.subject.model != "link" and not session.solutions.get(session.subject):
        session.model = "link"
        show(session, "map" if view.name == "compare" else view.name)
    elif any(
        r.key == session.subject.key and w.seconds > QUIET for r, w in session.solutions.under_way()
    ):
        session.solutions.cancel(session.subject, tr("Cancelled. Press Esc again to solve it."))
    elif isinstance(session.solutions.error(session.subject), Cancelled):
        session.solutions.retry(session.subject)
    elif view.path_step is not None or view.followed is not None:
        session.look(path_step=None, followed=None)
    elif view.selected or view.focus:
        session.look(selected=None, focus=None)
    elif session.cue:
        session.cue = None
        session.look(concealed=False)
    else:
        show(session, "map")
    session.hush()
