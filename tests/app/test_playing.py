"""The two games and the mathematics, played by mouse alone and by keys alone."""

import pygame
import pytest

from driver import Driver, blemishes
from evacsim import LevelError, load, save
from evacsim.app.actions.lessons import go_to
from evacsim.draw.chrome.controls import Grip
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.level.reading import parse
from evacsim.playback.pick import Pick
from towns import shared

WON, TRUE = "You have matched the optimum!", "These are true prices!"


def pane(app, kind):
    return next(region for region in app.frame().regions if isinstance(region.target, kind))


def place(app, id):
    rect, layout = pane(app, MapLayout)
    return (layout.nodes[layout.playback.level.index(id)] + rect.topleft).round().tolist()


def slide(app, index, value):
    rect, grip = [r for r in app.frame().regions if isinstance(r.target, Grip)][index]
    track = rect.inflate(-2 * grip.margin, 0)
    start, end = (track.x + track.w * v / grip.slider.high for v in (grip.slider.value, value))
    return app.drag((start, rect.centery), (end, rect.centery))


def at_step(name, number, **view):
    app = Driver(name, **view)
    go_to(app.session, number - 1)
    return app.settle().wait(3)


def score(app):
    return app.beside("Your plan") + app.beside("The optimum")


def test_the_optimum_is_matched_by_mouse_alone():
    app = Driver("longer-road").click("Games").click("Beat the optimum")
    assert score(app) == ["saves 0", "saves 60"]
    app.drag(place(app, "village"), place(app, "hill"))
    assert score(app) == ["450 min", "315 min"]
    assert app.session.playback.census.waiting(3.5)[1] == 60 - 4 * 5  # the queue for the lane
    for id in ("village", "farm", "hill"):
        app.click(place(app, id))
    assert "Village → Farm → Hill" in app.texts
    assert WON in slide(app, 2, 30).words
    assert not app.session.document.unsaved
    assert score(app.click("Undo")) == ["410 min", "315 min"]
    assert "Your plan" not in app.click("Leave").texts


def test_the_optimum_is_matched_by_keys_alone():
    app = Driver("longer-road").press("Q", "Enter", "Enter", "Enter")
    assert score(app) == ["450 min", "315 min"]
    assert app.press("Down", "+").beside("Your plan") == ["510 min"]  # everyone a minute later
    app.press("-", "Tab", "Tab", "Enter", "Tab", "Tab", "Tab", "Enter", "Enter")
    assert WON in app.press(*"+++++").words
    assert WON in app.press("Esc", "Q", "Enter").words


def test_a_change_is_told_and_drawn_as_a_cycle_whose_minutes_add_up():
    app = Driver("longer-road").press("Q", "Enter", "Enter", "Enter", "W")
    assert "Send 5 more by Village → Farm → Hill: 40 minutes saved." in app.words
    costs = [w.text for w in app.frame().written if pane(app, StenLayout).rect.contains(w.rect)]
    assert sorted(t for t in costs if t.endswith(" min")) == [
        "+2 min",
        "+3 min",
        "−11 min",
        "−2 min",
    ]
    assert (app.texts.count("+5"), app.texts.count("−5")) == (2, 1)
    assert score(app.click("Accept the change")) == ["410 min", "315 min"]


def test_those_turned_away_are_counted_and_totals_are_not_compared():
    app = Driver("full-shelter").press("Q", "Enter", "Enter", "Enter", "+")
    assert score(app) == ["saves 20", "saves 50"]
    assert "10 do not get in" in app.texts


def test_true_prices_are_found_by_mouse_alone():
    app = Driver("toll-keeper").click("Games")
    app.click(app.frame().regions[-1].rect.center)
    assert app.beside("Your prices prove") == ["100 min"] and "30 too many" in app.texts
    assert slide(app, 0, 5).beside("Your prices prove") == ["150 min"]
    assert TRUE in slide(app, 2, 2).words
    assert app.beside("Your prices prove") == app.beside("The best plan") == ["220 min"]


def test_one_arc_can_be_priced_alone():
    app = Driver("toll-keeper").press("Q", "Down", "Enter")
    rect, layout = pane(app, StenLayout)
    (x0, y0), (x1, y1) = layout.segment(Pick("travel", 1, 1))
    app.click((rect.x + (x0 + x1) / 2, rect.y + (y0 + y1) / 2)).press("+")
    assert app.beside("Toll at minute 1") == ["1 min"]
    assert app.beside("Your prices prove") == ["90 min"]


@pytest.mark.parametrize("name", ["toll-keeper", "potentials", "full-shelter", "longer-road"])
def test_doing_what_the_prompt_says_leads_to_true_prices(name):
    app = Driver(name).press("Q", "Down", "Enter")
    for _ in range(30):
        if TRUE not in (prompt := app.game.prompt):
            app.press("Enter", "+" if "[+]" in prompt else "-")
    assert TRUE in app.words


def test_a_game_that_cannot_run_says_why():
    assert "needs a small level" in Driver("coastal-town").press("Q", "Enter").words
    assert "lives and not minutes" in Driver("racing-the-wave").press("Q", "Down", "Enter").words


def test_an_edit_ends_the_game():
    app = Driver("longer-road").press("Q", "Enter", "D")
    assert app.game is None and app.session.playback.plan.saved > 0


def test_the_routing_lesson_loses_and_three_cycles_mend_it():
    app = at_step("beat-the-optimum", 3)
    assert score(app) == ["375 min", "300 min"]
    app.press(".", ".", "Enter", "W", "Enter", "W")
    assert WON not in app.words and WON in app.press("Enter").words


def test_the_toll_lessons_figures_are_the_meters():
    app = at_step("toll-keeper", 2)
    bounds = [app.beside("Your prices prove")]
    assert app.press(".").beside("Everyone pays, with tolls") == ["150"]
    bounds += [app.beside("Your prices prove"), app.press(*"++").beside("Your prices prove")]
    bounds += [app.press(".").beside("Your prices prove")]
    assert bounds == [["100 min"], ["130 min"], ["190 min"], ["170 min"]]
    assert app.session.playback.plan.shelters["tower"].arrivals == 0


def test_the_potentials_lesson_ends_with_equal_totals():
    app = at_step("potentials", 14)
    assert app.texts.count("290 min") == 2 and "360 − 70 =" in app.texts
    assert "290, equals the prices' total, 290" in app.session.scene.lesson
    total = app.press(".", "+").session.playback.plan.total_minutes
    assert total < 290 and app.texts.count(f"{total} min") == 2


def test_a_row_and_its_arc_select_each_other():
    app = Driver("potentials").press("Shift+Q").click("λ₂ = 1")
    assert app.session.view.selected == Pick("travel", 1, 0)
    assert "may have a price: λ = 1" in app.words
    rect, layout = pane(app, StenLayout)
    x, y = layout.copy(1, 2)
    assert "the potential, μ = 4" in app.click((rect.x + x, rect.y + y)).words
    assert app.session.minute == 2


def test_the_wheel_reaches_the_last_row():
    app = Driver("potentials").press("Shift+Q")
    assert "t=6" not in app.texts
    for _ in range(9):
        app.frame()
        app.send(pygame.MOUSEMOTION, pos=(1000, 500), buttons=(0, 0, 0))
        app.send(pygame.MOUSEWHEEL, x=0, y=-1)
        app.settle()
    assert "t=6" in app.texts


def test_a_large_level_lists_the_rows_of_its_selection():
    app = Driver("coastal-town").press("Shift+Q")
    assert "too large to list" in app.words and app.texts.count("242,304 min") == 2
    assert {"Places in Tower", "θ₁ = 43", "Into Tower"} <= set(app.press("Tab").texts)


def test_the_cut_is_drawn_and_no_big_number_is():
    app = at_step("racing-the-wave", 4)
    assert "no plan saves more than 50" in app.words
    assert {"cut: 20", "behind the cut", "θ: shelter price", "30 − 20 ="} <= set(app.texts)
    assert "20 can pass Care home → Crossing in time" in app.press("Esc").words
    assert max(len(word) for word in app.words.split()) < 13


def test_a_real_towns_cut_is_drawn(tmp_path):
    save(load(shared("levels", "arahama.toml")).replace(deadline=12), tmp_path / "a.toml")
    app = Driver(tmp_path / "a.toml").press("Shift+Q")
    assert f"no plan saves more than {app.session.playback.plan.saved:,}" in app.words
    assert blemishes(app.frame()) == []


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize(
    ("size", "scale"), [((1920, 1080), 1), ((1280, 720), 1.36), ((1024, 768), 1)]
)
def test_nothing_overlaps(language, size, scale):
    for name, number in (
        ("beat-the-optimum", 3),
        ("beat-the-optimum", 4),
        ("toll-keeper", 4),
        ("potentials", 13),
    ):
        app = at_step(name, number, language=language, size=size, text_scale=scale)
        assert blemishes(app.frame()) == []
        if app.game and number != 4:
            assert any(isinstance(region.target, Grip) for region in app.frame().regions)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('orders = [{ route = ["a", "s"], people = 2 }]', 'orders needs game = "routes"'),
        ('game = "routes"\norders = [{ route = ["a", "t"], people = 2 }]', 'names "t"'),
        ('game = "tolls"\ntolls = [{ price = 2 }]', "needs either a node or a link"),
    ],
)
def test_a_faulty_game_step_is_refused(keys, message):
    level = 'nodes = [{ id = "a", people = 4 }, { id = "s", shelter = 9 }]\n'
    with pytest.raises(LevelError, match=message):
        parse(level + f'[[lesson]]\ncaption = "Play."\n{keys}')


def test_the_mathematics_can_be_edited_and_left_by_mouse():
    app = Driver("one-road").press("Shift+Q", "Shift+Tab")
    grip = next(r.rect for r in app.frame().regions if isinstance(r.target, Grip))
    assert app.texts.count("120 min") == 2
    assert app.click((grip.right - 1, grip.centery)).texts.count("90 min") == 2
    assert app.click("Undo").texts.count("120 min") == 2
    assert app.click("Map").session.mode.picture == "map"


@pytest.mark.parametrize("key", ["O", "M"])
def test_a_plan_with_no_program_leaves_the_mathematics(key):
    assert "Total, min" in Driver("one-road").press("Shift+Q", key).texts


def test_a_route_added_during_playback_keeps_the_list_in_sight():
    app = at_step("beat-the-optimum", 3, size=(1024, 640))
    for _ in range(4):
        app.press("W", "Enter").wait(1)
        for _ in app.game.dials:
            dial = app.press("Down").game.dials[app.game.cursor]
            assert dial.text in app.beside(dial.label) or app.texts.count(dial.label) > 1
    assert len(app.game.dials) >= 6
