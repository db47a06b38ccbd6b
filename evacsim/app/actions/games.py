"""Begin a game, and play it. While one is on, it has first call on keys and clicks."""

from evacsim.app.actions.looking import show
from evacsim.app.session import Session
from evacsim.choices import GameName
from evacsim.language import tr
from evacsim.level.schema import require_plain
from evacsim.playback.games import begin
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.maths import Spot
from evacsim.playback.view import Pick


def _want_the_optimum(session: Session) -> None:
    session.model, session.objective, session.joining = "link", "total", None
    session.look(followed=None, path_step=None, concealed=False)
    session.hush()


def start(session: Session, name: GameName) -> None:
    """Begin as soon as the optimum is known."""
    _want_the_optimum(session)
    if session.view.name in ("compare", "maths"):
        show(session, "map")
    session.seat.wanted = name


def mathematics(session: Session) -> None:
    """Show the LP beside its dual, or put it away."""
    if session.view.name == "maths":
        show(session, "map")
    else:
        require_plain(session.document.level, tr("The mathematics view"))
        _want_the_optimum(session)
        show(session, "maths")
        session.minute, session.playing = 0, False


def go_to_row(session: Session, spot: Spot) -> None:
    """Select what a row of either program is about."""
    session.look(selected=spot.pick, followed=None)
    if spot.step is not None:
        session.minute, session.playing = session.playback.town.minutes(spot.step), False


def _make(session: Session, game: Game) -> None:
    """Make a move, and play from the start any plan that it changes."""
    before = session.seat.game
    session.seat.move(game)
    session.look(selected=None)
    session.hush()
    if before and game.playback is not before.playback:
        session.minute, session.playing = 0, True
    if isinstance(game, Routing) and (game.change or game.tracing):
        session.minute, session.playing = 0, False


def choose(session: Session, pick: Pick | None) -> None:
    """Act on a click in the picture."""
    if pick and (game := session.seat.game):
        _make(session, game.choose(pick))


def drag(session: Session, start: int | None, end: int | None) -> None:
    """A drag from one place to another is a click on each."""
    for node in (start, end) if start is not None else ():
        choose(session, None if node is None else Pick("node", node))


def press(session: Session, key: str) -> bool:
    """Act on a key, if a game is on and has a use for it."""
    seat = session.seat
    if (game := seat.game) is None:
        return False
    if key in ("Up", "Down"):
        seat.move((game.back() or game).move_cursor(1 if key == "Down" else -1))
    elif key in ("+", "-", "Delete", "Backspace"):
        for dial in game.dials[game.cursor :][:1]:
            by = {"+": dial.step, "-": -dial.step}.get(key, -dial.value)
            seat.turn(game.cursor, dial.value + by)
    elif key == "Enter":
        _make(session, game.enter())
    elif key == "W":
        _make(session, game.reveal())
    elif key == "Ctrl+R":
        _make(session, begin(game.name, game.best))
    elif key in ("Ctrl+Z", "Ctrl+Y"):
        if not seat.travel(back=key == "Ctrl+Z"):
            session.say(tr("Nothing to undo") if key == "Ctrl+Z" else tr("Nothing to redo"))
    elif key == "Esc" and (earlier := game.back()):
        _make(session, earlier)
    elif key == "Esc":
        seat.leave()
    else:
        return False
    return True
