"""Views, overlays, models and appearance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar, get_args

from evacsim.app import memory
from evacsim.app.session import Session
from evacsim.choices import MODELS, Colouring, Model, Objective, Overlay, ViewName
from evacsim.language import tr
from evacsim.level.schema import require_plain
from evacsim.playback import overlays
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.trace import Trace
from evacsim.playback.modes.watch import Watch

T = TypeVar("T")
_PICTURES: tuple[ViewName, ...] = ("map", "sten", "both")


def _after(choices: Sequence[T], current: T, by: int = 1) -> T:
    return choices[(choices.index(current) + by) % len(choices) if current in choices else 0]


def show(session: Session, name: ViewName) -> None:
    """Go to a tab. Among the map, the STEN and both, a search or a game goes on."""
    mode, level = session.mode, session.document.level
    if name == "maths":
        require_plain(level, tr("The mathematics view"))
    if name in ("maths", "steps"):
        session.minute, session.playing = 0, False
    if name in _PICTURES:
        session.enter(replace(mode if mode.picture in _PICTURES else mode.left(), picture=name))
    elif name != mode.picture:
        model = mode.left().model if mode.picture == "steps" else mode.model
        session.enter(mode_for(name, model, mode.objective, level))
    session.hush()


def toggle(session: Session, name: ViewName) -> None:
    """Go to a tab, or from it back to the map."""
    show(session, "map" if session.mode.picture == name else name)


def next_view(session: Session) -> None:
    """The map, the STEN, or both."""
    show(session, _after(_PICTURES, session.mode.picture))


def models(session: Session) -> list[Model]:
    """Those to choose from: in a comparison, the rivals."""
    if session.mode.picture == "steps":
        return ["successive", "greedy"]
    return [name for name in MODELS if name != "link" or not isinstance(session.mode, Compare)]


def choose(session: Session, model: Model, objective: Objective) -> None:
    """Watch another plan, in the same view if that can show it."""
    picture = "map" if session.mode.picture == "maths" else session.mode.picture
    session.enter(mode_for(picture, model, objective, session.document.level))


def next_model(session: Session, by: int) -> None:
    """The next model; in a comparison, the next rival."""
    choose(session, _after(models(session), session.mode.model, by), session.mode.objective)


def next_objective(session: Session) -> None:
    """Least total, or earliest finish."""
    mode = session.mode
    if MODELS[mode.model].optimal or isinstance(mode, Compare):
        choose(session, mode.model, _after(get_args(Objective), mode.objective))
    else:
        session.say(tr("Only the link-based model has a choice of objective."))


def cycle(session: Session, setting: str) -> None:
    """Move one setting of the view on to its next value."""
    colourings = [c for c in get_args(Colouring) if c != "obey" or session.mode.model == "drill"]
    values = memory.CHOICES.get(setting, colourings)
    session.look(**{setting: _after(values, getattr(session.view, setting))})
    if setting in memory.CHOICES:
        memory.remember(session.view, setting)
    session.hush()


def overlay(session: Session, name: Overlay) -> None:
    """Lay something over the picture, and go to the map if only that can show it."""
    if name in overlays.NAMES and session.mode.picture in ("sten", "maths", "steps"):
        show(session, "map")
    session.look(overlay=name, unrolled=1.0)
    session.hush()
    if name == "potentials" and session.playback.heat.costs_a_person:
        session.say(tr("Where a potential is red, one more person would strand another."))


def potentials(session: Session) -> None:
    """Show or hide the potentials."""
    overlay(session, "none" if session.view.overlay == "potentials" else "potentials")


def next_overlay(session: Session) -> None:
    """The next map of who can make it; after the last, none."""
    maps: tuple[Overlay, ...] = (*overlays.NAMES, "none")
    overlay(session, _after(maps, session.view.overlay))


def back(session: Session) -> None:
    """Cancel or leave the innermost thing."""
    view, mode, subject = session.view, session.mode, session.subject
    session.hush()
    if session.joining is not None:
        session.joining = None
    elif subject.model != "link" and not session.solutions.get(subject):
        session.enter(Watch(picture=mode.left().picture, objective=mode.objective))
    elif session.solutions.interrupt(subject):
        pass
    elif view.followed is not None or view.selected or view.focus:
        session.look(selected=None, focus=None, followed=None)
    elif session.cue and not isinstance(mode, Trace):
        session.cue = None
        session.enter(mode.revealed())
    else:
        session.enter(mode.left())
