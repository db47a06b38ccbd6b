"""Every lesson, played to its end in the window."""

import pytest
from PIL import Image

from driver import Driver, blemishes
from evacsim import LevelError
from evacsim.app.actions.lessons import go_to
from evacsim.level.lesson import KEY
from evacsim.level.reading import built_in, parse

LESSON = """nodes = [{ id = "a", people = 4 }, { id = "s", shelter = 9 }]
links = [{ from = "a", to = "s", time = 2, capacity = 1 }]
[[lesson]]
caption = "The total is {total}."
"""


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("name", built_in())
def test_a_lesson_plays_to_its_end(name, language):
    app = Driver(name, language=language)
    for cue in app.session.document.cues:
        app.press("Page Down").wait(3).wait(60)
        caption = app.session.scene.lesson
        assert caption and "{" not in caption
        assert ("。" in caption or "？" in caption) == (language == "ja")
        assert "".join(KEY.sub(r"\1", caption).split()) in "".join(app.words.split())
        assert cue.place in app.texts
        assert blemishes(app.frame()) == []
        assert app.session.view.name == (cue.step.view or "map")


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
    assert "Link-based" in app.press("L", "Right", "Enter").texts


def test_the_first_lesson_speaks_of_no_prices():
    app = Driver("one-road")
    for _ in app.session.document.cues:
        words = app.press("Page Down").words.lower()
        assert not [word for word in ("potential ", "delay", "origin's price") if word in words]


def test_a_lessons_own_edit_is_not_saved_into_its_file(tmp_path):
    (path := tmp_path / "a.toml").write_text(text := LESSON + 'edit = [{ node = "a", people = 2 }]')
    assert "Nothing to save" in Driver(path).press("Page Down", "Ctrl+S").words
    assert path.read_text() == text
