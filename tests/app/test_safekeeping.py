"""Work survives a read-only file, a dead worker and a window that never closed."""

import gc

import pygame
import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.app.keyboard_layouts import key_name
from evacsim.app.keys import BY_KEY
from evacsim.app.sheets.safekeeping import offer_recovery
from evacsim.app.worker import Worker


@pytest.fixture
def path(tmp_path):
    evacsim.save(evacsim.load("shelter-on-the-way"), path := tmp_path / "town.toml")
    path.write_text(f"# mine\n{path.read_text(encoding='utf-8')}", encoding="utf-8")
    return path


def edited(source):
    app = Driver(source).press("Tab", "+")
    for _ in range(2):
        app.settle().session.recovery._writer.submit(int).result()
    return app


def started(source="one-road"):
    gc.collect()  # a window that is gone holds no lock
    app = Driver(source)
    offer_recovery(app.session)
    return app


def test_a_read_only_file_is_refused_and_another_name_offered(path, tmp_path):
    path.chmod(0o444)
    before, app = path.read_bytes(), Driver(path).press("Tab", "+", "Ctrl+S")
    assert "read-only" in app.words
    assert blemishes(app.frame()) == []
    app.click("Save as town.toml in your evacsim folder").press("Enter")
    assert path.read_bytes() == before
    assert evacsim.load(tmp_path / "home" / "town.toml").node("school").shelter == 45


def test_recovered_edits_go_back_to_their_own_file_with_its_comments(path):
    edited(path)
    app = started().press("Enter", "Ctrl+S")
    assert evacsim.load(path).node("school").shelter == 45
    assert path.read_text(encoding="utf-8").startswith("# mine")
    assert app.press("Ctrl+Z").session.document.level.node("school").shelter == 40


def test_recovered_edits_never_overwrite_later_work(path):
    edited(path)
    evacsim.save(evacsim.load(path).replace(title="Later"), path)
    assert "changed on disk" in started().press("Enter", "Ctrl+S").words
    assert evacsim.load(path).title == "Later"


def test_the_offer_stands_until_it_is_answered(tmp_path):
    edited("shelter-on-the-way")
    assert started().press("Esc").session.sheet is None
    started().press("Down", "Enter")
    draft = evacsim.load(tmp_path / "home" / "shelter-on-the-way-draft.toml")
    assert draft.node("school").shelter == 45
    assert started().session.sheet is None


def test_a_running_windows_copy_is_left_alone(path, tmp_path):
    running = edited(path)
    assert started().session.sheet is None
    assert len(list(tmp_path.rglob("recovery-*.json"))) == 1
    assert running.session.document.unsaved


def test_the_user_is_told_when_no_copy_can_be_kept(path, tmp_path):
    (tmp_path / "home").write_text("a file in the folder's place")
    assert "No recovery copy" in edited(path).settle().words


class WindowsPipe:
    def poll(self):
        raise BrokenPipeError

    def send_bytes(self, job):
        raise BrokenPipeError


@pytest.mark.parametrize("windows", [False, True])
def test_a_dead_worker_is_restarted_and_the_user_told(windows):
    workers = []
    app = Driver("one-road", new_worker=lambda: workers.append(Worker()) or workers[-1])
    try:
        total = app.session.playback.plan.total_minutes
        workers[0]._process.kill()
        workers[0]._process.join()
        if windows:
            workers[0]._pipe = WindowsPipe()
        assert "has been restarted" in app.press("Shift+Tab", "+").words
        assert app.session.playback.plan.total_minutes < total
    finally:
        app.session.close()


def test_no_action_needs_a_key_that_laptops_lack():
    def rare(key):
        last = key.rpartition("+")[2]
        function = last[:1] == "F" and last[1:].isdigit()
        return function or last in ("Home", "End", "Page Up", "Page Down", "Insert", "Delete")

    def what(key):
        action = BY_KEY[key].actions[key]
        return BY_KEY[key].meaning, getattr(action, "func", action), getattr(action, "keywords", 0)

    common = [what(key) for key in BY_KEY if not rare(key)]
    assert [key for key in BY_KEY if what(key) not in common] == []


@pytest.mark.parametrize(
    ("key", "scancode", "mod", "name"),
    [(";", 54, pygame.KMOD_LSHIFT, "."), ("ю", 55, 0, "."), ("б", 54, 0, ","), ("6", 35, 0, "6")],
)
def test_events_as_recorded_under_french_russian_and_us_layouts(key, scancode, mod, name):
    pygame.display.init()
    assert key_name(pygame.Event(pygame.KEYDOWN, key=ord(key), scancode=scancode, mod=mod)) == name
