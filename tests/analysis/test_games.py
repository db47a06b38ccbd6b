"""Improving changes reach the optimum, and no prices prove more than it."""

import random
from contextlib import suppress

import numpy as np
import pytest

from evacsim import EvacsimError, Plan, solve
from evacsim.analysis.games.improving import improve
from evacsim.analysis.games.orders import at_home, carry_out, quickest_way, stops
from evacsim.analysis.games.rules import why_not
from evacsim.analysis.games.tolls import respond, tolls_of
from evacsim.models.queues import Order
from evacsim.plan.feasibility import check_feasible
from towns import random_level, town

LANE_OR_FARM = town(
    {"village": {"people": 60}, "farm": {}, "hill": {"shelter": "unlimited"}},
    [("village", "hill", 2, 5), ("village", "farm", 2, 10), ("farm", "hill", 3, 10)],
)
TOWER = town(
    {"village": {"people": 50}, "tower": {"shelter": 20}, "hill": {"shelter": "unlimited"}},
    [("village", "tower", 2, 50), ("village", "hill", 5, 10)],
)


def played(best, orders):
    movement = carry_out(best.town, orders)
    check_feasible(best.town, movement)
    return Plan("link", "total", best.town, movement)


def playable(game, seeds):
    plans = (solve(random_level(seed)) for seed in seeds)
    return [best for best in plans if not why_not(game, best)]


def careless_orders(r, town):
    """Random crowds, by way of a random place, at random times."""
    orders = []
    for origin in town.origins.tolist() * 2:
        via, shelter = r.randrange(town.nodes), r.choice(town.shelters.tolist())
        if (first := quickest_way(town, origin, via, ())) is None:
            continue
        if (rest := quickest_way(town, via, shelter, stops(town, origin, first))) is not None:
            people = r.randint(0, at_home(town, orders, origin))
            order = Order(origin, first + rest, people, r.choice([0, 0, 3]))
            with suppress(EvacsimError):  # the game refuses an order that outlasts its clock
                carry_out(town, [*orders, order])
                orders.append(order)
    return orders


def test_a_crowd_queues_for_a_narrow_road():
    plan = played(solve(LANE_OR_FARM), [Order(0, (0,), 60)])
    assert (plan.total_minutes, plan.finish_minute) == (5 * sum(range(2, 14)), 13)


def test_people_wait_for_their_time_and_a_full_shelter_turns_them_away():
    plan = played(solve(TOWER), [Order(0, (0,), 30, leave=1), Order(0, (1,), 10)])
    assert (plan.saved, plan.total_minutes) == (30, 20 * 3 + 10 * 5)


def test_a_plan_that_outlasts_the_clock_is_refused():
    best = solve(LANE_OR_FARM.with_link(0, capacity=0.1))
    with pytest.raises(EvacsimError, match="minute 100"):
        carry_out(best.town, [Order(0, (0,), 60)])


def test_the_last_in_the_queue_should_go_by_the_farm():
    best = solve(LANE_OR_FARM)
    change = improve(carry_out(best.town, [Order(0, (0,), 60)]), best)
    assert (change.people, change.arrivals(1), change.arrivals(-1)) == (5, [5], [13])
    assert [order[1:3] for order in change.orders] == [((0,), 55), ((1, 2), 5)]


def test_improving_changes_reach_the_optimum():
    plans, changes = playable("routes", range(60)), 0
    for seed, best in enumerate(plans):
        plan = played(best, careless_orders(random.Random(seed), best.town))
        while change := improve(plan.movement, best):
            after, changes = played(best, change.orders), changes + 1
            assert after.saved - plan.saved == change.people * change.rescues
            assert plan.total_minutes - after.total_minutes == best.town.minutes(change.gain)
            assert change.rescues or change.gain > 0
            plan = after
        assert (plan.saved, plan.total_minutes) == (best.saved, best.total_minutes)
    assert len(plans) > 30 and changes > 200


def test_tolls_worked_on_paper():
    best = solve(TOWER)
    free = respond(best.town, tolls_of(best.town, {}, {}), 7)
    assert (free.bound, free.turned_away.tolist()) == (50 * 2, [0, 30, 0])
    dear = respond(best.town, tolls_of(best.town, {}, {1: 4}), 7)
    assert (dear.bound, list(dear.overflow.rows())) == (50 * 5 - 20 * 4, [(1, 0, 40)])


def test_no_prices_prove_more_than_the_optimum_and_the_true_ones_prove_it():
    plans = playable("tolls", range(120))
    for seed, best in enumerate(plans):
        r, town, true = random.Random(seed), best.town, best.prices.tolls
        finish = best.movement.finish
        response = respond(town, true, finish)
        assert town.minutes(response.bound) == best.total_minutes
        check_feasible(town, response.movement)
        assert Plan("link", "total", town, response.movement).total_minutes == best.total_minutes
        limited = [k for k in town.shelters.tolist() if town.level.nodes[k].shelter != "unlimited"]
        for spread in (1, 1, 3, 30):  # near the true prices, where a fault would show, and far off
            roads = dict(zip(zip(true.lane, true.step, strict=True), true.delay, strict=True))
            for _ in range(6):
                arc = r.randrange(town.lanes), r.randint(0, finish + 2)
                roads[arc] = roads.get(arc, 0) + r.randint(-spread, spread)
            shelters = {k: max(true.shelter[k] + r.randint(-spread, spread), 0) for k in limited}
            response = respond(town, tolls_of(town, roads, shelters), finish)
            assert town.minutes(response.bound) <= best.total_minutes
            assert np.sum(response.movement.exits.people) == best.people
    assert len(plans) > 25


@pytest.mark.parametrize(
    ("game", "level", "reason"),
    [
        ("routes", LANE_OR_FARM.with_node("village", people=6000), "small level"),
        ("tolls", LANE_OR_FARM.with_node("village", people=60000), "10,000 arcs"),
        ("tolls", LANE_OR_FARM.replace(deadline=4), "stranded"),
        ("routes", LANE_OR_FARM.replace(deadline=1), "needs a crowd"),
    ],
)
def test_a_game_says_why_it_cannot_run(game, level, reason):
    assert reason in why_not(game, solve(level))
