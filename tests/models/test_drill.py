"""Those who obey, those who do not, and the slow, in one set of queues."""

import json

import pytest

import evacsim
from evacsim.plan.result import figures
from evacsim.playback.playback import Playback
from hard_levels import hard_level
from towns import town


def road(time=3, people=20, **settings):
    nodes = {"a": {"people": people}, "s": {"shelter": "unlimited", **settings.pop("safe", {})}}
    return town(nodes, [("a", "s", time, 10)], **settings)


def arrivals(level):
    return {a.minute: a.count for a in evacsim.solve(level, "drill").arrivals}


@pytest.mark.parametrize("seed", range(40))
def test_the_ends_are_the_two_models_and_nothing_between_beats_the_optimum(seed):
    level = hard_level(seed)
    best, nearest = evacsim.solve(level), evacsim.solve(level, "nearest")

    def drill(**behaviour):
        return evacsim.solve(level.replace(**behaviour), "drill", previous=best)

    assert drill(obey=0).flows == nearest.flows and figures(drill(obey=0)) == figures(nearest)
    for others in ("nearest", "selfish"):
        assert figures(drill(obey=100, others=others)) == figures(best)
        for obey, slow, pace in ((0, 0, 1), (40, 30, 0.5), (100, 50, 0.7)):
            plan = drill(obey=obey, others=others, slow=slow, slow_pace=pace)
            assert (-plan.saved, plan.total_minutes) >= (-best.saved, best.total_minutes)
            obeying = sum(trip.people for trip in plan.flat.trips if trip.obeys)
            assert abs(obeying - plan.people * obey / 100) <= 0.5


def test_the_slow_share_the_queue_and_take_twice_as_long():
    assert arrivals(road(obey=0, slow=50)) == {3: 10, 1 + 2 * 3: 10}
    assert arrivals(road(obey=100, slow=50)) == {3: 5, 4: 5, 6: 5, 7: 5}


def test_a_pace_is_rounded_along_the_whole_way():
    nodes = {"0": {"people": 1}, "1": {}, "2": {}, "3": {"shelter": 1}}
    chain = town(nodes, [(i, i + 1, 1, 1) for i in range(3)], slow=100, slow_pace=0.75)
    assert arrivals(chain) == {4: 1}


@pytest.mark.parametrize("hurry", [{"deadline": 5}, {"safe": {"floods": 6}}])
def test_the_slow_are_not_saved_by_a_road_that_they_cannot_finish(hurry):
    assert arrivals(road(people=10, obey=100, slow=50, **hurry)) == {3: 5}


def test_whoever_obeys_and_finds_the_shelter_full_does_as_the_others():
    nodes = {"near": {"people": 10}, "far": {"people": 10}, "s": {"shelter": 10}}
    links = [("near", "s", 1, 10), ("far", "s", 3, 10), ("near", "t", 2, 10), ("s", "t", 9, 10)]
    level = town(nodes | {"t": {"shelter": "unlimited"}}, links, obey=50)
    # Five from near take places meant for far. Of far's ten, those who obey are first at the door.
    assert arrivals(level) == {1: 5, 2: 5, 3: 5, 12: 5}
    late = evacsim.solve(level.with_node("near", people=20), "drill")
    assert late.stranded == 0 and any(trip.obeys and trip.end == 12 for trip in late.trips)


def test_the_selfish_see_each_queue_as_it_grows():
    nodes = {"a": {"people": 50}, "s": {"shelter": "unlimited"}}
    level = town(nodes, [("a", "s", 1, 10), ("a", "s", 3, 10)], obey=0)
    assert arrivals(level) == dict.fromkeys(range(1, 6), 10)
    assert arrivals(level.replace(others="selfish")) == {1: 10, 2: 10, 3: 20, 4: 10}


def test_the_command_gives_its_rows_in_the_order_asked(run):
    status, out, _ = run("drill", "nearest-shelter", "--obey", 100, "--obey", 0, "--json")
    rows = [
        [row[key] for key in ("obey", "saved", "total_minutes")] for row in json.loads(out)["rows"]
    ]
    assert (status, rows) == (0, [[100, 60, 300], [0, 60, 420]])
    assert "not a Nash equilibrium" in run("drill", "braess")[1]


@pytest.mark.parametrize("flag", ["--obey 101", "--obey nan", "--slow -1", "--slow-pace 0"])
def test_a_share_out_of_range_is_refused(flag, run):
    status, _, err = run("drill", "one-road", *flag.split())
    assert status == 2 and flag.split()[0][:6] in err


def test_the_optimum_obeys_itself_and_the_nearest_model_does_not():
    level = evacsim.load("braess")
    for model, obeys in (("link", True), ("simple", True), ("nearest", False)):
        assert {trip.obeys for trip in evacsim.solve(level, model).trips} == {obeys}


def test_a_flag_for_the_crowd_asks_for_a_drill(run):
    assert json.loads(run("solve", "braess", "--obey", 50, "--json")[1])["total_minutes"] == 725
    assert run("solve", "braess", "--obey", 50, "--model", "path")[0] == 2


def test_the_slow_are_shown_on_the_road_until_they_arrive():
    playback = Playback(evacsim.solve(road(people=10, obey=0, slow=100), "drill"))
    assert playback.census.counts(4.5)["moving"] == 10
    assert playback.crowd.at(4.5).fraction.mean() == pytest.approx(4.5 / 6, abs=0.02)
