"""Controls stay where they are, and nothing covers what must be read."""

import numpy as np
import pytest

from driver import Driver, blemishes
from evacsim.app.keys import listing
from evacsim.draw.map.labels import road_text
from evacsim.draw.map.layout import MapLayout
from evacsim.language import speaking


def test_the_menus_keys_keep_clear_of_their_meanings():
    frame = Driver("one-road", (1920, 1080)).press("H", "Right").frame()
    said = next(w.rect for w in frame.written if w.text == "the road or place that way")
    cap = next(r.rect for r in frame.regions if r.target == ["Esc", "Shift+Down"])
    assert said.left - cap.right >= 8 and blemishes(frame) == []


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


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("size", [(1280, 720), (1024, 768)])
def test_the_headers_controls_never_move(language, size):
    app = Driver("toll-keeper", size, language=language)

    def places():
        frame = app.frame()
        assert blemishes(frame) == []
        return [rect for rect, _ in frame.regions[:10]]

    first = places()
    assert len({rect.y for rect in first}) == (1 if size == (1280, 720) else 2)
    for key in [
        "V",
        "V",
        "O",
        "M",
        "M",
        "C",
        "C",
        "P",
        "Shift+P",
        "Shift+P",
        "Shift+Q",
        "Shift+Q",
        "T",
        "Esc",
        "D",
    ]:
        assert app.press(key).wait(9) and places() == first, key


def test_every_view_model_and_overlay_is_one_choice_away():
    app = Driver("shelter-on-the-way")
    assert "sink" in app.click("Space-time").wait(9).texts
    assert app.click("Link-based").click("Nearest shelter").session.mode.model == "nearest"
    assert app.session.mode.picture == "sten"
    assert app.click("Compare").session.scene.rival.plan.model == "nearest"
    assert app.click("No overlay").click("Who is stranded").session.view.overlay == "stranded"


def test_the_menu_opens_on_ten_keys():
    app = Driver("one-road").press("H")

    assert "play or pause" in app.texts and "quit" not in app.texts
    assert sum(meaning in app.texts for keys, meaning in listing() if keys) == 10
    assert "quit" in app.click("All the keys →").texts


def test_a_notice_leaves_the_legend_in_sight():
    app = Driver("one-road")
    app.session.say("A notice so long that it takes several lines. " * 8)
    assert {"1 dot = 1", "queue", "shelter"} <= set(app.settle().texts) and "A notice" in app.words


def test_a_shelter_is_one_bar():
    app = Driver("shelter-on-the-way").press("End")
    assert (app.beside("School"), app.beside("Hill park")) == (["FULL / 40"], ["60"])


def test_winning_the_challenge_moves_nothing_under_the_pointer():
    app = Driver("budget-challenge").press("Shift+Tab")
    while "Crossing ↔ Hill" not in app.texts:
        app.press("Shift+Tab")
    app.press("Shift+R", *"++++").click(app.node("tower").tolist())
    spots = set()
    while "The cheapest answer" not in app.texts:
        spots |= {
            w.rect.topleft for w in app.click("+5: costs 5").frame().written if "+5:" in w.text
        }
    assert len(spots) == 1
