"""Which road to widen, and which is worst to lose: cases worked on paper, and brute force."""

import json
from functools import cache

import pytest

from evacsim import EvacsimError, load, rank_roads, road_losses, solve
from evacsim.analysis import roads
from evacsim.analysis.rerouting import Rerouting
from evacsim.cli.commands import roads as command
from hard_levels import hard_level
from towns import shared, town

SAFE = {"shelter": "unlimited"}
SEEDS = range(32)


def figures(result):
    return result.saved, result.total_minutes, result.finish_minute


def badness(saved, total, finish):
    return -saved, total, finish or 0


@cache
def brute_force(seed):
    """A level, its plan, and by link the figures with the link lost and with it doubled."""
    level = hard_level(seed, people=14)
    if level.per_car:
        level = level.replace(policy=("mix", "walk", "drive")[seed % 3])

    def scaled(i, factor):
        link = level.links[i]
        cars = link.car_capacity and factor * link.car_capacity
        return figures(
            solve(level.with_link(i, capacity=factor * link.capacity, car_capacity=cars))
        )

    lost, doubled = ([scaled(i, factor) for i in range(len(level.links))] for factor in (0, 2))
    return level, solve(level), lost, doubled


def test_one_road_on_paper():
    level = town({"a": {"people": 30}, "s": {"shelter": 30}}, [("a", "s", 3, 10)])
    (road,) = rank_roads(level)  # delays of 2 and 1 on ten new places each
    assert (road.widened, road.predicted_minutes, road.total_minutes) == (20, 30, 120 - 20)
    (road,) = rank_roads(level.replace(deadline=3))
    assert (road.predicted_minutes, road.saved) == (None, 20)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_road_that_gains_is_left_out_or_beats_its_prediction(seed):
    level, plan, _, doubled = brute_force(seed)
    ranked = {road.link: road for road in rank_roads(level)}
    for i, link in enumerate(level.links):
        road = ranked.get(i)
        assert doubled[i][:2] == figures(road or plan)[:2]
        rates = link.capacity, (link.car_capacity or 9) * (level.per_car or 1)
        if road and road.predicted_minutes is not None and min(rates) * level.step >= 1:
            assert road.saved == plan.saved
            assert plan.total_minutes - road.total_minutes <= road.predicted_minutes


@pytest.mark.parametrize("seed", SEEDS)
def test_a_limit_gives_the_true_worst_and_none_that_is_harmless(seed, monkeypatch):
    monkeypatch.setattr(roads, "_AT_ONCE", 1)  # or so small a level has every road solved
    level, plan, lost, doubled = brute_force(seed)
    worst = sorted(range(len(lost)), key=lambda i: badness(*lost[i]), reverse=True)
    worst = [i for i in worst if badness(*lost[i])[:2] > badness(*figures(plan))[:2]]
    for limit in (1, 3):
        assert [road.link for road in road_losses(level, limit=limit)] == worst[:limit]
    every = road_losses(level)
    assert [road.link for road in every][: len(worst)] == worst
    for road in every:
        assert (road.saved_if_lost, road.total_if_lost, road.finish_if_lost) == lost[road.link]
        assert (road.saved_if_widened, road.total_if_widened) == doubled[road.link][:2]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_loss_does_more_harm_than_its_bounds(seed, monkeypatch):
    monkeypatch.setattr("evacsim.analysis.rerouting._MANY", 0)
    level, plan, lost, _ = brute_force(seed)
    rerouting = Rerouting(plan)
    for i, (saved, total, _) in enumerate(lost):
        harm = plan.saved - saved, (total - plan.total_minutes) / level.step
        assert harm <= min(rerouting.bounds(i))


def test_a_bound_sends_people_through_the_room_that_is_left():
    level = town({"a": {"people": 4}, "s": SAFE}, [("a", "s", 1, 9), ("a", "s", 3, 2)])
    assert list(Rerouting(solve(level)).bounds(0)) == [(4, -4), (2, -4 + 6), (0, -4 + 6 + 8)]


def test_with_a_way_round_that_never_closes_nobody_is_stranded():
    links = [("a", "s", 1, 1, {"two_way": True}), ("a", "s", 3, 1, {"two_way": True})]
    level = town({"a": {"people": 40}, "s": SAFE}, links)
    for closes, stranded in ((None, 0), (60, 21)):
        bounds = Rerouting(solve(level.with_link(1, closes=closes))).bounds(0)
        assert (next(bounds)[0], next(bounds)[0]) == (21, stranded)


def test_a_limit_keeps_the_bridge_and_not_the_busiest_road():
    level = town(
        {"island": {"people": 2}, "a": {"people": 30}, "s": SAFE},
        [("a", "s", 5, 99), ("a", "s", 5, 99), ("island", "a", 1, 9)],
    )
    for limit in (1, 3):
        assert [(r.link, r.saved_if_lost) for r in road_losses(level, limit=limit)] == [(2, 30)]
    assert road_losses(level, limit=0) == ()
    with pytest.raises(EvacsimError, match="at least 0"):
        road_losses(level, limit=-1)


def test_the_worst_of_a_real_town_take_few_solves(monkeypatch):
    level, tried, scaled = load(shared("levels", "arahama.toml")), [], roads.scaled
    monkeypatch.setattr(roads, "scaled", lambda *a, **k: tried.append(k) or scaled(*a, **k))
    assert [road.link for road in road_losses(level, limit=5)] == [72, 28, 101, 103, 137]
    assert len(tried) < 25 < (roads.loads(solve(level)) > 0).sum() / 5


def test_the_command(run, monkeypatch):
    found = json.loads(run("roads", "shelter-on-the-way", "--json")[1])["roads"]
    lost = [(road["link"], road["saved_if_lost"], road["total_if_lost"]) for road in found]
    assert lost == [(0, 0, 0), (1, 40, 140)]
    monkeypatch.setattr(command, "_LONG", 0)
    _, out, err = run("roads", "shelter-on-the-way", "--limit", 1)
    assert "−100" in out and "−60" not in out and not err
    assert "--limit 10" in run("roads", "shelter-on-the-way")[2]
