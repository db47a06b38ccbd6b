"""Watching the optimum being found, taking a turn at it, and the drill's slider."""

import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.draw.chrome.controls import Grip
from evacsim.draw.sten.layout import StenLayout
from evacsim.level.reading import built_in


def copy(app, id, step):
    region = next(r for r in app.frame().regions if isinstance(r.target, StenLayout))
    x, y = region.target.copy(region.target.playback.level.index(id), step)
    return x + region.rect.x, y + region.rect.y


def test_each_step_is_told_and_the_last_is_the_proof():
    app = Driver("undoing").click("Solving")
    assert "costs 1 min, and takes 10 from Market" in app.words
    assert "limited by Market → Tower at minute 0" in app.words and "limit 10" in app.texts
    assert "ringed potentials rise" in app.press("Right").words
    app.click("Next undoing")
    assert (
        "people from Market give up the places in Tower for Market → Hill at minute 1" in app.words
    )
    assert "with no undoing, the best costs 10 min" in app.words
    assert [app.beside(label) for label in ("Market → Tower", "Each adds")] == [["−1"], ["6"]]
    assert "no plan beats" in app.press("End").words and app.beside("Total, min") == ["220"]
    assert "280 min. The optimum's is 220" in app.click("No undoing").press("End").words


def test_with_cars_the_potentials_are_those_of_the_way_that_the_path_goes():
    app = Driver("who-should-drive", name="steps")
    assert "potential by car" in app.texts
    moment = app.session.mode.moment(app.session.playback)
    assert moment.potentials[app.session.playback.level.index("market"), 0][0] == moment.step.cost
    assert "for Market → Hill (foot) at minute 1" in app.press("Shift+T").words


def test_where_people_are_stranded_the_last_step_is_the_cut():
    assert "minimum cut proves" in Driver("racing-the-wave", name="steps").press("End").words


def test_a_student_traces_each_path_by_mouse_or_keys():
    app = Driver("undoing").press("Shift+A")
    assert "Each adds" not in app.texts
    app.click(app.node("tower"))
    assert "starts at a crowd" in app.words
    app.click(app.node("market")).click(app.node("hill"))
    assert "Yours costs 4 min, but Market → Tower costs only 1" in app.words
    app.click(app.node("market")).click(copy(app, "tower", 2))
    assert "Yours costs 2 min" in app.words
    app.press("Esc", "Tab", "Tab", "Tab", "Tab", "Enter", "Tab", "Enter")
    assert "Yes: 1 min" in app.words
    app.press("Shift+T").click(app.node("harbour")).click(app.node("hill"))
    assert "Yours costs 10 min" in app.words
    app.click(app.node("harbour")).click(app.node("tower"))
    assert "Harbour → Tower → …" in app.words
    app.click(copy(app, "market", 1)).click(app.node("hill"))
    assert "Yes: 6 min" in app.words
    app.press("Right", "Right")
    for id in ("harbour", "tower", "market", "hill"):
        app.click(app.node(id))
    assert "Yes: 9 min" in app.words


@pytest.mark.parametrize("name", list(built_in())[: list(built_in()).index("coastal-town") + 1])
def test_every_lesson_can_be_stepped_through(name):
    app = Driver(name, name="steps")
    for key in ("Right", "Shift+T", "End"):
        assert blemishes(app.press(key).frame()) == [], key
    best = evacsim.solve(evacsim.load(name))
    assert app.beside("Total, min") == [f"{best.total_minutes:,}"]


def test_the_slider_moves_the_drill_along_its_curve():
    app = Driver("selfishness").choose("drill")
    assert "Total, by % who obey" in app.texts and app.beside("Total, min") == ["1,190"]
    curve = app.session.scene.drills
    grips = (r for r in app.frame().regions if isinstance(r.target, Grip))
    track = next(r.rect for r in grips if r.target.slider.label == "Who obeys")
    app.drag(track.midleft, track.midright)
    assert app.beside("Total, min")[0] == "690" and app.session.scene.drills is curve
    assert app.click("Others: nearest").session.document.level.others == "nearest"
    assert app.session.scene.drills is not curve and blemishes(app.frame()) == []
