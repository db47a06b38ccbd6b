"""A lesson's steps, as states of the page. Their captions have their figures filled in here."""

from collections.abc import Callable
from typing import Any

from evacsim.export.web.town import changes, said
from evacsim.playback import generation
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import Tolling
from evacsim.playback.lesson import Cue
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.trace import Trace
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import Request
from evacsim.playback.playback import Playback
from evacsim.playback.routes import next_evacuee
from evacsim.playback.view import View

_LETTERS = {"node": "n", "link": "l", "travel": "t", "wait": "w", "exit": "x"}
_LANES = 2**20  # the script's key for an arc is lane * this + step


def state_of(view: View) -> dict[str, Any]:
    """A view by the keys of the script's `State`, in assets/web/types.d.ts."""
    mode, state = view.mode, dict[str, Any](overlay=view.overlay, colour=view.colouring)
    state |= {"view": mode.picture, "aim": mode.objective}
    if isinstance(mode, Solving):
        state |= {"undoing": int(mode.model != "greedy"), "turn": int(mode.guess is not None)}
        state["frame"] = int(mode.frame)
    else:
        state["rival" if mode.picture == "compare" else "model"] = mode.model
    if pick := view.selected:
        step = "" if pick.kind in ("node", "link") else f".{pick.step}"
        state["select"] = f"{_LETTERS[pick.kind]}{pick.ref}{step}"
    return state | (_game(mode) if isinstance(mode, Play) else {})


def _game(mode: Play) -> dict[str, Any]:
    game, state = mode.game, dict[str, Any](game=mode.game.name)
    if isinstance(game, Routing):
        state["reveal"] = int(game.change is not None)
        state["orders"] = [
            order._asdict() | {"timetable": [[size, *steps] for size, steps in order.timetable]}
            for order in game.orders
        ]
    if isinstance(game, Tolling):
        tolls, shelters = game.tolls, game.best.town.shelters.tolist()
        arcs = zip((tolls.lane * _LANES + tolls.step).tolist(), tolls.delay.tolist(), strict=True)
        prices = [[k, int(tolls.shelter[k])] for k in shelters if tolls.shelter[k]]
        state["tolls"] = {"shelters": prices, "arcs": list(arcs)}
    return state


def cue_data(cue: Cue, plans: Callable[[Request], Playback]) -> dict[str, Any]:
    """One step. The end of the clock is minute -1."""
    playback = plans(cue.request)
    view = cue.view(playback, View(Watch()))
    state = state_of(view) | {"edits": changes(cue.base, cue.level)}
    state["minute"] = -1 if cue.step.minute == "end" else cue.step.minute or 0
    if view.followed is not None:
        state["follow"] = _rank(playback, view)
    search = None
    if isinstance(mode := view.mode, Trace) and (now := mode.search(playback)):
        state["frame"], search = len(now.found) - (now.now.shelter is not None), _search(playback, now)  # fmt: skip
    return {
        "state": state,
        "caption": said(lambda: cue.words(cue.request, plans)),
        "task": bool(cue.task),
        "ask": cue.step.ask and not isinstance(mode, Solving),
        "concealed": mode.concealed and not isinstance(mode, Trace | Solving),
        "play": cue.step.play,
        "withheld": sorted(cue.withheld),
        "search": search,
    }


def _rank(playback: Playback, view: View) -> int:
    """The followed trip's place among the selection's, in order of leaving, from 1."""
    trip, rank = next_evacuee(playback, view.selected, None, 0), 1
    while trip != view.followed:
        trip, rank = next_evacuee(playback, view.selected, trip, 0), rank + 1
    return rank


def _search(playback: Playback, now: generation.Search) -> list[dict[str, Any]]:
    """Every step of one origin's search, until it runs dry."""

    def step(index: int) -> dict[str, Any]:
        search = generation.search_at(playback, index)
        path = search.now
        return {
            "legs": path.legs,
            "end": None if path.shelter is None else [path.shelter, path.arrive],
            "blocked": sorted(search.blocked),
            "said": said(lambda: generation.search_caption(playback, search)),
        }

    return [step(now.first + i) for i in range(len(now.paths) + 1)]
