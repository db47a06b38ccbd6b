"""Watching a plan: real key events in, and the text of the frame out."""

import re
import time

import pygame
import pytest
from pypdf import PdfReader

import evacsim
from driver import Driver, InlineWorker
from evacsim.app import folders
from evacsim.app.camera import panes
from evacsim.app.keyboard_layouts import key_name
from evacsim.app.worker import Worker
from evacsim.level.reading import find
from towns import town

STEP = "Right"


@pytest.fixture
def app():
    return Driver("shelter-on-the-way").press("Home")


def counts(app):
    return [app.beside(label)[0] for label in ("Safe", "Moving", "Waiting", "Stranded")]


def test_it_plays_pauses_and_steps():
    app = Driver("one-road")
    assert counts(app) == ["0", "0", "30", "0"]
    assert app.wait(2).beside("Minute") == ["1"]
    assert app.press("Space").wait(5).beside("Minute") == ["1"]
    assert counts(app.press(STEP, STEP)) == ["10", "20", "0", "0"]
    assert app.press("Left").beside("Minute") == ["2"]
    assert app.press("Up", "Space").wait(1.25).beside("Minute") == ["4"]
    assert "All 30 are safe by minute 5." in app.wait(9).texts
    assert app.press("Space").beside("Minute") == ["0"]


def test_a_full_shelter_says_so_with_its_price(app):
    assert "0 / 40" in app.texts
    assert "FULL · price 3" in app.press("End").texts


def test_potentials_and_delays(app):
    assert "14" not in app.texts
    assert {"14", "+9"} <= set(app.press("P").texts)
    assert "Only the link-based, least-total plan has potentials." in app.press("O").texts


def test_the_inspector_explains_prices(app):
    assert "One more place here saves 3 min in all." in app.press("Tab").words
    app.press("Shift+Left", STEP, STEP, "A")
    assert "2 travel + 7 delay = 12 − 3" in app.texts
    assert "2 travel + 6 delay = 11 − 3" in app.press(STEP).texts


def test_an_unused_arc_says_how_much_worse_it_is(app):
    app.press("Tab", "Shift+Right", "A", "A")
    assert "3 travel + 0 delay > 0 − 3" in app.texts
    assert "It costs 6 min more" in app.words


def test_an_evacuees_bill_adds_up(app):
    for _ in range(10):
        app.press("F")
        written = [w.text for w in app.frame().written if w.rect.x > 1010]
        *paid, total = [
            int(text.split()[0]) for text in written if text.endswith(" min") and text[0].isdigit()
        ]
        assert (len(paid), sum(paid), total) == (4, 14, 14)


def test_the_town_unrolls_into_the_sten(app):
    assert "sink" not in app.press("V").wait(0.5).texts
    assert {"sink", "90", "full arc"} <= set(app.wait(2).texts)
    assert {"sink", "0 / 40"} <= set(app.press("V").texts)


def test_clicking_an_arc_of_the_sten_selects_it():
    app = Driver("shelter-on-the-way", name="sten").press("Home")
    region = next(r for r in app.frame().regions if r.target in panes([r]))
    (x, y), half = region.target.copy(0, 4), region.target.column / 2
    assert "Flow at minute 4: 50." in app.click((x + half, y + region.rect.y)).texts


def test_a_model_changes_at_the_same_minute(app):
    app.press(*[STEP] * 3, "M")
    assert app.beside("Minute") == ["3"]
    assert app.press("End").beside("Stranded") == ["60"]
    assert "60 are behind School" in app.words and "Hill park has room" in app.words
    assert app.press("M", "End").beside("Stranded") == ["0"]
    assert " paths, " in app.words


def test_two_models_side_by_side(app):
    assert {"60 stranded in the end", "100 safe so far"} <= set(app.press("C", "End").texts)
    assert app.beside("Saved") == ["40", "100"]
    assert "Nearest shelter" in app.press("M", "M").texts


def test_path_generation_can_be_stepped_through(app):
    assert "Path 1 from Harbour reaches School at minute 2." in app.press("M", "T").words
    assert "It fills Harbour → School at minute 1." in app.press(STEP).words
    assert "runs dry" in app.press("Shift+T").words


def test_the_mouse_scrubs_selects_and_presses(app):
    assert app.click("No overlay").click("Potentials").session.view.overlay == "potentials"
    assert (
        "A shelter with no limit."
        in app.click(
            next(
                w.rect.center
                for w in app.frame().written
                if w.text == "Hill park" and w.rect.x > 1010
            )
        ).texts
    )
    assert app.drag((300, 690), (2000, 690)).beside("Minute") == ["11"]


def test_zooming_brings_labels_back():
    app = Driver("coastal-town")
    app.choose("nearest").press("Home", "C")
    assert "Crossroads" not in app.texts
    assert "Crossroads" in app.press("Z", "Z").texts
    assert "Crossroads" not in app.press("0").texts


def test_help_picker_and_language(app):
    assert "compare side by side" in app.press("H").texts
    assert "One road" in app.press("Esc", "L", "Home", "Enter").texts
    assert "残留者" in app.press("Esc", "Shift+L").texts


def test_a_saved_file_reloads_and_a_broken_one_changes_nothing(tmp_path, app):
    path, text = tmp_path / "mine.toml", find("one-road").read_text(encoding="utf-8")
    path.write_text(text, encoding="utf-8")
    app.send(pygame.DROPFILE, file=str(path))
    assert app.settle().press("Home").beside("Waiting") == ["30"]
    path.write_text(text.replace("people = 30", "people = 300"), encoding="utf-8")
    assert app.wait(1).beside("Waiting") == ["300"]
    path.write_text(text.replace("people = 30", "peeple = 3"), encoding="utf-8")
    assert 'Did you mean "people"?' in app.wait(1).wait(60).words
    assert app.beside("Waiting") == ["300"]


def test_a_half_drawn_level_says_what_is_missing(tmp_path):
    (tmp_path / "a.toml").write_text("nodes = [{ id = 1, people = 5 }]")
    assert "There is no shelter yet" in Driver(tmp_path / "a.toml").words


def test_a_level_that_is_too_large_says_so(tmp_path):
    text = (
        find("one-road")
        .read_text(encoding="utf-8")
        .replace("people = 30", "people = 1_000_000_000")
    )
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    assert "too large" in Driver(tmp_path / "a.toml").words


def test_a_slow_model_shows_progress_and_can_be_cancelled():
    app = Driver("coastal-town", new_worker=Worker)
    try:
        app.strike("M")
        app.strike("M")
        while "Esc cancels" not in app.words:
            app.console.tick(0.01)
            time.sleep(0.02)
        assert app.session.minute > 0
        assert "Esc cancels" not in app.press("Esc").words
        assert (app.session.mode.model, app.session.working) == ("link", False)
    finally:
        app.session.close()


@pytest.mark.parametrize(
    ("key", "mod", "unicode", "name"),
    [
        (pygame.K_SEMICOLON, pygame.KMOD_LSHIFT, "+", "+"),  # a Japanese keyboard
        (pygame.K_EQUALS, 0, "=", "+"),
        (pygame.K_s, pygame.KMOD_LGUI, "s", "Ctrl+S"),  # a Mac
        (pygame.K_z, pygame.KMOD_LGUI | pygame.KMOD_LSHIFT, "", "Ctrl+Y"),
        (pygame.K_p, pygame.KMOD_CAPS | pygame.KMOD_NUM, "P", "P"),
    ],
)
def test_other_keyboards(key, mod, unicode, name):
    pygame.display.init()
    assert key_name(pygame.Event(pygame.KEYDOWN, key=key, mod=mod, unicode=unicode)) == name


def test_a_plan_that_strands_people_says_so_from_the_start():
    app = Driver("shelter-on-the-way")
    assert "Saved" not in app.texts
    assert app.press("M").beside("Saved") == ["40 / 100"]
    assert "no way out for those still waiting: 60." in app.press(*["Right"] * 4).words


def test_t_steps_through_the_search():
    app = Driver("shelter-on-the-way").press("M", "End", "T", "T", "T")
    assert "search step 3 of 17" in app.texts
    assert app.beside("Paths found") == ["3"]


@pytest.mark.parametrize("presses", [1, 2])
def test_larger_text_keeps_the_prices(presses):
    app = Driver("coastal-town").press("End", *["E"] * presses)
    assert "Tower · 43" in app.texts


def test_every_row_of_the_coastal_towns_network_is_named():
    app = Driver("coastal-town", name="sten")
    layout = next(r.target for r in app.frame().regions if hasattr(r.target, "diagram"))
    left = {w.text for w in app.frame().written if w.rect.right < layout.area.left}
    assert {layout.playback.names.node(n) for n in layout.diagram.rows} <= left


def test_the_caption_counts_a_queue_as_the_panel_does():
    app = Driver("shelter-on-the-way").press("M", "Right")
    assert (app.beside("Waiting"), app.beside("No way out")) == (["30"], ["60"])
    assert "at Harbour, with 30 waiting." in app.words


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
    assert list(names) == ["Quay Road", "Corner (100, 0)"]  # the last is too far from it


def test_both_sides_of_a_comparison_count_the_same_things():
    app = Driver("shelter-on-the-way").press("C", "Home", *["Right"] * 6)
    counts = [
        text for text in app.texts if re.fullmatch(r"\d+ (safe so far|stranded in the end)", text)
    ]
    assert counts == [
        "60 stranded in the end",
        "40 safe so far",
        "0 stranded in the end",
        "20 safe so far",
    ]


def test_a_map_of_the_outcome_has_the_outcomes_panel():
    app = Driver("racing-the-wave", overlay="stranded")
    assert "Minute" not in app.texts and "Waiting" not in app.texts
    assert (app.beside("queues"), app.beside("Saved")) == (["10"], ["50 / 60"])
    assert "10 of 60 are stranded" in app.words


def test_the_panel_leads_with_those_at_risk(tmp_path):
    nodes = {"low": {"people": 10, "floods": 2}, "high": {"people": 90}, "s": {"shelter": 100}}
    evacsim.save(town(nodes, [("low", "s", 1, 3), ("high", "s", 1, 90)]), tmp_path / "a.toml")
    app = Driver(tmp_path / "a.toml").press("End")
    assert (app.beside("At risk, saved"), app.beside("Never at risk")) == (["6 / 10"], ["90"])
    assert "Of the 10 at risk, 6 are saved; 90 more start on dry ground." in app.words


def test_the_inspector_gives_the_ids_that_a_lesson_needs(app):
    assert 'Its id is "school".' in app.press("Tab").texts
    assert 'It joins "harbour" and "school".' in app.press("Shift+Left").words


def test_the_window_exports_a_web_page(app):
    assert "Saved to" in app.press("Ctrl+G").words
    assert "A shelter on the way" in (folders.home() / "shelter-on-the-way.html").read_text()


def test_text_that_an_input_method_is_composing_is_shown_and_keeps_its_enter(app):
    app.press("Tab", "Enter", *["Down"] * 4).send(
        pygame.TEXTEDITING, text="がっこう", start=4, length=0
    )
    assert "「がっこう」|" in app.press("Enter").texts
    assert app.type("学校").press("Enter").session.document.level.node("school").name == "学校"


def test_a_quick_rival_stands_in_for_a_slow_one():
    class Held(InlineWorker):
        held, seconds = True, 5

        def poll(self):
            if not (self.busy and Held.held and self._job.args[0].model == "path"):
                super().poll()

    app = Driver("shelter-on-the-way", new_worker=Held)
    app.strike("C")
    for _ in range(4):
        app.console.tick(0)
    assert app.session.scene.rival.plan.model == "nearest" and "Esc cancels" in app.words
    Held.held = False
    assert app.settle().session.scene.rival.plan.model == "path"


def test_a_refusal_of_the_solvers_steps_returns_to_the_plan():
    level = town({"a": {"people": 3100}, "s": {"shelter": 3100}}, [("a", "s", 1, 1)])
    evacsim.save(level, path := folders.fresh_path("long", ".toml"))
    app = Driver(path).press("Home", "Ctrl+T", "Right")
    assert "one path at a time" in app.words and app.session.minute == 1
    assert (app.session.mode.picture, app.session.mode.model) == ("map", "link")


def test_the_window_writes_the_report_on_the_edited_level():
    app = Driver("racing-the-wave").press("S", "Ctrl+B")
    (path,) = folders.home().glob("*-report.pdf")
    stranded = app.session.playback.plan.stranded
    assert stranded > evacsim.solve(app.session.document.original).stranded
    assert f"{stranded} of those at risk" in " ".join(
        PdfReader(path).pages[0].extract_text().split()
    )
