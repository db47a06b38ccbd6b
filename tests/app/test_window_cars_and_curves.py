"""The window on levels with cars, and with people who leave late."""

import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.draw.chrome.controls import Grip
from evacsim.level import edits
from evacsim.level.schema import ways
from evacsim.level.writing import dumps
from evacsim.playback.diagram import diagram_of
from evacsim.playback.inspector import bill, inspect
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.view import View
from models.mixed_lp import mixed_level
from towns import town

CAR = {"car_time": 1, "car_capacity": 2}


@pytest.fixture
def park_and_walk(tmp_path):
    """A road for cars alone to a kerb, and a footpath on to the shelter."""
    nodes = {
        "a": {"people": 8, "cars": 4, "riders": 6},
        "kerb": {"parking": "unlimited"},
        "s": {"shelter": 20, "parking": 3},
    }
    links = [("a", "kerb", 0, 0, {**CAR, "two_way": True}), ("kerb", "s", 3, 10)]
    (tmp_path / "a.toml").write_text(dumps(town(nodes, links, per_car=2)))
    return Driver(tmp_path / "a.toml")


def select(app, kind, ref):
    app.session.look(selected=Pick(kind, ref))
    return app


def fill_in(app, row, text):
    return app.press("Enter", *["Down"] * row, "Delete").type(text).press("Enter")


def test_those_not_yet_ready_are_counted_apart_from_the_queue():
    app = Driver("five-minutes-late").press("Home", *["Right"] * 3)
    # 30% of 80 and of 60 are ready by minute 3; 10 and 9 set out at minute 2.
    assert [app.beside(k) for k in ("Not ready", "Waiting", "Moving")] == [["98"], ["23"], ["19"]]
    assert {"56", "14", "not ready"} <= set(app.texts)
    assert "ready from minute 2 to 9" in app.press("Tab", "Tab").words
    diagram = diagram_of(app.session.playback, View(Watch()))
    assert diagram.appearing[:, 0].tolist()[:10] == [0, 0, 12, 12, 12, 12, 8, 8, 8, 8]
    assert diagram.waiting[:6, 0].tolist() == [0, 0, 2, 4, 6, 8]


def test_the_warning_moves_by_slider_keys_and_chart():
    app = Driver("five-minutes-late")
    grip = next(r.rect for r in app.frame().regions if isinstance(r.target, Grip))
    app.drag(grip.midleft, grip.move(40, 0).midleft, grip.center)
    assert (app.session.document.level.delay, app.session.playback.plan.saved) == (15, 0)
    app.press("Ctrl+Z", "S", "S", "Shift+S")
    assert "The warning is 1 min late." in app.words
    app.click("Cost of delay").press(*["Right"] * 4)
    saved = evacsim.solve(app.session.document.level.replace(delay=5)).saved
    assert f"Of the 140 at risk, the optimum saves {saved}," in app.words
    assert app.press("Enter").session.playback.plan.saved == saved


def test_the_policies_stand_side_by_side():
    app = Driver("who-should-drive").click("Who drives?")
    assert [w.text for w in app.frame().written if w.size == 38] == ["100", "88", "150"]
    app.click("All drive who can").click("All drive who can")
    assert app.session.playback.plan.saved == 88 and "all drive who can" in app.words
    assert "Nobody here has a choice" in Driver("one-road").press("Shift+C").words


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("size", [(1024, 768), (1280, 720)])
def test_nothing_overlaps(language, size):
    for name, keys in (("five-minutes-late", "Ctrl+D"), ("who-should-drive", "Shift+C")):
        app = Driver(name, size, language=language).press("Home", *["Right"] * 4)
        for key in (keys, "Esc", "Tab", "Enter", "Esc", "V", "V", "C"):
            assert blemishes(app.press(key).frame()) == [], key


def test_the_inspector_says_who_drives_and_what_parking_is_worth():
    level = evacsim.load("who-should-drive").with_node("hill", parking=32)
    playback = Playback(evacsim.solve(level))

    def said(*pick):
        return " ".join(getattr(b, "text", "") for b in inspect(playback, Pick(*pick), 0))

    assert "Parking for 32 cars. People who come by car: 64. Parking price: 7 min" in said(
        "node", 2
    )
    assert "People who go by car: 50. Seats in cars: 50." in said("node", 0)
    assert "By car: 2 min, for 4 cars a minute. Users in all: 150." in said("link", 1)


@pytest.mark.parametrize("seed", range(30))
def test_bills_and_arcs_use_the_prices_of_their_own_layer(seed):
    plan = evacsim.solve(mixed_level(seed))
    playback, layers = Playback(plan), plan.town
    for trip in playback.trips if not plan.stranded else ():
        ready = playback.parts.of(trip)[0].ready
        doors = layers.origins[layers.place[layers.origins] == trip.origin]
        doors = doors[layers.start[doors] == ready]
        assert sum(bill(playback, trip)) in plan.prices.origin[doors]
    for lane, t, _ in playback.movement.travel.rows():
        card = inspect(playback, Pick("travel", lane, t), 0)
        assert not [block for block in card if ">" in getattr(block, "text", "")]
    for step in range(2 * playback.steps + 1):
        minute = plan.town.minutes(step) / 2
        assert (playback.census.unready(minute) <= playback.census.waiting(minute)).all()


def test_people_change_their_look_where_they_park(park_and_walk):
    playback = park_and_walk.session.playback
    crowd = playback.crowd
    looks = [crowd.by_car[crowd.at(step).dot].tolist() for step in (0.5, 3)]
    assert looks == [[True] * 4, [False] * 8]
    assert playback.roads.capacity.tolist() == [4, 10]  # so the first is not drawn as cut
    assert playback.roads.footpath.tolist() == [False, True]


def test_a_road_for_cars_is_resized_cut_and_turned(park_and_walk):
    app = select(park_and_walk, "link", 0)

    def road():
        link = app.session.document.level.links[0]
        return ways(link, by_car=False), ways(link, by_car=True)

    assert "No walking." in app.words
    app.press("+")
    assert road() == (None, (1, 3, True))
    assert app.press("X").session.playback.plan.saved == 0
    app.press("X")
    assert road() == (None, (1, 2, True))
    app.press("Shift+R")
    assert road() == (None, (1, 4, False))
    assert fill_in(app, 0, "5").session.sheet and road()[0] is None  # it needs a time too


def test_contraflow_leaves_the_walkers_both_ways():
    level = town({"a": {}, "b": {}}, [("a", "b", 5, 9, {**CAR, "two_way": True})], per_car=2)
    link = edits.contraflow(level, 0, "a").links[0]
    assert (link.to, ways(link, False), ways(link, True)) == ("a", (5, 9, True), (1, 4, False))
    assert ways(edits.add_link(level, "a", "b").links[1], True) == (1, 2, True)


def test_riders_and_parking_go_with_what_holds_them(park_and_walk):
    app = select(park_and_walk, "node", 0).press("-", "-", "-")
    assert app.session.document.level.node("a").riders == 5
    node = fill_in(select(app, "node", 2), 0, "").session.document.level.node("s")
    assert (node.shelter, node.parking) == (None, 0)


@pytest.mark.parametrize("keys", ["Shift+Q", "Q Enter", "Q Down Enter"])
def test_what_cannot_run_says_why(keys):
    app = Driver("who-should-drive").press(*keys.split())
    assert "does not cover levels with both walkers and cars" in app.words
    assert not app.game and app.session.mode.picture == "map"


def test_the_mathematics_view_shows_no_wrong_program():
    app = Driver("five-minutes-late", name="maths")
    assert "does not cover levels with departure curves" in app.words and "μ" not in app.words


def test_the_rival_is_the_nearest_shelter():
    assert Driver("who-should-drive").press("C").session.scene.rival.plan.model == "nearest"
