"""Lessons in the window. `test_course` walks through every step of each."""

import pytest
from PIL import Image

import evacsim
from driver import Driver, InlineWorker
from evacsim import LevelError
from evacsim.app.actions.lessons import go_to
from evacsim.level.lesson import KEY
from evacsim.level.reading import built_in, parse
from towns import ROOT

LESSON = """nodes = [{ id = "a", people = 4 }, { id = "s", shelter = 9 }]
links = [{ from = "a", to = "s", time = 2, capacity = 1 }]
[[lesson]]
caption = "The total is {total}."
"""


def test_a_prediction_hides_the_answer():
    app = Driver("one-road").press("Page Down")
    assert app.session.cue.step.ask
    assert not {"Finish, min", "5"} & set(app.texts)


def test_the_class_can_explore_and_come_back():
    app = Driver("shelter-on-the-way").press("Page Down", "Page Down")
    caption = app.session.scene.lesson
    assert "You are exploring" in app.press("U").words
    assert app.press("Page Up").session.scene.lesson == caption
    assert app.session.playback.level.node("school").shelter == 40


def test_one_lesson_leads_to_the_next():
    app = Driver("coastal-town")
    app.session.offers_course = True
    assert "One road" in app.press("Page Down").texts
    app.press(*["Page Down"] * len(app.session.document.cues))
    assert app.session.document.built_in == list(built_in())[1]


def test_the_challenge_can_be_won_from_the_keyboard():
    app = Driver("budget-challenge")
    level = app.session.document.level
    assert "Not yet" in app.words
    while (
        app.session.view.selected is None
        or level.nodes[app.session.view.selected.ref].id != "tower"
    ):
        app.press("Tab")
    app.press(*"++++", "Esc")
    while "Crossing ↔ Hill" not in app.texts:
        app.press("Shift+Tab")
    assert "Goal met!" in app.press("Shift+R", *"++++").words


def test_a_node_that_the_users_own_lesson_names_is_not_deleted(tmp_path):
    (tmp_path / "a.toml").write_text(LESSON + 'node = "s"')
    assert "lesson names it" in Driver(tmp_path / "a.toml").press("Tab", "Delete").words


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LESSON.replace("{total}", "{totl}"), 'line 4: lesson step 1: caption has {totl}.*"total"'),
        (LESSON.replace("{total}", "{price:t}"), 'names "t", which is not a node'),
        (LESSON + 'link = ["a", "a"]', "which no link joins"),
        (LESSON + 'view = "stem"', 'view must be "map", "sten"'),
        (LESSON + "edit = [{ capacity = 2 }]", "needs a link to apply to"),
        (LESSON + 'edit = [{ nod = "a" }]', 'Did you mean "node"'),
    ],
)
def test_a_faulty_lesson_is_refused(text, message):
    with pytest.raises(LevelError, match=message):
        parse(text)


def test_a_lesson_exports_as_one_film(tmp_path, run):
    assert (
        run(
            "export",
            "one-road",
            "--lesson",
            "-o",
            tmp_path / "a.gif",
            "--size",
            "800x500",
            "--speed",
            4,
        )[0]
        == 0
    )
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames > 40


@pytest.mark.parametrize("name", built_in())
def test_the_closing_task_stays_while_the_class_explores(name):
    app = Driver(name)
    go_to(app.session, -1)
    task = app.settle().session.scene.lesson
    assert app.press("D").session.exploring
    assert app.session.scene.lesson == task


def test_a_lessons_model_stays_with_its_level():
    app = Driver("bottleneck").press("Page Down", "Page Down")
    assert "Nearest shelter" in app.texts
    assert app.press("L", "Right", "Enter").session.mode.model == "link"


def test_the_first_lesson_speaks_of_no_prices():
    app = Driver("one-road")
    for _ in app.session.document.cues:
        words = app.press("Page Down").words.lower()
        assert not [word for word in ("potential ", "delay", "origin's price") if word in words]


def test_a_lessons_own_edit_is_not_saved_into_its_file(tmp_path):
    (path := tmp_path / "a.toml").write_text(text := LESSON + 'edit = [{ node = "a", people = 2 }]')
    assert "Nothing to save" in Driver(path).press("Page Down", "Ctrl+S").words
    assert path.read_text() == text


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
    app = Driver(ROOT / "tests/released/963580f/levels/01-one-road.toml").press(*"." * 7)
    first, second = (w.rect.center for w in app.frame().written if w.text == "Enter")
    app.click(first).click("2").click("0").click(second)
    assert app.session.sheet is None and app.session.document.level.links[0].capacity == 20


def test_next_stays_under_the_pointer_through_a_lesson():
    app, spots = Driver("potentials"), set()
    for _ in range(15):
        spots |= {w.rect.center for w in app.press(".").frame().written if w.text == "Next [.]"}
    assert app.session.mode.picture == "maths" and len(spots) == 1


def test_the_toll_lesson_quotes_the_meter():
    app = Driver("toll-keeper").press(*"....")
    assert "from 190, at a price of 3, to 170" in app.session.scene.lesson
    assert "170 min" in app.texts and "190 min" in app.press("-").texts


def test_a_lesson_gives_nothing_away_early():
    app = Driver("shelter-on-the-way").press(*".....")  # the search, before the question
    assert "Paths found" in app.texts and "40 / 100" not in app.texts
    app = Driver("bottleneck").press(*"......")  # prices come two lessons later
    assert "−90" in app.texts and "foretold" not in app.words


def test_the_last_lessons_key_chooses_the_plan_that_it_names():
    app = Driver("one-road")
    caption = evacsim.load("river-town").lesson[-1].caption
    key = KEY.findall(caption.partition("finds the simple plan")[0])[-1]
    assert app.press(key).session.mode.model == "simple"


def test_a_lesson_shows_only_what_it_has_reached():
    app = Driver("one-road")
    everything, later = app.buttons, {"Stranded", "Undo", "Shelters", "Safe by minute"}
    assert len(everything) == 11 and later <= set(app.texts)
    assert app.press(".").buttons == ["Levels", "Menu: H"] and not later & set(app.texts)
    assert app.press(".", ".").wait(9).buttons == ["Map", "Space-time", "Levels", "Menu: H"]
    assert app.press("M").buttons == [b.replace("Link", "Path") for b in everything]
    assert app.press(",", "Esc").buttons == everything


def test_choosing_a_lesson_opens_its_first_question():
    app = Driver("coastal-town").press("L", "Home", "Right", "Enter")
    assert "1 / 7" in app.texts and app.session.mode.concealed and "Total, min" not in app.texts


def test_the_course_is_not_offered_on_a_users_own_town():
    app = Driver("one-road").press(".", "Ctrl+N", "N", ".")
    assert "course" not in app.words and len(app.session.document.level.nodes) == 1
