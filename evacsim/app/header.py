"""The tabs and drop-downs across the top of the window."""

from functools import partial

from evacsim.analysis.games.rules import why_not
from evacsim.app.actions import games, looking
from evacsim.app.session import Session
from evacsim.choices import MODELS, Overlay
from evacsim.language import phrase, tr
from evacsim.playback import overlays, words
from evacsim.playback.controls import Button, Dropdown
from evacsim.playback.games.game import TITLES
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.play import Play
from evacsim.playback.plans import Request

_OVERLAYS: dict[Overlay, str] = {
    "none": phrase("No overlay"),
    "potentials": phrase("Potentials"),
    **overlays.NAMES,
}
_ABOUT = {
    "routes": phrase(
        "Send the crowds along routes of your own. If you lose, a negative cycle shows why."
    ),
    "tolls": phrase(
        "Set prices, watch selfish evacuees answer them, and prove how good a plan can be."
    ),
}


def header(session: Session) -> tuple[dict[str, Button | Dropdown], ...]:
    """Groups of controls from left to right, each under the topic by which a lesson withholds it."""
    tabs: dict[str, Button | Dropdown] = {
        name: Button(tr(label), partial(looking.show, session, name), name == session.mode.picture)
        for name, label in words.VIEWS.items()
    }
    return (
        tabs,
        {"models": _models(session)},
        {"overlays": _overlays(session)},
        {"games": game_list(session)},
        {"levels": Button(tr("Levels"), "L")},
        {"menu": Button(tr("Menu: H"), "H")},
    )


def _models(session: Session) -> Dropdown:
    mode, choose = session.mode, partial(looking.choose, session)
    models = tuple(
        Button(tr(MODELS[name].title), partial(choose, name, mode.objective), name == mode.model)
        for name in looking.models(session)
    )
    aims = tuple(
        Button(tr(label), partial(choose, mode.model, aim), aim == mode.objective)
        for aim, label in words.OBJECTIVES.items()
    )
    groups = (
        (models, aims) if MODELS[mode.model].optimal or isinstance(mode, Compare) else (models,)
    )
    labels = tuple(tr(row.title) for row in MODELS.values())
    return Dropdown("models", tr(MODELS[mode.model].title), labels, groups)


def _overlays(session: Session) -> Dropdown:
    now = session.view.overlay
    options = tuple(
        Button(tr(label), partial(looking.overlay, session, name), name == now)
        for name, label in _OVERLAYS.items()
    )
    labels, groups = tuple(option.label for option in options), (options[:2], options[2:])
    return Dropdown("overlays", tr(_OVERLAYS[now]), labels, groups, now != "none")


def game_list(session: Session) -> Dropdown:
    """The games. One that cannot run on this level says why."""
    best, mode = session.solutions.get(Request(session.document.level)), session.mode
    now = mode.game.name if isinstance(mode, Play) else None
    options = tuple(
        Button(
            tr(title),
            partial(games.start, session, name),
            name == now,
            (best and why_not(name, best.plan)) or tr(_ABOUT[name]),
        )
        for name, title in TITLES.items()
    )
    return Dropdown("games", tr("Games"), (tr("Games"),), (options,), bool(now))
