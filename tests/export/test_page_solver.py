"""The page's script and Python are two implementations of one model, and must give the same answers.

Node runs the script's modules once, on every case. A case is a level, some edits, and some jobs.
"""

import json
import random
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import evacsim
from evacsim.analysis.duality import totals
from evacsim.analysis.games.orders import carry_out, quickest_way
from evacsim.analysis.games.rules import why_not
from evacsim.analysis.games.tolls import respond, tolls_of
from evacsim.analysis.reach import Reach
from evacsim.analysis.spending import spending
from evacsim.errors import EvacsimError
from evacsim.export.web.plans import plan_data
from evacsim.export.web.town import changes, defaults, level_data
from evacsim.level.edits import change_node, contraflow, size_key
from evacsim.level.reading import built_in
from evacsim.level.schema import is_plain
from evacsim.models.queues import Order
from evacsim.plan.feasibility import check_feasible
from evacsim.plan.movement import Movement, Trip
from evacsim.plan.result import Plan, reasons
from evacsim.sten.town import UNLIMITED, Town
from hard_levels import hard_level
from towns import ROOT, SHARED, random_level

NODE = shutil.which("node")
pytestmark = pytest.mark.skipif(not NODE, reason="no Node.js")


class Case(NamedTuple):
    name: str
    base: evacsim.Level
    plan: Plan
    jobs: dict
    expected: dict


def figures(plan):
    return [plan.saved, plan.total_minutes, plan.finish_minute]


def edited(level, r):
    """The level after some of the edits that the page offers."""
    for _ in range(r.randint(1, 4)):
        node, i = r.choice(level.nodes), r.randrange(len(level.links))
        key = size_key(level.links[i])
        size = round(getattr(level.links[i], key) * r.choice([0, 0.5, 1.5, 2]), 3)
        level = r.choice(
            [
                level.with_link(i, **{key: size}),
                change_node(level, node.id, people=node.people // 2 + r.randint(0, 9)),
                level.with_node(node.id, start=r.choice([0, 1, 2.5])),
                level.with_node(node.id, shelter=node.shelter and r.randint(0, 60)),
                level.replace(deadline=r.randint(4, 30), delay=r.choice([0, 0, 1])),
                level.replace(policy=r.choice(["walk", "drive"]) if level.per_car else "mix"),
            ]
        )
    with suppress(EvacsimError):
        link = level.links[i := r.randrange(len(level.links))]
        level = contraflow(level, i, r.choice([link.from_, link.to])) if r.random() < 0.6 else level
    return level


def levels():
    """Each level as written, and as it is to be solved."""
    files = [*ROOT.glob("tests/models/cases/*.toml"), *SHARED.glob("cases/**/*.toml")]
    for source in (*built_in(), *sorted(files)):
        yield str(source), *[evacsim.load(source)] * 2
    for name in built_in():
        for seed in range(30 if name == "budget-challenge" else 1):
            level = evacsim.load(name)
            yield f"{name}, edited {seed}", level, edited(level, random.Random(f"{name} {seed}"))
    for seed in range(120):
        for level in (random_level(seed), hard_level(seed)):
            level = level.replace(rounding="route") if seed % 10 == 7 else level
            changed = edited(level, random.Random(seed)) if seed % 3 == 1 else level
            yield f"seed {seed} of {len(level.nodes)} nodes", level, changed


def games(plan, r):
    """Random moves in each game that the level allows, and what they come to."""
    town = plan.town
    if not why_not("routes", plan):
        ways = [
            (n, quickest_way(town, n, r.choice(town.shelters.tolist()), [n]))
            for n in town.origins.tolist() * 2
        ]
        orders = [
            Order(n, way, int(town.people[n]) // 2, r.randint(0, 2))
            for n, way in ways
            if way is not None
        ]
        with suppress(EvacsimError):  # the game's clock may stop first
            own = Plan("link", "total", town, carry_out(town, orders))
            yield "routes", ["routes", [order._asdict() for order in orders]], figures(own)
    if not why_not("tolls", plan):
        shelter = [r.randint(0, 4) * bool(0 < places < UNLIMITED) for places in town.places]
        arcs = {(r.randrange(town.lanes), r.randint(0, 4)): r.randint(1, 5) for _ in range(5)}
        tolls = tolls_of(town, arcs, dict(enumerate(shelter)))
        answer = respond(town, tolls, max(plan.movement.finish, 1))
        listed = [[*arc, toll] for arc, toll in arcs.items()]
        yield "tolls", ["tolls", shelter, listed], [answer.paid, answer.worth]


def case_of(number, name, base, level):
    r, plan = random.Random(name), evacsim.solve(level)
    shipped, bill = plan_data(plan, {}), spending(base, level)
    behaviour = {
        "obey": r.choice([0, 35, 70, 100]),
        "others": r.choice(["nearest", "selfish"]),
        "slow": r.choice([0, 0, 25]),
    }
    drill = evacsim.solve(level.replace(**behaviour), "drill", previous=plan)
    work = [
        ("link", ["link"], figures(plan)),
        ("reach", ["reach", shipped], None),
        ("file", ["file"], None),
        ("bill", ["bill"], [bill.cost, sorted(bill.forbidden)]),
        ("drill", ["drill", shipped, behaviour], figures(drill)),
        ("nearest", ["model", "nearest"], figures(evacsim.solve(level, "nearest"))),
        *games(plan, r),
    ]
    if is_plain(level):
        work.append(("duality", ["duality"], [totals(plan).primal] * 2))
    if number % 3 == 0 or name in built_in():
        quickest = evacsim.solve(level, objective="quickest")
        work.append(("quickest", ["model", "link", "quickest"], figures(quickest)))
    if (number % 5 == 0 or name in built_in()) and plan.variables < 600:
        steps = evacsim.solve(level, "successive").steps
        work.append(("paths", ["paths"], [[step.cost, step.people] for step in steps]))
        work.append(("greedy", ["model", "greedy"], figures(evacsim.solve(level, "greedy"))))
    return Case(name, base, plan, {k: job for k, job, _ in work}, {k: want for k, _, want in work})


@pytest.fixture(scope="module")
def answered():
    """Each case with the script's answers."""
    cases = [case_of(i, *row) for i, row in enumerate(levels())]
    sent = [
        {
            "level": level_data(c.base, True),
            "changes": changes(c.base, c.plan.level),
            "jobs": c.jobs,
        }
        for c in cases
    ]
    done = subprocess.run(
        [NODE, Path(__file__).with_name("page_solver.mjs")],
        input=json.dumps({"defaults": defaults(), "cases": sent}),
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return list(zip(cases, json.loads(done.stdout), strict=True))


def numbers(values):
    return np.array(values, dtype=float).tolist()


@pytest.mark.parametrize(
    "job", ["quickest", "nearest", "drill", "greedy", "paths", "bill", "tolls", "duality"]
)
def test_the_figures_are_pythons(answered, job):
    found = [(case.name, got[job], case.expected[job]) for case, got in answered if job in got]
    assert len(found) >= 40
    if job == "duality":
        found = [(name, pytest.approx(got), want) for name, got, want in found]
    assert [row for row in found if row[1] != row[2]] == []


def test_the_optimum_and_its_prices_are_pythons(answered):
    assert len(answered) > 300 and sum(case.plan.stranded > 0 for case, _ in answered) > 100
    for case, got in answered:
        town, prices, link = case.plan.town, case.plan.prices, got["link"]
        assert link["figures"] == case.expected["link"], case.name
        assert link["shelters"] == prices.tolls.shelter[town.shelters].tolist(), case.name
        assert link["origins"] == prices.origin[town.origins].tolist(), case.name
        on_foot = prices.potential[: len(link["potentials"]), : len(town.level.nodes)]
        assert numbers(link["potentials"]) == on_foot.tolist(), case.name


def test_the_scripts_own_plans_pass_pythons_check(answered):
    for case, got in answered:
        trips = [
            Trip(
                t["origin"],
                t["people"],
                tuple(map(tuple, t["legs"])),
                *(None if t[key] < 0 else t[key] for key in ("shelter", "end")),
            )
            for t in got["link"]["trips"]
        ]
        check_feasible(case.plan.town, Movement.from_trips(case.plan.town, trips))


def test_orders_score_alike_and_each_cycle_improves_them_up_to_the_optimum(answered):
    played = [(case, got["routes"]) for case, got in answered if "routes" in got]
    assert sum(len(scores) > 2 for _, scores in played) > 50
    for case, scores in played:
        ranks = [(-saved, total) for saved, total, _ in scores]
        assert scores[0] == case.expected["routes"], case.name
        assert ranks == sorted(set(ranks), reverse=True), case.name
        assert scores[-1][:2] == case.expected["link"][:2], case.name


def test_the_overlays_figures_are_pythons(answered):
    for case, got in answered:
        reach, own, origins = Reach(case.plan), got["reach"], case.plan.town.flat.origins
        assert dict(own["why"]) == {n: why.cause for n, why in reasons(case.plan).items()}, (
            case.name
        )
        for key, want in {
            "empty": reach.empty,
            "latest": reach.latest,
            "full": reach.full_minutes,
            "time": reach.time[origins],
            "pace": reach.pace[origins],
        }.items():
            assert numbers(own[key]) == pytest.approx(want.tolist(), abs=1e-5), (case.name, key)


def test_a_download_opens_as_the_edited_town(answered, tmp_path):
    for case, got in answered[::3]:
        (tmp_path / "attempt.toml").write_text(got["file"], encoding="utf-8")
        opened, town = Town.of(evacsim.load(tmp_path / "attempt.toml")), case.plan.town.flat
        for key in ("people", "start", "places", "last_copy", "tail", "head", "tau", "rate"):
            assert getattr(opened, key).tolist() == getattr(town, key).tolist(), (case.name, key)
