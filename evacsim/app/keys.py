"""The one table of keys. It drives the handler, the menu and docs/reference.md."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from evacsim.app.actions import clock, editing, files, lessons, looking, selecting, stepping
from evacsim.app.camera import WAYS
from evacsim.app.header import game_list
from evacsim.app.session import Session
from evacsim.app.sheets import rankings, safekeeping, scenarios, sites, works
from evacsim.app.sheets.dropdown import OpenList
from evacsim.app.sheets.form import edit_values
from evacsim.app.sheets.help import Help
from evacsim.app.sheets.picker import Picker
from evacsim.draw.chrome.sheets import Entry
from evacsim.language import phrase, tr

Action = Callable[[Session], object]


class Binding(NamedTuple):
    """Keys that belong together. An action of None is the window's own business."""

    meaning: str
    actions: dict[str, Action | None]
    shown: str = ""  # how to write the keys, where listing them would be too long
    repeats: bool = False


def _pair(first: str, second: str, action: Callable[..., None]) -> dict[str, Action | None]:
    return {first: partial(action, by=1), second: partial(action, by=-1)}


def _arrows(prefix: str, action: Callable[..., None] | None) -> dict[str, Action | None]:
    return {f"{prefix}+{k}": action and partial(action, dx=x, dy=y) for k, (x, y) in WAYS.items()}


def _cycle(setting: str) -> Action:
    return partial(looking.cycle, setting=setting)


def _export(suffix: str) -> Action:
    return partial(files.export, suffix=suffix)


def _help(session: Session) -> None:
    Help(session, menu)


KEYS: dict[str, tuple[Binding, ...]] = {
    phrase("Play"): (
        Binding(phrase("play or pause"), {"Space": clock.play}),
        Binding(phrase("one step on, or back"), _pair("Right", "Left", clock.step), repeats=True),
        Binding(
            phrase("the start"), dict.fromkeys(("Home", "Ctrl+A"), partial(clock.seek, share=0))
        ),
        Binding(phrase("the end"), dict.fromkeys(("End", "Ctrl+E"), partial(clock.seek, share=1))),
        Binding(phrase("faster, slower"), _pair("Up", "Down", clock.change_speed)),
        Binding(phrase("start or continue the course"), {"Ctrl+L": lessons.resume}),
        Binding(
            phrase("lesson: next step, previous"),
            _pair(".", ",", lessons.turn_page) | _pair("Page Down", "Page Up", lessons.turn_page),
            ". , PgDn PgUp",
        ),
    ),
    phrase("Look"): (
        Binding(phrase("map, space-time network, both"), {"V": looking.next_view}),
        Binding(phrase("potentials and delays"), {"P": looking.potentials}),
        Binding(phrase("who can make it: the next map"), {"Shift+P": looking.next_overlay}),
        Binding(phrase("colour by origin, shelter or who obeys"), {"K": _cycle("colouring")}),
        Binding(phrase("zoom in, out; fit"), {"Z": None, "Shift+Z": None, "0": None}, repeats=True),
        Binding(phrase("pan"), _arrows("Ctrl", None), "Ctrl+arrows", repeats=True),
        Binding(phrase("light or dark"), {"I": _cycle("theme")}),
        Binding(phrase("larger text"), {"E": _cycle("text_scale")}),
        Binding(phrase("English or 日本語"), {"Shift+L": _cycle("language")}),
        Binding(phrase("full screen"), {"F11": None, "Shift+F": None}),
    ),
    phrase("Models"): (
        Binding(phrase("next model, previous"), _pair("M", "Shift+M", looking.next_model)),
        Binding(phrase("compare side by side"), {"C": partial(looking.toggle, name="compare")}),
        Binding(phrase("least total or earliest finish"), {"O": looking.next_objective}),
        Binding(phrase("step through path generation"), {"T": stepping.trace}),
        Binding(phrase("watch it solve"), {"Ctrl+T": partial(looking.toggle, name="steps")}),
        Binding(phrase("skip to a dead end, or an undoing"), {"Shift+T": stepping.skip}),
        Binding(
            phrase("no undoing; your turn"),
            {"Shift+N": stepping.toggle_undoing, "Shift+A": stepping.toggle_turn},
        ),
        Binding(
            phrase("drill: more obey, fewer"),
            _pair("Shift+O", "Shift+I", editing.obey),
            repeats=True,
        ),
        Binding(phrase("drill: nearest or selfish"), {"Shift+E": editing.toggle_others}),
    ),
    phrase("Inspect"): (
        Binding(
            phrase("play a game"), {"Q": lambda session: OpenList(session, game_list(session))}
        ),
        Binding(
            phrase("the LP beside its dual"), {"Shift+Q": partial(looking.toggle, name="maths")}
        ),
        Binding(
            phrase("select next, previous"),
            _pair("Tab", "Shift+Tab", selecting.select_next),
            repeats=True,
        ),
        Binding(
            phrase("the road or place that way"),
            _arrows("Shift", selecting.select_towards),
            "Shift+arrows",
            repeats=True,
        ),
        Binding(phrase("its arcs at this minute"), {"A": selecting.select_arc}),
        Binding(phrase("follow one evacuee; the next"), {"F": selecting.follow}, repeats=True),
        Binding(phrase("back; cancel"), {"Esc": looking.back}),
    ),
    phrase("What if"): (
        Binding(
            phrase("resize a shelter, road or crowd"), _pair("+", "-", editing.resize), repeats=True
        ),
        Binding(phrase("type exact values"), {"Enter": edit_values}),
        Binding(phrase("close or open a shelter or road"), {"X": editing.open_or_close}),
        Binding(
            phrase("reverse a road; contraflow"),
            {"R": editing.reverse, "Shift+R": editing.contraflow},
        ),
        Binding(
            phrase("a crowd or the warning: later, earlier"),
            _pair("S", "Shift+S", editing.delay),
            repeats=True,
        ),
        Binding(
            phrase("deadline later, earlier"),
            _pair("Shift+D", "D", editing.move_deadline),
            repeats=True,
        ),
        Binding(phrase("shelter capacities off or on"), {"U": editing.toggle_limits}),
        Binding(
            phrase("which shelter? which road?"),
            {"W": rankings.Shelters, "Shift+W": rankings.Roads}
            | {"Shift+X": partial(rankings.Roads, lost=True)},  # which saved lessons name
        ),
        Binding(
            phrase("where to build? build here"),
            {"Y": sites.ask_for_sites, "Shift+Y": sites.build_here},
        ),
        Binding(
            phrase("cost of delay; who should drive?"),
            {"Ctrl+D": scenarios.Delays, "Shift+C": scenarios.Policies},
        ),
        Binding(phrase("the cheapest fix"), {"B": works.ask_for_works}),
        Binding(phrase("redo, undo"), _pair("Ctrl+Y", "Ctrl+Z", editing.travel), repeats=True),
        Binding(phrase("back to the original"), {"Ctrl+R": editing.reset}),
    ),
    phrase("Draw"): (
        Binding(phrase("a new, empty town"), {"Ctrl+N": files.new_town}),
        Binding(phrase("add a place"), {"N": editing.add_node}),
        Binding(phrase("start a road; end it"), {"J": editing.join}),
        Binding(
            phrase("move the place"), _arrows("Alt", editing.move_node), "Alt+arrows", repeats=True
        ),
        Binding(
            phrase("delete the place or road"),
            {"Delete": editing.delete, "Backspace": editing.delete},
            "Delete",
        ),
    ),
    phrase("Files"): (
        Binding(phrase("choose a level"), {"L": Picker}),
        Binding(phrase("save the level"), {"Ctrl+S": safekeeping.save}),
        Binding(phrase("export a GIF; a PNG"), {"G": _export(".gif"), "Shift+G": _export(".png")}),
        Binding(phrase("the plan on one page, as a PDF"), {"Ctrl+P": _export(".pdf")}),
        Binding(phrase("a report for the town hall"), {"Ctrl+B": files.write_report}),
        Binding(phrase("export a web page"), {"Ctrl+G": _export(".html")}),
        Binding(phrase("this menu"), {"H": _help}),
        Binding(phrase("quit"), {"Ctrl+Q": None}),
    ),
}
BY_KEY = {key: binding for group in KEYS.values() for binding in group for key in binding.actions}
_FIRST = ("Space", "Right", ".", "V", "P", "C", "Tab", "+", "L", "G")


def listing() -> list[tuple[str, str]]:
    """(keys, meaning) for every binding, after ("", heading) for each group."""
    rows = []
    for heading, group in KEYS.items():
        rows.append(("", tr(heading)))
        rows += [
            (binding.shown or ", ".join(binding.actions), tr(binding.meaning)) for binding in group
        ]
    return rows


def _caps(binding: Binding) -> dict[str, str]:
    """Each key of a binding, and what is written on its button."""
    if binding.shown.endswith("+arrows"):
        written = [binding.shown.replace("arrows", "←"), "→", "↑", "↓"]
    else:
        written = re.sub(r"(?<=\w),", "", binding.shown).split() or list(binding.actions)
    return dict(zip(binding.actions, written, strict=False))


def menu(whole: bool) -> list[Entry]:
    """The same lines as `listing`, with a button for each key; or only the few to begin with."""
    if not whole:
        return [(_caps(BY_KEY[key]), tr(BY_KEY[key].meaning)) for key in _FIRST]
    entries: list[Entry] = []
    for heading, group in KEYS.items():
        entries += [({}, tr(heading)), *((_caps(b), tr(b.meaning)) for b in group)]
    return entries
