"""One self-contained page: the screens, recorded in each language, and the script that plays them."""

import html
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

from evacsim.draw.theme import in_the_dark
from evacsim.export.embedding import FAMILY, JAPANESE, font_faces, hex_of
from evacsim.export.web import chrome, panel
from evacsim.export.web.elements import el
from evacsim.export.web.packing import changing, packed
from evacsim.export.web.recording import FINE, TICKS, film, picks
from evacsim.export.web.screens import Screen, Screens, Step
from evacsim.files.atomic import write_text
from evacsim.files.shipped import shipped
from evacsim.language import Language, current_language, figure, phrase, pick, speaking, tr
from evacsim.playback import overlays, words
from evacsim.playback.modes.play import Play
from evacsim.playback.pick import Pick
from evacsim.playback.routes import place_of
from evacsim.playback.view import View
from evacsim.progress import Progress, silent

_MODULES = ("data", "paint", "stage", "elements", "player")
_WIDE, _NARROW, _TALL = (1008, 520), (460, 420), (460, 580)
_MATHS = (1200, 600), (800, 800)
_MOST_STEPS = 200  # a longer plan is recorded at every second step, or third, and so on
_MOST_SEARCHES = 40
_MAILABLE = 300_000  # bytes


class Links(NamedTuple):
    """The addresses of a course's other pages."""

    indexes: dict[Language, str]
    before: str
    after: str


def page_of(
    screens: Screens, teaches: bool = True, links: Links | None = None, progress: Progress = silent
) -> str:
    """The page. If it `teaches`, it opens at the first step of the lesson."""
    look, shows = screens.look, dict[Language, Any]()
    for language in screens.languages:
        with speaking(language):
            recorded: list[dict[str, Any]] = []
            for scene, view in screens.numbers:
                done = (len(shows) + len(recorded) / len(screens.numbers)) / len(screens.languages)
                progress(phrase("Drawing the page"), done)
                recorded.append(_screen(screens, Screen(scene, replace(view, language=language))))
            shows[language] = _show(screens, links, recorded)
    data = {
        "fine": FINE,
        "ticks": TICKS,
        "teaches": teaches and bool(screens.steps),
        "selected": _card(next(iter(screens.numbers)), look.selected),
        "before": links and links.before,
        "after": links and links.after,
        "shows": shows,
    }
    with speaking(look.language):
        title, outcome = words.title(screens.level), _outcome(next(iter(screens.numbers)))
        needs = tr("This page needs JavaScript, and a browser from 2023 or later.")
    body = Template(asset("page.html")).substitute(
        fallback=html.escape(f"{outcome} {needs}"), data=packed(data), script=_script()
    )
    characters = {*_characters(shows), *"×."}
    page = document(title, look, asset("page.css"), body, characters)
    if len(page.encode()) > _MAILABLE:  # the Japanese font gives way to the device's own
        page = document(
            title, look, asset("page.css"), body, {c for c in characters if c < JAPANESE}
        )
    return page


def write_page(
    screens: Screens, path: Path, teaches: bool = True, progress: Progress = silent
) -> Path:
    """Write the page to a file."""
    write_text(path, page_of(screens, teaches, progress=progress))
    return path


def asset(name: str) -> str:
    """A file of assets/web."""
    return shipped("assets", "web", name).read_text(encoding="utf-8")


def document(title: str, look: View, style: str, body: str, characters: set[str]) -> str:
    """HTML in the window's colours and fonts. Its policy lets it fetch nothing."""
    light, dark = (
        "".join(f"--{role}:{hex_of(shade(colour))};" for colour, role in panel.ROLES.items())
        for shade in (tuple, in_the_dark)
    )
    tints = "".join(f".{role}{{--tint:var(--{role})}}" for role in panel.ROLES.values())
    themes = f":root{{{light}font-family:{FAMILY}}}[data-theme=dark]{{{dark}}}{tints}"
    return Template(asset("document.html")).substitute(
        language=look.language,
        theme=look.theme,
        title=html.escape(title),
        style=font_faces(characters | set("0123456789")) + themes + _stripped(style),
        body=body,
    )


def _stripped(source: str) -> str:
    """Without block comments and indents."""
    return re.sub(r"(?m)^\s+", "", re.sub(r"(?s)/\*.*?\*/", "", source))


def _script() -> str:
    """The modules as one, since a page that is a single file has nothing to import from."""
    joined = "".join(asset(f"{name}.js") for name in _MODULES)
    return _stripped(re.sub(r"(?m)^import [^;]*;|^export ", "", joined))


def _characters(data: object) -> Iterator[str]:
    seen, waiting = set[int](), [data]
    while waiting:
        if isinstance(value := waiting.pop(), str):
            yield from value[:2000]
        elif isinstance(value, tuple | list | dict) and id(value) not in seen:
            seen.add(id(value))
            waiting += value.values() if isinstance(value, dict) else value


def _outcome(screen: Screen) -> str:
    return screen.view.mode.caption(screen.scene, screen.view, screen.scene.duration)


def _result(screen: Screen) -> str:
    """What a phone shows beside the slider, since the panel is out of sight."""
    plan = screen.subject.plan
    return tr(
        "Saved: {saved} of {people}. Total: {total} min.",
        saved=figure(plan.saved_at_risk, 0),
        people=figure(plan.at_risk),
        total=figure(plan.total_minutes),
    )


def _card(screen: Screen, selected: Pick | None) -> int | None:
    """The number of a selection's card."""
    if selected is None:
        return None
    known = picks(screen.scene.playback)
    place = selected._replace(step=0)
    return known.index(place if place in known else place_of(screen.scene.playback, selected))


def _searches(screen: Screen) -> range:
    """The steps of path generation that take the place of the clock."""
    time = screen.view.mode.time(screen.scene, 0)
    first = int(time.now) // _MOST_SEARCHES * _MOST_SEARCHES
    return range(first, min(first + _MOST_SEARCHES, int(time.end) + 1)) if time.label else range(0)


def _sizes(screen: Screen) -> tuple[tuple[int, int], ...]:
    """For a wide stage, and for a phone's; there a short STEN gets the room for its numbers."""
    name, wanted = screen.view.mode.picture, 190 + 31 * (screen.scene.playback.steps + 1)
    if name == "maths":
        return _MATHS
    width, height = _NARROW if name in ("map", "sten") else _TALL
    scale = max(wanted / width, 1) if name in ("sten", "both") and wanted < 640 else 1
    return _WIDE, (round(width * scale), round(height * scale))


def _telling(frames: list[tuple[View, float]]) -> list[tuple[View, float]]:
    """The frames to draw, each standing for those after it in which the picture is the same."""
    view = frames[0][0]
    if view.followed is not None or view.mode != frames[-1][0].mode:
        return frames
    if view.mode.picture == "sten":  # all that moves in it is recorded as moving
        return frames[:1]
    if view.overlay in overlays.NAMES:  # it shows no queues, and people arrive at whole steps
        return [frames[f - f % 2] for f in range(len(frames))]
    return frames


def _screen(screens: Screens, screen: Screen) -> dict[str, Any]:
    """Frame 2t is the instant t / rate, and frame 2t + 1 is all that lies before the next."""
    (scene, view), playback, searches = screen, screen.scene.playback, _searches(screen)
    length, held = round(playback.step_at(scene.duration)), None
    rate = 1 / math.ceil(length / _MOST_STEPS) * (1 if view.followed is None else 4)
    moments = range(2 * math.ceil(length * rate) + 1)
    frames = [(view, min(f / 2 / rate * playback.level.step, scene.duration)) for f in moments]
    if searches:
        length, rate, held = len(searches) - 1, 1, 0
        frames = [(replace(view, mode=view.mode.at(i)[0]), 0) for i in searches for _ in range(2)]
    tolls = not screens.steps or view.overlay == "potentials"  # a lesson brings them in when ready
    game = isinstance(view.mode, Play)
    counts, results = panel.sides(scene, frames)
    special = view.mode.concealed or game or view.followed is not None
    return {
        "setting": {
            "level": next(
                n for t, n in screens.numbers.items() if t.subject.level == playback.level
            ),
            "model": screen.subject.plan.model,
            "objective": playback.plan.objective,
            "view": view.mode.picture,
            "overlay": view.overlay,
            "game": game,
            "special": bool(special),
        },
        "length": length,
        "rate": rate,
        "held": held,
        "step": playback.level.step,
        "pace": 1.5 if searches else scene.pace / playback.level.step,
        "pictures": tuple(film(_telling(frames), scene, size) for size in _sizes(screen)),
        "legend": chrome.legend(screen),
        "timeline": chrome.timeline(screen),
        "caption": changing([own.mode.caption(scene, own, at) for own, at in frames]),
        "counts": counts,
        "results": results,
        "cards": panel.cards(playback, tolls, view.mode.concealed, view.language),
        "evacuee": view.followed is not None and panel.evacuee_card(playback, view.followed, tolls),
    }


def _step(screens: Screens, step: Step, keys: set[str]) -> dict[str, Any]:
    screen, cue = list(screens.numbers)[step.screen], step.cue
    at = screen.scene.playback.step_at(cue.minute(screen.scene.duration))
    return {
        "screen": step.screen,
        "revealed": step.revealed,
        "at": int(screen.view.mode.time(screen.scene, 0).now) % _MOST_SEARCHES
        if _searches(screen)
        else at,
        "play": cue.step.play,
        "ask": cue.step.ask,
        "selected": _card(screen, step.selected),
        "place": cue.place,
        "caption": chrome.instruction(step.captions[current_language()], keys),
        "exploring": chrome.instruction(cue.exploring, keys),
    }


def _show(screens: Screens, links: Links | None, recorded: list[Any]) -> dict[str, Any]:
    """The whole page in the current language."""
    level, what_if = screens.level, screens.what_if
    listed = chrome.keys_of(screens)
    keys = {key for some in listed.values() for key in some}
    first = next(iter(screens.numbers))
    slider = None
    if what_if:
        of = f"{first.subject.names.of(what_if.pick)}: " if what_if.pick else ""
        slider = {
            "label": of + tr(what_if.label),
            "screens": tuple(screens.sizes),
            "values": tuple(figure(value, 3) for value in what_if.values),
            "results": tuple(_result(list(screens.numbers)[screen]) for screen in screens.sizes),
            "start": what_if.start,
            "selected": _card(first, what_if.pick),
        }
    home = links and el(
        "a.home", "‹", href=links.indexes[current_language()], aria_label=tr("All lessons")
    )
    return {
        "title": words.title(level),
        "header": el("div.title", home, el("h1", words.title(level)), chrome.settings(keys)),
        "toolbar": chrome.toolbar(screens.numbers),
        "help": chrome.help_sheet(listed),
        "credit": pick(level.credit, level.credit_ja),
        "words": {
            "play": tr("play or pause"),
            "faster": tr("faster, slower"),
            "track": tr("Minute"),
            "back": tr("Back"),
            "next": tr("Next"),
            "answer": tr("Answer"),
            "lesson": tr("Lesson"),
            "explore": tr("Explore"),
            "close": tr("Close"),
        },
        "screens": recorded,
        "steps": [_step(screens, step, keys) for step in screens.steps],
        "slider": slider,
    }
