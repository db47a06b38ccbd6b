"""Where to build, and what if a road is lost: cases worked on paper, and brute force."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, product
from random import Random

import numpy as np
import pytest

import evacsim
from evacsim.analysis.siting import candidates, reach, search
from evacsim.analysis.siting.trial import Trial, attempt
from evacsim.analysis.siting.worth import Worth
from evacsim.analysis.sweep import Variants
from hard_levels import hard_level
from towns import shared, town

SAFE = {"shelter": "unlimited"}
ON_THE_WAY = evacsim.load("shelter-on-the-way")


def rank(plan):
    return -plan.saved, plan.total_minutes


def brute_force(level, towers, places, among=None):
    def built(sites):
        return level.replace(
            nodes=[n.replace(shelter=places) if n.id in sites else n for n in level.nodes]
        )

    free = among or [node.id for node in level.nodes if not node.shelter]
    return min(rank(evacsim.solve(built(sites))) for sites in combinations(free, towers))


def street(seed):
    """Nine crowded nodes on a ring with chords, some of which flood."""
    r = Random(seed)
    nodes = {
        f"n{i}": {
            "people": r.choice([0, 2, 5, 12]),
            "start": r.choice([0, 0, 2]),
            "floods": r.choice([None, None, None, 1, 4, 8]),
        }
        for i in range(9)
    }
    nodes["n0"] = {"shelter": r.choice([0, 10, 30, "unlimited"])}
    ends = [(i, (i + 1) % 9) for i in range(9)] + [r.sample(range(9), 2) for _ in range(2)]
    links = [
        (f"n{a}", f"n{b}", r.randint(0, 3), r.choice([0.5, 1, 2, 9]), {"two_way": r.random() < 0.8})
        for a, b in ends
    ]
    return town(nodes, links, deadline=r.choice([None, None, 6]))


def test_the_best_pair_need_not_hold_the_best_single_site():
    level = town(
        {"a": {"people": 3}, "b": {"people": 1}, "c": {"people": 3}},
        [("a", "b", 2, 9, {"two_way": True}), ("b", "c", 2, 9, {"two_way": True})],
    )
    one, two = evacsim.site(level, 1, 7), evacsim.site(level, 2, 7)
    assert (one.sites, one.total_minutes, one.proved) == (("b",), 12, True)
    assert (two.sites, two.total_minutes, two.proved) == (("a", "c"), 2, True)


def test_saving_one_more_comes_before_any_total():
    level = town(
        {"near": {"people": 50}, "cut off": {"people": 1}, "s": SAFE}, [("near", "s", 90, 1)]
    )
    assert evacsim.site(level, 1, 50).sites == ("cut off",)
    assert evacsim.site(level.with_node("cut off", max_shelter=49), 1, 50).sites == ("near",)


def flooding_grid(seed):
    """Sixteen nodes that the water reaches row by row, long after the last queue has gone."""
    r = Random(seed)
    nodes = {
        f"n{i}": {
            "people": r.choice([0, 3, 8, 15]),
            "floods": r.choice([None, 2 + i // 4 * r.randint(1, 3)]),
        }
        for i in range(16)
    }
    nodes["n15"] = {"shelter": r.choice([10, 40, "unlimited"])}
    ends = [(i, i + 4) for i in range(12)] + [(i, i + 1) for i in range(16) if i % 4 < 3]
    links = [
        (f"n{a}", f"n{b}", r.randint(1, 3), r.choice([2, 9, 30]), {"two_way": True})
        for a, b in ends
    ]
    return town(nodes, links)


@pytest.mark.parametrize(
    ("name", "saved", "total"), [("eleven-more-saved", 91, 289), ("flooded-junction", None, 30.8)]
)
def test_a_later_flood_is_not_overlooked(name, saved, total):
    best = evacsim.site(evacsim.load(shared("cases", "siting", f"{name}.toml")), 1, 100)
    assert (best.sites, best.total_minutes, best.proved) == (("n17",), total, True)
    assert saved in (None, best.saved)


@pytest.mark.parametrize(
    ("make", "seed"),
    [(street, n) for n in range(14)]
    + [(hard_level, n) for n in range(60)]
    + [(flooding_grid, n) for n in range(0, 90, 3)],
)
def test_sites_equal_brute_force(make, seed):
    level, places = make(seed), (4, 9, 15, 40, 100)[seed % 5]
    towers = min(1 + seed % 3, sum(not node.shelter for node in level.nodes))
    best = evacsim.site(level, towers, places)
    assert rank(best) == rank(evacsim.solve(best.level)) == brute_force(level, towers, places)
    assert best.proved and (best.saved_bound, best.gap) == (best.saved, 0)
    hurried = evacsim.site(level, towers, places, time_limit=1e-9)
    assert len(set(hurried.sites)) == towers and hurried.saved_bound >= best.saved
    assert hurried.saved < best.saved or hurried.total_bound <= best.total_minutes
    assert not hurried.proved or rank(hurried) == rank(best)


@pytest.mark.parametrize("seed", range(60, 72))
def test_a_choice_among_some_plots_equals_brute_force(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(reach, "MAX_PAIRS", 0)  # as in a town too large to keep them
    level = hard_level(seed, nodes=8, people=30)
    among = [node.id for node in level.nodes if not node.shelter][seed % 2 :: 2]
    towers = min(1 + seed // 2 % 2, len(among))
    best = evacsim.site(level, towers, 25, among=among)
    assert set(best.sites) <= set(among) and best.proved
    assert rank(best) == brute_force(level, towers, 25, among)


@pytest.mark.parametrize("seed", range(76, 84))
def test_no_choice_beats_the_bound_from_any_plan(seed):
    plan = evacsim.solve(level := hard_level(seed, cars=False, nodes=6, people=30))
    free, variants = np.array(candidates(level, 1, 20)), Variants(level, "auto")
    trials = [Trial.of(plan), *(attempt(variants, (node,), 20) for node in free.tolist())]
    worth = Worth(plan.town, trials[0], free, 20, lambda: True)
    for known, trim, trial in product(trials[:3], (False, True), trials[1:]):
        for by, cost in zip((None, trial.cost[0]), trial.cost, strict=True):
            bound, _ = worth.at(known, by, trim, free)
            assert cost >= bound.constant - bound.worth[trial.sites[0]] - 1e-6


def test_no_more_is_solved_once_the_time_is_up(monkeypatch):
    solved = []
    monkeypatch.setattr(search, "attempt", lambda *a, **k: solved.append(a) or attempt(*a, **k))
    assert len(evacsim.site(street(1), 3, 9, time_limit=1e-9).sites) == 3 and len(solved) == 1


def test_a_policy_is_refused_before_any_work():
    level = evacsim.load("who-should-drive").replace(policy="walk")
    for work, words in ((evacsim.site, (1, 9)), (evacsim.design, (9,))):
        with pytest.raises(evacsim.LevelError, match='needs policy = "mix"'):
            work(level, *words, progress=lambda *_: pytest.fail("it began"))


@pytest.mark.parametrize("work", [evacsim.road_losses, lambda *a, **k: evacsim.site(*a, 2, 9, **k)])
def test_any_executor_gives_the_same_and_progress_can_cancel(work):
    def cancel(stage, done):
        if stage in ("Losing each road", "Searching for the best sites") and done:
            raise KeyboardInterrupt

    level = street(1).with_node("n0", shelter=30)
    with ThreadPoolExecutor(2) as pool:
        assert work(level, executor=pool) == work(level)
        with pytest.raises(KeyboardInterrupt):
            work(level, executor=pool, progress=cancel)


def test_three_towers_save_all_of_seaside():
    best = evacsim.site(evacsim.load(shared("levels", "seaside.toml")), 3, 500, time_limit=300)
    assert (best.saved, best.proved) == (4502, True)


def test_the_commands(run, tmp_path):
    out = tmp_path / "built.toml"
    words = ("site", "shelter-on-the-way", "--towers", 1, "--places", 60)
    found = json.loads(run(*words, "--json", "-o", out)[1])
    assert (found["sites"], found["saved"], found["total_minutes"]) == (["harbour"], 100, 140)
    assert found["proved"] and evacsim.load(out) == ON_THE_WAY.with_node("harbour", shelter=60)
    assert "Proved best" in run(*words)[1]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (("--towers", 2, "--places", 5), "shelter-on-the-way: only 1 of the nodes"),
        (("--places", 0), "--places"),
        (("--places", 10**13), "places must be"),
        (("--places", 5, "--time-limit", 0), "time limit"),
    ],
)
def test_a_bad_request_for_sites_is_refused(run, words, said):
    code, out, error = run("site", "shelter-on-the-way", *words)
    assert (code, out) == (2, "") and said in error
