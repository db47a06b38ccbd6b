"""The picture shows causes, and neither hides nor flatters anything."""

from itertools import pairwise

import numpy as np
import pygame
import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.app.actions.lessons import go_to
from evacsim.draw.canvas import Canvas
from evacsim.draw.chrome.charts import Axes
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.theme import THEMES
from evacsim.level.reading import built_in, load
from evacsim.playback.causes import edited, full_lanes
from evacsim.playback.lesson import cues
from evacsim.playback.pick import Pick

LIGHT = THEMES["light"]


def pane(app, kind):
    return next(r for r in app.frame().regions if isinstance(r.target, kind))


def pixels(app, centre, colour, reach=14):
    """How many pixels near a point have just this colour."""
    square = pygame.Rect(0, 0, 2 * reach, 2 * reach).move_to(center=list(centre))
    patch = pygame.surfarray.array3d(app.frame().surface.subsurface(square))
    return int((patch == colour).all(axis=2).sum())


def test_a_road_widens_with_its_capacity_even_when_it_is_the_only_one():
    app = Driver("one-road").press("Shift+Tab")
    before = pane(app, MapLayout).target.road_width[0]
    app.press("Enter").type("20").press("Enter")
    assert pane(app, MapLayout).target.road_width[0] > 1.7 * before


def test_a_full_road_looks_full():
    app = Driver("bottleneck").press("Home")
    bridge, road = (
        (app.node(a) + app.node(b)) / 2 for a, b in (("east", "west"), ("west", "hill"))
    )
    assert not pixels(app, bridge, LIGHT.full)
    app.press(*["Right"] * 4)
    assert full_lanes(app.session.playback, 4) == {1}
    assert pixels(app, bridge, LIGHT.full) and not pixels(app, road, LIGHT.full)
    assert pixels(app.click(bridge.tolist()), bridge, LIGHT.full)  # and still, when selected


def test_the_empty_direction_of_a_full_road_does_not():
    app = Driver("shelter-on-the-way").press("Home", *["Right"] * 3)
    x, y = (app.node("school") + app.node("hill")) / 2
    assert [bool(pixels(app, (x, y + side), LIGHT.full, 5)) for side in (-11, 11)] == [True, False]


def test_an_edit_is_marked():
    app = Driver("bottleneck").press("Home", "Shift+Tab", "+", "Esc")
    assert edited(app.session.playback, app.session.scene.original) == (Pick("link", 2),)
    spot = app.node("west") * 0.7 + app.node("hill") * 0.3
    assert pixels(app, spot, LIGHT.ink) and "edited" in app.wait(9).texts
    assert not pixels(app.press("Ctrl+Z", "Home"), spot, LIGHT.ink)


@pytest.mark.parametrize("keys", ["Shift+Tab A", "F"])
def test_a_highlight_leaves_a_full_arc_purple(keys):
    app = Driver("one-road", name="sten").press("Home")
    region = pane(app, StenLayout)
    ends = np.array(region.target.segment(Pick("travel", 0, 0))) + region.rect.topleft
    spot = ends[0] * 0.8 + ends[1] * 0.2
    before = pixels(app, spot, LIGHT.full)
    assert pixels(app.press(*keys.split()), spot, LIGHT.ink)
    assert pixels(app, spot, LIGHT.full) == before > 0


def test_totals_of_unequal_head_counts_are_never_side_by_side():
    app = Driver("shelter-on-the-way").press("C", "End")
    assert app.beside("Total, min") == ["–", "830"]
    assert app.beside("Finish, min") == ["–", "11"]
    assert "do not compare" in app.words
    assert app.press("M").beside("Total, min") == ["830", "830"]
    app.press("C", "Tab", "Shift+Right", "X")  # with the hill cut off, 40 are saved in 140
    assert app.beside("Their total") == ["140", "–"]


def test_a_ranking_gives_no_change_of_total_when_more_are_saved():
    app = Driver("shelter-on-the-way").press("Tab", "Shift+Right", "X", "W")
    assert app.beside("School")[-3:] == ["+40", "–", "9"]


def test_the_network_shows_the_stranded():
    assert "10 stranded" in Driver("racing-the-wave", name="sten").texts
    assert "60 stranded" in Driver("shelter-on-the-way", name="sten").press("M").texts


def test_a_large_network_opens_on_one_route():
    app = Driver("coastal-town", name="sten")
    diagram = pane(app, StenLayout).target.diagram
    assert len(diagram.lanes) == len(diagram.rows) - 1 > 2
    assert f"One route: {diagram.exits.people.sum():.0f} from" in app.words


def test_a_curve_does_not_rise_before_the_first_arrival():
    canvas = Canvas.blank((50, 30), LIGHT, 1, LIGHT.paper)
    line = Axes(canvas, canvas.rect, 5, 30).trace(np.array([0, 0, 0, 10, 20, 30]), 1, 3.5)
    assert {y for x, y in line if x < 30} == {30}
    assert line[-3:] == [[30, 30], [30, 20], [35, 20]]


def test_the_shelter_charts_have_a_y_axis():
    assert {"950", "650", "14", "11"} <= set(Driver("shelter-on-the-way").press("W").texts)


@pytest.mark.parametrize("view", ["sten", "both"])
def test_no_message_covers_the_time_axis(view):
    app = Driver("shelter-on-the-way", name=view).press("Home")
    top = (region := pane(app, StenLayout)).rect.y + region.target.area.top
    axis = {w.text for w in app.frame().written if top - 20 < w.rect.centery < top}
    app.session.say("A long message, which takes more than a line. " * 4)
    app.session.file_error = "And an error."
    assert "minute" in axis and "And an error." in app.settle().texts
    assert axis <= {w.text for w in app.frame().written if top - 20 < w.rect.centery < top}


@pytest.mark.parametrize("size", [(1280, 720), (1920, 1080)])
def test_larger_text_keeps_every_price(size):
    app = Driver("coastal-town", size).press("End")
    prices = sorted(f"{s.price:g}" for s in app.session.playback.plan.shelters.values() if s.price)
    for _ in range(2):
        rect = pane(app.press("E"), MapLayout).rect
        last = [w.text.split()[-1] for w in app.frame().written if rect.contains(w.rect)]
        assert sorted(word for word in last if word in prices) == prices
        assert blemishes(app.frame()) == [] and "price" in app.words
        assert "One more place here saves 43" in app.press("Tab").words
        app.press("Esc")


def test_a_refused_objective_stays_as_it_was():
    app = Driver("total-or-finish").press("M", "O")
    assert "Only the link-based" in app.words
    assert app.press("Shift+M").session.playback.plan.objective == "total"


def test_a_question_hides_only_a_plan_that_has_not_been_seen():
    app = Driver("full-shelter")
    go_to(app.session, 2)
    assert app.settle().session.cue.step.ask and "10" in app.wait(3).texts
    assert [cue.mode.concealed for cue in cues(load("one-road"))[:3]] == [True, False, True]
    for name in built_in():
        steps = cues(load(name))
        for shown, asked in pairwise(steps):
            same = all(getattr(shown.step, k) == getattr(asked.step, k) for k in ("view", "model"))
            if same and asked.level is shown.level and not shown.step.path:
                assert not asked.mode.concealed, (name, asked.place)


def test_a_map_of_the_outcome_shows_the_shelters_as_they_end_up():
    assert "50 inside" in Driver("racing-the-wave", overlay="stranded").texts


def test_the_simple_plan_and_the_optimum_are_counted_alike():
    words = Driver("river-town", overlay="shelter").choose("simple").words
    best = evacsim.solve(evacsim.load("river-town"))
    assert f"which saves {best.saved_at_risk:,}." in words and best.saved > best.saved_at_risk


def test_the_first_lessons_exercise_shows_no_prices():
    app = Driver("one-road").press(*"." * 7, "Enter").type("20").press("Enter")
    assert app.beside("Finish, min") == ["4", "−1"] and "Undo" in app.texts
    assert "price" not in app.words and "Mathematics" not in app.texts
