"""The path-based and nearest-shelter models: cases worked on paper, and properties."""

import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import evacsim
from evacsim.analysis.diagnosis import Diagnosis, diagnose
from evacsim.models.path import generation
from evacsim.models.path.packing import add_path, no_paths
from evacsim.plan.trips import Trip
from towns import random_level, shared, town

BASELINES = ["path", "path-repaired", "nearest"]
SAFE = {"shelter": "unlimited"}
ON_THE_WAY = evacsim.load("shelter-on-the-way")


def figures(plan):
    return plan.saved, plan.total_minutes, plan.finish_minute


def why(plan):
    return {id: origin.cause for id, origin in plan.origins.items() if origin.cause}


def test_paths_stop_at_the_shelter_on_the_way():
    plan = evacsim.solve(ON_THE_WAY, "path")
    assert figures(plan) == (40, 10 * (2 + 3 + 4 + 5), 5)
    assert why(plan) == {"harbour": "no_path"}
    assert diagnose(plan) == Diagnosis((1,), (2,), (1,), (1,), 60)
    record = plan.paths
    assert record.horizon == 17  # 1.5 times 11
    assert [step.legs for step in record.steps] == [*(((0, t),) for t in range(16)), ()]
    assert record.steps[-1].shelter is None
    assert plan.variables == 16


def test_the_repair_or_a_larger_shelter_saves_everyone():
    repaired = evacsim.solve(ON_THE_WAY, "path-repaired")
    larger = evacsim.solve(ON_THE_WAY.with_node("school", shelter=100), "path")
    assert (figures(repaired), figures(larger)) == ((100, 830, 11), (100, 650, 11))
    assert diagnose(repaired) is diagnose(larger) is diagnose(evacsim.solve(ON_THE_WAY)) is None


def test_a_home_that_is_a_shelter_has_one_path():
    level = town({"a": {"people": 5, "shelter": 2}, "s": SAFE}, [("a", "s", 1, 9)])
    plan = evacsim.solve(level, "path")
    assert (plan.saved, plan.variables) == (2, 1)
    assert figures(evacsim.solve(level, "path-repaired")) == (5, 3, 1)


def test_dropping_the_longest_paths_trades_total_for_finish():
    level = town(
        {"A": {"people": 1}, "B": {"people": 1}, "S1": {"shelter": 1}, "S2": {"shelter": 1}},
        [("A", "S1", 1, 1), ("A", "S2", 3, 1), ("B", "S1", 3, 1), ("B", "S2", 4, 1)],
    )
    assert figures(evacsim.solve(level)) == (2, 5, 4)
    assert figures(evacsim.solve(level, "path")) == (2, 6, 3)


def test_the_horizon_grows_until_a_failure_is_the_paths_fault():
    level = ON_THE_WAY.replace(
        nodes=[*ON_THE_WAY.nodes, {"id": "far", "x": 9, "y": 9, **SAFE}],
        links=[*ON_THE_WAY.links, {"from": "harbour", "to": "far", "time": 60, "capacity": 1}],
    )
    assert figures(evacsim.solve(level, "path")) == (100, 140 + sum(range(60, 120)), 119)


def test_coastal_town_shows_the_papers_pattern():
    level = evacsim.load("coastal-town")
    roomy = level.with_unlimited_shelters()
    best, path = evacsim.solve(roomy), evacsim.solve(roomy, "path")
    assert path.stranded == 0
    assert best.total_minutes < path.total_minutes < 1.01 * best.total_minutes
    assert evacsim.solve(level).stranded == 0
    found = diagnose(evacsim.solve(level, "path"))
    assert {level.nodes[k].id for k in found.unreached} == {"golf", "hill-park", "campsite"}
    assert set() < set(found.missing_links) < set(found.unused_links)


def packing_on(capacity):
    return no_paths(np.array(capacity, dtype=float), np.full(len(capacity), -1))


def test_a_new_path_can_displace_an_old_one():
    packing = packing_on([2, 2, 1, 2, 2])
    for arcs, flow in (([0, 1, 2], [1]), ([0, 3], [1, 1]), ([4, 1], [0, 2, 2])):
        add_path(packing, arcs)
        assert packing.flow == flow
    assert packing.room.tolist() == [0, 0, 1, 0, 0]


@pytest.mark.parametrize("seed", range(25))
def test_carrying_on_the_simplex_never_loses_flow(seed, monkeypatch):
    if seed % 2:  # work the rows out afresh after each pivot, as when rounding creeps in
        monkeypatch.setattr("evacsim.models.path.packing._DRIFT", -1)
    r = np.random.default_rng(seed)
    capacity = r.integers(1, 7, 24)
    packing, uses = packing_on(capacity), np.zeros((24, 0))
    while len(free := np.flatnonzero(packing.room > 1e-6)) > 2:
        arcs = r.choice(free, 3, replace=False).tolist()
        add_path(packing, arcs)
        uses = np.column_stack([uses, np.isin(range(24), arcs)])
        most = -linprog(-np.ones(uses.shape[1]), A_ub=uses, b_ub=capacity).fun
        assert sum(packing.flow) == pytest.approx(most)
        room = capacity - uses @ packing.flow
        assert min(*room, *packing.flow) > -1e-6 and packing.room == pytest.approx(room)
        assert (np.bincount(packing.flips, minlength=24) % 2 == (room < 1e-6)).all()


@pytest.mark.parametrize("model", ["path", "path-repaired"])
@pytest.mark.parametrize("seed", range(12))
def test_each_recorded_path_is_the_shortest_left(seed, model):
    answer = evacsim.solve(random_level(seed), model)
    t, record = answer.town, answer.paths
    graph = nx.DiGraph()  # a vertex for each travel arc too, so that one can be blocked
    for step in range(record.horizon + 1):
        graph.add_edges_from(((n, step), (n, step + 1)) for n in range(t.nodes))
        for lane in np.flatnonzero(t.capacity(np.arange(t.lanes), np.array(step))):
            arc = ("arc", (lane, step))
            nx.add_path(graph, [(t.tail[lane], step), arc, (t.head[lane], step + t.tau[lane])])
    for (origin, target), steps in groupby(record.steps, lambda step: step[:2]):
        ends, blocked, home = t.shelters if target is None else [target], set(), None
        for step in steps:
            if home or t.start[origin] > min(record.horizon, t.last_copy[origin]):
                assert step.shelter is None
                continue
            view = nx.restricted_view(graph, [("arc", arc) for arc in blocked], [])
            start = (origin, t.start[origin])
            times = [
                time
                for node, time in {start} | nx.descendants(view, start)
                if node != "arc" and node in ends and time <= record.horizon
            ]
            assert min(times, default=None) == (None if step.shelter is None else step.arrive)
            assert not blocked & set(step.legs) and set(step.freed) <= blocked
            blocked = (blocked | set(step.blocked)) - set(step.freed)
            home = not step.legs


def whole_lp(plan, last):
    """The most saved, and the least total, with every path that arrives by `last` written out."""
    t, paths = (
        plan.town,
        [s for s in plan.paths.steps if s.shelter is not None and s.arrive <= last],
    )
    if not paths:
        return 0, 0
    most = {("from", s.origin): t.people[s.origin] for s in paths}
    most |= {("to", s.shelter): min(t.places[s.shelter], plan.people) for s in paths}
    most |= {arc: t.capacity(*map(np.array, arc)) for s in paths for arc in s.legs}
    on = [{("from", s.origin), ("to", s.shelter), *s.legs} for s in paths]
    rows = {"A_ub": [[row in path for path in on] for row in most], "b_ub": list(most.values())}
    saved = -linprog([-1] * len(on), **rows).fun
    total = linprog([s.arrive for s in paths], A_eq=[[1] * len(on)], b_eq=[saved], **rows).fun
    return saved, total * plan.level.step


@pytest.mark.parametrize("model", ["path", "path-repaired"])
@pytest.mark.parametrize("seed", range(12))
def test_the_plan_is_that_of_the_whole_lp_with_paths_dropped_in_turn(seed, model):
    plan = evacsim.solve(random_level(seed, hazards=seed % 2), model)
    last = plan.paths.horizon
    if not diagnose(plan):
        assert whole_lp(plan, last)[0] == pytest.approx(plan.saved)
        last = plan.movement.finish or 0
        assert not plan.saved or whole_lp(plan, last - 1)[0] < plan.saved - 1e-6
    assert whole_lp(plan, last) == pytest.approx((plan.saved, plan.total_minutes))


def test_the_compiled_search_finds_the_same_paths_as_plain_python(monkeypatch):
    t = evacsim.solve(evacsim.load("coastal-town")).town
    searches = [(t.level.index("mill"), t.level.index(k)) for k in ("hospital", "gym")]
    found = []
    for large in (0, 10**9):
        monkeypatch.setattr(generation, "LARGE", large)
        generator = generation.Generator(t, searches, 30)
        found.append([step for i in range(len(searches)) for step in generator.steps(i)])
    assert found[0] == found[1] and any(step.freed for step in found[0])


def test_on_seaside_the_paths_fail_and_the_repair_does_not():
    level = evacsim.load(shared("levels", "seaside.toml"))
    plan = evacsim.solve(level, "path")
    assert plan.saved < 4174 and diagnose(plan).overflowing
    assert figures(evacsim.solve(level, "path-repaired")) == (4174, 184414.5, 58.5)  # as `quickest`


def test_the_turned_away_go_on_to_the_next_shelter():
    # Ten a minute reach the school from minute 2. From minute 6 it is full: the hill is 3 more.
    plan = evacsim.solve(ON_THE_WAY, "nearest")
    assert figures(plan) == (100, 10 * (sum(range(2, 6)) + sum(range(9, 15))), 14)


def test_nobody_takes_the_longer_road_without_a_plan():
    level = town({"a": {"people": 6}, "s": SAFE}, [("a", "s", 2, 9), ("a", "s", 1, 1)])
    assert figures(evacsim.solve(level, "nearest")) == (6, 21, 6)


def test_queues_are_first_in_first_out():
    level = town(
        {"a": {"people": 3}, "b": {"people": 3}, "s": SAFE}, [("a", "b", 1, 9), ("b", "s", 1, 1)]
    )
    trips = evacsim.solve(level, "nearest").trips
    assert [trip.origin for trip in sorted(trips, key=lambda t: t.end)] == [1, 1, 1, 0, 0, 0]


def test_a_closed_road_sends_its_queue_another_way():
    level = town(
        {"a": {"people": 5}, "s": SAFE}, [("a", "s", 1, 1, {"closes": 3}), ("a", "s", 4, 9)]
    )
    assert figures(evacsim.solve(level, "nearest")) == (5, 1 + 2 + 3 * (2 + 4), 6)


def test_people_are_stranded_where_and_when_they_give_up():
    plan = evacsim.solve(ON_THE_WAY.with_node("hill", shelter=50), "nearest")
    (last,) = (trip for trip in plan.trips if trip.shelter is None)
    assert last == Trip(0, 10, ((0, 9), (1, 11)), None, 14, obeys=False)
    assert why(plan) == {"harbour": "no_places"}


@pytest.mark.parametrize("model", BASELINES)
@pytest.mark.parametrize(
    ("home", "road", "safe", "settings", "saved", "cause"),
    [
        ({"floods": 2}, {}, SAFE, {}, 20, "flood"),
        ({"start": 4, "floods": 4}, {}, SAFE, {}, 0, "flood"),
        ({}, {"closes": 4}, SAFE, {}, 10, "flood"),
        ({}, {}, {**SAFE, "floods": 5.5}, {}, 30, "flood"),
        ({"floods": 90}, {}, SAFE, {"deadline": 4}, 20, "deadline"),
        ({}, {}, SAFE, {"deadline": 2}, 0, "deadline"),
        ({"floods": 2}, {}, SAFE, {"deadline": 90}, 20, "flood"),
        ({}, {}, {"shelter": 7}, {}, 7, "no_places"),
        ({}, {}, {"shelter": 0}, {}, 0, "no_places"),
        ({}, {"capacity": 0}, SAFE, {}, 0, "no_road"),
        ({}, {}, {}, {}, 0, "no_road"),
    ],
)
def test_causes_that_no_model_could_help(model, home, road, safe, settings, saved, cause):
    level = town({"a": {"people": 45, **home}, "s": safe}, [("a", "s", 3, 10, road)], **settings)
    plan = evacsim.solve(level, model)
    assert (plan.saved, why(plan), diagnose(plan)) == (saved, {"a": cause}, None)


def test_a_distant_deadline_or_flood_is_not_blamed_for_missing_paths():
    for level in (ON_THE_WAY.replace(deadline=50), ON_THE_WAY.with_node("harbour", floods=50)):
        assert why(evacsim.solve(level, "path")) == {"harbour": "no_path"}


def test_water_is_blamed_when_it_catches_a_queue_on_the_way():
    level = town(
        {"a": {"people": 9}, "low": {"floods": 4}, "s": SAFE},
        [("a", "low", 1, 9), ("low", "s", 1, 1), ("a", "s", 5, 9)],
    )
    plan = evacsim.solve(level, "nearest")
    assert (plan.saved, why(plan), evacsim.solve(level).saved) == (3, {"a": "flood"}, 9)


@pytest.mark.parametrize("model", BASELINES)
def test_an_empty_level_is_an_answer(model):
    for level in (town({}), town({"s": SAFE}), town({"a": {"people": 2}})):
        assert figures(evacsim.solve(level, model)) == (0, 0, None)


@pytest.mark.parametrize("model", ["path", "path-repaired"])
def test_a_large_level_is_refused_before_anything_is_solved(model):
    nodes = {f"n{i}": {"people": 1} for i in range(1100)} | {"n1100": SAFE}
    level = town(nodes, [(f"n{i}", f"n{i + 1}", 1, 5) for i in range(1100)])
    stages = []
    with pytest.raises(evacsim.TooLargeError, match=rf"the {model} model.* is 1,000,000"):
        evacsim.solve(level, model, progress=lambda *stage: stages.append(stage))
    assert stages == []


@pytest.mark.parametrize("model", BASELINES)
def test_plans_report_progress_and_pickle(model):
    done = []
    plan = evacsim.solve(ON_THE_WAY, model, progress=lambda _, fraction: done.append(fraction))
    fractions = [fraction for fraction in done if fraction is not None]
    assert fractions and all(0 <= fraction <= 1 for fraction in fractions)
    copy = pickle.loads(pickle.dumps(plan))
    assert (copy.to_dict(), diagnose(copy)) == (plan.to_dict(), diagnose(plan))


def test_any_executor_finds_the_same_paths():
    level = random_level(3)
    with ThreadPoolExecutor(2) as pool:
        apart = evacsim.solve(level, "path-repaired", executor=pool)
    alone = evacsim.solve(level, "path-repaired")
    assert apart.variables == alone.variables > 0 and apart.to_dict() == alone.to_dict()


def assert_obeys_the_level(plan):
    """Walk every trip, apart from the check that `solve` makes."""
    t, load, housed, people = plan.town, Counter(), Counter(), Counter()
    for trip in plan.trips:
        node, now = trip.origin, t.start[trip.origin]
        people[node] += trip.people
        for lane, step in trip.legs:
            assert t.tail[lane] == node and now <= step <= t.last_copy[node]
            load[lane, step] += trip.people
            node, now = t.head[lane], step + t.tau[lane]
        assert trip.people > 0 and (trip.end is None or trip.end >= now)
        if trip.shelter is not None:
            assert trip.shelter == node and trip.end <= t.last_copy[node]
            housed[node] += trip.people
    assert all(n <= t.capacity(*map(np.array, arc)) + 1e-4 for arc, n in load.items())
    assert all(n <= t.places[k] + 1e-4 for k, n in housed.items())
    assert [people[n] for n in range(t.nodes)] == pytest.approx(t.people.tolist(), abs=1e-4)
    assert housed.total() == pytest.approx(plan.saved, abs=1e-4)


@pytest.mark.parametrize("seed", range(80))
def test_no_baseline_breaks_a_rule_or_beats_the_optimum(seed):
    hazards = seed % 2 == 0
    level = random_level(seed, hazards)
    best, quickest = evacsim.solve(level), evacsim.solve(level, objective="quickest")
    assert_obeys_the_level(best)
    for model in BASELINES:
        plan = evacsim.solve(level, model)
        assert_obeys_the_level(plan)
        assert plan.saved <= best.saved + 1e-4
        as_many = plan.saved > best.saved - 1e-4
        if as_many:
            assert plan.total_minutes >= best.total_minutes - 1e-3
            assert (plan.finish_minute or 0) >= (quickest.finish_minute or 0)
        failed = not as_many and model != "nearest"
        assert (diagnose(plan) is not None) == failed == ("no_path" in why(plan).values())
        if not hazards:
            assert not {"flood", "deadline"} & set(why(plan).values())
            assert as_many or model != "path-repaired"
