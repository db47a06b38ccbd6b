"""Everything by the mouse alone."""

import random

import pygame
import pytest

from driver import Driver, blemishes, check_counts
from evacsim.app.keys import KEYS
from evacsim.draw.chrome.controls import Grip
from evacsim.draw.map.layout import MapLayout


def grip(app):
    return next(r for r in app.frame().regions if isinstance(r.target, Grip))


def slide(app, *shares):
    """Drag the slider through these shares of its length."""
    rect, (_, margin) = grip(app)
    spots = [(rect.x + margin + share * (rect.w - 2 * margin), rect.centery) for share in shares]
    return app.drag(*spots)


@pytest.mark.parametrize(("size", "scale"), [((1280, 720), 1), ((800, 600), 1.36)])
def test_the_menu_has_a_button_for_every_action(size, scale):
    app, found = (
        Driver("one-road", size, text_scale=scale).click("Menu: H").click("All the keys →"),
        set(),
    )
    for _ in range(6):
        regions = app.frame().regions
        found |= {r.target[1] for r in regions if isinstance(r.target, list)}
        if " → " in app.texts:
            app.click(" → ")
    for binding in (b for group in KEYS.values() for b in group):
        reached = [action for key, action in binding.actions.items() if key in found]
        assert all(action in reached for action in binding.actions.values()), binding.meaning


def test_a_click_in_the_menu_acts():
    app = (
        Driver("shelter-on-the-way")
        .click("Menu: H")
        .click("All the keys →")
        .click("shelter capacities off or on")
    )
    assert (app.session.sheet, app.session.playback.plan.total_minutes) == (None, 650)
    assert app.tap("Z").session.view.map_camera.zoom > 1


@pytest.mark.parametrize(
    ("place", "share", "total"),
    # 80 places spare 40 more people 3 minutes each; 200 people arrive 10 a minute from minute 2.
    [("school", 0.5, 830 - 40 * 3), ("harbour", 0.5, 10 * sum(range(2, 22)) + 160 * 3)],
)
def test_a_drag_of_the_slider_is_one_edit(place, share, total):
    app = Driver("shelter-on-the-way")
    slide(app.click(app.node(place)), 0.25, 0.9, 0.7, share)
    assert app.session.playback.plan.total_minutes == total
    assert app.click("Undo").session.playback.plan.total_minutes == 830
    assert app.click("Redo").session.playback.plan.total_minutes == total


def test_a_click_on_the_handle_changes_nothing():
    app = Driver("coastal-town")
    assert not slide(app.click(app.node("tower")), 0.255, 0.255).session.document.unsaved


@pytest.mark.parametrize("selected", [False, True])
def test_a_drag_between_places_draws_a_road(selected):
    app = Driver("full-shelter").press(*["Tab"] * selected)
    level = app.drag(app.node("tower"), app.node("hill")).session.document.level
    assert (level.links[-1].from_, level.links[-1].to) == ("tower", "hill")
    assert level.nodes == app.session.document.original.nodes


def test_a_drag_from_a_place_to_nowhere_says_what_to_do():
    app = Driver("full-shelter")
    assert "End the drag on another place" in app.drag(app.node("tower"), (60, 90)).words
    assert not app.session.document.unsaved


def test_a_form_is_filled_in_by_clicks():
    app = Driver("shelter-on-the-way")
    app.click(app.node("school")).click("Type values").click("7").click("5").click("Apply")
    assert app.session.document.level.node("school").shelter == 75
    app.click("Type values").click("unlimited").click("Apply")
    assert app.session.playback.plan.total_minutes == 650
    assert app.click("Type values").click("Close").session.sheet is None


def test_the_language_has_a_button():
    assert "Undo" in Driver("one-road").click("日本語").click("English").texts


def test_the_challenge_shows_costs_and_limits_and_is_won_by_mouse():
    app = Driver("budget-challenge")
    assert "once you have met the goal" in app.tap("B").words
    assert app.session.sheet is None
    app.click(app.node("tower"))
    assert {"30, limit 150", "+5: costs 5"} <= set(app.texts)
    slide(app, 0.2, 50 / 150)
    app.click(((app.node("crossing") + app.node("hill")) / 2).tolist())
    assert "10, limit 12" in app.texts
    app.click("+1: costs 6").click("+1: costs 6")
    assert "+1: not allowed" in app.texts
    app.click("Contraflow: costs 20")
    assert app.beside("Credits spent") == ["52 / 55"]
    assert "It costs 52 credits." in app.click("The cheapest answer").words


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("size", [(1024, 768), (1280, 720), (1920, 1080)])
def test_larger_text_drops_no_button(size, language):
    app = Driver("budget-challenge", size, language=language).press(*"......", "Shift+Tab", "+")

    def buttons():
        frame = app.wait(9).frame()
        assert blemishes(frame) == []
        assert all(frame.rect.contains(r.rect) for r in frame.regions)
        return {r.target for r in frame.regions if isinstance(r.target, str)}, grip(app).target[0]

    usual = buttons()
    assert {"L", "Shift+R", "Ctrl+Z", "Shift+L", "."} <= usual[0]
    for _ in range(2):
        app.press("E")
        assert buttons() == usual


def test_the_ground_still_pans():
    app = Driver("coastal-town")
    app.frame()
    app.send(pygame.MOUSEMOTION, pos=(500, 300), buttons=(0, 0, 0))
    app.send(pygame.MOUSEWHEEL, x=0, y=1)
    before = app.node("mill")
    assert (app.drag((990, 100), (940, 130)).node("mill") - before).round().tolist() == [-50, 30]


@pytest.mark.parametrize("seed", range(3))
def test_a_monkey_with_only_a_mouse(seed):
    """It aims at what can be clicked, and sometimes a key comes in the middle of a drag."""
    r = random.Random(seed)
    names = ["budget-challenge", "contraflow", "racing-the-wave"]
    app = Driver(names[seed % 3], (1024, 640), language=r.choice(["en", "ja"]))
    barred = (
        "G",
        "Shift+G",
        "Ctrl+P",
        "Ctrl+G",
        "L",
        "Ctrl+L",
    )  # films, and ways to the large towns

    def aim(region):
        if isinstance(region.target, MapLayout) and len(region.target.nodes) and r.random() < 0.8:
            return (r.choice(region.target.nodes) + region.rect.topleft).tolist()
        rect = region.rect
        return rect.x + r.random() * rect.w, rect.y + r.random() * rect.h

    for _ in range(120):
        regions = app.frame().regions
        regions = regions[max((i for i, (_, t) in enumerate(regions) if t is None), default=0) :]
        regions = [k for k in regions if not any(k.target in (b, ["Esc", b]) for b in barred)]
        draggable = [k for k in regions if isinstance(k.target, MapLayout | Grip)]
        region = r.choice(draggable if draggable and r.random() < 0.5 else regions)
        app.send(pygame.MOUSEBUTTONDOWN, pos=(spot := aim(region)), button=1)
        for _ in range(r.randrange(3) * (region in draggable)):
            if r.random() < 0.2:
                app.strike(r.choice(["Ctrl+Z", "Delete", "Tab", "Ctrl+N", "U"]))
            app.send(pygame.MOUSEMOTION, pos=(spot := aim(region)), buttons=(1, 0, 0))
            app.frame()
        app.send(pygame.MOUSEBUTTONUP, pos=spot, button=1)
        if r.random() < 0.7:
            app.wait(r.choice([0, 1]))
        check_counts(app.session)


def test_a_challenge_offers_no_work_on_a_crowd():
    app = Driver("budget-challenge")
    assert "People" not in app.click(app.node("market").tolist()).texts
    assert "+5: costs 5" in app.click(app.node("tower").tolist()).texts
