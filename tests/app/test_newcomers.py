"""What a new user ran into: dead ends, things that move, and things forgotten."""

import numpy as np
import pytest

import evacsim
from driver import Driver, InlineWorker, blemishes
from evacsim.app import folders
from evacsim.app.window import Window
from evacsim.draw.chrome.controls import Grip
from evacsim.draw.chrome.header import header_height
from evacsim.draw.map.labels import road_text
from evacsim.draw.map.layout import MapLayout
from evacsim.language import speaking
from evacsim.level.lesson import KEY
from evacsim.level.reading import built_in, find
from evacsim.playback.overlays import NAMES
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Controls, Scene
from evacsim.playback.view import View


def crowds():
    """The beach's crowd in each draft."""
    return {p.stem: evacsim.load(p).node("beach").people for p in folders.own_levels()}


def crowd_of(app, people):
    app.click(app.node("beach").tolist())
    return app.press("Enter").type(str(people)).press("Enter")


def test_the_exercises_of_a_lesson_share_one_draft():
    app = crowd_of(Driver("one-road"), 41).press(".")  # made before the lesson: not an exercise
    crowd_of(app, 42).press(".")
    crowd_of(app, 43).press(",")
    assert crowds() == {"one-road-draft": 41, "one-road-draft-2": 43}
    app.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z", ",")  # one that was replaced is kept again
    assert crowds() == {"one-road-draft": 41, "one-road-draft-2": 42}


def test_a_draft_that_the_user_has_changed_is_left_alone():
    app = crowd_of(Driver("one-road").press("."), 42).press(".")
    (path,) = folders.own_levels()
    path.write_text(mine := path.read_text(encoding="utf-8") + "# mine\n", encoding="utf-8")
    crowd_of(app, 43).press(",")
    assert path.read_text(encoding="utf-8") == mine and len(crowds()) == 2


@pytest.fixture
def opened(monkeypatch, run):
    """The level and the view with which a command line opens the window."""
    calls = []
    monkeypatch.setattr(Window, "__init__", lambda *_: None)
    monkeypatch.setattr(Window, "run", lambda _, *given: calls.append(given[:2]))

    def open_with(*words):
        assert run(*words)[0] == 0
        return calls.pop()

    return open_with


def test_a_level_file_needs_no_command(opened):
    assert opened(find("contraflow"))[0].built_in == "contraflow"


def test_the_next_launch_looks_as_the_last_was_left(opened):
    Driver("one-road").press("Shift+L", "I", "E", "K")
    assert opened()[1] == View(language="ja", theme="dark", text_scale=1.18)
    assert opened("--lang", "en", "--theme", "light")[1] == View(text_scale=1.18)
    (folders.state() / "preferences.json").write_text('{"theme": [], "text_scale": 90}')
    assert opened("--lang", "en")[1] == View()


def test_a_caption_is_there_before_the_first_plan():
    class Never(InlineWorker):
        held = False

        def poll(self):
            if not Never.held:
                super().poll()

    app = Driver("coastal-town", new_worker=Never)
    Never.held = True
    app.strike("Ctrl+L")
    app.console.tick(0)
    assert {"1 / 7", "Next [.]"} <= set(app.texts) and "A tsunami is coming" in app.words


def test_a_captions_enter_applies_the_form_that_its_first_opened():
    app = Driver("one-road").press(*"." * 7)
    first, second = (w.rect.center for w in app.frame().written if w.text == "Enter")
    app.click(first).click("2").click("0").click(second)
    assert app.session.sheet is None and app.session.document.level.links[0].capacity == 20


def test_next_stays_under_the_pointer_through_a_lesson():
    app, spots = Driver("potentials"), set()
    for _ in range(15):
        spots |= {w.rect.center for w in app.press(".").frame().written if w.text == "Next [.]"}
    assert app.session.view.name == "maths" and len(spots) == 1


def test_the_mathematics_can_be_edited_and_left_by_mouse():
    app = Driver("one-road").press("Shift+Q", "Shift+Tab")
    grip = next(r.rect for r in app.frame().regions if isinstance(r.target, Grip))
    assert app.texts.count("120 min") == 2
    assert app.click((grip.right - 1, grip.centery)).texts.count("90 min") == 2
    assert app.click("Undo").texts.count("120 min") == 2
    assert app.click("Leave").session.view.name == "map"


@pytest.mark.parametrize("key", ["O", "M"])
def test_a_plan_with_no_program_leaves_the_mathematics(key):
    assert "Total, min" in Driver("one-road").press("Shift+Q", key).texts


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_header_keeps_to_one_row(language):
    canvas = Driver("one-road").frame()
    with speaking(language):
        for name in built_in():
            scene = Scene(Playback.unsolved(evacsim.load(name)), controls=Controls())
            for view in [View("sten"), *(View("both", overlay) for overlay in NAMES)]:
                assert header_height(canvas, scene, view, 1008) == 44, (name, view.overlay)


def test_the_menus_keys_keep_clear_of_their_meanings():
    frame = Driver("one-road", (1920, 1080)).press("H").frame()
    said = next(w.rect for w in frame.written if w.text == "the road or place that way")
    cap = next(r.rect for r in frame.regions if r.target == ["Esc", "Shift+Down"])
    assert said.left - cap.right >= 8 and blemishes(frame) == []


def test_the_toll_lesson_quotes_the_meter():
    app = Driver("toll-keeper").press(*"....")
    assert "from 190, at a price of 3, to 170" in app.session.scene.lesson
    assert "170 min" in app.texts and "190 min" in app.press("-").texts


def test_each_shelters_chart_has_a_scale():
    app = Driver("shelter-on-the-way").press("End")
    assert (app.beside("School"), app.beside("Hill park")) == (["40", "FULL"], ["100", "60"])


def test_a_lesson_gives_nothing_away_early():
    app = Driver("shelter-on-the-way").press(*".....")  # the search, before the question
    assert app.session.view.path_step is not None and "40 / 100" not in app.texts
    app = Driver("bottleneck").press(*"......")  # prices come two lessons later
    assert "−90" in app.texts and "foretold" not in app.words


def test_a_numbered_corner_is_named_after_a_street_nearby(tmp_path):
    (path := tmp_path / "town.toml").write_text("""
        nodes = [
          { id = 2166925875, x = 0, y = 0, people = 50 },
          { id = 2166925876, x = 5, y = 0 },
          { id = 2166925877, x = 50, y = 0, shelter = 50 },
          { id = 2166925878, x = 100, y = 0 },
        ]
        links = [
          { from = 2166925875, to = 2166925876, time = 1, capacity = 5 },
          { from = 2166925876, to = 2166925877, time = 3, capacity = 5, name = "Quay Road" },
          { from = 2166925877, to = 2166925878, time = 3, capacity = 5 },
        ]""")
    app = Driver(path).press("Home", "Right", "Right")
    assert "The longest queue is at Quay Road area," in app.words
    names = map(app.session.playback.names.node, (1, 3))
    assert list(names) == ["Quay Road", "#2166925878"]  # the last is too far from it


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_roads_figures_lie_by_that_road(language):
    app = Driver("racing-the-wave", language=language, text_scale=1.36).press("Shift+Q")
    frame, found = app.frame(), 0
    rect, layout = next(r for r in frame.regions if isinstance(r.target, MapLayout))
    lines = [layout.along(np.full(50, k), np.linspace(0, 1, 50))[0] for k in range(3)]
    with speaking(language):
        roads = {road_text(layout.playback, k): k for k in range(3)}
    for label in (w for w in frame.written if w.text in roads):
        box, found = label.rect.move(-rect.x, -rect.y), found + 1
        gaps = [np.hypot(*(xy - xy.clip(box.topleft, box.bottomright)).T).min() for xy in lines]
        assert np.argmin(gaps) == roads[label.text], label.text
    assert found


def test_a_site_that_saves_more_gives_no_change_of_total():
    app = Driver("racing-the-wave").press("Y", "Enter")
    assert "With these, 60 are saved (+10)." in app.words and "The total is" not in app.words
    assert "The total is" in Driver("one-road").press("Y", "Enter").words


def test_the_last_lessons_key_chooses_the_plan_that_it_names():
    app = Driver("one-road")
    caption = evacsim.load("river-town").lesson[-1].caption
    key = KEY.findall(caption.partition("finds the simple plan")[0])[-1]
    assert app.press(key).session.model == "simple"


def test_a_challenge_offers_no_work_on_a_crowd():
    app = Driver("budget-challenge")
    assert "People" not in app.click(app.node("market").tolist()).texts
    assert "+5: costs 5" in app.click(app.node("tower").tolist()).texts
