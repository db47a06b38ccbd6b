"""The compiled primal-dual method, beside the simplex. Small towns are made to count as large."""

import random
import sys
import tracemalloc
from unittest.mock import Mock

import pytest

import evacsim
from benchmarks.generated import grid_town
from evacsim.models.link import solver
from evacsim.plan.movement import Movement
from evacsim.sten import limits
from hard_levels import HORIZON, hard_level
from models.mixed_lp import optimum
from towns import random_level, shared, town

pytest.importorskip("numba")
SAFE = {"shelter": "unlimited"}


@pytest.fixture
def as_large(monkeypatch):
    def solve(level, **options):
        with monkeypatch.context() as patch:
            patch.setattr(solver, "LARGE", -1)
            plan = evacsim.solve(level, **options)
        assert solver.is_by_auction(plan.movement)
        return plan

    return solve


def exact_part(plan):
    """All but the choice among equal routes, and among the equally stranded."""
    prices = [(x.id, x.price) for x in (*plan.shelters.values(), *plan.origins.values())]
    steps = (plan.movement.finish or -1) + 1
    potentials = plan.prices and plan.prices.potential[:steps].tolist()
    return plan.saved, plan.total_minutes, plan.finish_minute, prices, potentials


def moving(plan):
    return sum((flow.arrive - flow.depart) * flow.count for flow in plan.flows)


def check_trips(plan):
    again = Movement.from_trips(plan.town, plan.trips)
    assert list(again.travel.rows()) == list(plan.movement.travel.rows())
    assert list(again.exits.rows()) == list(plan.movement.exits.rows())
    assert sum(trip.people for trip in plan.trips) == plan.people
    for trip in plan.trips:
        node, ready, seen = trip.origin, plan.town.start[trip.origin], {trip.origin}
        for lane, depart in trip.legs:
            assert plan.town.tail[lane] == node and depart >= ready
            node, ready = plan.town.head[lane], depart + plan.town.tau[lane]
            assert node not in seen
            seen.add(node)
        assert trip.shelter is None or (node, ready) == (trip.shelter, trip.end)


@pytest.mark.parametrize("seed", range(150))
def test_it_agrees_with_the_simplex_and_nobody_circles(seed, as_large):
    level, objective = random_level(seed), "total" if seed % 5 else "quickest"
    plan = as_large(level, objective=objective)
    assert exact_part(plan) == exact_part(evacsim.solve(level, objective=objective))
    check_trips(plan)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"step": 7}, {"deadline": 14}])
def test_a_crowded_town(seed, settings, as_large):
    level = grid_town(6, seed).replace(**settings)  # at a step of 7 most roads take no time
    plan, exact = as_large(level), evacsim.solve(level)
    assert exact_part(plan) == exact_part(exact)
    assert plan.to_dict() == as_large(level).to_dict()
    assert settings or moving(exact) <= moving(plan) <= 1.2 * moving(exact)
    check_trips(plan)


@pytest.mark.parametrize("seed", range(24))
def test_on_hard_levels_it_agrees_with_an_lp_written_apart(seed, as_large):
    plan = as_large(level := hard_level(seed))
    assert (plan.saved, plan.total_minutes) == pytest.approx(optimum(level, HORIZON))
    assert exact_part(plan) == exact_part(evacsim.solve(level))
    check_trips(plan)
    quickest = as_large(level, objective="quickest")
    assert exact_part(quickest) == exact_part(evacsim.solve(level, objective="quickest"))


def test_a_small_town_takes_little_memory_whatever_the_limit(as_large):
    as_large(level := grid_town(6))
    tracemalloc.start()
    as_large(level)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6  # tables for all 10,000 steps would take 50 MB


def test_a_lack_of_memory_is_a_refusal(as_large, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(limits, "free_memory", lambda: 10**8)
        with pytest.raises(evacsim.TooLargeError, match="memory"):
            evacsim.solve(grid_town(30).replace(step=0.005))
    monkeypatch.setattr(solver, "price_everywhere", Mock(side_effect=MemoryError))
    with pytest.raises(evacsim.TooLargeError, match="memory"):
        as_large(grid_town(4))


def test_the_earliest_finish_is_found_among_equal_totals(as_large):
    # A-S1 and B-S2 total 4 and end at 3; A-S2 and B-S1 total 4 and end at 2.
    nodes = {"A": {"people": 1}, "B": {"people": 1}, "S1": {"shelter": 1}, "S2": {"shelter": 1}}
    links = [("A", "S1", 1, 1), ("B", "S2", 3, 1), ("A", "S2", 2, 1), ("B", "S1", 2, 1)]
    plan = as_large(town(nodes, links))
    assert (plan.total_minutes, plan.finish_minute) == (4, 2)


def test_people_queue_at_home(as_large):
    level = town({"a": {"people": 6}, "b": {}, "s": SAFE}, [("a", "b", 1, 9), ("b", "s", 1, 1)])
    flows = as_large(level).flows
    assert [(f.depart, f.count) for f in flows if f.link == 0] == [(t, 1) for t in range(6)]


def test_a_shelter_past_the_limit_is_refused(as_large):
    level = town({"a": {"people": 2, "shelter": 1}, "s": SAFE}, [("a", "s", 20_000, 1)])
    for far in (level, level.replace(deadline=30_000)):
        for objective in ("total", "quickest"):
            with pytest.raises(evacsim.TooLargeError, match="--step"):
                as_large(far, objective=objective)


def test_the_simplex_answers_without_numba(monkeypatch):
    monkeypatch.setattr(solver, "LARGE", -1)
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.setattr(solver, "has_numba", solver.has_numba.__wrapped__)
    plan = evacsim.solve(evacsim.load("shelter-on-the-way"))
    assert plan.total_minutes == 830 and not solver.is_by_auction(plan.movement)


@pytest.mark.parametrize(
    ("name", "places", "total"),
    [("ishinomaki-cars", 0, 172_802), ("kochi-cars", 0, 129_148.6), ("kochi-cars", 366, 135_939.8)],
)
def test_real_towns_by_car(name, places, total):
    level = evacsim.load(shared("levels", f"{name}.toml"))
    if places:
        level = level.replace(
            nodes=[n.replace(shelter=places) if n.shelter else n for n in level.nodes]
        )
    plan = evacsim.solve(level)
    assert (plan.stranded, plan.total_minutes) == (0, total)


def hazardous_grid(seed):
    """A town with one-way and zero-time roads, too few places, late starts and perhaps water."""
    r = random.Random(seed)
    level, fewer = grid_town(r.choice([4, 5, 7]), seed), r.choice([1, 30, 100])
    nodes = [
        node.replace(
            people=node.people // fewer,
            shelter=node.shelter and node.shelter // fewer // r.choice([1, 1, 2, 999]),
            start=r.choice([0, 0, 3, 9]),
            floods=r.choice([None, None, r.randint(3, 40)]) if seed % 2 else None,
        )
        for node in level.nodes
    ]
    links = [
        link.replace(
            capacity=link.capacity / fewer * r.choice([1, 0.7]),
            time=link.time * r.choice([1, 0.2, 0.6]),
            two_way=r.random() < 0.85,
        )
        for link in level.links
    ]
    step, rounding = r.choice([1, 3, 5]), r.choice(["link", "route"])
    return level.replace(nodes=nodes, links=links, step=step, rounding=rounding)


@pytest.mark.parametrize("seed", [*range(30), 103])  # the last has a circle of no time
def test_a_town_with_everything_wrong(seed, as_large):
    plan = as_large(level := hazardous_grid(seed))
    assert exact_part(plan) == exact_part(evacsim.solve(level))
    check_trips(plan)
