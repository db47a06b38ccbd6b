"""Work survives a read-only file, a dead worker and a window that never closed."""

import gc

import pygame
import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.app import folders
from evacsim.app.keyboard_layouts import key_name
from evacsim.app.keys import BY_KEY
from evacsim.app.sheets.safekeeping import offer_recovery
from evacsim.app.worker import Worker
from evacsim.models.queues import Order
from evacsim.playback.games import recorded, staged
from evacsim.playback.games.routing import Routing
from evacsim.playback.playback import Playback
from towns import town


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


def test_the_original_is_what_was_last_saved():
    app = Driver("one-road").press("Ctrl+N", "N", "N", "Ctrl+S")
    assert "What is this town called?" in app.texts
    app.type("Quay town").press("Enter")
    (path,) = folders.own_levels()
    assert (path.name, evacsim.load(path).title) == ("Quay-town.toml", "Quay town")
    assert len(app.press("N", "Ctrl+R").session.document.level.nodes) == 2
    assert "Quay town" in app.texts and "Quay town *" in app.press("Ctrl+Z").texts
    app.press("Ctrl+R", "Ctrl+S")
    assert len(evacsim.load(path).nodes) == 2


def test_a_save_clears_the_marks_of_the_edits():
    app = Driver("shelter-on-the-way").press("Tab", "+")
    assert {"edited", "−15"} <= set(app.texts)
    assert not {"edited", "−15"} & set(app.press("Ctrl+S").texts)
    assert app.session.scene.original is None


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("longer-road", "Q Enter Enter Enter Down + W Enter W Enter"),
        ("beat-the-optimum", ". . . . Enter W Enter"),
        ("toll-keeper", "Q Down Enter + + Down Down + +"),
        ("potentials", "Q Down Enter W"),
    ],
)
def test_a_saved_game_opens_as_it_stood(name, keys):
    app = Driver(name).press(*keys.split(), "Ctrl+S")
    (path,) = folders.own_levels()
    again = Driver(path).press(".")
    assert app.game.playback.plan.saved and again.game.dials == app.game.dials
    assert again.game.playback.trips == app.game.playback.trips


def test_a_saved_game_tells_parallel_roads_apart():
    links = [("a", "s", 1, 1), ("a", "s", 2, 5)]
    best = Playback(evacsim.solve(town({"a": {"people": 9}, "s": {"shelter": 9}}, links)))
    game = Routing.of(best, [Order(0, (1,), 9, leave=2)])
    assert staged(recorded(game), best).orders == game.orders


@pytest.mark.parametrize("away", [". ,", ", .", ". . . . , , , ,"])
def test_a_game_is_as_it_was_left_after_other_steps_and_lessons(away):
    app = Driver("beat-the-optimum").press(*"....", "Enter")
    total = app.beside("Your plan")
    assert total != ["375 min"] and app.press(*away.split()).beside("Your plan") == total
    assert app.press("Ctrl+Z").beside("Your plan") == ["375 min"]


def test_a_set_game_is_saved_even_after_it_is_left(tmp_path):
    step = {"caption": "Play.", "game": "routes"}
    evacsim.save(evacsim.load("one-road").replace(lesson=[step]), path := tmp_path / "set.toml")
    Driver(path).press(".", "Enter", "Enter", "Esc", "Ctrl+S")
    (saved,) = folders.own_levels()
    assert evacsim.load(saved).lesson[0].orders[0].people == 30


def test_going_back_in_a_set_challenge_keeps_the_works(tmp_path):
    level = evacsim.load("budget-challenge").replace(lesson=[{"caption": "Build."}])
    evacsim.save(level, path := tmp_path / "set.toml")
    app = Driver(path).press(".", "Tab", "+")
    built = app.session.document.level
    assert app.press(",").session.document.level is built != level
