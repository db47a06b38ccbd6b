"""The rest of a page's HTML: its buttons and keys, the legend, the timeline and the captions."""

from collections.abc import Collection, Mapping
from typing import Any

from evacsim.choices import MODELS
from evacsim.draw.chrome import timeline as window_timeline
from evacsim.export.web.elements import Element, el, icon
from evacsim.export.web.panel import axis, mark_icon
from evacsim.export.web.recording import blank, marks_of
from evacsim.export.web.screens import Screen, Screens
from evacsim.language import phrase, tr
from evacsim.level.lesson import KEY
from evacsim.playback import overlays, words
from evacsim.playback.events import events

KEYS = {
    phrase("play or pause"): ("Space",),
    phrase("one step on, or back"): ("Right", "Left"),
    phrase("the start"): ("Home",),
    phrase("the end"): ("End",),
    phrase("faster, slower"): ("Up", "Down"),
    phrase("lesson: next step, previous"): (".", ",", "Page Down", "Page Up"),
    phrase("map, space-time network, both"): ("V",),
    phrase("potentials and delays"): ("P",),
    phrase("who can make it: the next map"): ("Shift+P",),
    phrase("next model, previous"): ("M", "Shift+M"),
    phrase("compare side by side"): ("C",),
    phrase("least total or earliest finish"): ("O",),
    phrase("the road or place that way"): ("Shift+Right", "Shift+Left", "Shift+Up", "Shift+Down"),
    phrase("resize a shelter, road or crowd"): ("+", "-"),
    phrase("zoom in, out; fit"): ("Z", "Shift+Z", "0"),
    phrase("light or dark"): ("I",),
    phrase("larger text"): ("E",),
    phrase("English or 日本語"): ("Shift+L",),
    phrase("full screen"): ("Shift+F",),
    phrase("back; cancel"): ("Esc",),
    phrase("this help"): ("H",),
}
"""Those of the window's keys that need no solver. assets/web/player.js acts on each."""


def keys_of(page: Screens) -> dict[str, tuple[str, ...]]:
    """The keys that do something on this page."""
    screens = page.numbers
    idle = {
        "+": not page.what_if,
        "Shift+L": len(page.languages) < 2,
        "O": len({screen.subject.plan.objective for screen in screens}) < 2,
        "M": len({screen.subject.plan.model for screen in screens}) < 2,
        "C": not any(screen.scene.rival for screen in screens),
    }
    return {meaning: keys for meaning, keys in KEYS.items() if not idle.get(keys[0])}


def _key(key: str, label: str, kind: str = "", meaning: str = "") -> Element:
    hint = f"{meaning} ({key})" if meaning else key
    return el("button" + kind, label, data_key=key, title=hint, aria_label=meaning or None)


def _menu(field: str, label: str, names: dict[str, str]) -> Element | None:
    options = [el("option", name, value=value) for value, name in names.items()]
    return el("select", *options, data_field=field, aria_label=label) if len(names) > 1 else None


def toolbar(screens: Collection[Screen]) -> Element:
    """A control for each thing in which the screens differ."""
    shown: set[str] = {
        value for scene, view in screens for value in (view.mode.picture, view.overlay)
    }
    shown |= {
        v for screen in screens for v in (screen.subject.plan.model, screen.subject.plan.objective)
    }

    def among(names: Mapping[Any, str]) -> dict[str, str]:
        return {value: tr(name) for value, name in names.items() if value in shown}

    tabs = [
        el("button", n, data_field="view", value=v)
        for v, n in among(words.VIEWS).items()
        if v in shown
    ]
    streets = {"none": tr("Who can make it: off"), **among(overlays.NAMES)}
    return el(
        "div.tools",
        el("div.tabs", *tabs),
        "potentials" in shown
        and el("button", tr("Potentials"), data_field="overlay", value="potentials", data_key="P"),
        _menu("model", tr("Models"), among({name: row.title for name, row in MODELS.items()})),
        _menu("objective", tr("least total or earliest finish"), among(words.OBJECTIVES)),
        _menu("overlay", tr("Who can make it"), streets),
    )


def settings(keys: Collection[str]) -> Element:
    """The buttons for the theme, the language and help."""
    return el(
        "div.settings",
        "Shift+L" in keys and _key("Shift+L", tr("日本語"), "", tr("English or 日本語")),
        _key("I", "", ".theme", tr("light or dark")),
        _key("H", "?", "", tr("this help")),
    )


def help_sheet(keys: dict[str, tuple[str, ...]]) -> Element:
    """What to tap, and every key."""
    rows = [
        el("tr", el("td", *(el("kbd", key) for key in some)), el("td", tr(meaning)))
        for meaning, some in keys.items()
    ]
    return el(
        "form",
        el("header", el("h2", tr("Keys")), el("button", "×", aria_label=tr("Close"))),
        el(
            "p", tr("Tap a place or a road for its figures. Pinch to zoom, and drag to look about.")
        ),
        el("table", *rows),
        method="dialog",
    )


def instruction(text: str, keys: Collection[str]) -> Element:
    """A caption whose keys are buttons, with a note if it asks for what only the window can do."""
    parts = KEY.split(text)
    said = [
        part if i % 2 == 0 else _key(part, part, ".key") if part in keys else el("kbd", part)
        for i, part in enumerate(parts)
    ]
    in_window = any(key not in keys for key in parts[1::2])
    note = in_window and el("small", tr("Part of this step needs the evacsim window."))
    return el("span", *said, note)


def legend(screen: Screen) -> Element:
    """Each entry's words, after the window's own drawing of its mark."""
    entries = screen.view.mode.legend(*screen)
    return el("ul", *(el("li", mark_icon(mark), text) for mark, text, _ in entries))


def timeline(screen: Screen) -> Element:
    """The numbers under the track and the events above it; none while the outcome is hidden."""
    scene, view = screen
    if view.mode.concealed:
        return el("div")
    found: dict[tuple[str, float], str] = {
        (e.kind, e.minute / scene.duration * 100): e.text for s in scene.sides for e in events(s)
    }
    marks = []
    for kind, share in window_timeline.apart(found, 4):
        window_timeline.draw_event(canvas := blank((28, 20)), kind, 14, 8)
        mark = icon(marks_of(canvas), 0, 0, 28, 20)
        marks.append(el("span", mark, style=f"left:{share:.1f}%", title=found[kind, share]))
    steps = round(scene.playback.step_at(scene.duration))
    return el("div", el("div.events", *marks), axis(steps, scene.playback.level.step, 12))
