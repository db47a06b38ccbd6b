import itertools
import json
import math
import pickle
import random
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

from evacsim import EvacsimError, Level, LevelError, TooLargeError, load, solve
from evacsim.analysis.clock import Clock
from evacsim.analysis.design import design, flow
from evacsim.analysis.design.menu import Menu
from evacsim.analysis.spending import spending
from evacsim.analysis.works import carry_out
from evacsim.level import edits
from hard_levels import hard_level
from models.mixed_lp import optimum
from towns import ROOT, random_level, town

ONE_ROAD = town({"a": {"people": 30}, "s": {"shelter": 25}}, [("a", "s", 3, 5)])


def bill(fix):
    return [(work.kind, work.amount, work.cost) for work in fix.works]


def test_one_road_on_paper():
    fix = design(ONE_ROAD, 5)  # they leave in minutes 0, 1 and 2: ten at a time
    assert bill(fix) == [("places", 5, 5), ("widen", 5, 5 * 2 * 3)]
    assert (fix.feasible, fix.cost, fix.gap, fix.level.deadline) == (True, 35, 0, 5)
    assert pickle.loads(pickle.dumps(fix)) == fix


def test_contraflow_doubles_the_widening_too():
    fix = design(ONE_ROAD.with_link(0, from_="s", to="a", two_way=True), 4)
    assert bill(fix) == [("places", 5, 5), ("widen", 3, 18), ("contraflow", 8, 20)]
    assert (fix.level.links[0].to, fix.level.links[0].capacity) == ("s", 16)


def test_a_widening_is_in_units_a_minute_whatever_the_step():
    level = ONE_ROAD.replace(step=0.1).with_node("s", shelter=30)
    # 21 steps to leave in: floor(2.1 c) >= 30 needs c = 15.
    assert bill(design(level, 5)) == [("widen", 10, 60)]


def test_late_leavers_need_a_wider_road():
    # Half are ready at once, and half at minute 4. Ten must then pass in each of two minutes.
    level = town({"a": {"people": 40}, "s": {"shelter": 40}}, [("a", "s", 1, 7)])
    late = level.replace(ready=[[0, 0.5], [3, 0.5], [4, 1]])
    assert design(level, 6).cost == 0
    assert [(work.kind, work.amount) for work in design(late, 6).works] == [("widen", 3)]


def test_cars_get_the_contraflow_and_a_town_on_foot_has_none():
    # Twelve who cannot walk must leave in minutes 0 and 1: three cars of two in each.
    road = {"two_way": True, "car_time": 1, "car_capacity": 1.5}
    nodes = {"a": {"people": 12, "riders": 12, "cars": 6}, "s": {"shelter": 12, "parking": 6}}
    level = town(nodes, [("s", "a", 9, 5, road)], per_car=2)
    fix = design(level, 2)
    assert (bill(fix), fix.works[0].by_car) == ([("contraflow", 1.5, 20)], True)
    assert bill(design(level.replace(contraflow=False), 2)) == [("widen", 2, 2 * 2 * 9 * 2)]
    on_foot = ONE_ROAD.with_link(0, two_way=True).replace(contraflow=False)
    assert bill(design(on_foot, 4)) == [("places", 5, 5), ("widen", 10, 60)]
    with pytest.raises(LevelError, match="no contraflow"):
        edits.contraflow(on_foot, 0, "s")


def limited(seed):
    """A hard level with a deadline, and with prices and limits that leave few designs."""
    level = hard_level(seed, nodes=3, people=5)
    links = [
        link.replace(
            capacity=link.capacity / 2,
            max_capacity=link.capacity / 2 + 2,
            widen_cost=1 if link.time >= 1 else 10,
        )
        for link in [edits.turned(k) if k.two_way and seed % 3 else k for k in level.links[:3]]
    ]
    nodes = [
        node.replace(max_shelter=node.shelter + 2) if isinstance(node.shelter, int) else node
        for node in level.nodes
    ]
    costs = {"place": 2, "contraflow": 1.5}
    return level.replace(nodes=nodes, links=links, costs=costs, deadline=4 + seed % 3)


def amounts_on_offer(level):
    """Each amount that can rise: its level with so many more, a unit's price, and the most."""
    everyone = sum(node.people for node in level.nodes)

    def places(node):
        return lambda built, n: built.with_node(node.id, shelter=node.shelter + n)

    def widening(i, key):
        now = getattr(level.links[i], key)
        return lambda built, n: built.with_link(i, **{key: round(now + n, 6)})

    for node in level.nodes:
        if isinstance(node.shelter, int):
            yield places(node), 2, 2
    for i, link in enumerate(level.links):
        yield widening(i, "capacity"), link.widen_cost * max(link.time, 0.1), 2
        if link.car_time is not None:
            length = max(link.time or link.car_time, 0.1)
            price = link.widen_cost * length * level.per_car
            yield widening(i, "car_capacity"), price, 2 * everyone


def turnings(level):
    """Every set of contraflows that the editor allows, as (link, towards) pairs."""
    options = []
    for i, link in enumerate(level.links):
        options.append([()])
        for end in (link.to, link.from_) if bool(level.per_car) == bool(link.car_capacity) else ():
            with suppress(LevelError):
                edits.contraflow(level, i, end)
                options[-1].append(((i, end),))
    return [sum(choice, ()) for choice in itertools.product(*options)]


def sprees(offers, budget):
    """Every way to buy units within a budget, in which the last offer takes all that it can."""
    (_, price, most), *rest = offers
    most = int(min(most, budget / price))
    if not rest:
        return [(most,)]
    return [(n, *more) for n in range(most + 1) for more in sprees(rest, budget - n * price)]


def saved_after(level, turns, units):
    """By the independent LP. Nobody is saved by turning one road twice."""
    for n, (build, *_) in zip(units, amounts_on_offer(level), strict=True):
        level = build(level, n) if n else level
    with suppress(LevelError):
        for turn in turns:
            level = edits.contraflow(level, *turn)
        return optimum(level, int(level.deadline / level.step))[0]
    return 0


@pytest.mark.parametrize("seed", range(32))
def test_no_design_saves_more_and_none_cheaper_saves_as_many_on_a_hard_level(seed):
    """More places or width never save fewer, so only designs that can buy no more are tried."""
    level = limited(seed)
    fix, offers = design(level, level.deadline), list(amounts_on_offer(level))
    saved = sum(node.people for node in level.nodes) - sum(fix.unreachable.values())
    assert (saved_after(fix.level, (), [0] * len(offers)), fix.gap) == (saved, 0)
    for turns in turnings(level):
        budget = fix.cost - 0.01 - 1.5 * len(turns)
        if budget < 0 and fix.feasible:
            continue
        at_best = saved_after(level, turns, [most for *_, most in offers])
        assert at_best <= saved
        for units in sprees(offers, budget) if budget >= 0 and at_best == saved else ():
            bought = list(zip(units, offers, strict=True))
            spare = budget - sum(n * price for n, (_, price, _) in bought)
            if not any(n < most and price <= spare for n, (_, price, most) in bought):
                assert saved_after(level, turns, units) < saved


def test_a_search_cut_short_at_any_point_gives_a_true_gap(monkeypatch):
    """The least cost is that of the whole search, which the test above holds to brute force."""
    open_gaps = 0
    for level in map(limited, (1, 11, 16, 28)):  # on these the first design is not the best
        best = design(level, level.deadline)
        for ticks in (8, 16, 20, 24):
            clock = itertools.count()
            with monkeypatch.context() as patch, suppress(EvacsimError):
                patch.setattr(Clock, "left", property(lambda _, c=clock, n=ticks: n - next(c)))
                fix = design(level, level.deadline)
                assert sum(fix.unreachable.values()) == sum(best.unreachable.values())
                assert fix.cost * (1 - fix.gap) - 1e-6 <= best.cost <= fix.cost + 1e-6
                open_gaps += fix.cost > best.cost and fix.gap < 1
    assert open_gaps >= 5  # designs that are too dear, with a bound that could have been wrong


def test_no_works_are_needed_or_given_away():
    assert design(ONE_ROAD.with_node("s", shelter=30), 10**6).works == ()
    assert design(Level(), 0).feasible
    free = ONE_ROAD.replace(costs={"place": 0, "widen": 0})
    assert bill(design(free, 5)) == [("places", 5, 0), ("widen", 5, 0)]


def test_who_cannot_be_reached():
    level = town(
        {"near": {"people": 9}, "far": {"people": 4}, "isle": {"people": 2}, "s": {"shelter": 0}},
        [("near", "s", 1, 9), ("far", "s", 6, 9)],
    )
    fix = design(level, 5)
    assert (fix.feasible, fix.unreachable, fix.cost) == (False, {"far": 4, "isle": 2}, 9)
    assert design(level.with_node("s", shelter=None), 5).unreachable["near"] == 9


def test_a_road_cannot_be_given_to_both_directions():
    # Early on, a's crowd needs it one way; once b's shelter has flooded, b's needs it the other.
    level = town(
        {
            "a": {"people": 7},
            "b": {"people": 3, "start": 5},
            "sb": {"shelter": 9, "floods": 3},
            "sa": {"shelter": 3, "max_shelter": 3},
        },
        [
            ("a", "b", 1, 1, {"two_way": True, "max_capacity": 1}),
            ("b", "sb", 0, 9),
            ("a", "sa", 0, 9),
        ],
    )
    assert solve(level.replace(deadline=7)).stranded == 5
    fix = design(level, 7)
    assert (fix.unreachable, bill(fix)) == ({"b": 3}, [("contraflow", 1, 20)])


def tiny_level(seed):
    """Three nodes and two roads, with limits that keep the designs few enough to list."""
    r = random.Random(seed)
    nodes = {
        "a": {"people": r.randint(2, 7), "start": r.choice([0, 0, 1])},
        "b": {"people": r.choice([0, 3]), "floods": r.choice([None, None, 3])},
        "s": {"shelter": r.choice([6, "unlimited", "unlimited"]), "max_shelter": 8},
    }
    if r.random() < 0.4:
        nodes["b"] |= {"shelter": 1, "max_shelter": 2, "place_cost": 2.5}
    links = []
    for a, b in r.sample([("a", "s"), ("a", "b"), ("b", "s"), ("a", "s")], 2):
        capacity = r.choice([0, 0.3, 0.5, 1, 1.7, 2, 5 / 3])
        more = {
            "max_capacity": capacity + r.choice([0, 1.5, 2.5, 3.5]),
            "contraflow_cost": r.choice([None, 1]),
        }
        time, form = r.choice([0, 0.6, 1, 2]), r.choice(["one", "two", "owt", "pair"])
        links.append(
            (
                *((b, a) if form == "owt" else (a, b)),
                time,
                capacity,
                more | {"two_way": form in ("two", "owt")},
            )
        )
        if form == "pair":
            links.append((b, a, 1, r.choice([0.4, 2]), {"max_capacity": 0}))
    step = r.choice([1, 1, 0.5, 0.25, 0.3, 2])
    return town(nodes, links, step=step, costs={"contraflow": 4}, deadline=r.choice([2, 3, 4.5]))


def amounts(now, most):
    return range(max(math.floor(most - now + 1e-9), 0) + 1)


def every_road_design(level):
    """Each level that edits to the roads can make within the limits, and its cost by the rules."""
    pairs_first = sorted(range(len(level.links)), key=lambda i: level.links[i].two_way)
    for units in itertools.product(*(amounts(k.capacity, k.max_capacity) for k in level.links)):
        built, cost = level, 0
        for i, (link, more) in enumerate(zip(level.links, units, strict=True)):
            if more:
                built = built.with_link(i, capacity=edits.added(link.capacity, more))
                cost += more * 2 * max(link.time, 0.1)
        yield from contraflows(level, built, cost, pairs_first)


def contraflows(level, built, cost, undecided):
    if not undecided:
        yield built, cost
        return
    i, *rest = undecided
    yield from contraflows(level, built, cost, rest)
    link, other = level.links[i], edits.opposites(level).get(i)
    spare = other is not None and 0 < built.links[other].capacity == level.links[other].capacity
    for end in (link.to, link.from_) if link.two_way else (link.to,) if spare else ():
        price = link.contraflow_cost or 4
        yield from contraflows(level, edits.contraflow(built, i, end), cost + price, rest)


def brute_force(level):
    """The fewest stranded, and the least cost of that."""
    shelters = [node for node in level.nodes if isinstance(node.shelter, int)]
    sizes = list(itertools.product(*(amounts(k.shelter, k.max_shelter) for k in shelters)))

    def outcome(built, cost, places):
        for node, more in zip(shelters, places, strict=True):
            built = built.with_node(node.id, shelter=node.shelter + more)
            cost += more * (node.place_cost or 1)
        return solve(built).stranded, cost

    best = (math.inf, math.inf)
    for built, cost in sorted(every_road_design(level), key=lambda pair: pair[1]):
        # No number of places strands fewer than the most, or costs less than none.
        if (0, cost) < best and (outcome(built, cost, sizes[-1])[0], cost) < best:
            best = min(best, *(outcome(built, cost, places) for places in sizes))
    return best


@pytest.mark.parametrize("seed", range(30))
def test_tiny_levels_match_brute_force(seed):
    level = tiny_level(seed)
    fix, (stranded, cost) = design(level, level.deadline), brute_force(level)
    assert (sum(fix.unreachable.values()), fix.gap) == (stranded, 0)
    assert fix.cost == pytest.approx(cost)
    assert spending(level, fix.level).cost == fix.cost
    hurried = design(level, level.deadline, gap=0.6)
    assert hurried.cost * (1 - hurried.gap) - 1e-6 <= cost <= hurried.cost + 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_a_flow_that_carries_on_agrees_with_solving_afresh(seed, monkeypatch):
    level = random_level(seed).replace(deadline=8)
    menu, r = Menu(level), np.random.default_rng(seed)
    program = menu.program
    needs_contraflow = ((program.rules < 0) @ program.switch) @ (program.rules > 0)
    plain = program.smooth & ~program.stranded & ~needs_contraflow
    monkeypatch.setattr(flow, "LARGE", 0 if seed % 2 else 10**9)  # push-relabel, or scipy
    carried = flow.Flow(program)
    for _ in range(5):
        x = np.minimum(r.integers(0, 3, len(plain)) * plain, program.most)
        assert carried.short(x) == solve(carry_out(level, menu.works(x))).stranded


def check(level, deadline, fix):
    plan, bill = solve(fix.level, solver="highs"), spending(level, fix.level)
    assert plan.stranded == sum(fix.unreachable.values())
    assert (plan.finish_minute or 0) <= deadline
    assert (bill.cost, set(bill.works), bill.forbidden) == (fix.cost, set(fix.works), ())


@pytest.mark.parametrize("seed", range(30))
def test_every_design_meets_its_deadline_and_agrees_with_the_bill(seed):
    level, deadline = random_level(seed), 3 + seed % 7
    check(level, deadline, design(level, deadline))


def test_out_of_time_there_is_still_a_design_and_an_honest_gap():
    level = load("coastal-town")
    hasty, better = design(level, 20, time_limit=1e-9), design(level, 20, gap=0.1)
    check(level, 20, hasty)
    assert hasty.feasible and better.gap <= 0.1 < hasty.gap
    assert hasty.cost * (1 - hasty.gap) <= better.cost < hasty.cost


@pytest.mark.parametrize(
    ("level", "deadline", "more", "error"),
    [
        (ONE_ROAD, -1, {}, LevelError),
        (ONE_ROAD, None, {}, LevelError),
        (ONE_ROAD, 5, {"time_limit": math.nan}, EvacsimError),
        (ONE_ROAD, 10**6, {}, TooLargeError),
        (ONE_ROAD.replace(step=1 / 3), 5, {}, TooLargeError),
        (ONE_ROAD.with_node("a", people=10**8), 5, {}, TooLargeError),
    ],
)
def test_refusals(level, deadline, more, error):
    with pytest.raises(error):
        design(level, deadline, **more)


def test_the_command_writes_the_improved_level(run, tmp_path):
    source, output = tmp_path / "town.toml", tmp_path / "better.toml"
    source.write_text(
        "challenge = { deadline = 2, budget = 9 }  # mine\n"
        'nodes = [{ id = "a", people = 3, shelter = 1 }]\n'
    )
    status, out, err = run("design", source, "--json", "-o", output)
    assert (status, err) == (0, "")
    assert json.loads(out)["works"] == [
        {"kind": "places", "node": "a", "link": None, "amount": 2, "cost": 2}
    ]
    assert "# mine" in output.read_text() and solve(load(output)).saved == 3


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (("--deadline", 10), 0, "8 credits. That is proved the cheapest"),
        (("--deadline", 11), 0, "No works are needed"),
        (("--deadline", 1), 0, "100 cannot be reached"),
        (("--deadline", 4, "--time-limit", 1e-9), 0, "% cheaper"),
        ((), 2, "--deadline"),
        (("--deadline", 9, "-o", "no/such/folder.toml"), 2, "no folder"),
    ],
)
def test_the_command_in_words(run, words, status, text):
    code, out, err = run("design", "shelter-on-the-way", *words)
    assert code == status and text in (err if status else out)


@pytest.mark.skipif(sys.platform == "win32", reason="calls the C library by its POSIX name")
def test_the_solvers_own_printing_stays_out_of_the_results():
    script = (
        "import ctypes; from evacsim.cli.output import native_output_dropped\n"
        "with native_output_dropped(): ctypes.CDLL(None).puts(b'chatter')\n"
        "print('result')"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) == b"result\n"
