"""The link-based model: answers worked on paper, then properties of seeded random levels."""

import random
import sys
from dataclasses import replace

import numpy as np
import pytest

import evacsim
from evacsim.language import japanese
from evacsim.models.engines import engine_for
from evacsim.models.job import Job
from evacsim.models.link import forecast, search, solve_link
from evacsim.models.link import solver as choice
from evacsim.models.link.certificate import check_optimal
from evacsim.plan.feasibility import CertificateError
from evacsim.plan.movement import Movement, Trip
from evacsim.sten.network import Kind, Sten, unroll
from evacsim.sten.town import Town
from towns import random_level, town

SAFE = {"shelter": "unlimited"}
SEEDS = range(50)
both_solvers = pytest.mark.parametrize("solver", ["auto", "highs"])


def figures(plan):
    return plan.saved, plan.total_minutes, plan.finish_minute


def prices(plan):
    return [(x.id, x.price) for x in (*plan.shelters.values(), *plan.origins.values())]


def crossing(a1, a2, b1, b2):
    """One person each at A and B, one place each at S1 and S2."""
    return town(
        {"A": {"people": 1}, "B": {"people": 1}, "S1": {"shelter": 1}, "S2": {"shelter": 1}},
        [("A", "S1", a1, 1), ("A", "S2", a2, 1), ("B", "S1", b1, 1), ("B", "S2", b2, 1)],
    )


def unpruned(level, horizon):
    """Saved and total on every arc up to the horizon, in one solve."""
    lanes = Town.of(level)

    def pairs(exists):
        return np.nonzero(exists)[::-1]

    t = np.arange(horizon + 1)[:, None]
    alive = t <= lanes.last_copy
    sten = Sten.from_arcs(
        lanes,
        horizon,
        travel=pairs((t <= lanes.last_entry) & (t + lanes.tau <= horizon)),
        wait=pairs(alive[1:]),
        exits=pairs(alive & np.isin(np.arange(lanes.nodes), lanes.shelters)),
        appear=pairs(alive & (t == lanes.start) & (lanes.people > 0)),
    )
    flow = engine_for("auto")(sten, sten.cost.copy(), 0 * sten.cost, sten.capacity).flow
    exits = sten.of(Kind.EXIT)
    return flow[exits].sum(), lanes.minutes(flow[exits] @ sten.time[exits])


def edited(level, seed):
    """The level after one edit of any kind."""
    r = random.Random(seed)
    node, link = r.choice(level.nodes).id, r.randrange(len(level.links))
    edits = [
        lambda: level.with_node(node, people=r.choice([0, 2, 30])),
        lambda: level.with_node(node, shelter=r.choice([None, 0, 6, "unlimited"])),
        lambda: level.with_node(node, floods=r.randint(1, 9), start=r.randint(0, 5)),
        lambda: level.with_link(link, capacity=r.choice([0, 0.4, 3]), time=r.randint(0, 6)),
        lambda: level.replace(links=level.links[:link] + level.links[link + 1 :]),
        lambda: level.replace(
            nodes=[n for n in level.nodes[::-1] if n.id != node],
            links=[k for k in level.links if node not in (k.from_, k.to)],
        ),
        lambda: level.replace(deadline=r.randint(1, 12)),
        lambda: level.replace(step=level.step / 2),
    ]
    return r.choice(edits)()


def everything(plan):
    """All that a user can see of a plan."""
    finish = plan.movement.finish
    shown = plan.prices and finish is not None and plan.prices.potential[: finish + 1].tolist()
    return plan.to_dict(), plan.variables, shown


@both_solvers
def test_shelter_on_the_way(solver):
    # Ten leave at each of minutes 0 to 9: 450 of waiting, then 40 * 2 + 60 * 5 of travel.
    plan = evacsim.solve(evacsim.load("shelter-on-the-way"), solver=solver)
    assert figures(plan) == (100, 830, 11)
    assert prices(plan) == [("school", 3), ("hill", 0), ("harbour", 14)]
    assert [plan.potential("harbour", t) for t in (0, 9, 11)] == [14, 5, 5]
    assert plan.potential("hill", 11) == 0


@both_solvers
@pytest.mark.parametrize(
    ("times", "total", "quickest"),
    [
        ((1, 3, 3, 4), (2, 5, 4), (2, 6, 3)),
        ((1, 2, 2, 3), (2, 4, 2), (2, 4, 2)),
        ((1, 20, 20, 30), (2, 31, 30), (2, 40, 20)),
    ],
)
def test_objectives_and_tie_breaks(solver, times, total, quickest):
    assert figures(evacsim.solve(crossing(*times), solver=solver)) == total
    assert figures(evacsim.solve(crossing(*times), objective="quickest", solver=solver)) == quickest


def test_a_price_may_rest_on_a_route_far_past_the_finish():
    # One more place at the closed shelter saves B, who is stranded, 500 minutes away.
    level = town(
        {"A": {"people": 1}, "B": {"people": 1}, "S": {"shelter": 1}, "closed": {"shelter": 0}},
        [("A", "S", 1, 1), ("B", "S", 2, 1), ("B", "closed", 500, 1)],
    )
    assert evacsim.solve(level).shelters["closed"].price is None


@pytest.mark.parametrize(
    ("home", "road", "safe", "settings", "saved", "cause"),
    [
        ({"floods": 2}, {}, SAFE, {}, 20, "flood"),
        ({"start": 4, "floods": 4}, {}, SAFE, {}, 0, "flood"),
        ({}, {"closes": 4}, SAFE, {}, 10, "flood"),
        ({}, {}, {**SAFE, "floods": 5.5}, {}, 30, "flood"),
        ({}, {}, SAFE, {"deadline": 4}, 20, "deadline"),
        ({"floods": 90}, {}, SAFE, {"deadline": 4}, 20, "deadline"),
        ({"floods": 2}, {}, SAFE, {"deadline": 90}, 20, "flood"),
        ({}, {}, {"shelter": 7}, {}, 7, "no_places"),
        ({}, {"capacity": 0}, SAFE, {}, 0, "no_road"),
        ({}, {}, {}, {}, 0, "no_road"),
    ],
)
def test_who_is_stranded_and_why(home, road, safe, settings, saved, cause):
    level = town({"a": {"people": 45, **home}, "s": safe}, [("a", "s", 3, 10, road)], **settings)
    plan = evacsim.solve(level)
    assert (plan.saved, plan.origins["a"].cause, plan.origins["a"].price) == (saved, cause, None)


@both_solvers
def test_people_wait_at_home_and_never_circle(solver):
    loop = {"two_way": True}
    level = town(
        {"a": {"people": 6}, "b": {"people": 1}, "c": {}, "s": SAFE},
        [("a", "b", 1, 9, loop), ("b", "c", 0, 9, loop), ("b", "s", 1, 1)],
    )
    flows = evacsim.solve(level, solver=solver).flows
    assert [(f.depart, f.count) for f in flows if f.link == 0] == [(t, 1) for t in range(6)]
    assert not [f for f in flows if f.link == 1]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_solvers_agree(seed):
    level = random_level(seed)
    for objective in ("total", "quickest"):
        fast, plain = (evacsim.solve(level, "link", objective, solver=s) for s in ("auto", "highs"))
        assert (figures(fast), prices(fast)) == (figures(plain), prices(plain))
        moving = [sum((f.arrive - f.depart) * f.count for f in p.flows) for p in (fast, plain)]
        assert moving[0] == moving[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_prices_match_re_solving(seed):
    level = random_level(seed)
    plan = evacsim.solve(level)
    for id, shelter in plan.shelters.items():
        if shelter.capacity is not None:
            more = evacsim.solve(level.with_node(id, shelter=shelter.capacity + 1))
            gain = plan.total_minutes - more.total_minutes
            assert shelter.price == (gain if more.stranded == plan.stranded else None)
    for id, origin in plan.origins.items():
        fewer = evacsim.solve(level.with_node(id, people=origin.people - 1))
        gain = plan.total_minutes - fewer.total_minutes
        assert origin.price == (gain if fewer.stranded == plan.stranded else None)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_longer_horizon_changes_nothing(seed, monkeypatch):
    level = random_level(seed)
    plan = evacsim.solve(level)
    horizon = 2 * len(plan.prices.potential) + 50
    monkeypatch.setattr(search.Search, "run", lambda self, _: self._on_whole(horizon))
    longer = evacsim.solve(level)
    assert longer.to_dict() == plan.to_dict()
    for t in np.arange(0, plan.finish_minute or 0, level.step):
        assert all(longer.potential(n.id, t) == plan.potential(n.id, t) for n in level.nodes)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_every_way_of_searching_gives_the_same_plan(seed, monkeypatch):
    level = random_level(seed)

    def solve(crowded):
        monkeypatch.setattr(forecast, "CROWDED", crowded)
        monkeypatch.setattr(search, "LONG", 150 if crowded < 0 else 3)
        return [evacsim.solve(level, objective=o) for o in ("total", "quickest")]

    monkeypatch.setattr(search, "PATIENCE", 1000)
    whole, parts = solve(-1), solve(2)
    if choice.has_numba():  # the compiled method finds the prices, and the simplex breaks the ties
        auction = choice._by_auction
        monkeypatch.setattr(choice.Search, "run", lambda s, *_: auction(s.town, s.progress))
    compiled = solve(2)
    assert [*map(everything, whole)] == [*map(everything, parts)] == [*map(everything, compiled)]
    horizon = 2 * (whole[0].movement.finish or 0) + 60
    assert figures(whole[0])[:2] == unpruned(level, horizon)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_previous_plan_changes_nothing(seed, monkeypatch):
    monkeypatch.setattr(forecast, "CROWDED", 2)  # or these small towns would be solved from cold
    one = random_level(seed)
    other = edited(one, seed)
    for before, level in ((one, other), (other, one), (random_level(seed + 1), one)):
        objective = "total" if seed % 4 else "quickest"
        warm = evacsim.solve(level, objective=objective, previous=evacsim.solve(before))
        assert everything(warm) == everything(evacsim.solve(level, objective=objective))


def test_the_previous_plan_saves_work_unless_it_has_no_prices():
    # One busy road among thirty quiet ones.
    nodes = {"a": {"people": 40}, "s": SAFE} | {f"n{i}": {"people": 1} for i in range(30)}
    level = town(nodes, [("a", "s", 2, 10), *((f"n{i}", "s", 9, 10) for i in range(30))])
    wider = Town.of(level.with_link(5, capacity=20))

    def solves(previous):
        calls = []

        def engine(*problem):
            calls.append(problem)
            return engine_for("auto")(*problem)

        exits = solve_link(wider, Job(engine, previous=previous)).movement.exits
        assert exits.step @ exits.people == 10 * (2 + 3 + 4 + 5) + 30 * 9
        return len(calls)

    total, quickest = (evacsim.solve(level, objective=o) for o in ("total", "quickest"))
    assert solves(total) < solves(None) == solves(quickest)


def test_a_queue_of_thousands_of_steps():
    level = town({"a": {"people": 9000}, "s": SAFE}, [("a", "s", 3, 1)])
    assert figures(evacsim.solve(level)) == (9000, sum(range(3, 9003)), 9002)


def test_a_shelter_past_the_limit_is_refused_only_if_someone_needs_it():
    def level(people):
        return town({"a": {"people": people, "shelter": 1}, "s": SAFE}, [("a", "s", 20_000, 1)])

    assert figures(evacsim.solve(level(1))) == (1, 0, 0)
    with pytest.raises(evacsim.TooLargeError):
        evacsim.solve(level(2))


def test_a_large_solve_reports_the_people_placed_and_can_be_cancelled(monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setattr(choice, "LARGE", 0)
    level, heard = evacsim.load("coastal-town"), []
    evacsim.solve(level, objective="quickest", progress=lambda *news: heard.append(news))
    assert {stage for stage, _ in heard} <= set(japanese())
    done = [done for stage, done in heard if stage == heard[0][0]]
    assert done == sorted(done)
    assert done[0] == 0 < done[len(done) // 2] < done[-1] == 1

    def cancel(stage, done):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        evacsim.solve(level, progress=cancel)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_optimal_plan_ends_sooner(seed):
    level = random_level(seed)
    total, quickest = (evacsim.solve(level, objective=o) for o in ("total", "quickest"))
    assert quickest.saved == total.saved
    if quickest.finish_minute:
        assert (
            evacsim.solve(level.replace(deadline=quickest.finish_minute - 0.25)).saved < total.saved
        )
        sooner = evacsim.solve(level.replace(deadline=total.finish_minute - 0.25))
        assert (sooner.stranded, sooner.total_minutes) > (total.stranded, total.total_minutes)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_charging_arrival_time_on_exits_gives_the_same_optimum(seed):
    """The paper's Theorem 3."""
    level = random_level(seed)
    plan, sten = evacsim.solve(level), unroll(Town.of(level), 400)
    exits = sten.of(Kind.EXIT)
    cost = np.where(exits, sten.time, sten.of(Kind.STRAND) * sten.penalty)
    flow = engine_for("auto")(sten, cost, 0 * cost, sten.capacity).flow
    assert (flow[exits].sum(), flow[exits] @ cost[exits] * level.step) == figures(plan)[:2]


@pytest.mark.parametrize("seed", SEEDS)
def test_trips_add_up_to_the_flow(seed):
    answer = evacsim.solve(random_level(seed))
    again = Movement.from_trips(answer.town, answer.trips)
    assert list(again.travel.rows()) == list(answer.movement.travel.rows())
    assert list(again.exits.rows()) == list(answer.movement.exits.rows())
    left = np.bincount(
        [t.origin for t in answer.trips], [t.people for t in answer.trips], answer.town.nodes
    )
    assert left.tolist() == answer.town.people.tolist()


@pytest.mark.parametrize(
    ("departures", "complaint"),
    [
        ({0: 10, 1: 10, 3: 10}, "waiting breaks even"),
        ({0: 11, 1: 10, 2: 9}, "roads hold"),
        ({0: 9, 1: 10, 2: 10}, "arrives"),
        ({0: 10, 1: 10, 2: 10, 3: 1}, "before reaching"),
    ],
)
def test_the_certificate_rejects_a_wrong_plan(departures, complaint):
    answer = evacsim.solve(town({"a": {"people": 30}, "s": SAFE}, [("a", "s", 3, 10)]))
    trips = [Trip(0, count, ((0, t),), 1, t + 3) for t, count in departures.items()]
    with pytest.raises(CertificateError, match=complaint):
        check_optimal(answer.town, Movement.from_trips(answer.town, trips), answer.prices)


def test_the_certificate_rejects_wrong_prices():
    answer = evacsim.solve(evacsim.load("shelter-on-the-way"))
    free = replace(answer.prices.tolls, shelter=np.array([np.inf, 0, 0]))
    with pytest.raises(CertificateError, match="bargain"):
        check_optimal(answer.town, answer.movement, replace(answer.prices, tolls=free))


def test_highs_takes_over_without_the_fast_engine(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylmcf", None)
    monkeypatch.delitem(sys.modules, "evacsim.models.engines.network_simplex", raising=False)
    assert engine_for("auto").__name__ == "linear_program"


@both_solvers
@pytest.mark.parametrize(
    ("nodes", "word"),
    [
        ({}, "Nobody"),
        ({"s": SAFE}, "Nobody"),
        ({"a": {"people": 2}}, "no shelter"),
        ({"a": {"people": 2}, "s": SAFE}, "no roads"),
    ],
)
def test_a_half_drawn_level_says_what_is_missing(solver, nodes, word):
    plan = evacsim.solve(town(nodes), solver=solver)
    assert plan.finish_minute is None
    assert word in plan.warnings[0]
