"""The sliders and buttons at the foot of the panel: the selection's, then those always there."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial

from evacsim.analysis.spending import spending
from evacsim.app.actions import editing
from evacsim.app.session import Session
from evacsim.errors import EvacsimError
from evacsim.language import Language, figure, tr
from evacsim.level import edits
from evacsim.level.schema import Level, Link, Node, is_plain
from evacsim.playback.controls import Button, Slider, Tool
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.solving import Solving
from evacsim.playback.pick import SIZES, Pick
from evacsim.playback.plans import Request
from evacsim.round_numbers import round_up

_STOPS = 60  # at most, on one slider
_LATEST = 30  # minutes, on the warning's slider


def tools(session: Session) -> tuple[tuple[Tool, ...], ...]:
    """Groups of tools, from the top down. Each group starts a new row."""
    view, level = session.shown_view, Request(session.document.level)
    if isinstance(view.mode, Play):
        return _for_game(view.mode.game)
    language = Button("English" if view.language == "ja" else "日本語", "Shift+L")
    own = _for_solving(view.mode) if isinstance(view.mode, Solving) else ()
    if view.mode.model == "drill" and "drills" not in view.withheld:
        own = _for_drill(session)[: 1 if view.selected else None]
    if "edits" in view.withheld:
        return own, (language,)
    selection = () if own or view.selected else _for_town(session, level, view.language)
    with suppress(EvacsimError):  # nothing is selected
        selection = _for_selection(session, level, editing.chosen(session), view.language)
    if view.mode.picture == "maths":  # it leaves only a corner
        selection = tuple(tool for tool in selection if isinstance(tool, Slider))
    # What comes and goes stands on top, so that it moves nothing that is being clicked.
    won = session.scene.goal and session.scene.goal.met and view.mode.picture != "maths"
    prize = (Button(tr("The cheapest answer"), "B", True),) if won else ()
    return (
        prize,
        selection,
        own,
        (language, Button(tr("Undo"), "Ctrl+Z"), Button(tr("Redo"), "Ctrl+Y")),
    )


def _for_solving(mode: Solving) -> tuple[Tool, ...]:
    return (
        Button(tr("Back a step"), "Left"),
        Button(tr("Next step"), "Right"),
        Button(tr("Skip to the end" if mode.model == "greedy" else "Next undoing"), "Shift+T"),
        Button(tr("Your turn"), "Shift+A", mode.guess is not None),
        Button(tr("No undoing"), "Shift+N", mode.model == "greedy"),
    )


def _for_drill(session: Session) -> tuple[Tool, ...]:
    level, change = session.document.level, partial(editing.set_behaviour, session)
    rules = {"nearest": tr("Others: nearest"), "selfish": tr("Others: selfish")}
    return (
        Slider(
            tr("Who obeys"),
            level.obey,
            0,
            100,
            5,
            partial(change, "obey"),
            f"{figure(level.obey)}%",
        ),
        Slider(
            tr("Who is slow"),
            level.slow,
            0,
            100,
            5,
            partial(change, "slow"),
            f"{figure(level.slow)}%",
        ),
        *(
            Button(text, partial(change, "others", rule), rule == level.others)
            for rule, text in rules.items()
        ),
    )


def _for_game(game: Game) -> tuple[tuple[Button, ...], ...]:
    leave = Button(tr("Cancel") if game.back() else tr("Leave"), "Esc")
    always = Button(tr("Undo"), "Ctrl+Z"), Button(tr("Restart"), "Ctrl+R"), leave
    offer = Button(tr("Show true prices: W"), "W")
    if isinstance(game, Routing):
        offer = Button(tr("Show a better way: W"), "W", game.forgotten is None)
        offer = Button(tr("Accept the change"), "Enter", True) if game.change else offer
    return () if game.won else (offer,), always


@lru_cache(maxsize=1)
def _for_town(session: Session, same: Request, language: Language) -> tuple[Tool, ...]:
    """The warning time, on a level that is about leaving late or about cars."""
    level, original = same.level, session.document.original
    if is_plain(level) and not (level.delay or original.delay):
        return ()
    high = max(_LATEST, 2 * original.delay, level.delay)
    text, change = tr("{n} min", n=figure(level.delay, 3)), partial(editing.set_delay, session)
    return (
        Slider(tr("Warning late by"), level.delay, 0, high, _stride(high, 1), change, text),
        Button(tr("Cost of delay"), "Ctrl+D"),
        *[Button(tr("Who drives?"), "Shift+C")] * bool(level.per_car),
    )


@lru_cache(maxsize=1)
def _for_selection(
    session: Session, same: Request, pick: Pick, language: Language
) -> tuple[Tool, ...]:
    level, original = same.level, session.document.original
    thing, (key, value) = pick.thing(level), pick.size(level)
    if original.challenge and key == "people":  # a crowd is not one of the works
        return ()

    def priced(text: str, edit: Callable[[], Level]) -> str:
        """In a challenge, a button says what it adds to the bill."""
        if not original.challenge:
            return text
        now, then = spending(original, level), spending(original, edit())
        if set(then.forbidden) - set(now.forbidden):
            return tr("{work}: not allowed", work=text)
        more = then.cost - now.cost
        return tr("{work}: costs {n}", work=text, n=figure(more, 1)) if more > 0 else text

    more = " + "
    if original.challenge and value != "unlimited":
        larger = editing.resized(key, value, 1)
        grow = partial(pick.changed, level, **{key: larger})
        more = priced(f"+{figure(larger - value, 3)}", grow)
    buttons = [Button(" − ", "-"), Button(more, "+")]
    if isinstance(thing, Link):
        with suppress(EvacsimError):  # it has no other direction to take
            turn = partial(edits.contraflow, level, pick.ref, thing.to)
            turn()
            buttons.append(Button(priced(tr("Contraflow"), turn), "Shift+R"))
    if not original.challenge:
        if key != "people":
            is_open = value or getattr(thing, "capacity", 0)
            buttons.append(Button(tr("Shut") if is_open else tr("Open"), "X"))
        elif isinstance(thing, Node):
            buttons.append(Button(tr("Build here"), "Shift+Y"))
        buttons.append(Button(tr("Type values"), "Enter"))
    if value == "unlimited":
        return tuple(buttons)
    limit = _limit(original, thing, key) if original.challenge else None
    high = limit or _reach(original, thing, key)
    text = "" if limit is None else tr("{n}, limit {most}", n=figure(value, 3), most=figure(limit))
    step = _stride(high, 0.1 if key.endswith("capacity") and high < 10 else 1)
    change = partial(editing.slide, session, pick)
    return Slider(tr(SIZES[key]), value, 0, max(high, value), step, change, text), *buttons


def _as_set(original: Level, thing: Node | Link) -> Node | Link | None:
    if isinstance(thing, Node):
        return next((node for node in original.nodes if node.id == thing.id), None)
    return next((k for k in original.links if {k.from_, k.to} == {thing.from_, thing.to}), None)


def _limit(original: Level, thing: Node | Link, key: str) -> float | None:
    """The most that a challenge allows. Contraflow puts both directions' share in one."""
    was = _as_set(original, thing)
    if isinstance(thing, Link) and isinstance(was, Link) and was.max_capacity is not None:
        return was.max_capacity * (2 if was.two_way and not thing.two_way else 1)
    return was.max_shelter if isinstance(was, Node) and key == "shelter" else None


def _reach(original: Level, thing: Node | Link, key: str) -> float:
    """A slider's top. It depends on the original alone, so that it holds still during a drag."""
    was = getattr(_as_set(original, thing), key, 0)
    if was == "unlimited":
        return max(sum(node.people for node in original.nodes), 10)
    return 4 * was if was else 100


def _stride(span: float, least: float) -> float:
    """The smallest round step that crosses a span in few enough stops."""
    return round_up(max(span / _STOPS, least))
