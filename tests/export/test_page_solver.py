"""The page's script and Python are two implementations of one model, and must give the same answers.

Node runs the script's modules once for each batch of cases. A case is a level, some edits, and some jobs.
"""

import json
import random
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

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


def as_written(sources):
    return [(str(source), *[evacsim.load(source)] * 2) for source in sources]


def lessons_edited():
    tries = [*((name, 0) for name in built_in()), *(("budget-challenge", n) for n in range(1, 25))]
    levels = [(f"{name}, edited {seed}", evacsim.load(name)) for name, seed in tries]
    late = hard_level(674)  # once edited, it has a crowd that starts after the finish
    return [
        *((name, level, edited(level, random.Random(name))) for name, level in levels),
        ("late", late, edited(late, random.Random(349))),
    ]


def seeded(make):
    """A third are edited, and a tenth are rounded by route."""
    for seed in range(100):
        level = make(seed).replace(rounding="route" if seed % 10 == 7 else "link")
        yield f"seed {seed}", level, edited(level, random.Random(seed)) if seed % 3 == 1 else level


BATCHES = {
    "built-in": lambda: as_written(built_in()),
    "cases": lambda: as_written(
        sorted([*ROOT.glob("tests/models/cases/*.toml"), *SHARED.glob("cases/**/*.toml")])
    ),
    "edited": lessons_edited,
    "random": lambda: seeded(random_level),
    "hard": lambda: seeded(hard_level),
}
"""Each gives levels by name: as written, and as they are to be solved."""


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


def work(number, name, base, plan):
    """Each job's name, what the script is asked, and Python's answer. The slower ones take turns."""
    r, level, shipped = random.Random(name), plan.level, plan_data(plan, {})
    bill, turn = spending(base, level), range(4) if name in built_in() else [number // 4 % 4]
    yield "link", ["link"], None
    yield "bill", ["bill"], [bill.cost, sorted(bill.forbidden)]
    yield from games(plan, r) if number % 3 == 0 or name in built_in() else ()
    if is_plain(level):
        yield "duality", ["duality"], pytest.approx([totals(plan).primal] * 2)
    if 2 in turn:
        yield "reach", ["reach", shipped], None
    if 3 in turn:
        yield "file", ["file"], None
    if 0 in turn:
        quickest = evacsim.solve(level, objective="quickest")
        yield "quickest", ["model", "link", "quickest"], figures(quickest)
    if 1 in turn and plan.variables < 300:
        steps = evacsim.solve(level, "successive").steps
        yield "paths", ["paths"], [[step.cost, step.people] for step in steps]
        yield "greedy", ["model", "greedy"], figures(evacsim.solve(level, "greedy"))
    if (chance := r.random()) < 0.2:
        yield "nearest", ["model", "nearest"], figures(evacsim.solve(level, "nearest"))
    if chance < 0.6:
        return
    choices = {"obey": [0, 35, 70, 100], "others": ["nearest", "selfish"], "slow": [0, 0, 25]}
    behaviour = {key: r.choice(values) for key, values in choices.items()}
    drill = evacsim.solve(level.replace(**behaviour), "drill", previous=plan)
    yield "drill", ["drill", shipped, behaviour], figures(drill)


def run_script(cases):
    done = subprocess.run(
        [NODE, "--single-threaded", Path(__file__).with_name("page_solver.mjs")],
        input=json.dumps({"defaults": defaults(), "cases": cases}),
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def numbers(values):
    return np.array(values, dtype=float).tolist()


def check_optimum(plan, got):
    """The same figures, prices and potentials, from a plan that passes Python's own check."""
    town, prices = plan.town, plan.prices
    assert got["figures"] == figures(plan)
    assert got["shelters"] == prices.tolls.shelter[town.shelters].tolist()
    assert got["origins"] == prices.origin[town.origins].tolist()
    on_foot = prices.potential[: len(got["potentials"]), : len(town.level.nodes)]
    assert numbers(got["potentials"]) == on_foot.tolist()
    trips = [
        Trip(
            trip["origin"],
            trip["people"],
            tuple(map(tuple, trip["legs"])),
            *(None if trip[key] < 0 else trip[key] for key in ("shelter", "end")),
        )
        for trip in got["trips"]
    ]
    check_feasible(town, Movement.from_trips(town, trips))


def check_overlays(plan, got):
    reach, origins = Reach(plan), plan.town.flat.origins
    assert dict(got["why"]) == {n: why.cause for n, why in reasons(plan).items()}
    for key, want in {
        "empty": reach.empty,
        "latest": reach.latest,
        "full": reach.full_minutes,
        "time": reach.time[origins],
        "pace": reach.pace[origins],
    }.items():
        assert numbers(got[key]) == pytest.approx(want.tolist(), abs=1e-5), key


def check_cycles(plan, scores, first):
    """Orders score alike, and each cycle improves them, up to the optimum."""
    ranks = [(-saved, total) for saved, total, _ in scores]
    assert (scores[0], scores[-1][:2]) == (first, figures(plan)[:2])
    assert ranks == sorted(set(ranks), reverse=True)


def check_download(plan, text, path):
    path.write_text(text, encoding="utf-8")
    opened, town = Town.of(evacsim.load(path)), plan.town.flat
    for key in ("people", "start", "places", "last_copy", "tail", "head", "tau", "rate"):
        assert getattr(opened, key).tolist() == getattr(town, key).tolist(), key


@pytest.mark.parametrize("batch", BATCHES)
def test_the_script_gives_pythons_answers(batch, tmp_path):
    cases, wanted, done = [], [], set()
    for number, (name, base, level) in enumerate(BATCHES[batch]()):
        plan = evacsim.solve(level)
        jobs = list(work(number, name, base, plan))
        asked = {job: question for job, question, _ in jobs}
        cases.append(
            {"level": level_data(base, True), "changes": changes(base, level), "jobs": asked}
        )
        wanted.append((name, plan, {job: answer for job, _, answer in jobs}))
        done |= set(asked)
    assert done >= {
        "drill",
        "nearest",
        "quickest",
        "paths",
        "routes",
        "tolls",
        "duality",
        "reach",
        "file",
    }
    for (name, plan, want), got in zip(wanted, run_script(cases), strict=True):
        print(name)  # the last one printed is the one that failed
        check_optimum(plan, got.pop("link"))
        if "reach" in got:
            check_overlays(plan, got.pop("reach"))
        if "file" in got:
            check_download(plan, got.pop("file"), tmp_path / "attempt.toml")
        if "routes" in got:
            check_cycles(plan, got.pop("routes"), want["routes"])
        assert got == {job: want[job] for job in got}
