"""Begin a game, and play it. While one is on, it has first call on keys and clicks."""

from evacsim.app.session import Session
from evacsim.choices import GameName
from evacsim.language import tr
from evacsim.playback.diagram import TINY
from evacsim.playback.games import begin
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback


def start(session: Session, name: GameName) -> None:
    """Begin as soon as the optimum is known, or go on with the game that was left here."""

    def sit(best: Playback) -> None:
        mode = Play(picture="both" if best.town.nodes <= TINY else "map", game=begin(name, best))
        session.enter(resumed(session, mode))
        session.look(overlay="none", selected=None)
        session.minute, session.playing = 0, False

    session.joining = None
    session.hush()
    session.enter(Watch(picture=session.mode.left().picture), then=sit)


def resumed(session: Session, fresh: Play) -> Play:
    """The game as the player left it in this place, if it was on the same level; else the fresh one."""
    earlier, best = session.games.get(session.place(fresh.game.name)), fresh.game.best
    if earlier is None or earlier.game.best.level != best.level:
        return fresh
    return earlier.against(best)


def _make(session: Session, mode: Play, game: Game) -> None:
    """Make a move, and play from the start any plan that it changes."""
    session.look(mode=mode.moved(game), selected=None)
    session.hush()
    if game.playback is not mode.game.playback:
        session.minute, session.playing = 0, True
    if isinstance(game, Routing) and (game.change or game.tracing):
        session.minute, session.playing = 0, False


def choose(session: Session, pick: Pick | None) -> None:
    """Act on a click in the picture."""
    if pick and isinstance(mode := session.mode, Play):
        _make(session, mode, mode.game.choose(pick))


def drag(session: Session, start: int | None, end: int | None) -> None:
    """A drag from one place to another is a click on each."""
    for node in (start, end) if start is not None else ():
        choose(session, None if node is None else Pick("node", node))


def turn(session: Session, dial: int, value: float | None) -> None:
    """Set a dial; with no value, only go to it."""
    if isinstance(mode := session.mode, Play) and dial < len(dials := mode.game.dials):
        game, now = mode.game.move_cursor(dial - mode.game.cursor), dials[dial].value
        new = now if value is None else min(max(round(value), 0), dials[dial].most)
        session.look(mode=mode.moved(game if new == now else game.turn(dial, new), dial))


def press(session: Session, key: str) -> bool:
    """Act on a key, if a game is on and has a use for it."""
    if not isinstance(mode := session.mode, Play):
        return False
    game = mode.game
    if key in ("Up", "Down"):
        session.look(mode=mode.moved((game.back() or game).move_cursor(1 if key == "Down" else -1)))
    elif key in ("+", "-", "Delete", "Backspace"):
        for dial in game.dials[game.cursor :][:1]:
            by = {"+": dial.step, "-": -dial.step}.get(key, -dial.value)
            turn(session, game.cursor, dial.value + by)
    elif key == "Enter":
        _make(session, mode, game.enter())
    elif key == "W":
        _make(session, mode, game.reveal())
    elif key == "Ctrl+R":
        _make(session, mode, begin(game.name, game.best))
    elif key in ("Ctrl+Z", "Ctrl+Y"):
        session.look(mode=mode.travelled(-1 if key == "Ctrl+Z" else 1) or mode)
        if session.mode is mode:
            session.say(tr("Nothing to undo") if key == "Ctrl+Z" else tr("Nothing to redo"))
    elif key == "Esc" and (earlier := game.back()):
        _make(session, mode, earlier)
    elif key == "Esc":
        session.enter(mode.left())
    else:
        return False
    return True
