"""Where to build, and what if a road is lost, in the window."""

from driver import Driver, blemishes


def test_the_best_site_is_found_and_built():
    app = Driver("shelter-on-the-way").press("Y", "Down").type("60").press("Enter")
    assert "Proved best" in app.words and "(−690)" in app.words and not blemishes(app.frame())
    assert app.press("Enter").session.document.level.node("harbour").shelter == 60
    assert app.session.playback.plan.total_minutes == 140


def test_a_request_that_cannot_be_met_says_why():
    app = Driver("shelter-on-the-way").press("Y").type("1.5").press("Enter")
    assert "Type a whole number" in app.words
    assert "only 1 of the nodes" in app.press("Delete").type("2").press("Enter").words


def test_build_here_makes_a_shelter_or_adds_to_it():
    app = Driver("shelter-on-the-way")
    assert "Select a place first" in app.press("Shift+Y").words
    app.click(app.node("harbour")).tap("Shift+Y").press("Enter")
    assert app.session.document.level.node("harbour").shelter == 40  # like the school
    app.press("Shift+Y").type("20").press("Enter")
    assert app.session.playback.plan.total_minutes == 140


def test_the_worst_road_to_lose_comes_first_and_can_be_cut():
    app = Driver("shelter-on-the-way").press("Shift+W").tap("Right")
    assert {"−100", "−60", "−240"} <= set(app.texts) and not blemishes(app.frame())
    assert app.press("Down", "Enter").session.playback.plan.stranded == 60


def test_the_other_page_doubles_a_road():
    app = Driver("shelter-on-the-way").press("Shift+X", "Left")
    assert "should be widened" in app.words and not blemishes(app.frame())
    assert app.press("Enter").session.playback.plan.total_minutes == 590


def test_a_site_that_saves_more_gives_no_change_of_total():
    app = Driver("racing-the-wave").press("Y", "Enter")
    assert "These change the number saved by +10." in app.words and "The total is" not in app.words
    assert "The total is" in Driver("one-road").press("Y", "Enter").words
