import json
import multiprocessing
import pickle
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evacsim import Level, LevelError, load, solve
from evacsim.analysis.roads import rank_roads
from evacsim.analysis.shelters import rank_shelters, shelter_curve
from evacsim.analysis.sweep import Outcome
from evacsim.cli import workers
from evacsim.level.edits import added
from hard_levels import HORIZON, hard_level
from models.mixed_lp import optimum
from towns import random_level, town

ON_THE_WAY = town(
    {"harbour": {"people": 100}, "hill": {"shelter": "unlimited"}, "school": {"shelter": 40}},
    [("harbour", "school", 2, 10), ("school", "hill", 3, 10)],
)
seeds = st.integers(0, 10**6)


def test_shelters_on_paper():
    # Ten leave in each of minutes 0 to 9 and pass the school 2 later; the hill is 3 further.
    school, hill = gains = rank_shelters(ON_THE_WAY)
    assert tuple(vars(school).values()) == ("school", 3, 40, 40, 100, 650 + 3 * 20, 11)
    assert tuple(vars(hill).values()) == ("hill", 0, None, 60, 100, 650 + 3 * 60, 11)
    assert pickle.loads(pickle.dumps(gains)) == gains


def test_the_highest_price_need_not_be_the_best_to_double():
    level = town(
        {
            "a": {"people": 50},
            "hut": {"shelter": 1},
            "hall": {"shelter": 20},
            "far": {"shelter": 99},
        },
        [("a", "hut", 1, 99), ("a", "hall", 5, 99), ("a", "far", 9, 99)],
    )
    assert [(k.id, k.price) for k in rank_shelters(level)] == [("hall", 4), ("hut", 8), ("far", 0)]


def test_the_curve_falls_by_the_price_and_then_levels_off():
    curve = shelter_curve(ON_THE_WAY.with_node("school", shelter=33), "school")
    assert [point.places for point in curve] == sorted([33, *range(0, 111, 10)])
    assert all(p.total_minutes == 650 + 3 * max(100 - p.places, 0) for p in curve)
    ends = shelter_curve(ON_THE_WAY, "school", sizes=[30, 0], objective="quickest")
    assert [(point.places, point.finish_minute) for point in ends] == [(0, 14), (30, 11)]
    with pytest.raises(LevelError, match="no shelter"):
        shelter_curve(ON_THE_WAY, "harbour")


@given(seeds, st.sampled_from(["total", "quickest"]))
def test_more_capacity_never_makes_the_objective_worse(seed, objective):
    level, r = random_level(seed), random.Random(seed)
    i = r.randrange(len(level.links))
    capacity, places = level.links[i].capacity, level.node("n1").shelter
    before = Outcome.of(solve(level, objective=objective)).rank(objective)
    for better in (
        level.with_link(i, capacity=added(capacity, r.randint(1, 3) / level.step)),
        level.with_link(i, capacity=2 * capacity),
        level.with_node(
            "n1", shelter=places if places == "unlimited" else places + r.randint(1, 9)
        ),
    ):
        assert Outcome.of(solve(better, objective=objective)).rank(objective) <= before


@pytest.mark.parametrize("seed", range(8))
def test_each_gain_and_price_agrees_with_an_lp_written_apart(seed):
    saved, total = optimum(level := hard_level(seed), HORIZON)
    for gain in (gain for gain in rank_shelters(level) if gain.capacity is not None):
        doubled, one_more = (
            optimum(level.with_node(gain.id, shelter=places), HORIZON)
            for places in (2 * gain.capacity, gain.capacity + 1)
        )
        assert (gain.saved, gain.total_minutes) == pytest.approx(doubled)
        assert gain.price == (pytest.approx(total - one_more[1]) if one_more[0] == saved else None)


def test_but_a_fraction_more_moves_the_steps_at_which_a_road_lets_people_through():
    level = town({"a": {"people": 1, "start": 5}, "s": {"shelter": 1}}, [("a", "s", 1, 0.5)])
    assert solve(level).finish_minute == 6  # steps 1, 3, 5
    assert solve(level.with_link(0, capacity=0.6)).finish_minute == 7  # steps 1, 3, 4, 6


def test_any_executor_gives_the_same_answer_and_progress():
    level, seen = load("coastal-town"), []
    with ThreadPoolExecutor(2) as pool:
        gains = rank_roads(level, limit=3, executor=pool, progress=lambda *now: seen.append(now))
    assert gains == rank_roads(level, limit=3)
    assert [done for stage, done in seen if "road" in stage] == [0, 1 / 3, 2 / 3, 1]


def test_an_empty_level_has_nothing_to_rank():
    assert rank_shelters(Level()) == rank_roads(Level()) == ()


def test_the_command_with_and_without_processes(run, monkeypatch):
    status, out, err = run("shelters", "shelter-on-the-way", "--roads", "--json")
    assert (status, err, json.loads(out)["roads"][0]["link"]) == (0, "", 0)
    monkeypatch.setattr(workers, "WORTH_A_POOL", 0)
    curve = json.loads(run("shelters", "shelter-on-the-way", "--curve", "school", "--json")[1])
    assert {"places": 40, "saved": 100, "total_minutes": 830, "finish_minute": 11} in curve["curve"]


def test_an_interrupt_ends_the_workers(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    with pytest.raises(KeyboardInterrupt), workers.workers(2, 60) as pool:
        future = pool.submit(time.sleep, 60)
        raise KeyboardInterrupt
    assert future.exception() and not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ((), 0, "−120"),
        (("--deadline", 9), 0, "Stranded"),
        (("--objective", "quickest"), 0, "New finish"),
        (("--roads",), 0, "Harbour → School"),
        (("--curve", "hill"), 0, "Places"),
        (("--curve", "scool"), 2, 'Did you mean "school"'),
        (("--curve", "hill", "--roads"), 2, "not both"),
    ],
)
def test_the_command_in_words(run, words, status, text):
    code, out, err = run("shelters", "shelter-on-the-way", *words)
    assert code == status and text in (err if status else out)
