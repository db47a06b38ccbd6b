"""The course, taken as a new user would take it."""

import re
from dataclasses import replace

import pygame
import pytest

import evacsim
from driver import Driver, InlineWorker, blemishes
from evacsim import LevelError
from evacsim.app import folders
from evacsim.level.course import load_course
from evacsim.level.lesson import KEY
from evacsim.level.reading import built_in, find

LAPTOP_LACKS = {"Home", "End", "Delete"}


def launch(**view):
    """As plain `evacsim` does."""
    app = Driver("coastal-town", **view)
    app.session.offers_course = True
    return app


def state(session):
    scene = replace(session.scene, controls=None)
    written = sorted(folders.home().glob("*.pdf"))
    return (
        written,
        scene,
        session.view,
        session.sheet,
        session.playing,
        session.minute,
    )


def check_step(app, language):
    """The whole caption is on show, in the right language, and nothing overlaps."""
    caption, cue, frame = app.session.scene.lesson, app.session.cue, app.frame()
    texts = [written.text for written in frame.written]
    assert caption and "{" not in caption and cue.place in texts
    assert ("。" in caption or "？" in caption) == (language == "ja")
    assert "".join(KEY.sub(r"\1", caption).split()) in "".join("".join(texts).split())
    assert blemishes(frame) == [], (app.session.document.name, cue.place)
    assert app.session.mode.picture == (cue.step.view or "map")


def obey(app, caption, hit):
    """Do just what a caption says. Each key must do something, and no form may be left open."""
    session = app.session
    for key, number in re.findall(rf"{KEY.pattern}|((?<=type )\d+|\d+(?= と入力))", caption):
        if not key:
            for digit in number:
                app.click(digit) if hit == app.tap else app.type(digit)
            continue
        assert key not in LAPTOP_LACKS
        if session.sheet and key != "Enter":  # one that the caption asked only to look at
            assert not session.sheet.wants_text, caption
            hit("Esc")
        before = state(session)
        hit(key)
        assert state(session) != before, (key, caption)
        assert [n.text for n in session.scene.controls.notices if n.kind == "error"] == []
        assert session.scene.lesson == caption
    if session.sheet:
        assert not session.sheet.wants_text, caption
        hit("Esc")


def test_every_instruction_of_every_lesson():
    """From the first launch to the end. Each step is read in both languages, and the steps are
    obeyed in turn by keys in English and by clicks in Japanese."""
    app, seen = launch(), []
    hands = [(app.press, "en", (1280, 720)), (app.tap, "ja", (1024, 640))]
    session, hit = app.session, app.press
    for _ in range(sum(len(evacsim.load(name).lesson) for name in built_in())):
        hit(".")
        seen.append((session.document.built_in, session.step))
        app.wait(3).wait(60)
        hands.reverse()
        for _, language, app.size in hands:
            session.look(language=language)
            check_step(app.settle(), language)
        obey(app, session.scene.lesson, hit := hands[-1][0])
    assert seen == [(n, i) for n in built_in() for i in range(len(evacsim.load(n).lesson))]
    hit(".")
    assert re.search("finished the course|修了", app.words)
    assert "Start the course [.]" in launch().texts


@pytest.mark.parametrize("name", built_in())
def test_both_languages_name_the_same_keys_and_all_are_marked(name):
    for step in evacsim.load(name).lesson:
        assert KEY.findall(step.caption) == KEY.findall(step.caption_ja)
        bare = KEY.sub("", step.caption)
        assert not re.search(r"\b(Enter|Tab|Ctrl|Shift|Space|Esc)\b|[Pp]ress [A-Z+]", bare), bare


@pytest.mark.parametrize("key", [".", "Page Down", "Ctrl+L"])
def test_a_later_launch_continues_where_the_last_stopped(key):
    assert launch().click("Start the course [.]").session.document.built_in == "one-road"
    Driver("one-road").press(*"." * 9)
    app = launch()
    assert "Continue the course [.]" in app.texts
    assert {"The bottleneck", "2 / 7"} <= set(app.press(key).texts)


@pytest.mark.parametrize("text", ["", "[1]", '{"": ["gone.toml", 2]}', '{"": [1, "x"]}', "\x00"])
def test_a_damaged_bookmark_starts_afresh(text):
    folders.state().mkdir(parents=True)
    (folders.state() / "bookmarks.json").write_text(text)
    assert "1 / 7" in launch().press(".").texts


def test_a_lesson_that_is_left_can_be_continued():
    app = Driver("one-road").press(".", ".", "Esc")
    assert "2 / 7" in app.click("Continue the lesson [.]").texts


def test_a_lecturers_own_course(tmp_path):
    evacsim.save(evacsim.load("one-road").replace(title="Mine"), tmp_path / "mine.toml")
    (path := tmp_path / "week.toml").write_text('lessons = ["Contraflow", "mine.toml"]')
    app = Driver("coastal-town")
    app.send(pygame.DROPFILE, file=str(path))
    assert {"Contraflow", "1 / 6"} <= set(app.settle().click("Start the course [.]").texts)
    assert {"Mine", "1 / 7"} <= set(app.press(*"." * 6).texts)
    assert "Start the course [.]" in launch().texts  # the built-in one keeps its own place
    app.send(pygame.DROPFILE, file=str(path))
    assert "Mine" in app.settle().click("Continue the course [.]").texts
    assert "finished the course" in app.press(*"." * 7).words


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('lessons = ["one-raod"]', 'line 1: lessons 1 cannot be opened.*"one-road"'),
        ('lessons = ["one-road", "no.toml"]', "lessons 2 .*no such file"),
        ('lessons = ["bare.toml"]', "has no .*steps"),
        ('lessons = ["one-road", "one-road"]', "listed twice"),
        ('titel = "a"\nlessons = ["one-road"]', 'Did you mean "title"'),
        ("lessons = [one-road]", "not valid TOML"),
        ("lessons = []", "lessons"),
    ],
)
def test_a_faulty_course_is_refused(tmp_path, run, text, message):
    (tmp_path / "bare.toml").write_text("nodes = [{ id = 1 }]")
    (path := tmp_path / "week.toml").write_text(text)
    with pytest.raises(LevelError, match=message):
        load_course(path)
    status, _, error = run("play", path)
    assert (status, "week.toml" in error) == (2, True)


@pytest.mark.parametrize(
    ("name", "keys", "steps"),
    [
        ("one-road", "Tab Tab +", 7),
        ("contraflow", "Shift+Tab Shift+R", 6),
        ("one-road", "Shift+Tab Delete", 5),
    ],
)
def test_an_edited_level_keeps_its_lesson(name, keys, steps):
    Driver(name).press(*keys.split(), "Ctrl+L", "Ctrl+Z")
    (path,) = folders.own_levels()
    app = Driver(path)
    assert app.session.document.level != evacsim.load(find(name))
    assert f"{steps} / {steps}" in app.press(*"." * steps).texts


def test_a_caption_stays_while_its_plan_is_solved():
    class Slow(InlineWorker):
        held, seconds = False, 1

        def poll(self):
            if not Slow.held:
                super().poll()

    app = Driver("coastal-town", new_worker=Slow).press(".", ".")
    Slow.held = True
    app.strike(".")
    app.console.tick(0)
    assert "Its … paths never reach the far shelters" in app.session.scene.lesson
    assert "3 / 10" in app.texts
