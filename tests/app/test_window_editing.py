"""What-if from the keyboard."""

import random

import pygame
import pytest
from PIL import Image

import evacsim
from driver import Driver, InlineWorker
from evacsim.app import folders
from evacsim.app.camera import panes
from evacsim.app.keyboard_layouts import key_name
from evacsim.level.attempt import as_attempt, as_set
from evacsim.level.reading import find
from evacsim.playback.playback import Playback


@pytest.fixture
def app():
    return Driver("shelter-on-the-way").press("Home")


def test_an_edit_shows_the_change_and_the_prediction(app):
    # Five more places at the school save five people three minutes each.
    app.press("Right", "Right", "Tab", "+")
    assert app.beside("Total, min") == ["815", "−15"]
    assert "foretold this change exactly" in app.words
    assert app.beside("Minute") == ["2"]
    assert app.press("Ctrl+Z").beside("Total, min") == ["830"]
    assert app.press("Ctrl+Y").beside("Total, min") == ["815", "−15"]


def test_a_price_holds_only_so_far(app):
    app.press("Tab", "Enter").type("２００").press("Enter")
    assert app.beside("Total, min") == ["650", "−180"]
    assert "foretold −480, but" in app.words
    app.press("Enter").type("700").press(
        "Enter"
    )  # 660 places at 3 minutes each is more than the total
    assert "too large for the old prices" in app.words and "−1,980" not in app.words


@pytest.mark.parametrize(
    ("keys", "saved", "total"),
    [
        ("Tab X", 100, 950),
        ("Tab X X", 100, 830),
        ("U", 100, 650),
        ("Tab + U U", 100, 815),
        ("Tab Shift+Right X", 40, 140),
        ("Tab Shift+Left R", 0, 0),
        ("Tab Tab Tab S S", 100, 1030),
        ("D D D", 70, 440),
        ("Tab Delete", 0, 0),
        ("Tab Delete Ctrl+R", 100, 830),
    ],
)
def test_each_edit(app, keys, saved, total):
    plan = app.press(*keys.split()).session.playback.plan
    assert (plan.saved, plan.total_minutes) == (saved, total)


def test_contraflow_goes_the_busier_way(app):
    link = app.press("Tab", "Shift+Right", "Shift+R").session.playback.level.links[1]
    assert (link.to, link.capacity, link.two_way) == ("hill", 20, False)


def test_a_bad_value_is_refused_and_can_be_corrected(app):
    assert (
        "shelter must be a whole number"
        in app.press("Tab", "Enter").type("-4").press("Enter").words
    )
    assert "0 / 4" in app.press("Delete").type("4").press("Enter").texts


def test_a_town_can_be_drawn_from_nothing(app):
    app.press("Ctrl+N", "N", "Enter").type("25").press("Enter", "N", "Enter", "Down", "Down")
    app.type("unlimited").press("Enter", "Alt+Up", "J", "Shift+Left", "J", "End")
    assert "All 25 are safe by minute 5." in app.texts


def test_dragging_a_selected_node_moves_it(app):
    region = next(r for r in app.press("Tab").frame().regions if r.target in panes([r]))
    x, y = region.target.nodes[1] + region.rect.topleft
    assert app.drag((x, y), (x, y - 100)).session.document.level.node("school").y > 0.5


@pytest.mark.parametrize("seed", range(6))
def test_any_edits_then_undo_give_back_the_original(app, seed):
    keys = [
        "Tab",
        "Tab",
        "Shift+Right",
        "+",
        "-",
        "X",
        "R",
        "Shift+R",
        "S",
        "D",
        "U",
        "N",
        "J",
        "Alt+Up",
        "Delete",
    ]
    original = app.session.document.level
    app.press(*random.Random(seed).choices(keys, k=25))
    assert app.session.document.level != original
    assert app.press(*["Ctrl+Z"] * 25).session.playback.level == original


def test_saving_a_built_in_level_makes_a_copy(app):
    before = find("shelter-on-the-way").read_bytes()
    app.press("Tab", "+", "Ctrl+S", "+", "Ctrl+S")
    (path,) = folders.own_levels()
    assert evacsim.load(path).node("school").shelter == 50
    assert find("shelter-on-the-way").read_bytes() == before
    assert not app.session.document.unsaved


def test_saving_keeps_comments(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text("# mine\nnodes = [\n  { id = 1, x = 0, y = 0, people = 5 },  # the beach\n]\n")
    Driver(path).press("Tab", "+", "Ctrl+S").wait(1)
    assert path.read_text().endswith("people = 6 },  # the beach\n]\n")
    assert "# mine" in path.read_text()


def test_unsaved_edits_survive_a_change_of_level(app):
    assert "unsaved edits are kept" in app.press("Tab", "+", "L", "Home", "Enter").words
    assert "0 / 45" in app.press("L", "End", "Enter").texts


def test_which_shelter_and_which_road(app):
    assert {"School", "−120", "Total against places"} <= set(app.press("W").texts)
    assert app.press("Enter").beside("Total, min") == ["710", "−120"]
    assert {"Harbour → School", "−240"} <= set(app.press("Ctrl+R", "Shift+W").texts)


def test_the_cheapest_fix(app):
    assert "It costs" in app.press("B").type("8").press("Enter").words
    plan = app.press("Enter").session.playback.plan
    assert (plan.stranded, plan.finish_minute <= 8) == (0, True)
    assert "cannot be reached" in app.press("B").type("1").press("Enter").words


def test_a_challenge_is_judged(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text(
        "challenge = { deadline = 4, budget = 33 }\n" + find("one-road").read_text("utf-8"), "utf-8"
    )
    app = Driver(path).press("Shift+Tab")
    assert "Not yet: minute 5 at best." in app.texts
    assert "Goal met!" in app.press(*["+"] * 5).words  # 15 a minute, at 6 credits each
    assert app.beside("Credits spent") == ["30 / 33"]
    assert "over budget" in app.press("+").words
    assert (
        "It costs 30 credits. That is proved the cheapest. You have spent 30."
        in app.press("-", "B").words
    )


def test_one_key_exports_and_says_where(app):
    assert "Saved to" in app.press("Up", "Up", "Up", "G").words
    with Image.open(folders.home() / "shelter-on-the-way.gif") as film:
        assert film.n_frames > 10


def test_a_held_key_repeats_only_where_that_helps(app):
    app.press("Tab")
    for key in (pygame.K_PLUS, pygame.K_p):
        for _ in range(2):
            app.send(pygame.KEYDOWN, key=key, mod=0, unicode="")
    assert (app.session.document.level.node("school").shelter, app.session.view.overlay) == (
        50,
        "potentials",
    )


def test_the_russian_comma_is_shift_and_the_full_stop():
    key = {"key": pygame.K_PERIOD, "scancode": pygame.KSCAN_SLASH}
    events = (pygame.Event(pygame.KEYDOWN, mod=mod, **key) for mod in (0, pygame.KMOD_LSHIFT))
    assert list(map(key_name, events)) == [".", ","]


def test_a_tap_acts_once_however_long_the_window_stalls(app):
    down, up = (pygame.Event(k, key=pygame.K_PLUS, mod=0) for k in (pygame.KEYDOWN, pygame.KEYUP))
    assert app.console.fresh([down, down, down, up, down, up]) == [down, up, down, up]
    app.press("Tab").console.handle(down)
    assert app.console.fresh([down, down, up]) == [up]
    assert app.console.fresh([down, down]) == [down]


def test_saving_never_overwrites_what_an_editor_wrote(tmp_path):
    path = tmp_path / "town.toml"
    evacsim.save(evacsim.load("shelter-on-the-way"), path)
    app = Driver(path)
    path.write_text(theirs := path.read_text(encoding="utf-8") + 'title = "half', encoding="utf-8")
    app.wait(1).press("Tab", "+", "Ctrl+S")
    assert path.read_text(encoding="utf-8") == theirs
    assert "left as it is" in app.words
    assert evacsim.load(app.press("Enter").session.document.path).node("school").shelter == 45


def test_a_saved_attempt_keeps_its_bill(tmp_path, run):
    Driver("budget-challenge").press("Tab", "Enter").type("120").press("Enter", "Ctrl+S")
    path = tmp_path / "home" / "my-budget-challenge.toml"
    assert "90 of 55 credits spent. In time, but over budget." in run("solve", path)[1]
    app = Driver(path)
    assert app.beside("Credits spent") == ["90 / 55"]
    assert app.press("Tab", "+", "Ctrl+S").beside("Credits spent") == ["100 / 55"]
    assert Driver(path).beside("Credits spent") == ["100 / 55"]
    assert "The budget challenge *" in app.press("Ctrl+R").texts
    app.press("Ctrl+S")
    assert evacsim.load(path) == evacsim.load("budget-challenge")


@pytest.mark.parametrize(
    "edit", [{"delay": 0}, {"ready": [[0, 1]]}, {"per_car": 4}, {"policy": "walk"}]
)
def test_a_saved_attempt_remembers_the_warning_and_the_rules_for_cars(edit, tmp_path, run):
    rules = {"delay": 2, "ready": [[0, 0.5], [2, 1]], "per_car": 2, "policy": "drive"}
    level, path = evacsim.load("budget-challenge").replace(**rules), tmp_path / "attempt.toml"
    evacsim.save(as_attempt(level.replace(**edit), level), path)
    assert as_set(evacsim.load(path)) == level
    assert "Not allowed" in run("solve", path)[1]


@pytest.mark.parametrize(("typed", "capacity"), [("1,200", 1200), ("1,5", 1.5), ("0,125", 0.125)])
def test_a_form_takes_commas(typed, capacity):
    app = Driver("one-road").press("Shift+Tab", "Enter").type(typed).press("Enter")
    assert app.session.document.level.links[0].capacity == capacity


def test_prices_predict_nothing_once_someone_is_stranded():
    app = Driver("one-road").press("Shift+Tab", "+")
    assert "old prices" in app.words
    assert "old prices" not in app.press("X").words
    assert app.beside("Finish, min")[0] == "–"


def test_an_empty_town_says_how_to_begin():
    assert "to add a place" in Driver("one-road").press("Ctrl+N").wait(1).words


def test_waiting_for_a_plan_builds_no_playback(monkeypatch):
    """On a city that takes longer than a frame, and the old plan is still playing."""
    app = Driver("shelter-on-the-way")
    app.press("Tab")
    monkeypatch.setattr(InlineWorker, "poll", lambda self: None)
    monkeypatch.setattr(Playback, "unsolved", lambda level: pytest.fail("built in vain"))
    before = app.session.playback
    app.strike("+")
    app.console.tick(0)
    assert app.session.working and app.session.playback is before
